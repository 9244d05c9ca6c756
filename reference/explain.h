// The intermediate quantities of a collision under the paper's names, for printing.
#ifndef KC_REFERENCE_EXPLAIN_H
#define KC_REFERENCE_EXPLAIN_H

#include "reference/collision.h"

typedef enum {
    KC_TERM_SCALAR,      // 1 value
    KC_TERM_VECTOR,      // 3
    KC_TERM_TENSOR,      // 9, row by row
    KC_TERM_POPULATIONS, // 27, by population
    KC_TERM_MODES        // 27, in the order of kc_hermite_modes
} kc_term_shape;

typedef struct {
    const char *symbol; // plain ASCII, such as "omega_sgs"
    const char *meaning;
    kc_term_shape shape;
    int count;
    double values[KC_Q];
} kc_term;

enum {
    KC_MAX_TERMS = 32
};

// Lists what the collision's closure uses, in the order it is computed. Returns how many.
int kc_reference_explain(const kc_collision *c, kc_term terms[KC_MAX_TERMS]);

#endif
