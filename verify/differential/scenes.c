#include "verify/differential/scenes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "reference/equilibrium.h"
#include "verify/box.h"
#include "verify/box_walls.h"
#include "verify/closures/theory.h"
#include "verify/nodes.h"

// clang-format off
const kc_recipe kc_recipes[] = {
    // name           use            size           faces     solids               τ̂       forced
    {"primes",        KC_QUICK_ALL,  {19, 3, 5},    "pppppp", KC_SOLIDS_NONE,      0.503,  false},
    {"forced",        KC_QUICK_ALL,  {5, 4, 3},     "pppppp", KC_SOLIDS_NONE,      0.53,   true},
    {"point",         KC_QUICK_SOME, {1, 1, 1},     "pppppp", KC_SOLIDS_NONE,      0.51,   false},
    {"pairs",         KC_QUICK_SOME, {2, 2, 2},     "pppppp", KC_SOLIDS_NONE,      0.51,   true},
    {"thin-x",        KC_QUICK_SOME, {1, 11, 7},    "pppppp", KC_SOLIDS_NONE,      0.5001, false},
    {"thin-y",        KC_QUICK_SOME, {17, 1, 7},    "pppppp", KC_SOLIDS_NONE,      0.6,    false},
    {"thin-z",        KC_QUICK_SOME, {15, 7, 1},    "pppppp", KC_SOLIDS_NONE,      0.51,   false},
    {"aligned",       KC_QUICK_SOME, {32, 4, 2},    "pppppp", KC_SOLIDS_NONE,      0.505,  false},
    {"tiles",         KC_QUICK_SOME, {35, 10, 6},   "pppppp", KC_SOLIDS_NONE,      0.502,  false},
    {"deep",          KC_QUICK_SOME, {3, 2, 37},    "pppppp", KC_SOLIDS_NONE,      0.502,  false},
    {"tall",          KC_QUICK_SOME, {2, 37, 3},    "pppppp", KC_SOLIDS_NONE,      0.51,   false},
    {"wide",          KC_QUICK_SOME, {131, 2, 1},   "pppppp", KC_SOLIDS_NONE,      0.51,   true},
    {"one-short",     KC_QUICK_SOME, {31, 2, 1},    "pppppp", KC_SOLIDS_NONE,      0.51,   false},
    {"taller",        KC_FULL_ALL,   {3, 71, 4},    "pppppp", KC_SOLIDS_NONE,      0.51,   false},
    {"every-width",   KC_FULL_SOME,  {0, 3, 2},     "pppppp", KC_SOLIDS_NONE,      0.51,   false},
    {"large",         KC_FULL_SOME,  {35, 35, 9} ,  "pppppp", KC_SOLIDS_NONE,      0.502,  false},

    {"mixed",         KC_QUICK_ALL,  {18, 5, 4},    "iowwbb", KC_SOLIDS_SCATTERED, 0.52,   true},
    {"cavity",        KC_QUICK_SOME, {6, 5, 7},     "wwwwww", KC_SOLIDS_NONE,      0.505,  false},
    {"forced-cavity", KC_QUICK_SOME, {4, 3, 4},     "wwwwww", KC_SOLIDS_NONE,      0.7,    true},
    {"porous",        KC_QUICK_SOME, {7, 5, 7},     "pppppp", KC_SOLIDS_SCATTERED, 0.503,  false},
    {"before-pole",   KC_QUICK_SOME, {5, 3, 3},     "ppbbpp", KC_SOLIDS_SCATTERED, 0.745,  true},
    {"below-pole",    KC_QUICK_SOME, {3, 5, 3},     "bbpppp", KC_SOLIDS_SCATTERED, 0.755,  false},
    {"on-pole",       KC_QUICK_SOME, {3, 3, 5},     "ppppbb", KC_SOLIDS_SCATTERED, 1,      true},
    {"above-pole",    KC_QUICK_SOME, {4, 3, 3},     "bbbbbb", KC_SOLIDS_SCATTERED, 1.245,  true},
    {"after-pole",    KC_QUICK_SOME, {3, 4, 3},     "pppppp", KC_SOLIDS_SCATTERED, 1.255,  false},
    {"slits",         KC_QUICK_SOME, {5, 1, 2},     "ppbbbb", KC_SOLIDS_NONE,      0.55,   true},
    {"out-low-x",     KC_QUICK_SOME, {5, 3, 2},     "oipppp", KC_SOLIDS_NONE,      0.51,   false},
    {"out-low-y",     KC_QUICK_SOME, {3, 5, 2},     "wwoipp", KC_SOLIDS_NONE,      0.51,   true},
    {"out-high-y",    KC_QUICK_SOME, {2, 6, 3},     "ppiobb", KC_SOLIDS_SCATTERED, 0.51,   false},
    {"out-low-z",     KC_QUICK_SOME, {3, 2, 7},     "bbppoi", KC_SOLIDS_NONE,      0.51,   false},
    {"out-high-z",    KC_QUICK_SOME, {3, 4, 7},     "ppwwio", KC_SOLIDS_SCATTERED, 0.51,   true},
    {"two-inlets",    KC_QUICK_SOME, {6, 3, 3},     "iipppp", KC_SOLIDS_SCATTERED, 0.54,   false},
    {"wide-inlet",    KC_QUICK_SOME, {4, 13, 11},   "iopppp", KC_SOLIDS_NONE,      0.51,   false},
    {"pipe",          KC_QUICK_SOME, {5, 1, 1},     "iopppp", KC_SOLIDS_NONE,      0.51,   false},
    {"pebble",        KC_QUICK_SOME, {19, 6, 6},    "pppppp", KC_SOLIDS_BALL,      0.51,   false},
    {"mirrors",       KC_QUICK_ALL,  {18, 4, 5},    "ssswbs", KC_SOLIDS_SCATTERED, 0.52,   true},
    {"thin-mirrors",  KC_QUICK_SOME, {2, 1, 3},     "ssssss", KC_SOLIDS_NONE,      0.51,   false},
    {"open-mirrors",  KC_QUICK_SOME, {3, 5, 7},     "sbiosw", KC_SOLIDS_NONE,      0.51,   true},
    {"pressure-x",    KC_QUICK_SOME, {5, 3, 3},     "ddbspp", KC_SOLIDS_SCATTERED, 0.51,   true},
    {"pressure-y",    KC_QUICK_SOME, {4, 5, 2},     "wwdiss", KC_SOLIDS_NONE,      0.51,   false},
    {"pressure-z",    KC_QUICK_SOME, {2, 3, 7},     "ppssod", KC_SOLIDS_NONE,      0.51,   false},
    {"model-mirror",  KC_QUICK_SOME, {4, 5, 7},     "ppmsss", KC_SOLIDS_NONE,      0.5001, false},
    // What large grids alone would reach: huge pages and lists that need several copies to a device;
    // then rows so long that the CPU takes them diagonally; then padded rows with many beside them.
    {"sheet",         KC_QUICK_ONE,  {1, 44, 30},   "pppppp", KC_SOLIDS_SCATTERED, 0.51,   false},
    {"long-rows",     KC_QUICK_ONE,  {600, 6, 2},   "pppppp", KC_SOLIDS_NONE,      0.51,   false},
    {"square",        KC_QUICK_ONE,  {33, 40, 2},   "pppppp", KC_SOLIDS_NONE,      0.51,   false},
    {"every-mirror",  KC_FULL_SOME,  {0, 2, 1},     "sspppp", KC_SOLIDS_SCATTERED, 0.51,   false},
    {"every-porous",  KC_FULL_SOME,  {0, 4, 3},     "pppppp", KC_SOLIDS_SCATTERED, 0.51,   false},
    {"every-gap",     KC_FULL_SOME,  {0, 2, 2},     "bbpppp", KC_SOLIDS_NONE,      0.51,   true},
    {"ball",          KC_FULL_ALL,   {37, 7, 7},    "iopppp", KC_SOLIDS_BALL,      0.504,  false},
    {"large-cavity",  KC_FULL_SOME,  {11, 35, 10},  "wwwwww", KC_SOLIDS_BALL,      0.505,  true},
    {"strips",        KC_FULL_SOME,  {259, 9, 4},   "iowwpp", KC_SOLIDS_NONE,      0.506,  false},
    {"large-porous",  KC_FULL_SOME,  {34, 10, 17},  "iobbpp", KC_SOLIDS_SCATTERED, 0.505,  false},

    {"wall-model",    KC_QUICK_ALL,  {5, 7, 3},     "ppmmpp", KC_SOLIDS_NONE,      0.504,  true},
    {"modelled-duct", KC_QUICK_SOME, {9, 3, 8},     "mmppmm", KC_SOLIDS_NONE,      0.5001, false},
    {"modelled-gaps", KC_QUICK_SOME, {18, 4, 5},    "iowwmm", KC_SOLIDS_SCATTERED, 0.502,  true},
    {"modelled-slot", KC_QUICK_ONE,  {3, 26, 9},    "mmppmm", KC_SOLIDS_NONE,      0.5002, true},
    {"modelled-ball", KC_FULL_SOME,  {11, 12, 11},  "ppppmm", KC_SOLIDS_BALL,      0.5005, false},
};
// clang-format on

const int kc_recipe_count = sizeof kc_recipes / sizeof kc_recipes[0];

bool kc_recipe_is_used(const kc_recipe *recipe, kc_closure_id closure, bool quick) {
    const bool among_some = kc_theory_of(closure)->meets_every_scene;
    if (recipe->use == KC_QUICK_ONE) {
        return closure == KC_CASE_DEFAULT;
    }
    if (quick) {
        return recipe->use == KC_QUICK_ALL || (recipe->use == KC_QUICK_SOME && among_some);
    }
    return recipe->use != KC_FULL_SOME || among_some;
}

static bool is_solid(const kc_problem *problem, const int position[3], void *context) {
    const kc_trial_scene *scene = context;
    if (scene->recipe->solids == KC_SOLIDS_SCATTERED) {
        return kc_random_between(scene->rng, 0, 1) < 0.2;
    }
    double distance_squared = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double offset = position[axis] - 0.47 * problem->size[axis];
        distance_squared += offset * offset;
    }
    return distance_squared < 6;
}

// Two in three of the links that may be curved, with q at both ends and at the switch in between.
static void curve_links(kc_problem *problem, gsl_rng *rng) {
    const double special[] = {0, 0.5, 1, 0.5 - 1e-9};
    for (size_t k = 0; k < problem->link_count; k++) {
        kc_link *link = &problem->links[k];
        if (link->kind == KC_LINK_HALFWAY && kc_kind_of(problem, link->node) == KC_NODE_FLUID &&
            kc_random_index(rng, 3) > 0) {
            const int choice = kc_random_index(rng, 20);
            link->kind = KC_LINK_CURVED;
            link->fraction = choice < 4 ? special[choice] : kc_random_between(rng, 0, 1);
        }
    }
}

// At every fifth node the links share one q, as they do beside a flat surface.
static void flatten_links(kc_problem *problem) {
    const double fractions[] = {0.05, 0.3, 0.9};
    for (size_t k = 0; k < problem->link_count; k++) {
        kc_link *link = &problem->links[k];
        if (link->node % 5 == 0 && kc_link_meets_solid(link) &&
            kc_kind_of(problem, link->node) == KC_NODE_FLUID) {
            link->kind = KC_LINK_CURVED;
            link->fraction = fractions[link->node % 3];
        }
    }
}

static void fill_with_noise(kc_trial_scene *scene) {
    double mean[3];
    kc_random_fill(scene->rng, 0.06, mean, 3);
    const double density = kc_random_between(scene->rng, 0.97, 1.03);
    for (size_t node = 0; node < kc_slab_nodes(&scene->problem); node++) {
        double u[3];
        for (int axis = 0; axis < 3; axis++) {
            u[axis] = mean[axis] + kc_random_between(scene->rng, -0.03, 0.03);
        }
        double *f = scene->start[node];
        kc_reference_equilibrium(density + kc_random_between(scene->rng, -0.03, 0.03), u, f);
        for (int i = 0; i < KC_Q; i++) {
            f[i] = f[i] * kc_random_between(scene->rng, 0.95, 1.05) - kc_weight(i);
        }
    }
}

// A kinetic closure gets a C_ν at which the limiter clips some nodes of this noise, and not others.
// Far above 1, the finite differences can blow the noise up within five steps.
static kc_closure closure_for(gsl_rng *rng, kc_closure_id id, double viscosity) {
    kc_closure closure = kc_closure_generate(rng, id);
    for (int k = 0; kc_closure_has(id, KC_KINETIC) && k < kc_closures[id].coefficient_count; k++) {
        const double c_nu = fmin(fmax(viscosity / 0.05, 0.02), 1);
        closure.coefficient[k] =
            kc_theory_of(id)->coefficient_scale * c_nu * kc_random_between(rng, 0.7, 1.4);
    }
    return closure;
}

kc_status kc_trial_scene_build(const kc_recipe *recipe, kc_closure_id closure, gsl_rng *rng,
                               uint64_t seed, kc_trial_scene *scene, kc_error *error) {
    kc_random_restart(rng, seed, recipe->name, recipe->size[0] * KC_CLOSURE_COUNT + (int)closure);
    const int *size = recipe->size;
    const double viscosity = KC_THETA * (recipe->tau_hat - 0.5);
    *scene = (kc_trial_scene){.recipe = recipe, .rng = rng, .seed = seed};
    snprintf(scene->name, sizeof scene->name, "%s %dx%dx%d", recipe->name, size[0], size[1],
             size[2]);
    kc_problem *problem = &scene->problem;
    *problem = kc_problem_periodic(size[0], size[1], size[2], closure_for(rng, closure, viscosity),
                                   viscosity);
    problem->without_wall_layer = recipe->forced && recipe->tau_hat > 0.6;
    problem->outlet_relaxation = kc_random_between(rng, 0.01, 0.1);
    if (recipe->forced) {
        kc_random_fill(rng, 0.004, problem->acceleration, 3);
    }
    const kc_box_layout layout = {recipe->faces, recipe->solids ? is_solid : NULL, scene};
    KC_TRY(kc_box_build(problem, &layout, error));
    curve_links(problem, rng);
    flatten_links(problem);
    KC_TRY(kc_box_model_walls(problem, recipe->faces, error));
    for (size_t k = 0; k < problem->boundary_node_count; k += 3) {
        kc_boundary_node *boundary = &problem->boundary_nodes[k];
        boundary->held |= kc_kind_of(problem, boundary->node) != KC_NODE_OUTLET;
    }

    scene->start = calloc(kc_slab_nodes(problem), sizeof *scene->start);
    if (!scene->start) {
        return KC_FAIL(error, KC_ENVIRONMENT, "out of memory");
    }
    fill_with_noise(scene);
    return KC_OK;
}

void kc_trial_scene_free(kc_trial_scene *scene) {
    kc_box_free(&scene->problem);
    free(scene->start);
}

static void move_surface(gsl_rng *rng, double velocity[3]) {
    const bool moves = kc_random_index(rng, 3) > 0;
    for (int axis = 0; axis < 3; axis++) {
        velocity[axis] = moves ? kc_random_between(rng, -0.04, 0.04) : 0;
    }
}

void kc_trial_scene_move(kc_trial_scene *scene, int phase) {
    kc_problem *problem = &scene->problem;
    kc_random_restart(scene->rng, scene->seed, "surfaces", phase);
    for (size_t k = 0; k < problem->boundary_node_count; k++) {
        move_surface(scene->rng, problem->boundary_nodes[k].velocity);
    }
    for (size_t k = 0; k < problem->link_count; k++) {
        move_surface(scene->rng, problem->links[k].velocity);
    }
    for (size_t k = 0; k < problem->boundary_node_count; k++) {
        problem->boundary_nodes[k].excess_density = kc_random_between(scene->rng, -0.03, 0.03);
    }
    if (scene->recipe->forced) {
        kc_random_fill(scene->rng, 0.004, problem->acceleration, 3);
    }
}
