// Large zeroed arrays, on huge pages where the system has them.
#ifndef KC_FAST_CPU_PAGES_H
#define KC_FAST_CPU_PAGES_H

#include <stddef.h>

typedef struct {
    char *start; // NULL if there was no memory
    void *mapping;
    size_t bytes, mapped_bytes;
} kc_pages;

kc_pages kc_pages_allocate(size_t bytes);
void kc_pages_free(kc_pages *pages); // accepts zeroed ones

#endif
