#include "fast/cpu/dispatch.h"

#define DECLARE_KERNELS(isa)                                                                       \
    extern const kc_vector_kernels kc_vector_kernels_##isa##_32, kc_vector_kernels_##isa##_64;     \
    extern const kc_scalar_kernels kc_scalar_kernels_##isa##_32, kc_scalar_kernels_##isa##_64
#define KERNELS(isa, bits)                                                                         \
    { &kc_vector_kernels_##isa##_##bits, &kc_scalar_kernels_##isa##_##bits }

DECLARE_KERNELS(avx512);
DECLARE_KERNELS(avx2);
DECLARE_KERNELS(generic);

static const char *const names[] = {
    [KC_ISA_AVX512] = "avx512", [KC_ISA_AVX2] = "avx2", [KC_ISA_GENERIC] = "generic"};

static const kc_kernels built[KC_ISA_GENERIC + 1][2] = {
#ifdef KC_HAVE_AVX512
    [KC_ISA_AVX512] = {KERNELS(avx512, 32), KERNELS(avx512, 64)},
#endif
#ifdef KC_HAVE_AVX2
    [KC_ISA_AVX2] = {KERNELS(avx2, 32), KERNELS(avx2, 64)},
#endif
#ifdef KC_HAVE_GENERIC
    [KC_ISA_GENERIC] = {KERNELS(generic, 32), KERNELS(generic, 64)},
#endif
};

static bool processor_has(kc_isa isa) {
#ifdef __x86_64__
    if (isa == KC_ISA_AVX512) {
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    }
    if (isa == KC_ISA_AVX2) {
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    }
#endif
    return isa == KC_ISA_GENERIC;
}

kc_status kc_choose_kernels(const kc_backend_options *options, kc_kernels *kernels,
                            const char **isa_name, kc_error *error) {
    kc_isa isa = options->isa;
    if (isa == KC_ISA_AUTO) {
        isa = KC_ISA_AVX512;
        while (isa != KC_ISA_GENERIC && !(built[isa][0].vector && processor_has(isa))) {
            isa++;
        }
    }
    if (!built[isa][0].vector) {
        return KC_FAIL(error, KC_ENVIRONMENT, "this build has no %s kernels (see KCLBM_ISAS)",
                       names[isa]);
    }
    if (!processor_has(isa)) {
        return KC_FAIL(error, KC_ENVIRONMENT, "this processor does not have %s", names[isa]);
    }
    *kernels = built[isa][options->precision == KC_F64];
    *isa_name = names[isa];
    return KC_OK;
}
