// The shear stress on every wall and body at one moment, and the distance of the first nodes from
// them in wall units. All is in lattice units.
#ifndef KC_SOLVER_SIMULATION_WALL_SURVEY_H
#define KC_SOLVER_SIMULATION_WALL_SURVEY_H

#include "solver/simulation/state.h"

// Where one node meets one surface.
typedef struct {
    kc_node node;
    double values[KC_WALL_VALUE_COUNT];
} kc_wall_point;

// Means by area over one boundary. All zero if it is not solid.
typedef struct {
    double area, stress; // the stress by its size
    double y_plus, y_plus_max;
    double bare_spacing; // in wall units, but counted as zero where a wall model acts
} kc_wall_means;

typedef struct {
    kc_wall_point *points; // of the slab, by rising node
    size_t point_count;
    kc_wall_means means[KC_MAX_BOUNDARIES]; // over the whole box
} kc_wall_survey;

// Collective, and the same on any number of ranks. Free the survey also after a failure.
kc_status kc_wall_survey_take(const kc_simulation *simulation, kc_wall_survey *survey,
                              kc_error *error);
void kc_wall_survey_free(kc_wall_survey *survey);

// Zero away from walls. Where a node meets several, it is of the one with the largest y⁺.
double kc_wall_value(const kc_wall_survey *survey, kc_node node, int value);

#endif
