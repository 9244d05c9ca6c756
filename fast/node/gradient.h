// Finite differences. A "difference" is twice the derivative, which saves the halving.
#ifndef KC_FAST_NODE_GRADIENT_H
#define KC_FAST_NODE_GRADIENT_H

#include "fast/node/codes.h"
#include "fast/node/tensor.h"

typedef struct {
    real of[3][3]; // [a][b] = 2 ∂u_b/∂x_a
} kc_differences;

KC_INLINE real kc_central_difference(real behind, real ahead) {
    return ahead - behind;
}

// u[2] is the node's own value. Values that the stencil does not use may be anything.
KC_INLINE real kc_difference(integer stencil, const real u[5]) {
    const integer sides = stencil & KC_STENCIL_SIDES;
    const mask forward = sides == KC_STENCIL_FORWARD;
    const real near = choose(forward, u[3] - u[2], u[2] - u[1]);
    const real far = choose(forward, u[4] - u[2], u[2] - u[0]);
    const real one_sided =
        choose((stencil & KC_STENCIL_TWO_DEEP) != 0, fmadd(KC_REAL(4), near, -far), near + near);
    return choose(sides == KC_STENCIL_CENTRAL, kc_central_difference(u[1], u[3]),
                  choose(sides == KC_STENCIL_NONE, KC_REAL(0), one_sided));
}

// u[3] is the node's own value.
KC_INLINE real kc_sixth_order_difference(const real u[7]) {
    return fmadd(KC_REAL(1.5), u[4] - u[2],
                 fmadd(KC_REAL(-0.3), u[5] - u[1], KC_REAL(1.0 / 30) * (u[6] - u[0])));
}

// 2S
KC_INLINE kc_symmetric kc_deformation(const kc_differences *differences) {
    kc_symmetric deformation;
    KC_UNROLL
    for (int k = 0; k < KC_COMPONENTS; k++) {
        const int a = kc_first_axis(k), b = kc_second_axis(k);
        deformation.c[k] = a == b ? differences->of[a][a]
                                  : KC_REAL(0.5) * (differences->of[a][b] + differences->of[b][a]);
    }
    return deformation;
}

#endif
