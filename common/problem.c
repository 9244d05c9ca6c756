#include "common/problem.h"

kc_problem kc_problem_periodic(int nx, int ny, int nz, kc_closure closure, double viscosity) {
    return (kc_problem){.size = {nx, ny, nz},
                        .periodic = {true, true, true},
                        .z_count = nz,
                        .closure = closure,
                        .viscosity = viscosity};
}

size_t kc_mirror_link_count(const kc_problem *problem) {
    size_t count = 0;
    for (size_t l = 0; l < problem->link_count; l++) {
        count += problem->links[l].kind == KC_LINK_MIRROR;
    }
    return count;
}
