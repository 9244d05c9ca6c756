// Walls whose boundary layer is thinner than the grid can hold.
#include <math.h>

#include "solver/simulation/surfaces.h"
#include "solver/warnings/rule.h"

// In wall units. A turbulent channel is 6 % off at a spacing of 5.6. A flat case has no such
// turbulence, and needs only its first nodes inside the viscous sublayer.
static double spacing_limit(const kc_case *flow_case) {
    return kc_case_is_flat(flow_case) ? 8 : 5;
}

static const char *remedy(const kc_simulation *simulation, int boundary) {
    if (kc_has_wall_model(simulation->flow_case, boundary)) {
        return "The wall model acts only where the flow follows a surface that runs along the "
               "grid, so align the surface with the grid, or refine";
    }
    if (boundary >= KC_FACE_COUNT) {
        return "Set wall_model = true if its boundary layer is turbulent and follows a surface "
               "that runs along the grid. Otherwise refine";
    }
    return simulation->census.nodes[boundary] > 0
               ? "If its boundary layer is turbulent, give it type = bounce-back and wall_model = "
                 "true. Otherwise refine"
               : "If its boundary layer is turbulent, set wall_model = true. Otherwise refine";
}

static void check_walls(const kc_evidence *evidence, kc_finding *finding) {
    const kc_simulation *simulation = evidence->simulation;
    for (int k = 0; k < kc_scene_boundary_count(simulation->scene); k++) {
        const kc_wall_means *wall = &evidence->walls->means[k];
        const double excess = wall->bare_spacing / spacing_limit(simulation->flow_case);
        // The stress of an unresolved wall is underestimated, and grows as the grid is refined.
        kc_warn_if(finding, excess,
                   "the first nodes beside %s%s lie at y+ = %.3g on average, and without a wall "
                   "model the limit is %.3g, so its friction is wrong. %s the grid at least %.2g "
                   "times (grid.nx)",
                   k < KC_FACE_COUNT ? "" : "body.", kc_scene_boundary(simulation->scene, k)->name,
                   wall->y_plus, wall->y_plus / excess, remedy(simulation, k),
                   ceil(10 * pow(excess, 1.5)) / 10);
    }
}

const kc_rule kc_wall_unresolved_rule = {"wall-unresolved", KC_NEEDS_SOUND_FLOW, check_walls};
