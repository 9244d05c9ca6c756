// The fast backends. They give identical bits.
#ifndef KC_FAST_BACKENDS_H
#define KC_FAST_BACKENDS_H

#include "common/backend.h"

extern const kc_backend kc_cpu_backend;
extern const kc_backend kc_cuda_backend; // in a build without nvcc it only says so
extern const kc_backend kc_cuda_host_backend;

#endif
