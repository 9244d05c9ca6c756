// The equilibrium inlet takes its density from the fluid further in.
#include <math.h>

#include "reference/boundaries/boundaries.h"

static const double quantum = 0x1p-48; // whole multiples of it add up exactly, in any order

void kc_reference_inlet_densities(const kc_oracle *oracle, double density[KC_FACE_COUNT]) {
    const kc_problem *problem = oracle->problem;
    double quanta[KC_FACE_COUNT] = {0};
    double donors[KC_FACE_COUNT] = {0};
    for (size_t k = 0; k < problem->boundary_node_count; k++) {
        const kc_boundary_node *inlet = &problem->boundary_nodes[k];
        if (kc_kind_of(problem, inlet->node) == KC_NODE_INLET && inlet->donor != KC_NO_DONOR) {
            const double excess = kc_grid_fluid_flow(oracle, inlet->donor).density - 1;
            quanta[inlet->face] += nearbyint(excess / quantum);
            donors[inlet->face]++;
        }
    }
    for (int face = 0; face < KC_FACE_COUNT; face++) {
        density[face] = donors[face] > 0 ? 1 + quanta[face] * quantum / donors[face] : 1;
    }
}
