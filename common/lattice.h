// The D3Q27 lattice. Population i = 9 (ξx + 1) + 3 (ξy + 1) + (ξz + 1).
#ifndef KC_COMMON_LATTICE_H
#define KC_COMMON_LATTICE_H

#ifdef __CUDACC__
#define KC_INLINE static __host__ __device__ __forceinline__
#elif defined(KC_LET_COMPILER_INLINE)
#define KC_INLINE static inline
#else
#define KC_INLINE static inline __attribute__((always_inline))
#endif

enum {
    KC_Q = 27
};

#define KC_THETA (1.0 / 3.0)

// Component `axis` of the lattice velocity ξ_i.
KC_INLINE int kc_xi(int i, int axis) {
    return (axis == 0 ? i / 9 : axis == 1 ? i / 3 % 3 : i % 3) - 1;
}

KC_INLINE int kc_population(int xi_x, int xi_y, int xi_z) {
    return 9 * (xi_x + 1) + 3 * (xi_y + 1) + (xi_z + 1);
}

KC_INLINE int kc_opposite(int i) {
    return KC_Q - 1 - i;
}

// A position on a periodic axis of that size.
static inline int kc_wrapped(int position, int size) {
    return position >= 0 && position < size ? position : (position % size + size) % size;
}

KC_INLINE double kc_weight(int i) {
    return (kc_xi(i, 0) ? 1 : 4) * (kc_xi(i, 1) ? 1 : 4) * (kc_xi(i, 2) ? 1 : 4) / 216.0;
}

#endif
