#include "reference/recursion.h"

#include "reference/hermite.h"

// a⁰/ρ with the indices α1 … αn−1 of the mode, leaving out the one at `omitted`.
static double equilibrium_coefficient(const kc_mode *mode, int omitted, const double u[3]) {
    double product = 1;
    for (int n = 0; n < mode->order - 1; n++) {
        if (n != omitted) {
            product *= u[mode->axis[n]];
        }
    }
    return product;
}

void kc_recursion(const double seed[3][3], const double u[3], double a_rr[KC_Q]) {
    const kc_mode *modes = kc_hermite_modes();
    for (int k = 0; k < KC_MODE_SECOND; k++) {
        a_rr[k] = 0;
    }
    for (int k = KC_MODE_SECOND; k < KC_MODE_HIGH; k++) {
        a_rr[k] = seed[modes[k].axis[0]][modes[k].axis[1]];
    }
    // eq:kcrr_rr. The modes rise in order, so a parent is known before its child.
    for (int k = KC_MODE_HIGH; k < KC_Q; k++) {
        const kc_mode *mode = &modes[k];
        const int last = mode->axis[mode->order - 1];
        a_rr[k] = u[last] * a_rr[mode->parent];
        for (int n = 0; n < mode->order - 1; n++) {
            a_rr[k] += equilibrium_coefficient(mode, n, u) * seed[mode->axis[n]][last];
        }
    }
}
