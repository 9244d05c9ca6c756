// The kernels that run over lists: irregular nodes, links, outlets and the donors of inlets.
#ifndef KC_FAST_CUDA_BOUNDARY_CUH
#define KC_FAST_CUDA_BOUNDARY_CUH

#include "fast/cuda/flow.cuh"

#define LIST_BOUNDS __launch_bounds__(LIST_THREADS)
// For kernels that hold every closure. Unless told how few blocks are enough, ptxas spills to fit
// one more.
#define COLLISION_BOUNDS __launch_bounds__(LIST_THREADS, KC_REAL_BITS == 64 ? 2 : 4)

// Whether the sweep gets a node with this code wrong.
static bool is_irregular(int code, kc_closure_id closure) {
    const int kind = code & KC_CODE_KIND;
    if (kind == KC_NODE_FLUID) {
        return code & kc_code_bits_read(closure);
    }
    return kind != KC_NODE_SOLID;
}

KC_DEVICE bool stencil_reads(int stencil, int steps) {
    const int sides = stencil & KC_STENCIL_SIDES;
    const bool adjacent = steps == -1 || steps == 1;
    if (sides == KC_STENCIL_CENTRAL) {
        return adjacent;
    }
    return sides == (steps > 0 ? KC_STENCIL_FORWARD : KC_STENCIL_BACKWARD) &&
           (adjacent || (stencil & KC_STENCIL_TWO_DEEP));
}

// Finds each neighbour's velocity anew from its populations.
KC_DEVICE kc_symmetric deformation_at(const flow &state, place at, int code, const velocity &own) {
    kc_differences differences;
    KC_ROLLED
    for (int axis = 0; axis < 3; axis++) {
        const int stencil = KC_CODE_STENCIL(code, axis);
        real line[3][5];
        KC_ROLLED
        for (int steps = -2; steps <= 2; steps++) {
            velocity there = own;
            const kc_reflection image = reflect(state, at, axis, steps);
            if (image.offset != 0 && stencil_reads(stencil, steps)) {
                const place other = neighbour(state.grid, at, axis, image.offset);
                there = is_in_slab(state.grid, other.z) ? velocity_at(state, other)
                                                        : ghost_velocity(state, other);
            }
            KC_UNROLL
            for (int b = 0; b < 3; b++) {
                line[b][steps + 2] = reflected(there, image, axis, b);
            }
        }
        KC_UNROLL
        for (int b = 0; b < 3; b++) {
            differences.of[axis][b] = kc_difference(stencil, line[b]);
        }
    }
    return kc_deformation(&differences);
}

struct irregular_job {
    flow state;
    const place *nodes;
    size_t count;
    stored *target;
};

static __global__ void COLLISION_BOUNDS collide_irregular_nodes(const irregular_job job) {
    if (item_of_thread() >= job.count) {
        return;
    }
    const flow &state = job.state;
    const place at = load(job.nodes + item_of_thread());
    const int code = code_at(state, at), kind = code & KC_CODE_KIND;
    // First, so that the node's populations do not wait in registers meanwhile.
    const kc_symmetric deformation = deformation_at(state, at, code, velocity_at(state, at));
    stored h[KC_Q];
    const kc_node_state node = kc_open_node(moments_at(state, at, kind, h), deformation);
    const kc_model &model = state.model;
    const kc_update update = kc_collision_of_kind(&model, model.closure, model.forced, code, node);
    const kc_view view = kc_view_of(h);
    kc_apply_update(&update, &view, &view);
    scatter(job.target, sent(state.grid, at), h);
}

struct link_job {
    flow state;
    stored *previous; // the lattice that the step started from
    const place *nodes;
    const kc_link_rule *rules;
    real *returned, *momentum;
    size_t count;
};

KC_DEVICE real returned_along(const link_job &job, place at, const kc_link_rule &rule,
                              real leaving) {
    const layout &grid = job.state.grid;
    if (rule.form == KC_FORM_PASSIVE) {
        return load_deviation(
            population(job.state.lattice, streamed(grid, at), kc_opposite(rule.population)));
    }
    kc_moments node = {};
    if (rule.form != KC_FORM_RESTING) {
        stored post[KC_Q];
        gather(job.state.lattice, sent(grid, at), post);
        const kc_view view = kc_view_of(post);
        node = kc_link_node(&job.state.model, &view);
    }
    real other = 0;
    if (rule.form == KC_FORM_CANCELLED) {
        other = load_deviation(population(job.previous, streamed(grid, at), rule.population));
    } else if (rule.form == KC_FORM_FLAT) {
        other = load_deviation(population(job.state.lattice, sent(grid, at), rule.twin));
    }
    return kc_link_return(&rule, &node, leaving, other);
}

// A link out of the box stores where a node at the opposite face sent, and that node's links may
// read it. So all links are evaluated before any is stored.
static __global__ void LIST_BOUNDS evaluate_links(const link_job job) {
    const size_t k = item_of_thread();
    if (k < job.count) {
        const place at = load(job.nodes + k);
        const kc_link_rule rule = load(job.rules + k);
        const real leaving = load_deviation(
            population(job.state.lattice, sent(job.state.grid, at), rule.population));
        const real returned = returned_along(job, at, rule, leaving);
        store(job.returned + k, returned);
        store(job.momentum + k, leaving + kc_as_stored(returned));
    }
}

static __global__ void LIST_BOUNDS store_links(const link_job job) {
    const size_t k = item_of_thread();
    if (k < job.count) {
        const kc_link_rule rule = load(job.rules + k);
        if (rule.form != KC_FORM_PASSIVE) {
            store(population(job.state.lattice, streamed(job.state.grid, load(job.nodes + k)),
                             kc_opposite(rule.population)),
                  kc_pack(load(job.returned + k)));
        }
    }
}

struct outlet_job {
    flow state;
    size_t count;  // of all boundary nodes
    bool starting; // take the donor's state instead of advancing
};

static __global__ void LIST_BOUNDS advance_outlets(const outlet_job job) {
    const size_t k = item_of_thread();
    if (k >= job.count) {
        return;
    }
    const boundary_entry entry = load(job.state.boundary + k);
    if (entry.kind == KC_NODE_OUTLET) {
        const kc_moments inside = fluid_rule(job.state, entry.donor);
        kc_boundary_state outlet = kc_state_of(&inside);
        if (!job.starting && !entry.held) {
            outlet = load(job.state.outlets + k);
            kc_advance_outlet(&job.state.model, entry.face, load(&job.state.given[k].excess),
                              &inside, &outlet);
        }
        store(job.state.outlets + k, outlet);
    }
}

struct inlet_job {
    flow state;
    size_t count; // of all boundary nodes
    int face;
};

struct block_tallies {
    inlet_tally of_thread[LIST_THREADS];
};

// The tallies are integers, so the order of the atomic additions does not matter.
static __global__ void LIST_BOUNDS tally_inlet(const inlet_job job) {
    block_tallies *tallies = block_shared<block_tallies>();
    inlet_tally own = {};
    if (item_of_thread() < job.count) {
        const boundary_entry entry = load(job.state.boundary + item_of_thread());
        if (entry.kind == KC_NODE_INLET && entry.face == job.face && entry.donor.x >= 0) {
            kc_tally_of(fluid_rule(job.state, entry.donor).excess, own.entry);
        }
    }
    tallies->of_thread[threadIdx.x] = own;
    __syncthreads();
    if (threadIdx.x < KC_TALLY_SIZE) {
        int64_t sum = 0;
        for (int k = 0; k < LIST_THREADS; k++) {
            sum += tallies->of_thread[k].entry[threadIdx.x];
        }
        if (sum != 0) {
            atomicAdd((unsigned long long *)(job.state.tallies + job.face) + threadIdx.x,
                      (unsigned long long)sum);
        }
    }
}

#endif
