// The CUDA backend in one precision. The build compiles it several times, for a device and for
// the stand-in, and sets KC_REAL_BITS and KC_CUDA_VARIANT each time.

// The project's headers are C.
extern "C" {
#include "common/backend.h"
}

#include "fast/cuda/bandwidth.cuh"
#include "fast/cuda/collide.cuh"
#include "fast/cuda/transfer.cuh"

extern "C" const kc_backend KC_CUDA_VARIANT = {"cuda",
                                               probe,
                                               memory_need,
                                               collide,
                                               create,
                                               destroy,
                                               read_plane,
                                               write_plane,
                                               read_outlets,
                                               commit,
                                               update_velocities,
                                               advance,
                                               read_link_momentum,
                                               measure,
                                               read_fields,
                                               bandwidth};
