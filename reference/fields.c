#include "reference/fields.h"

#include "reference/gradient.h"
#include "reference/moments.h"
#include "reference/step.h"

typedef struct {
    double field[KC_FIELD_COUNT];
    double strain_squared; // S:S
} node_fields;

static void add_derivatives(const kc_oracle *oracle, kc_node node, node_fields *out) {
    double gradient[3][3];
    double strain[3][3];
    kc_reference_output_gradient(oracle, node, gradient);
    kc_strain_rate(gradient, strain);
    out->strain_squared = kc_tensor_contract(strain, strain);

    double vorticity_squared = 0;
    for (int alpha = 0; alpha < 3; alpha++) {
        const int beta = (alpha + 1) % 3;
        const int gamma = (alpha + 2) % 3;
        const double vorticity = gradient[beta][gamma] - gradient[gamma][beta];
        out->field[KC_FIELD_VORTICITY_X + alpha] = vorticity;
        vorticity_squared += vorticity * vorticity;
    }
    // Q = (Ω:Ω − S:S)/2 with Ω:Ω = ω²/2
    out->field[KC_FIELD_Q_CRITERION] = (vorticity_squared / 2 - out->strain_squared) / 2;
}

static void add_subgrid(const kc_oracle *oracle, kc_node node, node_fields *out) {
    kc_collision c;
    double post[KC_Q];
    kc_reference_collide_node(oracle, node, &c, post);
    out->field[KC_FIELD_K_SGS] = c.k_sgs;
    out->field[KC_FIELD_EDDY_VISCOSITY] = c.eddy_viscosity;
    out->field[KC_FIELD_CLIPPED] = c.clipped;
}

static node_fields fields_at(const kc_oracle *oracle, kc_node node, int field_count) {
    const kc_flow *flow = &oracle->flow[node];
    node_fields out = {.field = {[KC_FIELD_DENSITY] = flow->density}};
    for (int alpha = 0; alpha < 3; alpha++) {
        out.field[KC_FIELD_VELOCITY_X + alpha] = flow->velocity[alpha];
    }
    const kc_node_kind kind = kc_kind_of(oracle->problem, node);
    if (field_count > KC_MOMENT_FIELD_COUNT && kind != KC_NODE_SOLID) {
        add_derivatives(oracle, node, &out);
        if (kind == KC_NODE_FLUID) {
            add_subgrid(oracle, node, &out);
        }
    }
    return out;
}

void kc_reference_plane_fields(const kc_oracle *oracle, int z, int field_count, double *fields) {
    const kc_node plane = (kc_node)kc_plane_nodes(oracle->problem);
    for (kc_node n = 0; n < plane; n++) {
        const node_fields values = fields_at(oracle, z * plane + n, field_count);
        for (int field = 0; field < field_count; field++) {
            fields[field * plane + n] = values.field[field];
        }
    }
}

static double squared(const double v[3]) {
    return v[0] * v[0] + v[1] * v[1] + v[2] * v[2];
}

kc_plane_sums kc_reference_plane_sums(const kc_oracle *oracle, int z) {
    const kc_node plane = (kc_node)kc_plane_nodes(oracle->problem);
    kc_plane_sums sums = {{0}};
    for (kc_node node = z * plane; node < (z + 1) * plane; node++) {
        if (kc_kind_of(oracle->problem, node) == KC_NODE_SOLID) {
            continue;
        }
        const node_fields values = fields_at(oracle, node, KC_FIELD_COUNT);
        const double density = values.field[KC_FIELD_DENSITY];
        const double speed_squared = squared(&values.field[KC_FIELD_VELOCITY_X]);
        const bool physical = density > 0 && density < KC_DENSITY_LIMIT && speed_squared < 1;
        sums.sum[KC_SUM_NODES] += 1;
        sums.sum[KC_SUM_EXCESS_DENSITY] += density - 1;
        sums.sum[KC_SUM_ENERGY] += density * speed_squared / 2;
        sums.sum[KC_SUM_ENSTROPHY] += squared(&values.field[KC_FIELD_VORTICITY_X]) / 2;
        sums.sum[KC_SUM_STRAIN] += values.strain_squared;
        sums.sum[KC_SUM_EDDY_VISCOSITY] += values.field[KC_FIELD_EDDY_VISCOSITY];
        sums.sum[KC_SUM_CLIPPED] += values.field[KC_FIELD_CLIPPED];
        sums.sum[KC_SUM_UNPHYSICAL] += !physical;
    }
    return sums;
}
