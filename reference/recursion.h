// Recursive regularisation (Malaspinas 2015).
#ifndef KC_REFERENCE_RECURSION_H
#define KC_REFERENCE_RECURSION_H

#include "common/lattice.h"

// The Hermite coefficients a^rr that follow from a second-order seed. They carry neither mass nor
// momentum.
void kc_recursion(const double seed[3][3], const double u[3], double a_rr[KC_Q]);

#endif
