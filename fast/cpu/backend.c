// The CPU backend: its life cycle, and the calls that need no sweep.
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "fast/backends.h"
#include "fast/cpu/bandwidth.h"
#include "fast/cpu/dispatch.h"
#include "fast/cpu/exchange.h"
#include "fast/cpu/step.h"
#include "fast/cpu/survey.h"
#include "fast/cpu/tiling.h"

static kc_status probe(const kc_backend_options *options, char *hardware, size_t hardware_size,
                       kc_error *error) {
    kc_kernels kernels;
    const char *isa;
    KC_TRY(kc_choose_kernels(options, &kernels, &isa, error));
    snprintf(hardware, hardware_size, "%s", isa);
    return KC_OK;
}

static kc_status collide(const kc_backend_options *options, const kc_closure *closure,
                         const kc_node_input *nodes, size_t count, double (*post)[KC_Q],
                         kc_error *error) {
    kc_kernels kernels;
    const char *isa;
    KC_TRY(kc_choose_kernels(options, &kernels, &isa, error));
    kernels.vector->collide_nodes(closure, nodes, count, post);
    return KC_OK;
}

// All that needs no memory.
static kc_status lay_out(const kc_problem *problem, const kc_backend_options *options,
                         kc_engine *engine, kc_error *error) {
    *engine = (kc_engine){.problem = problem,
                          .ring = options->ring,
                          .threads = options->threads ? options->threads : omp_get_max_threads()};
    const char *isa;
    KC_TRY(kc_choose_kernels(options, &engine->kernels, &isa, error));
    const kc_vector_kernels *vector = engine->kernels.vector;
    engine->layout = kc_layout_of(problem, vector->vector_bytes, options->precision);
    const size_t column = (size_t)vector->slot_entries(problem->closure.id) * vector->vector_bytes;
    engine->slot_margin = KC_HALO * column;
    engine->slot_bytes = (size_t)engine->layout.columns * column + 2 * engine->slot_margin;
    engine->stretch = kc_cpu_stretch(engine, options->always_passes);
    return KC_OK;
}

// The survey's slots outnumber a single step's unless obstacles fill the box.
static size_t estimated_slots(const kc_engine *engine) {
    const size_t surveyed = kc_cpu_survey_slots(engine);
    const size_t passed = engine->stretch ? kc_cpu_pass_slots(engine) : 0;
    return (surveyed > passed ? surveyed : passed) + (size_t)engine->threads;
}

static kc_memory_need memory_need(const kc_problem *problem, const kc_backend_options *options) {
    kc_engine engine;
    if (lay_out(problem, options, &engine, NULL) != KC_OK) {
        return (kc_memory_need){0}; // `probe` says why
    }
    const kc_layout *layout = &engine.layout;
    const size_t rows = (size_t)layout->ny * (size_t)layout->nz;
    const size_t plans = 2 + (engine.stretch ? KC_LATER_STEPS : 0);
    return (kc_memory_need){
        .host_bytes = layout->bytes + estimated_slots(&engine) * engine.slot_bytes +
                      plans * rows * (sizeof(kc_task) + sizeof(kc_load)) +
                      (size_t)engine.threads * KC_SURVEY_TILE * kc_column_sum_bytes(layout) +
                      kc_geometry_bytes(problem, layout) +
                      problem->boundary_node_count * sizeof(kc_donor) +
                      2 * problem->patch_count * sizeof(kc_reading) +
                      kc_tap_bytes(layout, problem->periodic[0] ? 0 : KC_MOST_TAPS) +
                      engine.kernels.scalar->numbers_bytes(problem) +
                      (engine.ring ? 4 * kc_message_bytes(layout) : 0)};
}

static void destroy(kc_engine *engine) {
    if (!engine) {
        return;
    }
    kc_plan_free(&engine->step);
    kc_pass_free(&engine->pass);
    kc_plan_free(&engine->survey);
    kc_geometry_free(&engine->geometry);
    kc_donors_free(&engine->donors);
    kc_readings_free(&engine->readings);
    kc_pages_free(&engine->lattice);
    kc_pages_free(&engine->taps);
    kc_pages_free(&engine->slots);
    kc_pages_free(&engine->messages);
    kc_pages_free(&engine->sums);
    free(engine->numbers);
    free(engine);
}

static kc_status allocate(kc_engine *engine, kc_error *error) {
    const kc_layout *layout = &engine->layout;
    KC_TRY(kc_donors_make(engine->problem, layout, &engine->donors, error));
    KC_TRY(kc_readings_make(engine->problem, engine->ring != NULL, &engine->readings, error));
    engine->taps = kc_pages_allocate(kc_tap_bytes(layout, engine->donors.taps));
    engine->lattice = kc_pages_allocate(layout->bytes);
    engine->messages = kc_pages_allocate(engine->ring ? 4 * kc_message_bytes(layout) : 0);
    engine->numbers = calloc(1, engine->kernels.scalar->numbers_bytes(engine->problem));
    if (!engine->lattice.start || !engine->taps.start || !engine->messages.start ||
        !engine->numbers) {
        return KC_FAIL(error, KC_ENVIRONMENT, "out of memory for a lattice of %zu MiB",
                       layout->bytes >> 20);
    }
    KC_TRY(kc_geometry_make(engine->problem, layout, engine->threads, &engine->geometry, error));
    engine->kernels.scalar->set_up_numbers(engine);
    engine->kernels.scalar->take_velocities(engine);
    return KC_OK;
}

static kc_status create(const kc_problem *problem, const kc_backend_options *options,
                        kc_engine **engine, kc_error *error) {
    *engine = calloc(1, sizeof **engine);
    if (!*engine) {
        return KC_FAIL(error, KC_ENVIRONMENT, "out of memory");
    }
    kc_status status = lay_out(problem, options, *engine, error);
    if (status == KC_OK) {
        status = allocate(*engine, error);
    }
    if (status != KC_OK) {
        destroy(*engine);
        *engine = NULL;
    }
    return status;
}

static kc_status read_plane(kc_engine *engine, int z, double *deviations, kc_error *error) {
    (void)error;
#pragma omp parallel for num_threads(engine->threads) schedule(static)
    for (int y = 0; y < engine->layout.ny; y++) {
        kc_row row;
        kc_locate_row(engine, (kc_place){y, z}, &row);
        engine->kernels.scalar->read_row(engine, &row,
                                         deviations + (size_t)y * engine->layout.nx * KC_Q);
    }
    return KC_OK;
}

static kc_status write_plane(kc_engine *engine, int z, const double *deviations, kc_error *error) {
    (void)error;
#pragma omp parallel for num_threads(engine->threads) schedule(static)
    for (int y = 0; y < engine->layout.ny; y++) {
        kc_row row;
        kc_locate_row(engine, (kc_place){y, z}, &row);
        engine->kernels.scalar->write_row(engine, &row,
                                          deviations + (size_t)y * engine->layout.nx * KC_Q);
    }
    return KC_OK;
}

static kc_status read_outlets(kc_engine *engine, double (*state)[4], kc_error *error) {
    (void)error;
    engine->kernels.scalar->get_outlets(engine, state);
    return KC_OK;
}

// Ranks must take part in the same exchanges, and lay out the rows that they exchange alike.
static kc_status agree_with_other_ranks(kc_engine *engine, kc_error *error) {
    enum {
        RANKS,
        LANES,
        LANES_SQUARED,
        ONE_DEEP,
        TWO_DEEP,
        INLETS,
        VOTES
    };
    const int64_t lanes = engine->layout.lanes;
    int64_t votes[VOTES] = {
        1, lanes, lanes * lanes, engine->geometry.depth >= 1, engine->geometry.depth >= 2, 0};
    for (size_t b = 0; b < engine->problem->boundary_node_count; b++) {
        votes[INLETS] +=
            kc_kind_of(engine->problem, engine->problem->boundary_nodes[b].node) == KC_NODE_INLET;
    }
    if (engine->ring) {
        engine->ring->sum(engine->ring->context, votes, VOTES);
    }
    if (votes[RANKS] * votes[LANES_SQUARED] != votes[LANES] * votes[LANES]) {
        return KC_FAIL(error, KC_ENVIRONMENT,
                       "the ranks' processors have different instruction sets; choose one that "
                       "they all have with --isa");
    }
    engine->ghost_depth = (votes[ONE_DEEP] > 0) + (votes[TWO_DEEP] > 0);
    engine->has_inlets = votes[INLETS] > 0;
    return KC_OK;
}

static kc_status commit(kc_engine *engine, const double (*outlet_state)[4], kc_error *error) {
    const bool first = !engine->step.routes;
    if (first) {
        KC_TRY(agree_with_other_ranks(engine, error));
    }
    engine->kernels.scalar->set_outlets(engine, outlet_state);
    engine->kernels.scalar->follow_donors(engine, false);
    if (first) { // after the last collective call, since these can fail on one rank alone
        KC_TRY(kc_cpu_plan_survey(engine, error));
        KC_TRY(kc_cpu_plan_step(engine, error));
    }
    return KC_OK;
}

static kc_status update_velocities(kc_engine *engine, kc_error *error) {
    (void)error;
    engine->kernels.scalar->take_velocities(engine);
    return KC_OK;
}

static kc_status read_link_momentum(kc_engine *engine, double *momentum, kc_error *error) {
    (void)error;
    engine->kernels.scalar->get_link_momentum(engine, momentum);
    return KC_OK;
}

const kc_backend kc_cpu_backend = {.name = "cpu",
                                   .probe = probe,
                                   .memory_need = memory_need,
                                   .collide = collide,
                                   .create = create,
                                   .destroy = destroy,
                                   .read_plane = read_plane,
                                   .write_plane = write_plane,
                                   .read_outlets = read_outlets,
                                   .commit = commit,
                                   .update_velocities = update_velocities,
                                   .advance = kc_cpu_advance,
                                   .read_link_momentum = read_link_momentum,
                                   .measure = kc_cpu_measure,
                                   .read_fields = kc_cpu_read_fields,
                                   .bandwidth = kc_cpu_bandwidth};
