// Chooses kernels at run time.
#ifndef KC_FAST_CPU_DISPATCH_H
#define KC_FAST_CPU_DISPATCH_H

#include "fast/cpu/engine.h"

// For "auto", the widest instruction set that was built and that this processor has.
kc_status kc_choose_kernels(const kc_backend_options *options, kc_kernels *kernels,
                            const char **isa_name, kc_error *error);

#endif
