// The wall model. It runs between evaluate_links and store_links: first a thread per patch, then
// one per link that it changes.
#ifndef KC_FAST_CUDA_WALL_MODEL_CUH
#define KC_FAST_CUDA_WALL_MODEL_CUH

#include "fast/cuda/mirror.cuh"

struct patch_entry {
    place node, sample; // with several ranks, the sample may lie outside the slab
    size_t first_slide;
    int slide_count;
    kc_patch_rule rule;
};

static patch_entry patch_entry_of(const kc_problem *problem, const layout &grid,
                                  const kc_wall_patch *patch, size_t first_slide) {
    int at[3];
    kc_offset_position(problem, patch->node, patch->sample, at);
    const place sample = {at[0], at[1], is_ranked(grid) ? at[2] : modulo(at[2], grid.size[2])};
    return {place_of(problem, patch->node), sample, first_slide, kc_patch_modelled_count(patch),
            kc_patch_rule_of(problem, patch)};
}

struct slide_entry {
    size_t link, patch;
    int64_t leaving, from_partner; // within the lattice
    kc_slide_rule rule;
};

static slide_entry slide_entry_of(const kc_problem *problem, const layout &grid, size_t patch,
                                  size_t index) {
    const kc_link *link = &problem->links[index];
    const trade pair = trade_of(problem, grid, index);
    const kc_patch_rule rule = kc_patch_rule_of(problem, &problem->patches[patch]);
    return {index, patch, pair.leaving, pair.from_partner, kc_slide_rule_of(link, &rule)};
}

// Visits the links that the model changes, patch by patch.
struct slide_cursor {
    size_t patch;
    int member;
};

static size_t next_modelled_link(const kc_problem *problem, slide_cursor *cursor) {
    for (;;) {
        const kc_wall_patch *patch = &problem->patches[cursor->patch];
        if (!(patch->links >> cursor->member)) {
            *cursor = {cursor->patch + 1, 0};
            continue;
        }
        const int k = cursor->member++;
        if (kc_patch_models(patch, k)) {
            return patch->first_link + k;
        }
    }
}

struct patch_job {
    flow state; // with the lattice that the step started from
    const stored *collided;
    const patch_entry *patches;
    const slide_entry *slides;
    const real *returned; // per link, without slip
    kc_patch_state *states;
    size_t count;
};

static __global__ void LIST_BOUNDS begin_patches(const patch_job job) {
    if (item_of_thread() < job.count) {
        const flow &state = job.state;
        const patch_entry *entry = job.patches + item_of_thread();
        const place node = load(&entry->node), sample = load(&entry->sample);
        const velocity sampled = is_in_slab(state.grid, sample.z) ? velocity_at(state, sample)
                                                                  : ghost_velocity(state, sample);
        stored h[KC_Q];
        const real excess = moments_at(state, node, code_at(state, node) & KC_CODE_KIND, h).excess;
        kc_patch_sums sums = {};
        const slide_entry *first = job.slides + load(&entry->first_slide);
        for (int k = 0, count = load(&entry->slide_count); k < count; k++) {
            const slide_entry slide = load(first + k);
            if (kc_is_straight(&slide.rule)) {
                kc_patch_read(&slide.rule, excess, load_deviation(job.collided + slide.leaving),
                              load_deviation(job.collided + slide.from_partner),
                              load(job.returned + slide.link), &sums);
            }
        }
        const kc_patch_rule rule = load(&entry->rule);
        store(job.states + item_of_thread(), kc_patch_begin(&rule, excess, sampled.u, &sums));
    }
}

struct slide_job {
    const stored *lattice;
    const slide_entry *slides;
    const kc_patch_state *states;
    real *returned, *momentum; // per link
    size_t count;
};

static __global__ void LIST_BOUNDS slide_links(const slide_job job) {
    if (item_of_thread() < job.count) {
        const slide_entry entry = load(job.slides + item_of_thread());
        const kc_patch_state patch = load(job.states + entry.patch);
        const real returned =
            kc_patch_return(&patch, &entry.rule, load_deviation(job.lattice + entry.from_partner),
                            load(job.returned + entry.link));
        store(job.returned + entry.link, returned);
        store(job.momentum + entry.link,
              load_deviation(job.lattice + entry.leaving) + kc_as_stored(returned));
    }
}

#endif
