// The initial state: the sum of a file, a random field, noise and formulas, at equilibrium.
#include <stdlib.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "common/lattice.h"
#include "reference/equilibrium.h"
#include "solver/geometry/field_file.h"
#include "solver/geometry/parts.h"
#include "solver/geometry/random_field.h"

#define LEAST_DENSITY 0.5
#define MOST_DENSITY 2.0

struct kc_initial {
    kc_formula *formulas[4]; // the velocity, then the pressure
    kc_field_file *file;
    kc_random_field *random;
    double *velocity, *pressure; // of one plane, in case units
};

void kc_initial_free(struct kc_initial *initial) {
    if (!initial) {
        return;
    }
    for (int k = 0; k < 4; k++) {
        kc_formula_free(initial->formulas[k]);
    }
    kc_field_file_close(initial->file);
    kc_random_field_free(initial->random);
    free(initial->velocity);
    free(initial->pressure);
    free(initial);
}

static kc_status prepare(kc_scene *scene, kc_error *error) {
    const kc_case *flow_case = scene->flow_case;
    const kc_problem *problem = &scene->problem;
    struct kc_initial *initial = scene->initial = calloc(1, sizeof *initial);
    if (!initial || !(initial->velocity = calloc(kc_plane_nodes(problem), 3 * sizeof(double))) ||
        !(initial->pressure = calloc(kc_plane_nodes(problem), sizeof(double)))) {
        return KC_FAIL(error, KC_ENVIRONMENT, "out of memory for the initial field");
    }
    for (int k = 0; k < 4; k++) {
        const char *text = k < 3 ? flow_case->initial.velocity[k] : flow_case->initial.pressure;
        KC_TRY(kc_formula_create(text, "xyz", flow_case, &initial->formulas[k], error));
    }
    if (flow_case->initial.file) {
        KC_TRY(kc_field_file_open(flow_case, &initial->file, error));
    }
    return flow_case->initial.spectrum
               ? kc_random_field_create(flow_case, problem->z_begin, problem->z_count,
                                        &initial->random, error)
               : KC_OK;
}

static kc_status fill_node(const kc_scene *scene, size_t index, const double node[3],
                           double deviations[KC_Q], kc_error *error) {
    const kc_case *flow_case = scene->flow_case;
    const struct kc_initial *initial = scene->initial;
    double position[3];
    double velocity[3];
    for (int axis = 0; axis < 3; axis++) {
        position[axis] = kc_case_position(flow_case, axis, node[axis]);
    }
    for (int axis = 0; axis < 3; axis++) {
        velocity[axis] = (initial->velocity[3 * index + (size_t)axis] +
                          kc_formula_value(initial->formulas[axis], position)) /
                         flow_case->to_case.velocity;
    }
    KC_TRY(kc_check_speed(flow_case, "initial", node, velocity, error));
    const double pressure =
        initial->pressure[index] + kc_formula_value(initial->formulas[3], position);
    const double density = 1 + pressure / flow_case->to_case.pressure / KC_THETA;
    if (!(density >= LEAST_DENSITY && density <= MOST_DENSITY)) {
        return KC_FAIL(error, KC_BAD_INPUT,
                       "initial: the pressure %g at (%g, %g, %g) makes the density %g times "
                       "flow.density, outside %g to %g; pressures are differences from the ambient",
                       pressure, position[0], position[1], position[2], density, LEAST_DENSITY,
                       MOST_DENSITY);
    }
    // The velocity of a node includes half a step of the body force.
    for (int axis = 0; axis < 3; axis++) {
        velocity[axis] -= flow_case->lattice.acceleration[axis] / 2;
    }
    kc_reference_equilibrium(density, velocity, deviations);
    return KC_OK;
}

// Each value is a hash of its place, so it does not depend on how the box is divided among ranks.
static void add_noise(const kc_scene *scene, int z, double *velocity) {
    const kc_case *flow_case = scene->flow_case;
    const double amplitude = flow_case->initial.noise * flow_case->flow.velocity;
    const uint64_t values = 3 * kc_plane_nodes(&scene->problem);
    for (uint64_t k = 0; k < values; k++) {
        const uint64_t place = (uint64_t)(scene->problem.z_begin + z) * values + k;
        const uint64_t bits =
            XXH3_64bits_withSeed(&place, sizeof place, (uint64_t)flow_case->initial.seed);
        if (scene->problem.size[k % 3] > 1) {
            velocity[k] += amplitude * ((double)(bits >> 11) * 0x1p-52 - 1);
        }
    }
}

static kc_status fill_plane(const kc_scene *scene, int z, double *deviations, kc_error *error) {
    const kc_problem *problem = &scene->problem;
    const struct kc_initial *initial = scene->initial;
    const size_t nodes = kc_plane_nodes(problem);
    memset(initial->velocity, 0, 3 * nodes * sizeof(double));
    memset(initial->pressure, 0, nodes * sizeof(double));
    if (initial->file) {
        KC_TRY(kc_field_file_read(initial->file, problem->z_begin + z, initial->velocity,
                                  initial->pressure, error));
    }
    if (initial->random) {
        kc_random_field_add(initial->random, z, initial->velocity);
    }
    if (scene->flow_case->initial.noise > 0) {
        add_noise(scene, z, initial->velocity);
    }
    // The weights as the equilibrium rounds them, so that rest is exactly zero.
    double rest[KC_Q];
    kc_reference_equilibrium(1, (const double[3]){0}, rest);
    for (size_t k = 0; k < nodes; k++, deviations += KC_Q) {
        const int y = (int)k / problem->size[0];
        const double node[3] = {(int)k % problem->size[0], y, problem->z_begin + z};
        memcpy(deviations, rest, sizeof rest);
        if (kc_kind_of(problem, (kc_node)((size_t)z * nodes + k)) != KC_NODE_SOLID) {
            KC_TRY(fill_node(scene, k, node, deviations, error));
        }
        for (int i = 0; i < KC_Q; i++) {
            deviations[i] -= rest[i];
        }
    }
    return KC_OK;
}

kc_status kc_scene_initial_plane(kc_scene *scene, int z, double *deviations, kc_error *error) {
    kc_status status = scene->initial ? KC_OK : prepare(scene, error);
    if (status == KC_OK) {
        status = fill_plane(scene, z, deviations, error);
    }
    if (status != KC_OK || z == scene->problem.z_count - 1) {
        kc_initial_free(scene->initial);
        scene->initial = NULL;
    }
    return status;
}
