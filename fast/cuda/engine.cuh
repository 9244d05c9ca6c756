// An engine's state, the memory it needs, and its making.
#ifndef KC_FAST_CUDA_ENGINE_CUH
#define KC_FAST_CUDA_ENGINE_CUH

#include <stdlib.h>

#include "fast/cuda/diagnostics.cuh"
#include "fast/cuda/queue.cuh"
#include "fast/cuda/wall_model.cuh"

struct engine {
    const kc_problem *problem;
    const kc_ring *ring;
    queue gpu;
    flow state;
    stored *spare; // the lattice that the next step writes

    place *irregular; // by rising node
    size_t irregular_count;
    size_t inner_begin, inner_end; // those between the slab's first and last plane
    place *link_nodes;
    kc_link_rule *link_rules;
    real *link_returns, *link_momentum;
    trade *mirrors;
    size_t mirror_count;
    patch_entry *patches;
    kc_patch_state *patch_states;
    slide_entry *slides;
    size_t slide_count;
    real *seam_velocities; // on their way to other ranks
    double *sums;

    bool has_outlets;
    bool has_active_links; // that are not passive
    // The same on all ranks:
    bool inlet_face[KC_FACE_COUNT];
    int seam_depth; // planes of a neighbour's velocities that a step reads
};

enum {
    // Four messages of populations; more than a plane of populations or of fields.
    STAGING_SLOTS = 4 * CROSSING_SLOTS,
    LEAST_STAGING_BYTES = 1 << 16
};

static size_t staging_bytes(const layout &grid) {
    return most<size_t>(LEAST_STAGING_BYTES, STAGING_SLOTS * grid.plane * sizeof(real));
}

static size_t lattice_bytes(const layout &grid) {
    return most(slot_offset(grid, grid.stored_planes, 0) * sizeof(stored),
                scratch_offset(grid, grid.size[2], 0) * sizeof(real));
}

// Adds up the bytes and, given a device, allocates them.
struct ledger {
    queue *gpu;
    size_t bytes;
};

template <typename T> static void reserve(ledger *account, T **array, size_t count) {
    account->bytes += count * sizeof(T);
    *array = account->gpu ? (T *)allocate(account->gpu, count * sizeof(T)) : NULL;
}

static size_t reserve_arrays(engine *self, queue *gpu) {
    const kc_problem *problem = self->problem;
    flow *state = &self->state;
    const size_t nodes = state->grid.plane * state->grid.size[2];
    const size_t seams = is_ranked(state->grid) ? seam_offset(state->grid, 2, 0, 0) : 0;
    const size_t boundary = problem->boundary_node_count, links = problem->link_count;
    ledger account = {gpu, 0};
    reserve(&account, &state->lattice, lattice_bytes(state->grid) / sizeof(stored));
    reserve(&account, &self->spare, lattice_bytes(state->grid) / sizeof(stored));
    reserve(&account, &state->codes, kc_has_codes(problem) ? nodes : 0);
    reserve(&account, &state->boundary_index, boundary ? nodes : 0);
    reserve(&account, &state->boundary, boundary);
    reserve(&account, &state->given, boundary);
    reserve(&account, &state->outlets, boundary);
    reserve(&account, &state->tallies, KC_FACE_COUNT);
    reserve(&account, &state->ghost_velocities, seams);
    reserve(&account, &self->seam_velocities, seams);
    reserve(&account, &self->link_nodes, links);
    reserve(&account, &self->link_rules, links);
    reserve(&account, &self->link_returns, links);
    reserve(&account, &self->link_momentum, links);
    self->mirror_count = kc_mirror_link_count(problem);
    reserve(&account, &self->mirrors, self->mirror_count);
    reserve(&account, &self->patches, problem->patch_count);
    reserve(&account, &self->patch_states, problem->patch_count);
    self->slide_count = kc_modelled_link_count(problem);
    reserve(&account, &self->slides, self->slide_count);
    reserve(&account, &self->sums, (size_t)KC_SUM_COUNT * state->grid.size[2]);
    return account.bytes;
}

// An irregular node is a boundary node or has a link.
static size_t irregular_bytes_at_most(const kc_problem *problem) {
    return (problem->boundary_node_count + problem->link_count) * sizeof(place);
}

static kc_memory_need memory_need(const kc_problem *problem, const kc_backend_options *options) {
    engine sketch = {};
    sketch.problem = problem;
    sketch.state.grid = layout_of(problem, options->ring != NULL);
    const size_t list = irregular_bytes_at_most(problem);
    return {staging_bytes(sketch.state.grid) + list, reserve_arrays(&sketch, NULL) + list};
}

static kc_status check_room(engine *self, const kc_backend_options *options, kc_error *error) {
    const layout &grid = self->state.grid;
    if (grid.plane > LARGEST_PLANE || self->problem->boundary_node_count > INT32_MAX) {
        return KC_FAIL(error, KC_BAD_INPUT,
                       "the CUDA backend takes at most %lld nodes in an x-y plane, and %d boundary "
                       "nodes per rank",
                       (long long)LARGEST_PLANE, INT32_MAX);
    }
    size_t available = 0, total = 0;
    if (!CHECKED(&self->gpu, cudaMemGetInfo, &available, &total)) {
        return status_of(&self->gpu, error);
    }
    const size_t needed = memory_need(self->problem, options).device_bytes;
    const double mebibyte = 1 << 20;
    if (needed > available) {
        return KC_FAIL(error, KC_ENVIRONMENT,
                       "%d x %d x %d nodes need %.1f MiB of memory on CUDA device %d, %s, which "
                       "has %.1f of %.1f MiB free; try a coarser grid, %smore ranks or the cpu "
                       "backend",
                       grid.size[0], grid.size[1], grid.size[2], (double)needed / mebibyte,
                       self->gpu.device, self->gpu.name, (double)available / mebibyte,
                       (double)total / mebibyte,
                       KC_STORED_BITS == 64   ? "single precision, "
                       : KC_STORED_BITS == 32 ? "half precision, "
                                              : "");
    }
    return KC_OK;
}

struct place_list {
    place *items;
    size_t count, capacity;
};

static bool append(place_list *list, place at) {
    if (list->count == list->capacity) {
        const size_t capacity = list->capacity + list->capacity / 2 + 256;
        place *items = (place *)realloc(list->items, capacity * sizeof *items);
        if (!items) {
            return false;
        }
        *list = {items, list->count, capacity};
    }
    list->items[list->count++] = at;
    return true;
}

// False if host memory ran out.
static bool upload_codes(engine *self, place_list *irregular) {
    const layout &grid = self->state.grid;
    for (int z = 0; z < grid.size[2] && is_working(&self->gpu); z++) {
        self->inner_begin = z == 1 ? irregular->count : self->inner_begin;
        self->inner_end = irregular->count;
        for (int y = 0; y < grid.size[1]; y++) {
            uint16_t *codes = (uint16_t *)self->gpu.staging + within_plane(grid, {0, y, z});
            kc_row_codes(self->problem, y, z, codes);
            for (int x = 0; x < grid.size[0]; x++) {
                if (is_irregular(codes[x], self->state.model.closure) &&
                    !append(irregular, {x, y, z})) {
                    return false;
                }
            }
        }
        upload(&self->gpu, self->state.codes + z * grid.plane, grid.plane * sizeof(uint16_t));
    }
    return true;
}

static kc_status classify_nodes(engine *self, kc_error *error) {
    place_list list = {};
    const bool complete = upload_codes(self, &list);
    if (complete) {
        self->irregular_count = list.count;
        self->irregular = (place *)allocate(&self->gpu, list.count * sizeof(place));
        upload_each(&self->gpu, self->irregular, list.count,
                    [&](size_t k) { return list.items[k]; });
    }
    free(list.items);
    return complete ? KC_OK : KC_FAIL(error, KC_ENVIRONMENT, "no memory for the list of walls");
}

static void upload_boundary_nodes(engine *self) {
    const kc_problem *problem = self->problem;
    const layout &grid = self->state.grid;
    const kc_boundary_node *nodes = problem->boundary_nodes;
    const size_t count = problem->boundary_node_count;
    upload_each(&self->gpu, self->state.boundary, count, [&](size_t k) {
        const bool has_donor = nodes[k].donor != KC_NO_DONOR;
        return boundary_entry{has_donor ? place_of(problem, nodes[k].donor) : place{-1, 0, 0},
                              nodes[k].face, kc_kind_of(problem, nodes[k].node), nodes[k].held};
    });
    for (size_t k = 0; k < count && is_working(&self->gpu);) {
        const int z = place_of(problem, nodes[k].node).z;
        for (; k < count && place_of(problem, nodes[k].node).z == z; k++) {
            ((int *)self->gpu.staging)[within_plane(grid, place_of(problem, nodes[k].node))] =
                (int)k;
            self->has_outlets |= kc_kind_of(problem, nodes[k].node) == KC_NODE_OUTLET;
        }
        upload(&self->gpu, self->state.boundary_index + z * grid.plane, grid.plane * sizeof(int));
    }
}

static kc_status update_velocities(kc_engine *handle, kc_error *error) {
    engine *self = (engine *)handle;
    const kc_problem *problem = self->problem;
    select_device(&self->gpu);
    self->state.model = kc_model_of(problem);
    upload_each(&self->gpu, self->state.given, problem->boundary_node_count, [&](size_t k) {
        const double *u = problem->boundary_nodes[k].velocity;
        return kc_boundary_state{(real)problem->boundary_nodes[k].excess_density,
                                 {(real)u[0], (real)u[1], (real)u[2]}};
    });
    upload_each(&self->gpu, self->link_rules, problem->link_count,
                [&](size_t k) { return kc_link_rule_of(problem, &problem->links[k]); });
    const layout &grid = self->state.grid;
    size_t slides_before = 0;
    upload_each(&self->gpu, self->patches, problem->patch_count, [&](size_t k) {
        const patch_entry entry =
            patch_entry_of(problem, grid, &problem->patches[k], slides_before);
        slides_before += (size_t)entry.slide_count;
        return entry;
    });
    slide_cursor cursor = {};
    upload_each(&self->gpu, self->slides, self->slide_count, [&](size_t) {
        const size_t link = next_modelled_link(problem, &cursor);
        return slide_entry_of(problem, grid, cursor.patch, link);
    });
    return finish(&self->gpu, error);
}

static kc_status probe(const kc_backend_options *options, char *hardware, size_t hardware_size,
                       kc_error *error) {
    queue gpu = {};
    KC_TRY(find_device(&gpu, options, (const void *)store_links, error));
    snprintf(hardware, hardware_size, "%s", gpu.name);
    return KC_OK;
}

static kc_status set_up(engine *self, const kc_backend_options *options, kc_error *error) {
    const kc_problem *problem = self->problem;
    queue *gpu = &self->gpu;
    flow *state = &self->state;
    state->grid = layout_of(problem, self->ring != NULL);
    state->model = kc_model_of(problem);
    state->mirrors = kc_slab_mirrors(problem);
    KC_TRY(find_device(gpu, options, (const void *)store_links, error));
    KC_TRY(check_room(self, options, error));
    open_queue(gpu, options, staging_bytes(state->grid));
    reserve_arrays(self, gpu);
    KC_TRY(status_of(gpu, error));

    clear(gpu, state->lattice, lattice_bytes(state->grid));
    clear(gpu, state->outlets, problem->boundary_node_count * sizeof *state->outlets);
    clear(gpu, self->link_momentum, problem->link_count * sizeof(real));
    if (state->codes) {
        KC_TRY(classify_nodes(self, error));
    }
    upload_boundary_nodes(self);
    for (size_t k = 0; k < problem->link_count; k++) {
        self->has_active_links |= problem->links[k].kind != KC_LINK_PASSIVE;
    }
    upload_each(gpu, self->link_nodes, problem->link_count,
                [&](size_t k) { return place_of(problem, problem->links[k].node); });
    size_t link = 0;
    upload_each(gpu, self->mirrors, self->mirror_count, [&](size_t) {
        while (problem->links[link].kind != KC_LINK_MIRROR) {
            link++;
        }
        return trade_of(problem, state->grid, link++);
    });
    return update_velocities((kc_engine *)self, error);
}

static void destroy(kc_engine *handle) {
    if (handle) {
        close_queue(&((engine *)handle)->gpu);
        free(handle);
    }
}

static kc_status create(const kc_problem *problem, const kc_backend_options *options,
                        kc_engine **handle, kc_error *error) {
    *handle = NULL;
    engine *self = (engine *)calloc(1, sizeof *self);
    if (!self) {
        return KC_FAIL(error, KC_ENVIRONMENT, "no memory for the CUDA backend");
    }
    self->problem = problem;
    self->ring = options->ring;
    const kc_status status = set_up(self, options, error);
    if (status == KC_OK) {
        *handle = (kc_engine *)self;
    } else {
        destroy((kc_engine *)self);
    }
    return status;
}

#endif
