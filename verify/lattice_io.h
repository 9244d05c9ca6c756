// All planes of an engine at once, as deviations f − w by node.
#ifndef KC_VERIFY_LATTICE_IO_H
#define KC_VERIFY_LATTICE_IO_H

#include "common/backend.h"

typedef struct {
    const kc_backend *backend;
    const kc_problem *problem;
    kc_engine *engine;
} kc_lattice;

kc_status kc_lattice_read(const kc_lattice *lattice, double (*deviations)[KC_Q], kc_error *error);

// Writes and commits. With NULL `outlets` they start from their donors.
kc_status kc_lattice_write(const kc_lattice *lattice, const double (*deviations)[KC_Q],
                           const double (*outlets)[4], kc_error *error);

#endif
