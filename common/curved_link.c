#include "common/curved_link.h"

#include <math.h>

static const int links_of_a_side = 9;

typedef struct {
    const kc_link *begin, *end;
} link_range;

static link_range links_of_same_node(const kc_problem *problem, const kc_link *link) {
    link_range range = {link, link};
    while (range.begin > problem->links && range.begin[-1].node == link->node) {
        range.begin--;
    }
    while (range.end < problem->links + problem->link_count && range.end->node == link->node) {
        range.end++;
    }
    return range;
}

// Under a wall layer, links with q near 1 are unstable at the χ of Filippova and Hänel, which is 2.
// A lower limit makes a round body too rough, but a node needs one if a whole side of it has such
// links, as beside a flat surface.
double kc_largest_chi(const kc_problem *problem, const kc_link *link) {
    if (!kc_has_wall_layer(problem)) {
        return INFINITY;
    }
    const link_range range = links_of_same_node(problem, link);
    int long_links = 0;
    for (const kc_link *other = range.begin; other < range.end; other++) {
        long_links += other->kind == KC_LINK_CURVED && other->fraction > 0.75;
    }
    return long_links >= links_of_a_side ? 1 : 1.4;
}

int kc_flat_twin(const kc_problem *problem, const kc_link *link) {
    const double same_fraction = 1e-3; // a mesh's vertices are rounded
    if (!kc_has_wall_layer(problem)) {
        return KC_NO_TWIN;
    }
    const link_range range = links_of_same_node(problem, link);
    int all = 0;
    for (const kc_link *other = range.begin; other < range.end; other++) {
        all += kc_link_meets_solid(other);
    }
    if (all != links_of_a_side) {
        return KC_NO_TWIN; // in a corner, a mixture of the two rules is unstable
    }
    for (int axis = 0; axis < 3; axis++) {
        const int side = kc_xi(link->population, axis);
        int alike = 0;
        for (const kc_link *other = range.begin; side && other < range.end; other++) {
            alike += other->kind == KC_LINK_CURVED && kc_xi(other->population, axis) == side &&
                     fabs(other->fraction - link->fraction) < same_fraction;
        }
        if (alike == links_of_a_side) {
            int xi[3];
            for (int a = 0; a < 3; a++) {
                xi[a] = a == axis ? side : -kc_xi(link->population, a);
            }
            return kc_population(xi[0], xi[1], xi[2]);
        }
    }
    return KC_NO_TWIN;
}
