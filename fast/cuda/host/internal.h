// What the files of the stand-in share.
#ifndef KC_FAST_CUDA_HOST_INTERNAL_H
#define KC_FAST_CUDA_HOST_INTERNAL_H

#include "fast/cuda/host/runtime.h"

enum {
    KC_HOST_POISON = 0xff, // a NaN in either precision, and -1 as an integer
    KC_HOST_MAX_THREADS = 1024,
    KC_HOST_WARP = 32
};

// One call runs at a time, kernels included. `enter` takes the lock and says whether the call is
// to fail; `leave` releases it and passes its argument on.
void kc_host_lock(void);
cudaError_t kc_host_enter(void);
cudaError_t kc_host_leave(cudaError_t code);

typedef struct {
    kc_schedule kind;
    uint64_t state;
} kc_host_order;

uint64_t kc_host_random(kc_host_order *order);

typedef struct {
    void (*run)(const void *arguments);
    const void *arguments;
    dim3 grid, block;
} kc_host_kernel;

bool kc_host_launch_is_valid(dim3 grid, dim3 block, size_t argument_bytes);
cudaError_t kc_host_run_grid(const kc_host_kernel *kernel, kc_host_order *order);

// Whether the bytes lie within one allocation.
bool kc_host_is_device_memory(const void *pointer, size_t bytes);
bool kc_host_guards_are_intact(void);
void kc_host_finish_all_streams(void);

// Groups the accesses since the last barrier into requests. False if memory ran out.
bool kc_host_tally_accesses(void);

#endif
