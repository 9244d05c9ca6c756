#include <inttypes.h>
#include <stdio.h>

#include "cli/options.h"
#include "solver/backends.h"
#include "solver/output/files.h"
#include "verify/audit/exchange.h"
#include "verify/nodes.h"

static void print_header(const kc_shared_options *shared, uint64_t seed,
                         const kc_ordering *ordering) {
    printf("# Inputs for kclbm audit: seed %" PRIu64 ", aimed at %s, exact in %s.\n", seed,
           kc_closures[shared->closure.id].name,
           kc_precision_name(shared->backend_options.precision));
    fputs("# nu", stdout);
    for (int k = 0; k < 9; k++) {
        printf(",du%c/d%c", "xyz"[k % 3], "xyz"[k / 3]);
    }
    for (int k = 0; k < KC_Q; k++) {
        const int i = ordering->population[k];
        printf(",f(%c%c%c)", "-0+"[kc_xi(i, 0) + 1], "-0+"[kc_xi(i, 1) + 1],
               "-0+"[kc_xi(i, 2) + 1]);
    }
    putchar('\n');
}

static kc_status run(int argc, char **argv, kc_error *error) {
    int64_t count = 700;
    uint64_t seed = 1;
    const char *velocities = NULL;
    kc_shared_options shared = {.accepted = KC_SHARED_CLOSURE | KC_SHARED_COEFFICIENT |
                                            KC_SHARED_PRECISION};
    const kc_option options[] = {
        {"count", "N", "how many lines (default 700)", .integer = &count, .least = 1, .most = 1e9},
        {"seed", "S", "of the random numbers (default 1)", .seed = &seed},
        {"velocities", "FILE", "write the populations in the order of this velocity list",
         .text = &velocities},
        {0}};
    const kc_usage usage = {
        &kc_vectors_command, .options = options, .shared = &shared,
        .details = "The lines are those that 'kclbm collide' reads: random nodes, nodes near\n"
                   "equilibrium, strongly sheared ones, and ones on both sides of the closure's\n"
                   "limiter (default kc-rr). Unless --precision is f64, each number is exact in\n"
                   "single precision, so that reading it adds no error."};
    KC_TRY(kc_options_parse(&usage, argc, argv, NULL, error));
    kc_ordering ordering;
    KC_TRY(kc_ordering_load(velocities, &ordering, error));
    gsl_rng *rng = kc_random_create();
    if (!rng) {
        return KC_FAIL(error, KC_ENVIRONMENT, "out of memory");
    }
    kc_random_restart(rng, seed, "vectors", 0);

    print_header(&shared, seed, &ordering);
    for (int64_t line = 0; line < count && !ferror(stdout); line++) {
        kc_node_input node;
        kc_node_generate(rng, (kc_node_family)(line % KC_FAMILY_COUNT), &shared.closure, &node);
        double columns[KC_INPUT_COLUMNS];
        kc_input_to_columns(&ordering, &node, columns);
        for (int k = 0; k < KC_INPUT_COLUMNS && shared.backend_options.precision == KC_F32; k++) {
            columns[k] = (float)columns[k];
        }
        kc_write_row(stdout, columns, KC_INPUT_COLUMNS);
    }
    gsl_rng_free(rng);
    return KC_OK;
}

const kc_command kc_vectors_command = {"vectors", "write inputs for a collision kernel", run};
