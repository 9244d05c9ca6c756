// The time step.
#ifndef KC_FAST_CPU_STEP_H
#define KC_FAST_CPU_STEP_H

#include "fast/cpu/engine.h"

kc_status kc_cpu_advance(kc_engine *engine, int64_t steps, kc_error *error);

#endif
