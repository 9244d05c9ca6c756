// Scenes from the text of a case.
#ifndef KC_TESTS_SUPPORT_SCENES_H
#define KC_TESTS_SUPPORT_SCENES_H

#include "solver/geometry/scene.h"

// 12 nodes along each periodic axis, at whole coordinates. Its velocity unit is Mach 0.1.
#define KC_TEST_BOX                                                                                \
    "[grid]\nnx = 12\n[domain]\nsize = 12, 12, 12\n[flow]\nreynolds = 1\n[time]\nend = 1\n"

typedef struct {
    kc_case *flow_case;
    kc_scene *scene;
    const kc_problem *problem;
} kc_test_scene;

// The case is formatted as by printf, and must be sound. A z_count of 0 is the whole box.
kc_test_scene kc_test_scene_of(int z_begin, int z_count, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void kc_test_scene_free(kc_test_scene *test);

// The case loads, but its scene or its initial field is refused with these words.
void kc_test_scene_refused(const char *words, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
