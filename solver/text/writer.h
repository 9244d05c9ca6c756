// Text printed into memory.
#ifndef KC_SOLVER_TEXT_WRITER_H
#define KC_SOLVER_TEXT_WRITER_H

#include <stdbool.h>
#include <stdio.h>

// Must not move while it is open.
typedef struct {
    FILE *out;
    char *text;
    size_t size;
} kc_writer;

bool kc_writer_open(kc_writer *writer);
// The text, for the caller to free; NULL if memory ran out at any point.
char *kc_writer_close(kc_writer *writer);

#endif
