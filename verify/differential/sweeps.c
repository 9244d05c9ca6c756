// Whole fields over several steps, in every scene.
#include <stdio.h>
#include <stdlib.h>

#include "verify/differential/differential.h"
#include "verify/differential/expectation.h"
#include "verify/differential/split.h"

typedef struct {
    kc_trial_scene scene;
    kc_record baseline; // of the first target that ran
    kc_record stepwise; // of any later one
    kc_record variant;
    const char *baseline_name; // NULL before there is one
    kc_expectation expectation;
    bool expects_baseline; // the expectation follows the baseline's states
} workspace;

// Other ways to reach the same last step.
typedef struct {
    const char *name;
    kc_play play;
    int ranks, threads;
    kc_schedule schedule;
    bool full_only, always_passes;
} variant;

static const variant cpu_variants[] = {
    {"1 thread, several steps per call", KC_PLAY_BATCHED, 1, 1, KC_SCHEDULE_FORWARD, true, false},
    {"2 threads", KC_PLAY_BATCHED, 1, 2, KC_SCHEDULE_FORWARD, true, false},
    {"3 threads", KC_PLAY_BATCHED, 1, 3, KC_SCHEDULE_FORWARD, false, false},
    {"several steps per pass", KC_PLAY_BATCHED, 1, 1, KC_SCHEDULE_FORWARD, true, true},
    {"several steps per pass, 2 threads", KC_PLAY_BATCHED, 1, 2, KC_SCHEDULE_FORWARD, false, true},
    {"restarted on 2 threads", KC_PLAY_RESUMED, 1, 2, KC_SCHEDULE_FORWARD, false, false},
    {"up to 3 ranks", KC_PLAY_BATCHED, 3, 1, KC_SCHEDULE_FORWARD, false, false},
    {"restarted on 2 ranks of 2 threads", KC_PLAY_RESUMED, 2, 2, KC_SCHEDULE_FORWARD, false, false},
    {0}};

static const variant cuda_variants[] = {
    {"several steps per call, reverse schedule", KC_PLAY_BATCHED, 1, 1, KC_SCHEDULE_REVERSE, false,
     false},
    {"restarted, random schedule", KC_PLAY_RESUMED, 1, 1, KC_SCHEDULE_RANDOM, false, false},
    {"up to 3 ranks, reverse schedule", KC_PLAY_BATCHED, 3, 1, KC_SCHEDULE_REVERSE, false, false},
    {"restarted on 2 ranks, random schedule", KC_PLAY_RESUMED, 2, 1, KC_SCHEDULE_RANDOM, false,
     false},
    {0}};

// Compares from `first_step` on. `result` may be NULL.
static bool same_bits(const workspace *w, const kc_record *actual, const kc_record *expected,
                      int first_step, const char *const names[2], kc_result *result) {
    for (int step = first_step; step <= KC_LAST_STEP; step++) {
        for (kc_part part = 0; part <= KC_PART_SUMS && actual->part[step][part]; part++) {
            const double *a = actual->part[step][part];
            const double *b = expected->part[step][part];
            const size_t k = kc_first_difference(a, b, actual->count[part]);
            if (k == actual->count[part]) {
                continue;
            }
            if (result) {
                char place[160];
                kc_record_describe(&w->scene.problem, part, k, place, sizeof place);
                kc_result_observe(result, 1, 0, "scene %s (%s), step %d, %s: %a, but %s has %a",
                                  w->scene.name, names[0], step, place, a[k], names[1], b[k]);
            }
            return false;
        }
    }
    if (result) {
        kc_result_observe(result, 0, 0, "identical");
    }
    return true;
}

static bool played(const workspace *w, kc_status status, kc_error *error, kc_result *result) {
    kc_error in_scene;
    kc_error_set(&in_scene, "scene %s: %s", w->scene.name, error->message);
    return result && kc_result_accept(result, status, &in_scene);
}

static void check_variants(kc_verification *v, kc_cell cell, workspace *w, const kc_record *own,
                           kc_result *result) {
    const kc_target *target = &v->targets[cell.target];
    kc_backend_options options = kc_verification_backend_options(v, cell);
    options.schedule_seed = v->options.seed;
    for (const variant *way = target->isa == KC_ISA_AUTO ? cuda_variants : cpu_variants; way->name;
         way++) {
        const int ranks = target->one_rank_only ? 1 : kc_split_ranks(&w->scene.problem, way->ranks);
        if ((way->full_only && v->options.quick) || (way->ranks > 1 && ranks == 1)) {
            continue;
        }
        options.threads = way->threads;
        options.schedule = way->schedule;
        options.always_passes = way->always_passes;
        kc_error error = {""};
        const kc_status status = kc_record_play_on_ranks(
            target->backend, &options, ranks, &w->scene, way->play, own, &w->variant, &error);
        if (played(w, status, &error, result)) {
            const char *const names[] = {way->name, "the run in single steps"};
            same_bits(w, &w->variant, own, KC_LAST_STEP, names, result);
        }
    }
}

static kc_status check_target(kc_verification *v, kc_cell cell, workspace *w, kc_error *error) {
    const int state_check = w->scene.problem.kinds ? KC_BUDGET_BOUNDARY : KC_BUDGET_STEP;
    const int checks[] = {state_check, KC_BUDGET_FIELDS, KC_CHECK_BITS};
    if (!kc_target_is_needed(v, cell, checks, 3)) {
        return KC_OK;
    }
    const kc_target *target = &v->targets[cell.target];
    const kc_backend_options options = kc_verification_backend_options(v, cell);
    kc_record *own = w->baseline_name ? &w->stepwise : &w->baseline;
    kc_error cause = {""};
    const kc_status status =
        kc_record_play(target->backend, &options, &w->scene, KC_PLAY_STEPWISE, NULL, own, &cause);
    kc_result *results[3];
    for (int k = 0; k < 3; k++) {
        cell.check = checks[k];
        results[k] = kc_verification_result(v, cell);
        played(w, status, &cause, results[k]);
    }
    if (status != KC_OK) {
        return KC_OK;
    }
    if (!w->baseline_name) {
        w->baseline_name = target->name;
    }

    const char *const names[] = {"single steps", w->baseline_name};
    const bool like_baseline = same_bits(w, own, &w->baseline, 0, names, results[2]);
    if (results[2]) {
        check_variants(v, cell, w, own, results[2]);
    }

    if ((results[0] || results[1]) && !(like_baseline && w->expects_baseline)) {
        KC_TRY(kc_expectation_compute(&w->scene, own, &w->expectation, error));
        w->expects_baseline = like_baseline;
    }
    const kc_part parts[2][2] = {{KC_PART_POPULATIONS, KC_PART_LINKS},
                                 {KC_PART_FIELDS, KC_PART_SUMS}};
    for (int k = 0; k < 2; k++) {
        if (results[k]) {
            kc_expectation_compare(&w->scene, &w->expectation, own, parts[k][0], parts[k][1],
                                   v->budgets.ulp[checks[k]][cell.closure][cell.precision],
                                   results[k]);
        }
    }
    return KC_OK;
}

static kc_status check_scene(kc_verification *v, const kc_recipe *recipe, kc_cell cell,
                             workspace *w, kc_error *error) {
    KC_TRY(kc_trial_scene_build(recipe, (kc_closure_id)cell.closure, v->rng, v->options.seed,
                                &w->scene, error));
    const kc_problem *problem = &w->scene.problem;
    KC_TRY(kc_record_create(problem, &w->baseline, error));
    KC_TRY(kc_record_create(problem, &w->stepwise, error));
    KC_TRY(kc_record_create(problem, &w->variant, error));
    KC_TRY(kc_expectation_create(problem, cell.precision, &w->expectation, error));
    for (int target = 0; target < KC_TARGET_COUNT; target++) {
        cell.target = (kc_target_id)target;
        KC_TRY(check_target(v, cell, w, error));
    }
    return KC_OK;
}

static kc_status check_recipe(kc_verification *v, kc_recipe recipe, kc_cell cell, kc_error *error) {
    const int first = recipe.size[0] ? recipe.size[0] : 1;
    const int last = recipe.size[0] ? recipe.size[0] : KC_WIDEST_SCENE;
    for (int width = first; width <= last && !kc_verification_stopped(v); width++) {
        recipe.size[0] = width;
        workspace w = {0};
        const kc_status status = check_scene(v, &recipe, cell, &w, error);
        kc_trial_scene_free(&w.scene);
        kc_expectation_free(&w.expectation);
        free(w.baseline.values);
        free(w.stepwise.values);
        free(w.variant.values);
        KC_TRY(status);
    }
    return KC_OK;
}

kc_status kc_check_sweeps(kc_verification *v, kc_closure_id closure, kc_precision precision,
                          kc_error *error) {
    const int checks[] = {KC_BUDGET_STEP, KC_BUDGET_BOUNDARY, KC_BUDGET_FIELDS};
    kc_cell cell = {.closure = (int)closure, .precision = precision};
    bool needed = false;
    for (int target = 0; target < KC_TARGET_COUNT; target++) {
        cell.target = (kc_target_id)target;
        needed |= kc_target_is_needed(v, cell, checks, 3);
    }
    // A packed precision shares its arithmetic with another, and meets all scenes only on request.
    const bool few =
        v->options.quick || (kc_precision_is_packed(precision) && !v->options.precisions);
    for (int k = 0; needed && k < kc_recipe_count; k++) {
        if (kc_recipe_is_used(&kc_recipes[k], closure, few)) {
            KC_TRY(check_recipe(v, kc_recipes[k], cell, error));
        }
    }
    return KC_OK;
}
