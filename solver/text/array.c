#include "solver/text/array.h"

#include <stdlib.h>
#include <string.h>

void *kc_array_push(kc_array *array, size_t item_size) {
    if (array->count == array->capacity) {
        const size_t capacity = array->capacity + array->capacity / 2 + 16;
        void *items = realloc(array->items, capacity * item_size);
        if (!items) {
            return NULL;
        }
        array->items = items;
        array->capacity = capacity;
    }
    return memset((char *)array->items + item_size * array->count++, 0, item_size);
}
