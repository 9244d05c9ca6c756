#include "common/problem.h"

#include <math.h>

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

// Under a wall layer, links with q near 1 are unstable at the χ of Filippova and Hänel, which is 2.
// A lower limit makes a round body too rough, but a node needs one if a whole side of it has such
// links, as beside a flat surface.
double kc_largest_chi(const kc_problem *problem, const kc_link *link) {
    const int links_of_a_side = 9;
    if (!kc_has_wall_layer(problem)) {
        return INFINITY;
    }
    const kc_link *other = link;
    while (other > problem->links && other[-1].node == link->node) {
        other--;
    }
    int long_links = 0;
    for (; other < problem->links + problem->link_count && other->node == link->node; other++) {
        long_links += other->kind == KC_LINK_CURVED && other->fraction > 0.75;
    }
    return long_links >= links_of_a_side ? 1 : 1.4;
}
