// Every collision has one form. With Ψ(u) the product-form equilibrium at unit density and
// R(a, u) = ½ a_αβ ∂²Ψ/∂u_α∂u_β,
//
//     f ← (1 − rate) f + rate ρ Ψ + F·∂Ψ/∂u + R(A, u) + R(B, 0) + M w.
//
// Ψ is a product over the axes, so the sum is built along z, then y, then x. It is built on
// deviations from w throughout, so that round-off is relative to the flow and not to the weights.
#ifndef KC_FAST_NODE_UPDATE_H
#define KC_FAST_NODE_UPDATE_H

#include "fast/node/moments.h"

typedef struct {
    real rate, excess, u[3];
    real force[3];        // F
    real convected_scale; // A = convected_scale convected
    kc_symmetric convected;
    real plain_scale; // B = plain_scale plain
    kc_symmetric plain;
    real mass; // M
    // Terms that are switched off must be zero: the switches only save work.
    bool has_force, has_convected, has_plain, has_mass;
} kc_update;

// Relaxation towards equilibrium, and nothing else.
KC_INLINE kc_update kc_relaxation(const kc_moments *moments, real rate) {
    kc_update update;
    update.rate = rate;
    update.excess = moments->excess;
    KC_UNROLL
    for (int a = 0; a < 3; a++) {
        update.u[a] = moments->u[a];
        update.force[a] = KC_REAL(0);
    }
    update.convected_scale = update.plain_scale = update.mass = KC_REAL(0);
    update.convected = update.plain = kc_symmetric_zero();
    update.has_force = update.has_convected = update.has_plain = update.has_mass = false;
    return update;
}

KC_INLINE void kc_add_convected(kc_update *update, real scale, const kc_symmetric *seed) {
    update->convected_scale = scale;
    update->convected = *seed;
    update->has_convected = true;
}

KC_INLINE void kc_add_plain(kc_update *update, real scale, const kc_symmetric *seed) {
    update->plain_scale = scale;
    update->plain = *seed;
    update->has_plain = true;
}

// Three values along an axis, held as their zeroth moment and half their first and second.
typedef struct {
    real zeroth, first, second;
} kc_line;

KC_INLINE real kc_line_value(kc_line line, int c) {
    return c == 1   ? fmadd(KC_REAL(-2), line.second, line.zeroth)
           : c == 0 ? line.second - line.first
                    : line.second + line.first;
}

// From coefficients of ψ, 2ψ′ and ψ″ to moments. The zeroth is a deviation; `whole` is not.
KC_INLINE kc_line kc_convect(kc_line seed, real whole, real u, bool only_zeroth) {
    kc_line line;
    line.zeroth = seed.zeroth;
    if (only_zeroth) {
        line.first = (KC_REAL(0.5) * u) * whole;
        line.second = fmadd(u, line.first, KC_REAL(KC_THETA / 2) * seed.zeroth);
    } else {
        line.first = fmadd(KC_REAL(0.5) * u, whole, seed.first);
        line.second = fmadd(u, seed.first + line.first,
                            fmadd(KC_REAL(KC_THETA / 2), seed.zeroth, seed.second));
    }
    return line;
}

// ψ(u) and 2ψ′(u) at ξ = c − 1.
KC_INLINE real kc_psi(real u, int c) {
    kc_line line;
    line.zeroth = KC_REAL(1);
    line.first = KC_REAL(0.5) * u;
    line.second = fmadd(u, line.first, KC_REAL(KC_THETA / 2));
    return kc_line_value(line, c);
}

KC_INLINE real kc_psi_slope(real u, int c) {
    return c == 1 ? KC_REAL(-4) * u : fmadd(KC_REAL(2), u, splat((scalar)(c - 1)));
}

// The D1Q3 weight, and ψ″/2, at ξ = c − 1.
KC_INLINE scalar kc_axis_weight(int c) {
    return c == 1 ? (scalar)(2.0 / 3) : (scalar)(1.0 / 6);
}

KC_INLINE scalar kc_axis_curvature(int c) {
    return c == 1 ? (scalar)-1 : (scalar)0.5;
}

// Adds R(B, 0) + M w to the line along x at (ξ_y, ξ_z) = (cy − 1, cz − 1).
KC_INLINE void kc_add_plain_line(const kc_update *update, int cy, int cz, kc_line *line) {
    const scalar wy = kc_axis_weight(cy), wz = kc_axis_weight(cz);
    const scalar half_y = (scalar)(cy - 1) / 2, half_z = (scalar)(cz - 1) / 2;
    const real *b = update->plain.c;
    real zeroth = fmadd(splat(kc_axis_curvature(cy) * wz), b[KC_YY],
                        splat(wy * kc_axis_curvature(cz)) * b[KC_ZZ]);
    if (cy != 1 && cz != 1) {
        zeroth = fmadd(splat(half_y * half_z), b[KC_YZ], zeroth);
    }
    const real second = fmadd(KC_REAL(KC_THETA / 2), zeroth, splat(wy * wz / 2) * b[KC_XX]);
    line->zeroth = fmadd(update->plain_scale, zeroth, line->zeroth);
    line->second = fmadd(update->plain_scale, second, line->second);
    if (cy != 1) {
        line->first = fmadd(splat(half_y * wz / 2), update->plain_scale * b[KC_XY], line->first);
    }
    if (cz != 1) {
        line->first = fmadd(splat(wy * half_z / 2), update->plain_scale * b[KC_XZ], line->first);
    }
    if (update->has_mass) {
        line->zeroth = fmadd(splat(wy * wz), update->mass, line->zeroth);
        line->second = fmadd(splat(wy * wz * kc_axis_weight(0)), update->mass, line->second);
    }
}

// What the terms in F and A come to in the plane ξ_z = cz − 1, by their order in x and y.
typedef struct {
    real x, y, xx, xy, yy;
} kc_plane_seeds;

KC_INLINE kc_plane_seeds kc_seeds_in_plane(const kc_update *update, int cz) {
    const real psi = kc_psi(update->u[2], cz), slope = kc_psi_slope(update->u[2], cz);
    const real half = KC_REAL(0.5) * update->convected_scale;
    const real quarter = KC_REAL(0.25) * update->convected_scale;
    const real *a = update->convected.c;
    kc_plane_seeds seeds;
    seeds.x = (quarter * a[KC_XZ]) * slope;
    seeds.y = (quarter * a[KC_YZ]) * slope;
    seeds.xx = (half * a[KC_XX]) * psi;
    seeds.xy = (quarter * a[KC_XY]) * psi;
    seeds.yy = (half * a[KC_YY]) * psi;
    if (update->has_force) {
        seeds.x = fmadd(KC_REAL(0.5) * update->force[0], psi, seeds.x);
        seeds.y = fmadd(KC_REAL(0.5) * update->force[1], psi, seeds.y);
    }
    return seeds;
}

// Each group is read whole before it is written, so `from` and `to` may overlap within a group.
KC_INLINE void kc_apply_update(const kc_update *update, const kc_view *from, const kc_view *to) {
    const bool only_zeroth = !update->has_convected && !update->has_force;
    const real rate = update->rate, keep = KC_REAL(1) - rate;
    const real *u = update->u;
    kc_line seed;
    seed.zeroth = rate * update->excess;
    seed.first = KC_REAL(0.5) * update->force[2];
    seed.second = (KC_REAL(0.5) * update->convected_scale) * update->convected.c[KC_ZZ];
    const kc_line along_z = kc_convect(seed, seed.zeroth + rate, u[2], only_zeroth);
    KC_UNROLL
    for (int cz = 0; cz < 3; cz++) {
        const scalar wz = kc_axis_weight(cz);
        const kc_plane_seeds plane = kc_seeds_in_plane(update, cz);
        seed.zeroth = kc_line_value(along_z, cz);
        seed.first = plane.y;
        seed.second = plane.yy;
        const kc_line along_y =
            kc_convect(seed, fmadd(splat(wz), rate, seed.zeroth), u[1], only_zeroth);
        KC_UNROLL
        for (int cy = 0; cy < 3; cy++) {
            const real psi = kc_psi(u[1], cy);
            seed.zeroth = kc_line_value(along_y, cy);
            seed.first = fmadd(plane.x, psi, plane.xy * kc_psi_slope(u[1], cy));
            seed.second = plane.xx * psi;
            const real whole = fmadd(splat(kc_axis_weight(cy) * wz), rate, seed.zeroth);
            kc_line along_x = kc_convect(seed, whole, u[0], only_zeroth);
            if (update->has_plain) {
                kc_add_plain_line(update, cy, cz, &along_x);
            }
            const int g = 3 * cy + cz;
            real h[3];
            KC_UNROLL
            for (int cx = 0; cx < 3; cx++) {
                h[cx] = fmadd(keep, from->group[g][from->at[cx]], kc_line_value(along_x, cx));
            }
            KC_UNROLL
            for (int cx = 0; cx < 3; cx++) {
                to->group[g][to->at[cx]] = h[cx];
            }
        }
    }
}

#endif
