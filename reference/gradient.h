// Finite differences of the velocity in `oracle->flow`. gradient[a][b] = ∂u_b/∂x_a.
#ifndef KC_REFERENCE_GRADIENT_H
#define KC_REFERENCE_GRADIENT_H

#include "reference/grid.h"

// Second order, for the closures and the walls.
void kc_reference_gradient(const kc_oracle *oracle, kc_node node, double gradient[3][3]);

// Sixth order along each axis that has room for it, for the output.
void kc_reference_output_gradient(const kc_oracle *oracle, kc_node node, double gradient[3][3]);

#endif
