#include "solver/simulation/wall_survey.h"

#include <math.h>
#include <stdlib.h>

#include "reference/wall_law.h"
#include "solver/simulation/surfaces.h"
#include "solver/simulation/wall_sites.h"

// In spacings. A node nearer to the surface than this says little about the slope there.
static const double least_distance = 0.25;

static double length_of(const double v[3]) {
    return sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
}

// The slope at the surface of the parabola through it and the two nodes, or else of a line.
static void viscous_stress(const kc_problem *problem, const kc_wall_site *site, double stress[3]) {
    const kc_wall_patch *patch = &site->patch;
    double own[3];
    double sample[3];
    kc_reference_along_surface(patch, site->surface_velocity, site->own.velocity, own);
    kc_reference_along_surface(patch, site->surface_velocity, site->sample.velocity, sample);
    const double near = patch->own_distance;
    const double far = patch->distance;
    const bool curved = near >= least_distance && far - near >= least_distance;
    for (int a = 0; a < 3; a++) {
        const double slope = curved ? (own[a] * far / near - sample[a] * near / far) / (far - near)
                                    : sample[a] / far;
        stress[a] = problem->viscosity * slope;
    }
}

static kc_wall_point assess(const kc_problem *problem, const kc_wall_site *site,
                            kc_wall_means *sums) {
    const kc_wall_patch *patch = &site->patch;
    const bool slides = patch->slides[0] || patch->slides[1] || patch->slides[2];
    const kc_wall_friction law =
        slides ? kc_reference_wall_friction(problem, patch, site->sample.velocity)
               : (kc_wall_friction){0};
    double stress[3]; // over the density
    viscous_stress(problem, site, stress);
    const double weight = kc_reference_law_weight(&law, 0.5); // the links make it halfway
    kc_wall_point point = {.node = patch->node};
    for (int a = 0; a < 3; a++) {
        stress[a] += weight * (law.resistance * law.velocity[a] - stress[a]);
        point.values[KC_WALL_STRESS + a] = site->own.density * stress[a];
    }
    const double spacing = sqrt(length_of(stress)) / problem->viscosity;
    point.values[KC_WALL_Y_PLUS] = patch->own_distance * spacing;

    sums->area += patch->area;
    sums->stress += patch->area * site->own.density * length_of(stress);
    sums->y_plus += patch->area * point.values[KC_WALL_Y_PLUS];
    sums->y_plus_max = fmax(sums->y_plus_max, point.values[KC_WALL_Y_PLUS]);
    sums->bare_spacing += patch->area * (1 - law.aligned) * spacing;
    return point;
}

static void assess_all(const kc_simulation *simulation, const kc_wall_site *sites, size_t count,
                       kc_wall_survey *survey) {
    kc_relay_begin(simulation->ranks, survey->means, sizeof survey->means);
    for (size_t k = 0; k < count; k++) {
        const kc_wall_point point =
            assess(&simulation->problem, &sites[k], &survey->means[sites[k].boundary]);
        const bool is_new = k == 0 || sites[k - 1].patch.node != point.node;
        survey->point_count += is_new;
        kc_wall_point *place = &survey->points[survey->point_count - 1];
        if (is_new || point.values[KC_WALL_Y_PLUS] > place->values[KC_WALL_Y_PLUS]) {
            *place = point;
        }
    }
    kc_relay_end(simulation->ranks, survey->means, sizeof survey->means);
    for (kc_wall_means *wall = survey->means; wall < survey->means + KC_MAX_BOUNDARIES; wall++) {
        if (wall->area > 0) {
            wall->stress /= wall->area;
            wall->y_plus /= wall->area;
            wall->bare_spacing /= wall->area;
        }
    }
}

kc_status kc_wall_survey_take(const kc_simulation *simulation, kc_wall_survey *survey,
                              kc_error *error) {
    *survey = (kc_wall_survey){0};
    bool any = false;
    for (int k = 0; k < kc_scene_boundary_count(simulation->scene); k++) {
        any |= kc_is_solid_boundary(simulation->flow_case, k);
    }
    if (!any) {
        return KC_OK;
    }
    kc_wall_site *sites = NULL;
    size_t count = 0;
    kc_status status = kc_find_wall_sites(simulation, &sites, &count, error);
    if (status == KC_OK) {
        survey->points = calloc(count + 1, sizeof *survey->points);
        status = kc_ranks_agree(
            simulation->ranks,
            survey->points ? KC_OK
                           : KC_FAIL(error, KC_ENVIRONMENT, "no memory to survey the walls"),
            error);
    }
    if (status == KC_OK) {
        assess_all(simulation, sites, count, survey);
    }
    free(sites);
    return status;
}

void kc_wall_survey_free(kc_wall_survey *survey) {
    free(survey->points);
    survey->points = NULL;
}

static int by_node(const void *node, const void *point) {
    const kc_node wanted = *(const kc_node *)node;
    const kc_node found = ((const kc_wall_point *)point)->node;
    return (wanted > found) - (wanted < found);
}

double kc_wall_value(const kc_wall_survey *survey, kc_node node, int value) {
    const kc_wall_point *point =
        survey->points ? bsearch(&node, survey->points, survey->point_count, sizeof *point, by_node)
                       : NULL;
    return point ? point->values[value] : 0;
}
