// Device and pinned memory. It starts poisoned, between guard bands.
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "fast/cuda/host/internal.h"
#include "fast/cuda/host/sanitizer.h"

enum {
    GUARD_BYTES = 256 // also the alignment that CUDA promises
};

typedef struct allocation {
    struct allocation *next;
    unsigned char *data; // as the host addresses it
    size_t bytes;
} allocation;

static allocation *on_device, *pinned;

static size_t device_capacity(void) {
    return kc_host.memory_bytes ? kc_host.memory_bytes
                                : (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
}

static size_t device_available(void) {
    const size_t capacity = device_capacity();
    return capacity > kc_host.allocated_bytes ? capacity - kc_host.allocated_bytes : 0;
}

static cudaError_t allocate(allocation **list, size_t bytes) {
    allocation *entry = malloc(sizeof *entry);
    const size_t whole = (bytes / GUARD_BYTES + 3) * GUARD_BYTES;
    unsigned char *memory = entry && whole > bytes ? aligned_alloc(GUARD_BYTES, whole) : NULL;
    if (!memory) {
        free(entry);
        return cudaErrorMemoryAllocation;
    }
    memset(memory, KC_HOST_POISON, whole);
    *entry = (allocation){*list, memory + GUARD_BYTES, bytes};
    ASAN_POISON_MEMORY_REGION(memory, GUARD_BYTES);
    ASAN_POISON_MEMORY_REGION(entry->data + bytes, whole - GUARD_BYTES - bytes);
    *list = entry;
    kc_host.open_handles++;
    return cudaSuccess;
}

// Like CUDA, it first waits for all queued work.
static cudaError_t release(allocation **list, const void *data) {
    kc_host_lock();
    kc_host_finish_all_streams();
    for (allocation **link = list; *link; link = &(*link)->next) {
        allocation *entry = *link;
        if (entry->data == data) {
            *link = entry->next;
            kc_host.allocated_bytes -= list == &on_device ? entry->bytes : 0;
            kc_host.open_handles--;
            free(entry->data - GUARD_BYTES);
            free(entry);
            return kc_host_leave(cudaSuccess);
        }
    }
    return kc_host_leave(cudaErrorInvalidValue);
}

bool kc_host_is_device_memory(const void *pointer, size_t bytes) {
    for (const allocation *entry = on_device; entry; entry = entry->next) {
        const uintptr_t offset = (uintptr_t)kc_host_flip(pointer) - (uintptr_t)entry->data;
        if (offset <= entry->bytes && bytes <= entry->bytes - offset) {
            return true;
        }
    }
    return false;
}

__attribute__((no_sanitize("address"))) static bool is_poison(const unsigned char *guard) {
    unsigned char all = KC_HOST_POISON;
    for (int k = 0; k < GUARD_BYTES; k++) {
        all &= guard[k];
    }
    return all == KC_HOST_POISON;
}

bool kc_host_guards_are_intact(void) {
    for (const allocation *entry = on_device; entry; entry = entry->next) {
        if (!is_poison(entry->data - GUARD_BYTES) || !is_poison(entry->data + entry->bytes)) {
            return false;
        }
    }
    return true;
}

cudaError_t cudaMemGetInfo(size_t *available, size_t *total) {
    const cudaError_t code = kc_host_enter();
    *available = device_available();
    *total = device_capacity();
    return kc_host_leave(code);
}

cudaError_t cudaMalloc(void **pointer, size_t bytes) {
    cudaError_t code = kc_host_enter();
    if (code == cudaSuccess) {
        code = bytes > device_available() ? cudaErrorMemoryAllocation : allocate(&on_device, bytes);
    }
    if (code == cudaSuccess) {
        kc_host.allocated_bytes += bytes;
        *pointer = kc_host_flip(on_device->data);
    }
    return kc_host_leave(code);
}

cudaError_t cudaMallocHost(void **pointer, size_t bytes) {
    cudaError_t code = kc_host_enter();
    if (code == cudaSuccess) {
        code = allocate(&pinned, bytes);
    }
    if (code == cudaSuccess) {
        *pointer = pinned->data;
    }
    return kc_host_leave(code);
}

cudaError_t cudaFree(void *pointer) {
    return pointer ? release(&on_device, kc_host_flip(pointer)) : cudaSuccess;
}

cudaError_t cudaFreeHost(void *pointer) {
    return pointer ? release(&pinned, pointer) : cudaSuccess;
}
