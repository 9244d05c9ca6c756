// The played machine, its lock and its errors.
#include <pthread.h>

#include "fast/cuda/host/internal.h"

kc_host_machine kc_host = {.device_count = 1};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

void kc_host_lock(void) {
    pthread_mutex_lock(&lock);
}

cudaError_t kc_host_enter(void) {
    kc_host_lock();
    return kc_host.calls_to_fail > 0 && --kc_host.calls_to_fail == 0 ? cudaErrorUnknown
                                                                     : cudaSuccess;
}

cudaError_t kc_host_leave(cudaError_t code) {
    pthread_mutex_unlock(&lock);
    return code;
}

const char *cudaGetErrorString(cudaError_t code) {
    static const char *const texts[] = {
        [cudaSuccess] = "no error",
        [cudaErrorInvalidValue] = "a pointer, size or handle is not valid for this call",
        [cudaErrorMemoryAllocation] = "out of memory",
        [cudaErrorInvalidConfiguration] = "the launch exceeds the limits of a device",
        [cudaErrorInsufficientDriver] = "there is no driver",
        [cudaErrorNoDevice] = "there is no device",
        [cudaErrorInvalidDevice] = "there is no device of that number",
        [cudaErrorIllegalAddress] = "a kernel wrote outside an allocation",
        [cudaErrorLaunchFailure] = "the threads of a block did not all reach the same barrier",
        [cudaErrorUnknown] = "the device failed"};
    return texts[code];
}

static cudaError_t answer(bool valid, cudaError_t otherwise) {
    const cudaError_t code = kc_host_leave(kc_host_enter());
    return valid ? code : otherwise;
}

cudaError_t cudaGetDeviceCount(int *count) {
    *count = kc_host.device_count;
    return answer(*count > 0, cudaErrorNoDevice);
}

cudaError_t cudaSetDevice(int device) {
    return answer(device >= 0 && device < kc_host.device_count, cudaErrorInvalidDevice);
}

// One multiprocessor, so that small grids are cut up as large ones are on a device.
cudaError_t cudaGetDeviceProperties(cudaDeviceProp *properties, int device) {
    *properties = (cudaDeviceProp){.name = "CPU stand-in, not a GPU", .multiProcessorCount = 1};
    return cudaSetDevice(device);
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes *attributes, const void *kernel) {
    attributes->maxThreadsPerBlock = KC_HOST_MAX_THREADS;
    return answer(kernel != NULL, cudaErrorInvalidValue);
}

cudaError_t cudaDeviceGetStreamPriorityRange(int *least, int *greatest) {
    *least = 0;
    *greatest = -1;
    return answer(true, cudaSuccess);
}
