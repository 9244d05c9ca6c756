#include "fast/cpu/pages.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    HUGE_PAGE = 2 << 20,
    ALIGNMENT = 64
};

kc_pages kc_pages_allocate(size_t bytes) {
    kc_pages pages = {.bytes = bytes};
    if (bytes < HUGE_PAGE) { // from the heap, whose bounds the sanitizers know
        void *start = NULL;
        if (posix_memalign(&start, ALIGNMENT, bytes ? bytes : 1) == 0) {
            pages.start = memset(start, 0, bytes);
        }
        return pages;
    }
    void *mapping =
        mmap(NULL, bytes + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED) {
        return pages;
    }
    pages.mapping = mapping;
    pages.mapped_bytes = bytes + HUGE_PAGE;
    pages.start = (char *)mapping + (HUGE_PAGE - (uintptr_t)mapping % HUGE_PAGE) % HUGE_PAGE;
#ifdef MADV_HUGEPAGE
    madvise(pages.start, bytes, MADV_HUGEPAGE); // only advice: small pages work too
#endif
    return pages;
}

void kc_pages_free(kc_pages *pages) {
    if (pages->mapping) {
        munmap(pages->mapping, pages->mapped_bytes);
    } else {
        free(pages->start);
    }
    *pages = (kc_pages){0};
}
