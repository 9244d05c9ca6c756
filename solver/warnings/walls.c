// Walls whose boundary layer is thinner than the grid can hold.
#include <math.h>

#include "solver/simulation/surfaces.h"
#include "solver/warnings/rule.h"

static bool is_flat(const kc_problem *problem) {
    return problem->size[0] == 1 || problem->size[1] == 1 || problem->size[2] == 1;
}

// In wall units. A turbulent channel is 6 % off at a spacing of 5.6. A flat case has no such
// turbulence, and needs only its first nodes inside the viscous sublayer.
static double spacing_limit(const kc_problem *problem) {
    return is_flat(problem) ? 8 : 5;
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

// Between these spacings the whole wall slips, though the grid resolves the eddies that it should
// damp.
static void check_model(const kc_simulation *simulation, int boundary, const kc_wall_means *wall,
                        kc_finding *finding) {
    const double finest = 6.2, coarsest = 10;
    if (is_flat(&simulation->problem) || wall->bare_spacing >= wall->spacing / 2) {
        return;
    }
    const double finer = wall->spacing / finest, coarser = coarsest / wall->spacing;
    kc_warn_if(
        finding, fmin(finer, coarser),
        "a spacing beside %s%s is %.3g wall units on average, and between %g and %g the wall "
        "model gives up to 14 %% too much friction. Make the grid %.2g times finer or %.2g "
        "times coarser (grid.nx)",
        boundary < KC_FACE_COUNT ? "" : "body.",
        kc_scene_boundary(simulation->scene, boundary)->name, wall->spacing, finest, coarsest,
        ceil(10.5 * finer) / 10, ceil(10.5 * coarser) / 10);
}

static void check_walls(const kc_evidence *evidence, kc_finding *finding) {
    const kc_simulation *simulation = evidence->simulation;
    for (int k = 0; k < kc_scene_boundary_count(simulation->scene); k++) {
        const kc_wall_means *wall = &evidence->walls->means[k];
        const double excess = wall->bare_spacing / spacing_limit(&simulation->problem);
        // The stress of an unresolved wall is underestimated, and grows as the grid is refined.
        kc_warn_if(finding, excess,
                   "the first nodes beside %s%s lie at y+ = %.3g on average, and without a wall "
                   "model the limit is %.3g, so its friction is wrong. %s the grid at least %.2g "
                   "times (grid.nx)",
                   k < KC_FACE_COUNT ? "" : "body.", kc_scene_boundary(simulation->scene, k)->name,
                   wall->y_plus, wall->y_plus / excess, remedy(simulation, k),
                   ceil(10 * pow(excess, 1.5)) / 10);
        check_model(simulation, k, wall, finding);
    }
}

const kc_rule kc_wall_unresolved_rule = {"wall-unresolved", KC_NEEDS_SOUND_FLOW, check_walls};
