// Errors are values: the library never prints and never exits.
#ifndef KC_COMMON_ERROR_H
#define KC_COMMON_ERROR_H

// The values are the program's exit codes.
typedef enum {
    KC_OK = 0,
    KC_CHECK_FAILED = 1,
    KC_BAD_INPUT = 2,
    KC_DIVERGED = 3,
    KC_ENVIRONMENT = 4,
    KC_INTERRUPTED = 5
} kc_status;

typedef struct {
    char message[1024];
} kc_error;

void kc_error_set(kc_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

// `return KC_FAIL(...)`. A macro, so that static analysis sees which status comes back.
#define KC_FAIL(error, status, ...) (kc_error_set((error), __VA_ARGS__), (status))

// Returns early on failure: only for functions that hold no resource at that point.
#define KC_TRY(call)                                                                               \
    do {                                                                                           \
        const kc_status kc_try_status = (call);                                                    \
        if (kc_try_status != KC_OK) {                                                              \
            return kc_try_status;                                                                  \
        }                                                                                          \
    } while (0)

#endif
