// The law of the wall: from the velocity some way out to the stress on the surface.
#ifndef KC_REFERENCE_WALL_LAW_H
#define KC_REFERENCE_WALL_LAW_H

#include "common/problem.h"

typedef struct {
    double velocity[3]; // of the sample, along the surface and relative to it
    double resistance;  // the stress is ρ times this times that velocity
    double slip_length; // along the flow: 0 where the wall is resolved, and infinite beyond
    double aligned;     // from 0 to 1 as the flow turns to the axes on which the patch slides
} kc_wall_friction;

// The weight of the law against no slip, if no slip acts through this length.
double kc_reference_law_weight(const kc_wall_friction *friction, double length);

// The stress over the density, per unit of slip across the flow.
double kc_reference_cross_resistance(const kc_problem *problem);

// The part of u − u_w that follows the patch's surface.
void kc_reference_along_surface(const kc_wall_patch *patch, const double u_w[3], const double u[3],
                                double along[3]);

kc_wall_friction kc_reference_wall_friction(const kc_problem *problem, const kc_wall_patch *patch,
                                            const double sampled[3]);

#endif
