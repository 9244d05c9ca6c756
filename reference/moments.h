// Raw moments of populations, and the tensor algebra that goes with them.
#ifndef KC_REFERENCE_MOMENTS_H
#define KC_REFERENCE_MOMENTS_H

#include "common/lattice.h"

double kc_moment_density(const double f[KC_Q]);              // Σ f
void kc_moment_momentum(const double f[KC_Q], double j[3]);  // Σ f ξ
void kc_moment_velocity(const double f[KC_Q], double u[3]);  // Σ f ξ / Σ f
void kc_moment_second(const double f[KC_Q], double m[3][3]); // Σ f ξ ξ

double kc_tensor_trace(const double t[3][3]);
double kc_tensor_contract(const double s[3][3], const double t[3][3]); // s:t
double kc_tensor_magnitude(const double t[3][3]);                      // |t| = √(2 t:t)

// The symmetric part of a velocity gradient, trace included.
void kc_strain_rate(const double gradient[3][3], double strain[3][3]);

#endif
