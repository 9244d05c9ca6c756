#include "tests/support/scenes.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/lattice.h"
#include "tests/support/test.h"

static kc_case *parse(const char *format, va_list arguments) {
    char text[4096];
    const int length = vsnprintf(text, sizeof text, format, arguments);
    ck_assert_int_lt(length, (int)sizeof text);
    kc_case *flow_case = NULL;
    kc_error error;
    KC_ASSERT_OK(kc_case_parse(text, (size_t)length, "test", NULL, 0, &flow_case, &error), &error);
    return flow_case;
}

kc_test_scene kc_test_scene_of(int z_begin, int z_count, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    kc_test_scene test = {.flow_case = parse(format, arguments)};
    va_end(arguments);
    kc_error error;
    z_count = z_count ? z_count : test.flow_case->lattice.size[2];
    KC_ASSERT_OK(kc_scene_create(test.flow_case, z_begin, z_count, &test.scene, &error), &error);
    test.problem = kc_scene_problem(test.scene);
    return test;
}

void kc_test_scene_free(kc_test_scene *test) {
    kc_scene_free(test->scene);
    kc_case_free(test->flow_case);
}

void kc_test_scene_refused(const char *words, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    kc_test_scene test = {.flow_case = parse(format, arguments)};
    va_end(arguments);
    const int *size = test.flow_case->lattice.size;
    double *plane = calloc((size_t)size[0] * (size_t)size[1], KC_Q * sizeof *plane);
    kc_error error;
    kc_status status = kc_scene_create(test.flow_case, 0, size[2], &test.scene, &error);
    for (int z = 0; status == KC_OK && z < size[2]; z++) {
        status = kc_scene_initial_plane(test.scene, z, plane, &error);
    }
    free(plane);
    KC_ASSERT_FAILS(status, KC_BAD_INPUT, &error, words);
    kc_test_scene_free(&test);
}
