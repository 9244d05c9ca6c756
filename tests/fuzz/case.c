// A case that loads must load again from its own text as the same physics, and lay out safely.
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/lattice.h"
#include "solver/geometry/scene.h"

enum {
    MOST_NODES = 1000
};

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void check_round_trip(const kc_case *flow_case) {
    kc_error error;
    char *text = kc_case_ini(flow_case);
    char *physics = kc_case_physics(flow_case);
    kc_case *again = NULL;
    if (kc_case_parse(text, strlen(text), "again", NULL, 0, &again, &error) != KC_OK ||
        kc_case_match_physics(again, physics, &error) != KC_OK) {
        abort();
    }
    kc_case_free(again);
    free(physics);
    free(text);
}

static void lay_out(const kc_case *flow_case) {
    static double plane[MOST_NODES * KC_Q];
    const int *size = flow_case->lattice.size;
    kc_error error;
    kc_scene *scene = NULL;
    if ((int64_t)size[0] * size[1] * size[2] <= MOST_NODES &&
        kc_scene_create(flow_case, 0, size[2], &scene, &error) == KC_OK) {
        kc_scene_update update;
        char *drawing = NULL;
        kc_scene_set_step(scene, 3, &update, &error);
        kc_scene_initial_plane(scene, 0, plane, &error);
        kc_scene_draw_text(scene, &drawing, &error);
        free(drawing);
        free(kc_scene_describe(scene, kc_scene_census(scene)));
    }
    kc_scene_free(scene);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    // Keys that name files are left out; "profile" is not one.
    for (size_t k = 0; k + 4 <= size; k++) {
        if (strncasecmp((const char *)bytes + k, "file", 4) == 0 &&
            (k == 0 || bytes[k - 1] != 'o')) {
            return 0;
        }
    }
    kc_error error;
    kc_case *flow_case = NULL;
    if (kc_case_parse((const char *)bytes, size, "fuzz", NULL, 0, &flow_case, &error) == KC_OK) {
        free(kc_case_json(flow_case));
        free(kc_case_describe(flow_case));
        check_round_trip(flow_case);
        lay_out(flow_case);
    }
    kc_case_free(flow_case);
    return 0;
}
