// Arrays that grow as a file is read.
#ifndef KC_SOLVER_TEXT_ARRAY_H
#define KC_SOLVER_TEXT_ARRAY_H

#include <stddef.h>

// Start from all zero, and free `items`.
typedef struct {
    void *items;
    size_t count, capacity;
} kc_array;

// Appends an item of zeros and returns it, or NULL when memory runs out.
void *kc_array_push(kc_array *array, size_t item_size);

#endif
