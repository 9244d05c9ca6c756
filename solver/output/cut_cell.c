// The distance from the surface is estimated at the corners of the cell from the links' fractions,
// with a negative sign behind the surface, and is then interpolated like any field.
#include "solver/output/cut_cell.h"

#include <math.h>

#include "solver/simulation/surfaces.h"

static const double shortest_fraction = 1e-6;
static const double negligible = 1e-9;

typedef struct {
    const kc_simulation *simulation;
    const double *point;
    unsigned whole_axes;
    kc_cut_sums *sums;
} cell;

static bool is_whole(const cell *c, int axis) {
    return c->whole_axes >> axis & 1;
}

// A node's weight in the linear interpolation. `at` is not wrapped round the box.
static double weight_at(const cell *c, const int at[3]) {
    double weight = 1;
    for (int a = 0; a < 3; a++) {
        weight *= is_whole(c, a) ? 1 : fmax(0, 1 - fabs(at[a] - c->point[a]));
    }
    return weight;
}

static double fraction_of(const kc_link *link) {
    return fmax(link->fraction, shortest_fraction);
}

// False if the link does not end at a corner of the cell.
static bool add_link(const cell *c, const kc_link *link, const int from[3], double distance) {
    int to[3];
    int corner = 0;
    for (int a = 0; a < 3; a++) {
        to[a] = from[a] + kc_xi(link->population, a);
        if (is_whole(c, a) && to[a] != from[a]) {
            return false;
        }
        corner |= (!is_whole(c, a) && to[a] > c->point[a]) << a;
    }
    const double weight = weight_at(c, to);
    if (weight == 0 || !kc_link_meets_solid(link)) {
        return false;
    }
    // The least-squares fit to (1 − q) distance − q depth = 0 over the links to this corner.
    const double q = fraction_of(link);
    kc_cut_sums *sums = c->sums;
    sums->corners[corner].weight = weight;
    sums->corners[corner].depth += q * (1 - q) * distance;
    sums->corners[corner].norm += q * q;
    const double link_weight = weight * (weight_at(c, from) + negligible);
    sums->link_weight += link_weight;
    for (int a = 0; a < 3; a++) {
        sums->velocity[a] += link_weight * link->velocity[a];
    }
    sums->slips |= kc_has_wall_model(c->simulation->flow_case, link->body);
    return true;
}

static double length_in_fluid(const kc_link *link) {
    int axes = 0;
    for (int a = 0; a < 3; a++) {
        axes += kc_xi(link->population, a) != 0;
    }
    return fraction_of(link) * sqrt(axes);
}

static void add_node(const cell *c, const int at[3], kc_node node) {
    const kc_problem *problem = &c->simulation->problem;
    const size_t first = kc_first_link_from(problem, node);
    size_t end = first;
    double distance = INFINITY;
    for (; end < problem->link_count && problem->links[end].node == node; end++) {
        if (problem->links[end].kind != KC_LINK_MIRROR) {
            distance = fmin(distance, length_in_fluid(&problem->links[end]));
        }
    }
    bool borders = false;
    for (size_t k = first; k < end; k++) {
        borders |= add_link(c, &problem->links[k], at, distance);
    }
    if (borders) {
        c->sums->fluid_weight += weight_at(c, at);
        c->sums->fluid_distance += weight_at(c, at) * distance;
    }
}

static void add_plane(const cell *c, const int low[3], const int high[3], int z, int slab_z) {
    const int *size = c->simulation->problem.size;
    for (int y = low[1]; y <= high[1]; y++) {
        const kc_node row = kc_wrapped(y, size[1]) + (kc_node)size[1] * slab_z;
        for (int x = low[0]; x <= high[0]; x++) {
            add_node(c, (const int[3]){x, y, z}, kc_wrapped(x, size[0]) + size[0] * row);
        }
    }
}

void kc_cut_add_slab(const kc_simulation *simulation, const double point[3], unsigned whole_axes,
                     kc_cut_sums *sums) {
    const kc_problem *problem = &simulation->problem;
    const cell c = {simulation, point, whole_axes, sums};
    int low[3];
    int high[3];
    for (int a = 0; a < 3; a++) {
        low[a] = is_whole(&c, a) ? 0 : (int)ceil(point[a] - 1);
        high[a] = is_whole(&c, a) ? problem->size[a] - 1 : (int)floor(point[a] + 1);
        if (!problem->periodic[a]) {
            low[a] = low[a] < 0 ? 0 : low[a];
            high[a] = (int)kc_earlier(high[a], problem->size[a] - 1);
        }
    }
    for (int slab_z = 0; slab_z < problem->z_count && problem->link_count > 0; slab_z++) {
        const int first = low[2] + kc_wrapped(problem->z_begin + slab_z - low[2], problem->size[2]);
        for (int z = first; z <= high[2]; z += problem->size[2]) {
            add_plane(&c, low, high, z, slab_z);
        }
    }
}

kc_cut_view kc_cut_view_of(const kc_simulation *simulation, unsigned whole_axes,
                           const kc_cut_sums *sums) {
    if (sums->link_weight == 0) {
        return (kc_cut_view){.fluid_share = 1};
    }
    kc_cut_view view = {.is_near = true};
    double columns = 1;
    for (int a = 0; a < 3; a++) {
        view.velocity[a] = sums->velocity[a] / sums->link_weight;
        columns *= whole_axes >> a & 1 ? simulation->problem.size[a] : 1;
    }
    double distance = sums->fluid_distance / columns;
    for (int k = 0; k < KC_CELL_CORNERS; k++) {
        if (sums->corners[k].norm > 0) {
            distance -= sums->corners[k].weight * sums->corners[k].depth / sums->corners[k].norm;
        }
    }
    if (sums->fluid_weight > 0 && distance > -negligible) {
        const double share = fmax(distance, 0) * sums->fluid_weight / sums->fluid_distance;
        view.fluid_share = sums->slips ? 1 : share;
    }
    return view;
}
