// The device's memory bandwidth, as the yardstick for `kclbm bench`.
#ifndef KC_FAST_CUDA_BANDWIDTH_CUH
#define KC_FAST_CUDA_BANDWIDTH_CUH

#include <time.h>

#include "fast/cuda/boundary.cuh"
#include "fast/cuda/queue.cuh"

enum {
    COPIED_BYTES = 512 << 20,
    COPIES_PER_TRIAL = 8,
    BANDWIDTH_TRIALS = 4
};

static double seconds_now() {
    timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double seconds_to_copy(queue *gpu, void *target, const void *source, size_t bytes) {
    wait_for(gpu, MAIN_STREAM);
    const double start = seconds_now();
    for (int k = 0; k < COPIES_PER_TRIAL; k++) {
        CHECKED(gpu, cudaMemcpyAsync, target, source, bytes, cudaMemcpyDeviceToDevice,
                gpu->streams[MAIN_STREAM]);
    }
    wait_for(gpu, MAIN_STREAM);
    return (seconds_now() - start) / COPIES_PER_TRIAL;
}

static kc_status bandwidth(const kc_backend_options *options, double *bytes_per_second,
                           kc_error *error) {
    queue gpu = {};
    KC_TRY(find_device(&gpu, options, (const void *)store_links, error));
    size_t available = 0, total = 0;
    CHECKED(&gpu, cudaMemGetInfo, &available, &total);
    const size_t bytes = least<size_t>(COPIED_BYTES, available / 4);
    open_queue(&gpu, options, 1);
    void *source = allocate(&gpu, bytes), *target = allocate(&gpu, bytes);
    clear(&gpu, source, bytes);
    double best = INFINITY;
    for (int trial = 0; trial < BANDWIDTH_TRIALS; trial++) {
        best = least(best, seconds_to_copy(&gpu, target, source, bytes));
    }
    *bytes_per_second = 2 * (double)bytes / best;
    close_queue(&gpu);
    return status_of(&gpu, error);
}

#endif
