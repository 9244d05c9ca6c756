// How a wall layer changes the rule for curved links. The link must be one of the problem's own.
#ifndef KC_COMMON_CURVED_LINK_H
#define KC_COMMON_CURVED_LINK_H

#include "common/problem.h"

#ifdef __cplusplus
extern "C" {
#endif

enum {
    KC_NO_TWIN = -1
};

// A link with a twin takes q to be at least this. A nearer surface would drive the flow along.
#define KC_LEAST_FLAT_FRACTION 0.1

// For q ≥ ½. Infinite without a wall layer.
double kc_largest_chi(const kc_problem *problem, const kc_link *link);

// For q < ½. If all that the node meets is a flat surface that faces along an axis, this is the
// population whose velocity along the surface is the reverse of its own. Otherwise, and always
// without a wall layer, it is KC_NO_TWIN.
int kc_flat_twin(const kc_problem *problem, const kc_link *link);

#ifdef __cplusplus
}
#endif

#endif
