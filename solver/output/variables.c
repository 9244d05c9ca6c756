#include "solver/output/variables.h"

const kc_variable kc_variables[KC_VARIABLE_COUNT] = {
    {"density", KC_OUTPUT_DENSITY, KC_FIELD_DENSITY, 1, KC_IS_DENSITY},
    {"velocity", KC_OUTPUT_VELOCITY, KC_FIELD_VELOCITY_X, 3, KC_IS_VELOCITY},
    {"pressure", KC_OUTPUT_PRESSURE, KC_FIELD_DENSITY, 1, KC_IS_PRESSURE},
    {"vorticity", KC_OUTPUT_VORTICITY, KC_FIELD_VORTICITY_X, 3, KC_IS_RATE},
    {"q_criterion", KC_OUTPUT_Q_CRITERION, KC_FIELD_Q_CRITERION, 1, KC_IS_RATE_SQUARED},
    {"k_sgs", KC_OUTPUT_K_SGS, KC_FIELD_K_SGS, 1, KC_IS_VELOCITY_SQUARED},
    {"eddy_viscosity", KC_OUTPUT_EDDY_VISCOSITY, KC_FIELD_EDDY_VISCOSITY, 1, KC_IS_VISCOSITY},
    {"clipped", KC_OUTPUT_CLIPPED, KC_FIELD_CLIPPED, 1, KC_IS_FLAG},
    {"solid", KC_IMAGE_SOLID, 0, 1, KC_IS_FLAG},
    {"mean_density", KC_IMAGE_STATISTICS, KC_MEAN_DENSITY, 1, KC_IS_DENSITY},
    {"mean_velocity", KC_IMAGE_STATISTICS, KC_MEAN_VELOCITY, 3, KC_IS_VELOCITY},
    {"mean_pressure", KC_IMAGE_STATISTICS, KC_MEAN_DENSITY, 1, KC_IS_PRESSURE},
    {"uxux", KC_IMAGE_STATISTICS, KC_STRESS + 0, 1, KC_IS_VELOCITY_SQUARED},
    {"uyuy", KC_IMAGE_STATISTICS, KC_STRESS + 1, 1, KC_IS_VELOCITY_SQUARED},
    {"uzuz", KC_IMAGE_STATISTICS, KC_STRESS + 2, 1, KC_IS_VELOCITY_SQUARED},
    {"uxuy", KC_IMAGE_STATISTICS, KC_STRESS + 3, 1, KC_IS_VELOCITY_SQUARED},
    {"uxuz", KC_IMAGE_STATISTICS, KC_STRESS + 4, 1, KC_IS_VELOCITY_SQUARED},
    {"uyuz", KC_IMAGE_STATISTICS, KC_STRESS + 5, 1, KC_IS_VELOCITY_SQUARED},
};

kc_region kc_whole_region(const kc_problem *problem) {
    return (kc_region){.count = {problem->size[0], problem->size[1], problem->size[2]}};
}

kc_region kc_plane_region(const kc_problem *problem, int axis, int node) {
    kc_region region = kc_whole_region(problem);
    region.first[axis] = node;
    region.count[axis] = 1;
    return region;
}

int kc_fields_behind(unsigned variables) {
    const unsigned local = KC_OUTPUT_DENSITY | KC_OUTPUT_VELOCITY | KC_OUTPUT_PRESSURE;
    return variables & KC_IMAGE_INSTANTANEOUS & ~local ? KC_FIELD_COUNT : KC_MOMENT_FIELD_COUNT;
}

static double scale_of(const kc_scales *units, kc_dimension kind) {
    const double scales[] = {[KC_IS_FLAG] = 1,
                             [KC_IS_DENSITY] = units->density,
                             [KC_IS_PRESSURE] = KC_THETA * units->pressure,
                             [KC_IS_VELOCITY] = units->velocity,
                             [KC_IS_VELOCITY_SQUARED] = units->velocity * units->velocity,
                             [KC_IS_RATE] = 1 / units->time,
                             [KC_IS_RATE_SQUARED] = 1 / (units->time * units->time),
                             [KC_IS_VISCOSITY] = units->viscosity};
    return scales[kind];
}

// In lattice units, at a node of plane z of the slab.
static double value_at(const kc_simulation *simulation, const kc_variable *v, int component, int z,
                       const double *fields, size_t node) {
    const size_t nodes = kc_plane_nodes(&simulation->problem);
    if (v->set == KC_IMAGE_SOLID) {
        return kc_kind_of(&simulation->problem, (kc_node)(node + (size_t)z * nodes)) ==
               KC_NODE_SOLID;
    }
    if (v->set == KC_IMAGE_STATISTICS) {
        const kc_statistics *statistics = &simulation->statistics;
        return kc_statistic(statistics->sums + (size_t)z * KC_STATISTIC_COUNT * nodes + node, nodes,
                            (double)statistics->samples, v->first + component);
    }
    return fields[(size_t)(v->first + component) * nodes + node];
}

static void store(void *values, size_t bytes, size_t index, double value) {
    if (bytes == sizeof(double)) {
        ((double *)values)[index] = value;
    } else if (bytes == sizeof(float)) {
        ((float *)values)[index] = (float)value;
    } else {
        ((uint8_t *)values)[index] = value != 0;
    }
}

void kc_variable_convert(const kc_variable *variable, const kc_simulation *simulation,
                         kc_region region, int z, const double *fields, size_t value_bytes,
                         void *values) {
    const double scale = scale_of(&simulation->flow_case->to_case, variable->dimension);
    const double zero = variable->dimension == KC_IS_PRESSURE ? 1 : 0;
    size_t index = 0;
    for (int y = region.first[1]; y < region.first[1] + region.count[1]; y++) {
        for (int x = region.first[0]; x < region.first[0] + region.count[0]; x++) {
            const size_t node = (size_t)y * (size_t)simulation->problem.size[0] + (size_t)x;
            for (int c = 0; c < variable->components; c++) {
                const double value = value_at(simulation, variable, c, z, fields, node);
                store(values, value_bytes, index++, (value - zero) * scale);
            }
        }
    }
}
