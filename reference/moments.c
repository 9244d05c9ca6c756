#include "reference/moments.h"

#include <math.h>

#include "reference/d3q27.h"

double kc_moment_density(const double f[KC_Q]) {
    // The weights add up to 1. Summing the small remainders loses no digits.
    double excess = 0;
    for (int i = 0; i < KC_Q; i++) {
        excess += f[i] - kc_d3q27[i].w;
    }
    return 1 + excess;
}

void kc_moment_momentum(const double f[KC_Q], double j[3]) {
    for (int alpha = 0; alpha < 3; alpha++) {
        j[alpha] = 0;
        // Opposite populations in pairs, which again loses no digits.
        for (int i = 0; i < KC_Q / 2; i++) {
            j[alpha] += (f[i] - f[kc_opposite(i)]) * kc_d3q27[i].xi[alpha];
        }
    }
}

void kc_moment_velocity(const double f[KC_Q], double u[3]) {
    const double density = kc_moment_density(f);
    kc_moment_momentum(f, u);
    for (int alpha = 0; alpha < 3; alpha++) {
        u[alpha] /= density;
    }
}

void kc_moment_second(const double f[KC_Q], double m[3][3]) {
    for (int alpha = 0; alpha < 3; alpha++) {
        for (int beta = 0; beta <= alpha; beta++) {
            double sum = 0;
            for (int i = 0; i < KC_Q; i++) {
                sum += f[i] * (kc_d3q27[i].xi[alpha] * kc_d3q27[i].xi[beta]);
            }
            m[alpha][beta] = m[beta][alpha] = sum;
        }
    }
}

double kc_tensor_trace(const double t[3][3]) {
    return t[0][0] + t[1][1] + t[2][2];
}

double kc_tensor_contract(const double s[3][3], const double t[3][3]) {
    double sum = 0;
    for (int alpha = 0; alpha < 3; alpha++) {
        for (int beta = 0; beta < 3; beta++) {
            sum += s[alpha][beta] * t[alpha][beta];
        }
    }
    return sum;
}

double kc_tensor_magnitude(const double t[3][3]) {
    return sqrt(2 * kc_tensor_contract(t, t));
}

// eq:strain_rate_discrete
void kc_strain_rate(const double gradient[3][3], double strain[3][3]) {
    for (int alpha = 0; alpha < 3; alpha++) {
        for (int beta = 0; beta < 3; beta++) {
            strain[alpha][beta] = (gradient[beta][alpha] + gradient[alpha][beta]) / 2;
        }
    }
}
