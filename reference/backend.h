// The oracle as a backend: scalar, double precision, one rank.
#ifndef KC_REFERENCE_BACKEND_H
#define KC_REFERENCE_BACKEND_H

#include "common/backend.h"
#include "reference/grid.h"

extern const kc_backend kc_reference_backend;

// What is behind an engine of this backend. After `commit`, `flow` is that of the present state.
kc_oracle *kc_oracle_of(kc_engine *engine);

#endif
