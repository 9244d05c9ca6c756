// The one table of checks.
#ifndef KC_VERIFY_CHECKS_H
#define KC_VERIFY_CHECKS_H

#include "verify/budgets.h"
#include "verify/trial.h"

typedef enum {
    KC_KIND_ULP,       // a fast backend against the oracle
    KC_KIND_BITS,      // fast backends against each other
    KC_KIND_NODE_GATE, // theory, on single collisions
    KC_KIND_FLOW_GATE, // theory, on flows or on many nodes: too slow for every target
    KC_KIND_ORACLE_GATE,
    KC_KIND_TURBULENCE // known flows that the grid does not resolve: too slow for the oracle
} kc_check_kind;

// The checks with budgets come first, in the order of kc_budget_kind.
enum {
    KC_CHECK_BITS = KC_BUDGET_COUNT,
    KC_CHECK_COUNT = 43,
    KC_NO_CLOSURE = KC_CLOSURE_COUNT // where a check that needs none keeps its results
};

typedef struct {
    const char *name;
    kc_check_kind kind;
    bool (*applies)(kc_closure_id closure); // NULL if it needs no closure
    kc_status (*gate)(const kc_trial *trial);
    const char *summary;
} kc_check;

extern const kc_check kc_checks[KC_CHECK_COUNT];

// Whether it applies to a packed precision. Most gates' flows are laminar, and their limits finer
// than its storage.
bool kc_check_bears_packing(const kc_check *check);

// The checks that a name stands for, as a bit per check: its own name, "differential",
// "properties" or "turbulence".
kc_status kc_checks_find(const char *name, uint64_t *mask, kc_error *error);

#endif
