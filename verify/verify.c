#include "verify/verify.h"

#include <stdio.h>
#include <stdlib.h>

#include "verify/differential/differential.h"

int kc_cell_index(kc_cell cell) {
    const int row = cell.check * (KC_CLOSURE_COUNT + 1) + cell.closure;
    return (row * KC_TARGET_COUNT + (int)cell.target) * 2 + (int)cell.precision;
}

kc_cell kc_cell_at(int index) {
    const int row = index / 2 / KC_TARGET_COUNT;
    return (kc_cell){row / (KC_CLOSURE_COUNT + 1), row % (KC_CLOSURE_COUNT + 1),
                     (kc_target_id)(index / 2 % KC_TARGET_COUNT), (kc_precision)(index % 2)};
}

kc_status kc_verification_create(const kc_verify_options *options, kc_verification **verification,
                                 kc_error *error) {
    kc_verification *v = calloc(1, sizeof *v);
    *verification = NULL;
    if (v) {
        v->rng = kc_random_create();
    }
    const kc_status status = v && v->rng
                                 ? kc_budgets_load(options->budgets_path, &v->budgets, error)
                                 : KC_FAIL(error, KC_ENVIRONMENT, "out of memory");
    if (status != KC_OK) {
        kc_verification_destroy(v);
        return status;
    }
    v->options = *options;
    kc_targets_probe(v->targets);
    *verification = v;
    return KC_OK;
}

void kc_verification_destroy(kc_verification *verification) {
    if (verification) {
        gsl_rng_free(verification->rng);
        free(verification);
    }
}

int kc_verification_count(const kc_verification *verification, kc_verdict verdict) {
    int count = 0;
    for (int index = 0; index < KC_CELL_COUNT; index++) {
        count += verification->results[index].verdict == verdict;
    }
    return count;
}

bool kc_verification_stopped(const kc_verification *verification) {
    return verification->options.fail_fast && kc_verification_count(verification, KC_FAILED) > 0;
}

kc_target_id kc_verification_baseline(const kc_verification *verification) {
    int target = KC_TARGET_REFERENCE + 1;
    while (target < KC_TARGET_COUNT && !verification->targets[target].available) {
        target++;
    }
    return (kc_target_id)target;
}

static bool has(uint64_t mask, int item) {
    return mask == 0 || (mask >> item & 1);
}

static bool suits_target(const kc_verification *v, kc_cell cell) {
    const bool oracle = cell.target == KC_TARGET_REFERENCE;
    switch (kc_checks[cell.check].kind) {
    case KC_KIND_ORACLE_GATE:
        return oracle;
    case KC_KIND_NODE_GATE:
        return true;
    case KC_KIND_FLOW_GATE:
        // The others give the same bits as the baseline, so they run these only when asked to.
        return oracle || cell.target == KC_TARGET_CUDA || v->options.targets != 0 ||
               cell.target == kc_verification_baseline(v);
    default:
        return !oracle;
    }
}

static bool selected(const kc_verification *v, kc_cell cell) {
    const kc_check *check = &kc_checks[cell.check];
    const bool closure_fits = cell.closure == KC_NO_CLOSURE
                                  ? !check->applies
                                  : check->applies && check->applies((kc_closure_id)cell.closure) &&
                                        has(v->options.closures, cell.closure);
    // The oracle has only one precision, and is not left out by asking for the other.
    const bool precision_fits = cell.target == KC_TARGET_REFERENCE
                                    ? cell.precision == KC_F64
                                    : has(v->options.precisions, (int)cell.precision);
    return closure_fits && precision_fits && has(v->options.checks, cell.check) &&
           has(v->options.targets, (int)cell.target) && suits_target(v, cell);
}

kc_result *kc_verification_result(kc_verification *verification, kc_cell cell) {
    const bool runs = verification->targets[cell.target].available && selected(verification, cell);
    return runs ? &verification->results[kc_cell_index(cell)] : NULL;
}

kc_backend_options kc_verification_backend_options(const kc_verification *verification,
                                                   kc_cell cell) {
    const int threads = verification->options.threads;
    return (kc_backend_options){.precision = cell.precision,
                                .isa = verification->targets[cell.target].isa,
                                .threads = threads > 0 ? threads : 1};
}

static void mark_skipped(kc_verification *v) {
    for (int index = 0; index < KC_CELL_COUNT; index++) {
        const kc_cell cell = kc_cell_at(index);
        const kc_target *target = &v->targets[cell.target];
        if (!target->available && selected(v, cell)) {
            kc_result *result = &v->results[index];
            result->verdict = KC_SKIPPED;
            snprintf(result->detail, sizeof result->detail, "%s", target->note);
        }
    }
}

static void announce(const kc_verification *v, const char *what) {
    if (v->options.progress && !kc_verification_stopped(v)) {
        v->options.progress(what);
    }
}

static void run_gates(kc_verification *v, kc_check_kind kind) {
    int announced = -1;
    for (int index = 0; index < KC_CELL_COUNT; index++) {
        const kc_cell cell = kc_cell_at(index);
        const kc_check *check = &kc_checks[cell.check];
        kc_result *result = check->kind == kind ? kc_verification_result(v, cell) : NULL;
        if (!result || kc_verification_stopped(v)) {
            continue;
        }
        if (announced != cell.check) {
            announce(v, check->name);
            announced = cell.check;
        }
        kc_error error = {""};
        const kc_trial trial = {.backend = v->targets[cell.target].backend,
                                .options = kc_verification_backend_options(v, cell),
                                .closure = check->applies ? (kc_closure_id)cell.closure : KC_BGK,
                                .quick = v->options.quick,
                                .rng = v->rng,
                                .result = result,
                                .error = &error};
        kc_random_restart(v->rng, v->options.seed, check->name, cell.closure);
        kc_result_accept(result, check->gate(&trial), &error);
    }
}

static kc_status run_differential(kc_verification *v, kc_differential *check, const char *what,
                                  kc_error *error) {
    announce(v, what);
    for (int closure = 0; closure < KC_CLOSURE_COUNT; closure++) {
        for (int precision = KC_F32; precision <= KC_F64; precision++) {
            if (!kc_verification_stopped(v)) {
                KC_TRY(check(v, (kc_closure_id)closure, (kc_precision)precision, error));
            }
        }
    }
    return KC_OK;
}

static kc_status conclude(const kc_verification *v, kc_error *error) {
    const int failed = kc_verification_count(v, KC_FAILED);
    const int passed = kc_verification_count(v, KC_PASSED);
    if (failed > 0) {
        return KC_FAIL(error, KC_CHECK_FAILED, "%d of %d checks failed", failed, failed + passed);
    }
    if (passed > 0) {
        return KC_OK;
    }
    for (int index = 0; index < KC_CELL_COUNT; index++) {
        if (v->results[index].verdict == KC_SKIPPED) {
            return KC_FAIL(error, KC_ENVIRONMENT, "no selected check can run here: %s: %s",
                           v->targets[kc_cell_at(index).target].name, v->results[index].detail);
        }
    }
    return KC_FAIL(error, KC_BAD_INPUT, "no selected check applies to these closures and backends");
}

static kc_status check_required(const kc_verification *v, kc_error *error) {
    for (int id = 0; id < KC_TARGET_COUNT; id++) {
        const kc_target *target = &v->targets[id];
        if ((v->options.required >> id & 1) && !target->available) {
            return KC_FAIL(error, KC_ENVIRONMENT, "%s is required but cannot run here: %s",
                           target->name, target->note);
        }
    }
    return KC_OK;
}

// The cheap checks come first, for the sake of fail_fast.
kc_status kc_verification_run(kc_verification *verification, kc_error *error) {
    KC_TRY(check_required(verification, error));
    mark_skipped(verification);
    run_gates(verification, KC_KIND_ORACLE_GATE);
    KC_TRY(run_differential(verification, kc_check_collisions, "single nodes", error));
    run_gates(verification, KC_KIND_NODE_GATE);
    KC_TRY(run_differential(verification, kc_check_sweeps, "whole fields", error));
    run_gates(verification, KC_KIND_FLOW_GATE);
    return conclude(verification, error);
}
