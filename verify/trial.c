#include "verify/trial.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

static double share_of_limit(double value, double limit) {
    return value == 0 ? 0 : value / limit;
}

void kc_result_observe(kc_result *result, double value, double limit, const char *format, ...) {
    if (!(value >= 0 && limit >= 0 && isfinite(limit))) {
        value = INFINITY;
        limit = 0;
    }
    const bool failed = value > limit;
    const bool worse = share_of_limit(value, limit) > share_of_limit(result->value, result->limit);
    if (result->verdict != KC_NOT_RUN && !worse && !(failed && result->verdict == KC_PASSED)) {
        return;
    }
    result->verdict = failed ? KC_FAILED : KC_PASSED;
    result->value = value;
    result->limit = limit;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result->detail, sizeof result->detail, format, arguments);
    va_end(arguments);
}

bool kc_result_accept(kc_result *result, kc_status status, const kc_error *error) {
    if (status != KC_OK) {
        kc_result_observe(result, INFINITY, result->limit, "could not finish: %s", error->message);
    }
    return status == KC_OK;
}
