#include "fast/cpu/bandwidth.h"

#include <math.h>
#include <omp.h>

#include "fast/cpu/pages.h"

enum {
    BYTES = 1 << 30,
    LINE = 64,
    MOST_STREAMS = 8,
    FETCH_DISTANCE = 32 * LINE,
    PASSES = 2
};

// Changing one byte moves its whole line both ways, with no arithmetic to wait for.
static void touch_lines(char *start, size_t bytes, size_t streams) {
    const size_t stride = (bytes / streams - FETCH_DISTANCE) / LINE * LINE;
    for (size_t offset = 0; offset < stride; offset += LINE) {
        for (size_t s = 0; s < streams; s++) {
            char *line = start + s * stride + offset;
            __builtin_prefetch(line + FETCH_DISTANCE, 0, 2);
            ++*line;
        }
    }
}

static double timed_pass(char *array, int threads, size_t streams) {
    const size_t share = BYTES / (size_t)threads / LINE * LINE;
    const double start = omp_get_wtime();
#pragma omp parallel for num_threads(threads) schedule(static, 1)
    for (int t = 0; t < threads; t++) {
        touch_lines(array + (size_t)t * share, share, streams);
    }
    const size_t touched = (size_t)threads * (share - streams * FETCH_DISTANCE);
    return 2.0 * (double)touched / (omp_get_wtime() - start);
}

// How many streams suit the prefetchers depends on the processor, so the best is taken.
kc_status kc_cpu_bandwidth(const kc_backend_options *options, double *bytes_per_second,
                           kc_error *error) {
    const int threads = options->threads ? options->threads : omp_get_max_threads();
    kc_pages pages = kc_pages_allocate(BYTES);
    if (!pages.start) {
        return KC_FAIL(error, KC_ENVIRONMENT, "out of memory for the bandwidth test's 1 GiB");
    }
    timed_pass(pages.start, threads, 1); // maps the pages
    *bytes_per_second = 0;
    for (int pass = 0; pass < PASSES; pass++) {
        for (size_t streams = 1; streams <= MOST_STREAMS; streams *= 2) {
            *bytes_per_second = fmax(*bytes_per_second, timed_pass(pages.start, threads, streams));
        }
    }
    kc_pages_free(&pages);
    return KC_OK;
}
