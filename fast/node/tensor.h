// Symmetric second-order tensors.
#ifndef KC_FAST_NODE_TENSOR_H
#define KC_FAST_NODE_TENSOR_H

#include "fast/node/real.h"

enum {
    KC_XX,
    KC_YY,
    KC_ZZ,
    KC_XY,
    KC_XZ,
    KC_YZ,
    KC_COMPONENTS
};

typedef struct {
    real c[KC_COMPONENTS];
} kc_symmetric;

// The two axes of a component.
KC_INLINE int kc_first_axis(int component) {
    return component < KC_XY ? component : component == KC_YZ;
}

KC_INLINE int kc_second_axis(int component) {
    return component < KC_XY ? component : 1 + (component != KC_XY);
}

KC_INLINE kc_symmetric kc_symmetric_zero(void) {
    kc_symmetric zero;
    KC_UNROLL
    for (int k = 0; k < KC_COMPONENTS; k++) {
        zero.c[k] = KC_REAL(0);
    }
    return zero;
}

KC_INLINE real kc_trace(const kc_symmetric *a) {
    return (a->c[KC_XX] + a->c[KC_YY]) + a->c[KC_ZZ];
}

// a:a
KC_INLINE real kc_square(const kc_symmetric *a) {
    const real *c = a->c;
    const real diagonal = fmadd(c[KC_XX], c[KC_XX], fmadd(c[KC_YY], c[KC_YY], c[KC_ZZ] * c[KC_ZZ]));
    const real shear = fmadd(c[KC_XY], c[KC_XY], fmadd(c[KC_XZ], c[KC_XZ], c[KC_YZ] * c[KC_YZ]));
    return fmadd(KC_REAL(2), shear, diagonal);
}

KC_INLINE kc_symmetric kc_deviator(const kc_symmetric *a) {
    const real trace = kc_trace(a);
    kc_symmetric deviator = *a;
    KC_UNROLL
    for (int k = KC_XX; k <= KC_ZZ; k++) {
        deviator.c[k] = fmadd(KC_REAL(-1.0 / 3), trace, a->c[k]);
    }
    return deviator;
}

KC_INLINE real kc_dot(const real a[3], const real b[3]) {
    return fmadd(a[0], b[0], fmadd(a[1], b[1], a[2] * b[2]));
}

#endif
