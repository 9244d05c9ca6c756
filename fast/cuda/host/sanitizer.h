// AddressSanitizer's interface, or nothing in a build without it.
#ifndef KC_FAST_CUDA_HOST_SANITIZER_H
#define KC_FAST_CUDA_HOST_SANITIZER_H

#if defined(__SANITIZE_ADDRESS__)
#define KC_HOST_ASAN
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define KC_HOST_ASAN
#endif
#endif

#ifdef KC_HOST_ASAN
#include <sanitizer/asan_interface.h>
#include <sanitizer/common_interface_defs.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, bytes) ((void)(start), (void)(bytes))
#define ASAN_UNPOISON_MEMORY_REGION(start, bytes) ((void)(start), (void)(bytes))
#endif

#endif
