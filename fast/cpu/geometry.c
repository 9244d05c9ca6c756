#include "fast/cpu/geometry.h"

#include <stdlib.h>

#include "fast/node/codes.h"

static size_t row_count(const kc_layout *layout) {
    return (size_t)layout->ny * (size_t)layout->nz;
}

static size_t seats_in_row(const kc_layout *layout) {
    return (size_t)layout->columns * (size_t)layout->lanes;
}

static kc_seat seat_of(const kc_layout *layout, int x) {
    return (kc_seat){x % layout->columns, x / layout->columns};
}

static void widen_reach(int code, kc_reach *reach) {
    for (int axis = 1; axis < 3; axis++) {
        const int stencil = KC_CODE_STENCIL(code, axis), sides = stencil & KC_STENCIL_SIDES;
        const uint8_t depth = stencil & KC_STENCIL_TWO_DEEP ? 2 : 1;
        for (int side = 0; side < 2; side++) {
            const bool reads = sides == KC_STENCIL_CENTRAL ||
                               sides == (side ? KC_STENCIL_FORWARD : KC_STENCIL_BACKWARD);
            if (reads && reach->depth[axis - 1][side] < depth) {
                reach->depth[axis - 1][side] = depth;
            }
        }
    }
}

static bool has_codes(const kc_geometry *geometry, const kc_layout *layout, size_t row,
                      const uint16_t *codes) {
    const uint16_t *held = geometry->codes + geometry->patterns[row] * seats_in_row(layout);
    for (int x = 0; x < layout->nx; x++) {
        if (held[geometry->seats[x].column * layout->lanes + geometry->seats[x].lane] != codes[x]) {
            return false;
        }
    }
    return true;
}

// The rows from `first` up to this one have been coded.
static void code_row(const kc_problem *problem, const kc_layout *layout, size_t first, size_t row,
                     uint16_t *scratch, kc_geometry *geometry) {
    const bool fluid_reads = kc_closure_has(problem->closure.id, KC_READS_GRADIENT);
    kc_row_codes(problem, (int)(row % (size_t)layout->ny), (int)(row / (size_t)layout->ny),
                 scratch);
    const size_t distances[] = {(size_t)layout->ny, 1};
    for (int k = 0; k < 2; k++) {
        const size_t earlier = row - distances[k];
        if (row >= first + distances[k] && has_codes(geometry, layout, earlier, scratch)) {
            geometry->patterns[row] = geometry->patterns[earlier];
            geometry->reach[row] = geometry->reach[earlier];
            return;
        }
    }
    geometry->patterns[row] = row;
    for (int x = 0; x < layout->nx; x++) {
        const size_t vector = row * (size_t)layout->columns + (size_t)geometry->seats[x].column;
        geometry->codes[vector * (size_t)layout->lanes + (size_t)geometry->seats[x].lane] =
            scratch[x];
        const int kind = scratch[x] & KC_CODE_KIND;
        const bool strained = kind == KC_NODE_WALL || kind == KC_NODE_OUTLET;
        geometry->summaries[vector] |= scratch[x] | (kind == KC_NODE_SOLID ? KC_SUMMARY_SOLID : 0) |
                                       (strained ? KC_SUMMARY_STRAINED : 0);
        if (strained || (fluid_reads && kind != KC_NODE_SOLID)) {
            widen_reach(scratch[x], &geometry->reach[row]);
        }
    }
}

static bool make_codes(const kc_problem *problem, const kc_layout *layout, int threads,
                       kc_geometry *geometry) {
    const size_t rows = row_count(layout);
    uint16_t *scratch = malloc((size_t)threads * (size_t)layout->nx * sizeof *scratch);
    geometry->patterns = calloc(rows, sizeof *geometry->patterns);
    geometry->codes = calloc(rows * seats_in_row(layout), sizeof *geometry->codes);
    geometry->summaries = calloc(rows * (size_t)layout->columns, sizeof *geometry->summaries);
    geometry->reach = calloc(rows, sizeof *geometry->reach);
    const bool allocated =
        scratch && geometry->patterns && geometry->codes && geometry->summaries && geometry->reach;
    if (allocated) {
#pragma omp parallel for num_threads(threads)
        for (size_t t = 0; t < (size_t)threads; t++) {
            const size_t first = rows * t / threads;
            for (size_t row = first; row < rows * (t + 1) / threads; row++) {
                code_row(problem, layout, first, row, scratch + t * (size_t)layout->nx, geometry);
            }
        }
    }
    free(scratch);
    return allocated;
}

static bool index_rows(const kc_problem *problem, const kc_layout *layout, kc_geometry *geometry) {
    const size_t rows = row_count(layout);
    geometry->first_boundary_node = calloc(rows + 1, sizeof(size_t));
    geometry->first_link = calloc(rows + 1, sizeof(size_t));
    geometry->linked_rows = malloc(rows * sizeof(kc_place));
    if (!geometry->first_boundary_node || !geometry->first_link || !geometry->linked_rows) {
        return false;
    }
    for (size_t b = 0; b < problem->boundary_node_count; b++) {
        geometry->first_boundary_node[problem->boundary_nodes[b].node / layout->nx + 1]++;
    }
    for (size_t l = 0; l < problem->link_count; l++) {
        geometry->first_link[problem->links[l].node / layout->nx + 1]++;
    }
    for (size_t row = 0; row < rows; row++) {
        if (geometry->first_link[row + 1]) {
            geometry->linked_rows[geometry->linked_row_count++] =
                (kc_place){(int)(row % (size_t)layout->ny), (int)(row / (size_t)layout->ny)};
        }
        geometry->first_boundary_node[row + 1] += geometry->first_boundary_node[row];
        geometry->first_link[row + 1] += geometry->first_link[row];
    }
    return true;
}

kc_status kc_geometry_make(const kc_problem *problem, const kc_layout *layout, int threads,
                           kc_geometry *geometry, kc_error *error) {
    *geometry = (kc_geometry){.seats = calloc((size_t)layout->nx, sizeof(kc_seat))};
    for (int x = 0; geometry->seats && x < layout->nx; x++) {
        geometry->seats[x] = seat_of(layout, x);
    }
    for (int d = 0; d < KC_HALO; d++) {
        geometry->wrap.first[d] = seat_of(layout, d % layout->nx);
        geometry->wrap.last[d] = seat_of(layout, layout->nx - 1 - d % layout->nx);
        geometry->wrap.past_end[d] = seat_of(layout, layout->nx + d);
    }
    geometry->mirrors = kc_slab_mirrors(problem);
    const bool coded = kc_has_codes(problem);
    geometry->depth = coded ? 2 : kc_closure_has(problem->closure.id, KC_READS_GRADIENT);
    if (!geometry->seats || !index_rows(problem, layout, geometry) ||
        (coded && !make_codes(problem, layout, threads, geometry))) {
        return KC_FAIL(error, KC_ENVIRONMENT, "out of memory for the geometry's tables");
    }
    return KC_OK;
}

void kc_geometry_free(kc_geometry *geometry) {
    free(geometry->seats);
    free(geometry->codes);
    free(geometry->summaries);
    free(geometry->reach);
    free(geometry->first_boundary_node);
    free(geometry->first_link);
    free(geometry->linked_rows);
    free(geometry->patterns);
    *geometry = (kc_geometry){0};
}

size_t kc_geometry_bytes(const kc_problem *problem, const kc_layout *layout) {
    size_t per_row = 2 * sizeof(size_t) + sizeof(kc_place);
    if (kc_has_codes(problem)) {
        per_row += (size_t)layout->columns *
                       ((size_t)layout->lanes * sizeof(uint16_t) + sizeof(uint32_t)) +
                   sizeof(kc_reach) + sizeof(size_t);
    }
    return row_count(layout) * per_row;
}
