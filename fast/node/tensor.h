// Symmetric tensors.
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

// The third-order components that the lattice has.
enum {
    KC_XXY,
    KC_XXZ,
    KC_YYZ,
    KC_XYY,
    KC_XZZ,
    KC_YZZ,
    KC_XYZ,
    KC_THIRD_COMPONENTS
};

typedef struct {
    real c[KC_THIRD_COMPONENTS];
} kc_third_order;

// The axis that one of the first six has twice, and the one that it has once.
KC_INLINE int kc_twice_axis(int component) {
    return component <= KC_XXZ ? 0 : component <= KC_XYY ? 1 : 2;
}

KC_INLINE int kc_once_axis(int component) {
    return component == KC_XYY || component == KC_XZZ   ? 0
           : component == KC_XXY || component == KC_YZZ ? 1
                                                        : 2;
}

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

KC_INLINE kc_third_order kc_third_order_zero(void) {
    kc_third_order zero;
    KC_UNROLL
    for (int k = 0; k < KC_THIRD_COMPONENTS; k++) {
        zero.c[k] = KC_REAL(0);
    }
    return zero;
}

// Takes v_α m_βγ + v_β m_αγ + v_γ m_αβ from t_αβγ. In the first of these terms `leading` stands for
// m, where α is the axis that the component has once (z in xyz).
KC_INLINE void kc_shift_third_order(const real v[3], const kc_symmetric *leading,
                                    const kc_symmetric *m, kc_third_order *t) {
    KC_UNROLL
    for (int k = 0; k < KC_XYZ; k++) {
        const int twice = kc_twice_axis(k), once = kc_once_axis(k);
        t->c[k] = fmadd(-(v[twice] + v[twice]), m->c[KC_XY - 1 + twice + once],
                        fmadd(-v[once], leading->c[KC_XX + twice], t->c[k]));
    }
    t->c[KC_XYZ] = fmadd(-v[0], m->c[KC_YZ],
                         fmadd(-v[1], m->c[KC_XZ], fmadd(-v[2], leading->c[KC_XY], t->c[KC_XYZ])));
}

KC_INLINE real kc_trace(const kc_symmetric *a) {
    return (a->c[KC_XX] + a->c[KC_YY]) + a->c[KC_ZZ];
}

// a:a + 3 least
KC_INLINE real kc_square_above(real least, const kc_symmetric *a) {
    real diagonal = least, shear = least;
    KC_UNROLL
    for (int k = KC_ZZ; k >= KC_XX; k--) {
        diagonal = fmadd(a->c[k], a->c[k], diagonal);
        shear = fmadd(a->c[KC_XY + k], a->c[KC_XY + k], shear);
    }
    return fmadd(KC_REAL(2), shear, diagonal);
}

KC_INLINE real kc_square(const kc_symmetric *a) {
    return kc_square_above(KC_REAL(0), a);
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
