#include "reference/backend.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "reference/boundaries/boundaries.h"
#include "reference/fields.h"
#include "reference/step.h"

kc_oracle *kc_oracle_of(kc_engine *engine) {
    return (kc_oracle *)engine;
}

static kc_status probe(const kc_backend_options *options, char *hardware, size_t hardware_size,
                       kc_error *error) {
    if (options->ring) {
        return KC_FAIL(error, KC_BAD_INPUT,
                       "the reference backend runs on one rank only; use cpu or cuda with MPI");
    }
    snprintf(hardware, hardware_size, "scalar");
    return KC_OK;
}

static kc_memory_need memory_need(const kc_problem *problem, const kc_backend_options *options) {
    (void)options;
    const size_t per_node = 2 * sizeof(double[KC_Q]) + sizeof(kc_flow);
    return (kc_memory_need){.host_bytes = kc_slab_nodes(problem) * per_node +
                                          problem->boundary_node_count * sizeof(double[4]) +
                                          problem->link_count * sizeof(double[2])};
}

static kc_status collide(const kc_backend_options *options, const kc_closure *closure,
                         const kc_node_input *nodes, size_t count, double (*post)[KC_Q],
                         kc_error *error) {
    (void)options;
    (void)error;
    for (size_t n = 0; n < count; n++) {
        kc_collision c;
        kc_reference_collide(closure, &nodes[n], &c);
        memcpy(post[n], c.post, sizeof c.post);
    }
    return KC_OK;
}

static void destroy(kc_engine *engine) {
    kc_oracle *oracle = kc_oracle_of(engine);
    if (oracle) {
        free(oracle->deviations);
        free(oracle->outlets);
        free(oracle->flow);
        free(oracle->post);
        free(oracle->reflected);
        free(oracle->link_momentum);
        free(oracle);
    }
}

static bool allocate(kc_oracle *oracle, const kc_problem *problem) {
    const size_t nodes = kc_slab_nodes(problem);
    oracle->problem = problem;
    oracle->node_count = (kc_node)nodes;
    oracle->deviations = calloc(nodes, sizeof *oracle->deviations);
    oracle->flow = calloc(nodes, sizeof *oracle->flow);
    oracle->post = calloc(nodes, sizeof *oracle->post);
    // One spare entry, since an empty allocation may come back as NULL.
    oracle->outlets = calloc(problem->boundary_node_count + 1, sizeof *oracle->outlets);
    oracle->reflected = calloc(problem->link_count + 1, sizeof *oracle->reflected);
    oracle->link_momentum = calloc(problem->link_count + 1, sizeof *oracle->link_momentum);
    return oracle->deviations && oracle->flow && oracle->post && oracle->outlets &&
           oracle->reflected && oracle->link_momentum;
}

static kc_status create(const kc_problem *problem, const kc_backend_options *options,
                        kc_engine **engine, kc_error *error) {
    *engine = NULL;
    char hardware[16];
    KC_TRY(probe(options, hardware, sizeof hardware, error));
    if (problem->z_count != problem->size[2]) {
        return KC_FAIL(error, KC_BAD_INPUT, "the reference backend needs all %d planes, not %d",
                       problem->size[2], problem->z_count);
    }
    kc_oracle *oracle = calloc(1, sizeof *oracle);
    if (!oracle || !allocate(oracle, problem)) {
        destroy((kc_engine *)oracle);
        return KC_FAIL(error, KC_ENVIRONMENT,
                       "out of memory for %zu nodes on the reference backend",
                       kc_slab_nodes(problem));
    }
    *engine = (kc_engine *)oracle;
    return KC_OK;
}

static kc_status check_planes(const kc_oracle *oracle, int z, int planes, kc_error *error) {
    if (z < 0 || planes < 0 || planes > oracle->problem->z_count - z) {
        return KC_FAIL(error, KC_BAD_INPUT, "%d plane(s) from z = %d do not lie within the %d here",
                       planes, z, oracle->problem->z_count);
    }
    return KC_OK;
}

static kc_status read_plane(kc_engine *engine, int z, double *deviations, kc_error *error) {
    const kc_oracle *oracle = kc_oracle_of(engine);
    KC_TRY(check_planes(oracle, z, 1, error));
    const size_t plane = kc_plane_nodes(oracle->problem);
    memcpy(deviations, oracle->deviations + (size_t)z * plane, plane * sizeof(double[KC_Q]));
    return KC_OK;
}

static kc_status write_plane(kc_engine *engine, int z, const double *deviations, kc_error *error) {
    kc_oracle *oracle = kc_oracle_of(engine);
    KC_TRY(check_planes(oracle, z, 1, error));
    const size_t plane = kc_plane_nodes(oracle->problem);
    memcpy(oracle->deviations + (size_t)z * plane, deviations, plane * sizeof(double[KC_Q]));
    return KC_OK;
}

static kc_status read_outlets(kc_engine *engine, double (*state)[4], kc_error *error) {
    (void)error;
    const kc_oracle *oracle = kc_oracle_of(engine);
    for (size_t k = 0; k < oracle->problem->boundary_node_count; k++) {
        memcpy(state[k], oracle->outlets[k], sizeof state[k]);
    }
    return KC_OK;
}

// Velocities are read from the problem whenever they are needed.
static kc_status update_velocities(kc_engine *engine, kc_error *error) {
    (void)error;
    kc_reference_find_flow(kc_oracle_of(engine));
    return KC_OK;
}

static kc_status commit(kc_engine *engine, const double (*outlet_state)[4], kc_error *error) {
    kc_reference_start_outlets(kc_oracle_of(engine), outlet_state);
    return update_velocities(engine, error);
}

static kc_status advance(kc_engine *engine, int64_t steps, kc_error *error) {
    (void)error;
    for (int64_t step = 0; step < steps; step++) {
        kc_reference_step(kc_oracle_of(engine));
    }
    kc_reference_find_flow(kc_oracle_of(engine));
    return KC_OK;
}

static kc_status read_link_momentum(kc_engine *engine, double *momentum, kc_error *error) {
    (void)error;
    const kc_oracle *oracle = kc_oracle_of(engine);
    for (size_t k = 0; k < oracle->problem->link_count; k++) {
        momentum[k] = oracle->link_momentum[k];
    }
    return KC_OK;
}

static kc_status measure(kc_engine *engine, kc_plane_sums *sums, kc_error *error) {
    (void)error;
    const kc_oracle *oracle = kc_oracle_of(engine);
    for (int z = 0; z < oracle->problem->z_count; z++) {
        sums[z] = kc_reference_plane_sums(oracle, z);
    }
    return KC_OK;
}

static kc_status read_fields(kc_engine *engine, int z, int planes, int field_count, double *fields,
                             kc_error *error) {
    const kc_oracle *oracle = kc_oracle_of(engine);
    KC_TRY(check_planes(oracle, z, planes, error));
    const size_t per_plane = (size_t)field_count * kc_plane_nodes(oracle->problem);
    for (int k = 0; k < planes; k++) {
        kc_reference_plane_fields(oracle, z + k, field_count, fields + (size_t)k * per_plane);
    }
    return KC_OK;
}

const kc_backend kc_reference_backend = {
    .name = "reference",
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
    .advance = advance,
    .read_link_momentum = read_link_momentum,
    .measure = measure,
    .read_fields = read_fields,
};
