// Property gates. Their expected values come from theory and use nothing in reference/ or fast/, so
// they see a fault that the oracle and the kernels share. verify/checks.c says what each one shows.
#ifndef KC_VERIFY_GATES_H
#define KC_VERIFY_GATES_H

#include "verify/trial.h"

// A gate reports what it measures to the trial's result, and returns only a backend's errors.
typedef kc_status kc_gate(const kc_trial *trial);

kc_gate kc_gate_basis, kc_gate_equilibrium;                    // quadrature.c
kc_gate kc_gate_conservation, kc_gate_symmetry;                // invariants.c
kc_gate kc_gate_limits, kc_gate_manifold, kc_gate_relaxation;  // rates.c
kc_gate kc_gate_filtering;                                     // filtering.c
kc_gate kc_gate_bias;                                          // bias.c
kc_gate kc_gate_shear_wave, kc_gate_unclipped;                 // shear.c
kc_gate kc_gate_sound, kc_gate_galilean;                       // sound.c
kc_gate kc_gate_long_run, kc_gate_acceleration, kc_gate_rest;  // balance.c
kc_gate kc_gate_couette, kc_gate_poiseuille;                   // channel.c
kc_gate kc_gate_wall_force, kc_gate_wall_stress;               // channel.c
kc_gate kc_gate_echo;                                          // echo.c
kc_gate kc_gate_stagger;                                       // stagger.c
kc_gate kc_gate_throughflow, kc_gate_outlet;                   // open.c
kc_gate kc_gate_convection, kc_gate_flux;                      // open.c
kc_gate kc_gate_mirror;                                        // mirror.c
kc_gate kc_gate_hydrostatic, kc_gate_pressure;                 // driven.c
kc_gate kc_gate_womersley;                                     // driven.c
kc_gate kc_gate_gliding, kc_gate_curved, kc_gate_torque;       // surfaces.c
kc_gate kc_gate_derivatives, kc_gate_unphysical;               // output.c
kc_gate kc_gate_vortex, kc_gate_sliding_wall, kc_gate_log_law; // turbulence.c

#endif
