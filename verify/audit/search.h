// The search among closures, coefficients and variants for what someone's kernel computes.
#ifndef KC_VERIFY_AUDIT_SEARCH_H
#define KC_VERIFY_AUDIT_SEARCH_H

#include "verify/audit/judge.h"

// Of the models that it finds within the budget, the one that differs least from the claim; failing
// that, the closest. It looks at a few of the samples only, so the caller must judge the result.
// The outputs must be finite.
kc_model kc_audit_search(const kc_claim *claim, const kc_samples *samples, size_t worst_sample);

#endif
