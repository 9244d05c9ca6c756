// The number type of the node arithmetic. A translation unit sets KC_REAL_BITS (32 or 64) and, for
// SIMD, KC_VECTOR_BYTES. Every operation here is correctly rounded, which is why all fast backends
// give the same bits.
#ifndef KC_FAST_NODE_REAL_H
#define KC_FAST_NODE_REAL_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#include "common/lattice.h"

#if KC_REAL_BITS == 32
typedef float scalar;
#define KC_LIBM(name) name##f
#elif KC_REAL_BITS == 64
typedef double scalar;
#define KC_LIBM(name) name
#else
#error "define KC_REAL_BITS as 32 or 64"
#endif

#if defined(__CUDACC__) || defined(__clang__)
#define KC_UNROLL _Pragma("unroll")
#else
#define KC_UNROLL _Pragma("GCC unroll 27")
#endif

#ifdef KC_VECTOR_BYTES
#include "fast/node/real_vector.h"
#else

typedef scalar real; // one value per node
typedef int integer; // likewise
typedef int mask;    // the result of a comparison

KC_INLINE real splat(scalar value) {
    return value;
}

KC_INLINE real fmadd(real a, real b, real c) {
    return KC_LIBM(fma)(a, b, c);
}

KC_INLINE real root(real a) {
    return KC_LIBM(sqrt)(a);
}

KC_INLINE real magnitude(real a) {
    return KC_LIBM(fabs)(a);
}

KC_INLINE real choose(mask condition, real if_true, real if_false) {
    return condition ? if_true : if_false;
}

KC_INLINE real larger(real a, real b) {
    return a > b ? a : b;
}

#endif

// A constant, rounded to the working precision when compiling.
#define KC_REAL(constant) splat((scalar)(constant))

// What leaves a backend. Sweeps may skip terms that are zero, which can change the sign of a zero
// and nothing else; adding +0 removes that sign.
KC_INLINE double kc_export(scalar value) {
    return (double)value + 0.0;
}

#endif
