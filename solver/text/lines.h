// Text as people save it: UTF-8 or UTF-16 with or without a byte-order mark, or Windows-1252;
// lines of any length that end in LF, CRLF or CR. Lines come back in UTF-8.
#ifndef KC_SOLVER_TEXT_LINES_H
#define KC_SOLVER_TEXT_LINES_H

#include <stddef.h>
#include <stdio.h>

#include "common/error.h"

typedef struct kc_lines kc_lines;

// `name` is what messages call the text. A stream is read no further than the line asked for, and
// is not closed; `bytes` must outlive the reader.
kc_status kc_lines_open(const char *path, kc_lines **lines, kc_error *error);
kc_status kc_lines_from_stream(FILE *stream, const char *name, kc_lines **lines, kc_error *error);
kc_status kc_lines_from_memory(const void *bytes, size_t size, const char *name, kc_lines **lines,
                               kc_error *error);
void kc_lines_close(kc_lines *lines); // accepts NULL

// The next line without its ending, or NULL after the last. The caller may change it in place; it
// lasts until the next call.
kc_status kc_lines_next(kc_lines *lines, char **line, kc_error *error);

const char *kc_lines_name(const kc_lines *lines);
long kc_lines_number(const kc_lines *lines); // of the last line read, from 1

// Cuts blanks off both ends, in place.
char *kc_trim(char *text);

#endif
