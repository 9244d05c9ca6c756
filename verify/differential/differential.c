#include "verify/differential/differential.h"

#include <string.h>

size_t kc_first_difference(const double *a, const double *b, size_t count) {
    for (size_t k = 0; k < count; k++) {
        uint64_t bits[2];
        memcpy(&bits[0], &a[k], sizeof bits[0]);
        memcpy(&bits[1], &b[k], sizeof bits[1]);
        if (bits[0] != bits[1]) {
            return k;
        }
    }
    return count;
}

bool kc_target_is_needed(kc_verification *v, kc_cell cell, const int *checks, int check_count) {
    bool needed = false;
    for (int k = 0; k < check_count; k++) {
        cell.check = checks[k];
        needed |= kc_verification_result(v, cell) != NULL;
    }
    const bool baseline = cell.target == kc_verification_baseline(v);
    for (int target = 0; target < KC_TARGET_COUNT; target++) {
        const kc_cell bits = {KC_CHECK_BITS, cell.closure, (kc_target_id)target, cell.precision};
        needed |= (baseline || bits.target == cell.target) && kc_verification_result(v, bits);
    }
    return needed;
}
