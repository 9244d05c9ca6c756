// The order of the kernels in a time step, and what passes between ranks meanwhile.
#ifndef KC_FAST_CUDA_STEP_CUH
#define KC_FAST_CUDA_STEP_CUH

#include <string.h>

#include "fast/cuda/engine.cuh"
#include "fast/cuda/sweep.cuh"

// Index 0 is the rank below. The host waits for the seam stream only, so whatever is on the main
// stream runs meanwhile.
template <typename T>
static void exchange(engine *self, T *const outgoing[2], T *const incoming[2], size_t values) {
    queue *gpu = &self->gpu;
    const size_t bytes = values * sizeof(T);
    T *staging = (T *)gpu->staging;
    const void *const send[2] = {staging, staging + values};
    void *const receive[2] = {staging + 2 * values, staging + 3 * values};
    for (int side = 0; side < 2; side++) {
        to_host(gpu, SEAM_STREAM, staging + side * values, outgoing[side], bytes);
    }
    wait_for(gpu, SEAM_STREAM);
    self->ring->begin_exchange(self->ring->context, send, receive, bytes);
    self->ring->finish_exchange(self->ring->context);
    for (int side = 0; side < 2; side++) {
        to_device(gpu, SEAM_STREAM, incoming[side], receive[side], bytes);
    }
}

static void exchange_velocities(engine *self, int depth) {
    const layout &grid = self->state.grid;
    const int top = grid.size[2] - 1;
    const int64_t plane = seam_offset(grid, 0, 1, 0), upper = seam_offset(grid, 1, 0, 0);
    real *const outgoing[2] = {self->seam_velocities, self->seam_velocities + upper};
    real *const incoming[2] = {self->state.ghost_velocities, self->state.ghost_velocities + upper};
    launch_tiles(&self->gpu, SEAM_STREAM, find_velocities,
                 {self->state, tiling_of(grid, 0, depth), outgoing[0], 0, plane});
    launch_tiles(&self->gpu, SEAM_STREAM, find_velocities,
                 {self->state, tiling_of(grid, top + 1 - depth, depth), outgoing[1], top, -plane});
    exchange(self, outgoing, incoming, depth * plane);
}

static void exchange_populations(engine *self) {
    const layout &grid = self->state.grid;
    const int falling = 0, rising = 2 * CROSSING_SLOTS, planes = grid.size[2];
    stored *const outgoing[2] = {self->spare + slot_offset(grid, 0, falling),
                                 self->spare + slot_offset(grid, planes - 1, rising)};
    stored *const incoming[2] = {self->spare + slot_offset(grid, planes + 1, rising),
                                 self->spare + slot_offset(grid, planes, falling)};
    exchange(self, outgoing, incoming, CROSSING_SLOTS * grid.plane);
}

static void sweep(engine *self, stream_id stream, int first_plane, int planes) {
    const kc_closure_id closure = self->state.model.closure;
    tiling tiles = tiling_of(self->state.grid, first_plane, planes);
    tiles.run = kc_closure_has(closure, KC_READS_GRADIENT)
                    ? run_length(tiles, self->gpu.multiprocessors)
                    : 1;
    launch_tiles(&self->gpu, stream, sweep_kernel_of(closure), {self->state, tiles, self->spare});
}

static void collide_irregular(engine *self, stream_id stream, size_t begin, size_t end) {
    if (begin < end) {
        launch_list(&self->gpu, stream, collide_irregular_nodes,
                    {self->state, self->irregular + begin, end - begin, self->spare});
    }
}

// One launch sweeps all inner planes, and hides both exchanges.
static void collide_among_ranks(engine *self) {
    const int top = self->state.grid.size[2] - 1;
    follow(&self->gpu, SEAM_STREAM, MAIN_STREAM);
    sweep(self, MAIN_STREAM, 1, top - 1);
    if (self->seam_depth > 0) {
        exchange_velocities(self, self->seam_depth);
    }
    sweep(self, SEAM_STREAM, 0, 1);
    sweep(self, SEAM_STREAM, top, 1);
    collide_irregular(self, SEAM_STREAM, 0, self->inner_begin);
    collide_irregular(self, SEAM_STREAM, self->inner_end, self->irregular_count);
    exchange_populations(self);
    follow(&self->gpu, MAIN_STREAM, SEAM_STREAM);
    collide_irregular(self, MAIN_STREAM, self->inner_begin, self->inner_end);
}

static void model_walls(engine *self) {
    flow before = self->state;
    before.lattice = self->spare;
    launch_list(&self->gpu, MAIN_STREAM, begin_patches,
                {before, self->state.lattice, self->patches, self->slides, self->link_returns,
                 self->patch_states, self->problem->patch_count});
    launch_list(&self->gpu, MAIN_STREAM, slide_links,
                {self->state.lattice, self->slides, self->patch_states, self->link_returns,
                 self->link_momentum, self->slide_count});
}

// Passive links only measure, and only the last step of a call can be read.
static void apply_links(engine *self, bool last) {
    const link_job job = {
        self->state,        self->spare,         self->link_nodes,         self->link_rules,
        self->link_returns, self->link_momentum, self->problem->link_count};
    if (self->has_active_links || last) {
        launch_list(&self->gpu, MAIN_STREAM, evaluate_links, job);
    }
    if (self->mirror_count > 0) {
        launch_list(&self->gpu, MAIN_STREAM, mirror_links,
                    {self->state.lattice, self->mirrors, self->link_returns, self->link_momentum,
                     self->mirror_count});
    }
    if (self->slide_count > 0) {
        model_walls(self);
    }
    if (self->has_active_links) {
        launch_list(&self->gpu, MAIN_STREAM, store_links, job);
    }
}

static void update_outlets(engine *self, bool starting) {
    if (self->has_outlets) {
        launch_list(&self->gpu, MAIN_STREAM, advance_outlets,
                    {self->state, self->problem->boundary_node_count, starting});
    }
}

static void tally_inlets(engine *self) {
    queue *gpu = &self->gpu;
    const size_t bytes = KC_FACE_COUNT * sizeof(inlet_tally);
    bool has_inlets = false;
    for (int face = 0; face < KC_FACE_COUNT; face++) {
        if (self->inlet_face[face]) {
            clear(gpu, self->state.tallies + face, sizeof(inlet_tally));
            launch_list(gpu, MAIN_STREAM, tally_inlet,
                        {self->state, self->problem->boundary_node_count, face});
            has_inlets = true;
        }
    }
    if (has_inlets && self->ring) {
        if (!download(gpu, self->state.tallies, bytes)) {
            memset(gpu->staging, 0, bytes); // the other ranks still add them up
        }
        self->ring->sum(self->ring->context, (int64_t *)gpu->staging,
                        KC_FACE_COUNT * KC_TALLY_SIZE);
        upload(gpu, self->state.tallies, bytes);
    }
}

static void step(engine *self, bool last) {
    if (self->ring) {
        collide_among_ranks(self);
    } else {
        sweep(self, MAIN_STREAM, 0, self->state.grid.size[2]);
        collide_irregular(self, MAIN_STREAM, 0, self->irregular_count);
    }
    stored *const written = self->spare;
    self->spare = self->state.lattice;
    self->state.lattice = written;
    apply_links(self, last);
    update_outlets(self, false);
    tally_inlets(self);
}

static kc_status advance(kc_engine *handle, int64_t steps, kc_error *error) {
    engine *self = (engine *)handle;
    select_device(&self->gpu);
    for (int64_t k = 0; k < steps && (self->ring || is_working(&self->gpu)); k++) {
        step(self, k == steps - 1);
    }
    return finish(&self->gpu, error);
}

// Settles which collective calls a step makes.
static void agree_with_other_ranks(engine *self) {
    const kc_problem *problem = self->problem;
    int64_t counts[KC_FACE_COUNT + 1] = {0};
    for (size_t k = 0; k < problem->boundary_node_count; k++) {
        const kc_boundary_node *node = &problem->boundary_nodes[k];
        counts[node->face] += kc_kind_of(problem, node->node) == KC_NODE_INLET;
    }
    counts[KC_FACE_COUNT] = (int64_t)(self->irregular_count + problem->patch_count);
    if (self->ring) {
        self->ring->sum(self->ring->context, counts, KC_FACE_COUNT + 1);
    }
    for (int face = 0; face < KC_FACE_COUNT; face++) {
        self->inlet_face[face] = counts[face] > 0;
    }
    const bool two_deep = counts[KC_FACE_COUNT] > 0;
    self->seam_depth = two_deep ? 2 : kc_closure_has(problem->closure.id, KC_READS_GRADIENT);
}

static kc_status commit(kc_engine *handle, const double (*outlets)[4], kc_error *error) {
    engine *self = (engine *)handle;
    select_device(&self->gpu);
    agree_with_other_ranks(self);
    if (outlets) {
        upload_each(&self->gpu, self->state.outlets, self->problem->boundary_node_count,
                    [&](size_t k) {
                        const double *state = outlets[k];
                        return kc_boundary_state{(real)state[0],
                                                 {(real)state[1], (real)state[2], (real)state[3]}};
                    });
    } else {
        update_outlets(self, true);
    }
    clear(&self->gpu, self->state.tallies, KC_FACE_COUNT * sizeof(inlet_tally));
    tally_inlets(self);
    return finish(&self->gpu, error);
}

#endif
