#include "fast/cpu/tiling.h"

#include <math.h>
#include <unistd.h>

#include "fast/cpu/survey.h"
#include "fast/cpu/sweep.h"
#include "fast/node/codes.h"

enum {
    FEWEST_TILE_ROWS = 2,
    MOST_DIAGONAL_ROWS = 8,
    MOST_TILE_ROWS = 32,
    MOST_PASS_BYTES = 7,     // per node
    STRETCH = 1 << 20,       // bytes; shorter ones lose the rows that the L2 cache holds
    LARGE_LATTICE = 48 << 20 // bytes; much of a smaller one stays in the cache anyway
};

static size_t second_level_cache_bytes(void) {
#ifdef _SC_LEVEL2_CACHE_SIZE
    const long bytes = sysconf(_SC_LEVEL2_CACHE_SIZE);
    if (bytes > 0) {
        return (size_t)bytes;
    }
#endif
    return 1 << 20;
}

// Each step holds rows along the edges of every thread's block. The factors bound what the planner
// was found to need, and a step that reads no neighbours holds only its own row.
size_t kc_cpu_pass_slots(const kc_engine *engine) {
    const kc_problem *problem = engine->problem;
    const double ny = engine->layout.ny, nz = engine->layout.nz, threads = engine->threads;
    const bool alone =
        !kc_has_codes(problem) && !kc_closure_has(problem->closure.id, KC_READS_GRADIENT);
    const double edges = alone || ny == 1 || nz == 1 ? threads : sqrt(threads * ny * nz);
    return (size_t)(12 * (1 + KC_LATER_STEPS) * edges);
}

// Beyond what the engine holds anyway.
static double pass_bytes_per_node(const kc_engine *engine) {
    const double slots = (double)kc_cpu_pass_slots(engine) - (double)kc_cpu_survey_slots(engine);
    return fmax(slots, 0) * (double)engine->slot_bytes / (double)kc_slab_nodes(engine->problem) +
           KC_LATER_STEPS * (double)(sizeof(kc_task) + sizeof(kc_load)) / engine->layout.nx;
}

// Ranks, mirrors and boundary nodes need the whole of a step before the next can start.
int kc_cpu_stretch(const kc_engine *engine, bool always_passes) {
    const kc_problem *problem = engine->problem;
    if (engine->ring || kc_slab_mirrors(problem) || problem->boundary_node_count) {
        return 0;
    }
    if (always_passes) {
        return 1;
    }
    const kc_layout *layout = &engine->layout;
    const bool pays =
        layout->bytes >= LARGE_LATTICE && pass_bytes_per_node(engine) <= MOST_PASS_BYTES;
    return pays ? 1 + (int)(STRETCH / (9 * layout->row_bytes)) : 0;
}

static int rows_that_fit(size_t cache_bytes, size_t bytes_per_row) {
    const size_t rows = cache_bytes / bytes_per_row;
    return rows < FEWEST_TILE_ROWS ? FEWEST_TILE_ROWS
           : rows > MOST_TILE_ROWS ? MOST_TILE_ROWS
                                   : (int)rows;
}

static void choose_tiles(const kc_engine *engine, kc_plan_request *request) {
    const size_t cache = second_level_cache_bytes(), row = 9 * engine->layout.row_bytes;
    const bool passes = engine->stretch > 0;
    request->march = KC_MARCH_ALONG_Z;
    if (engine->geometry.depth == 0) { // a row is read once, and only a later step returns to it
        request->tile = passes ? rows_that_fit(cache, row) : request->ny;
        return;
    }
    // A row is read for its moments one plane before it collides, and should still be in the cache
    // by then: two planes of a tile must fit, with three of their slots, in half of it.
    request->tile = rows_that_fit(cache / 2, 2 * row + 3 * engine->slot_bytes);
    // A diagonal front's rows lie apart in memory, which does not pay if they are short.
    if (request->tile <= MOST_DIAGONAL_ROWS && request->tile < request->ny) {
        request->march = KC_MARCH_DIAGONALLY;
        if (passes) { // each later step slips a few rows out of the strip
            request->tile += request->tile / 2;
        }
    }
}

kc_status kc_cpu_plan_step(kc_engine *engine, kc_error *error) {
    const uint8_t depth = (uint8_t)engine->geometry.depth;
    kc_plan_request request = {.ny = engine->layout.ny,
                               .nz = engine->layout.nz,
                               .z_count = engine->layout.nz,
                               .threads = engine->threads,
                               .in_place = true,
                               .ghosts = engine->ring != NULL,
                               .ghost_depth = !engine->ring         ? 0
                                              : engine->ghost_depth ? engine->ghost_depth
                                                                    : 1,
                               .reach = {{{depth, depth}, {depth, depth}}},
                               .row_reach = engine->geometry.reach};
    choose_tiles(engine, &request);
    KC_TRY(kc_prepare_plan(engine, &request, &engine->step, error));
    if (!engine->stretch) {
        return KC_OK;
    }
    const kc_linked_rows linked = {engine->geometry.linked_rows, engine->geometry.linked_row_count,
                                   engine->problem->patch_count ? KC_SAMPLE_REACH : 0};
    KC_TRY(kc_pass_make(&request, &engine->step, linked, &engine->pass, error));
    return kc_reserve_slots(engine, &engine->pass.later[KC_LATER_STEPS - 1].plan, error);
}
