// Tables of numbers separated by commas, semicolons, tabs or blanks, with comments (#, % or //),
// empty lines, quotes, decimal commas, and titles and column names above the first row.
// An empty cell is a NaN, as is a column of labels in a whole table, and nan and inf are read as
// such: callers decide whether they are errors.
#ifndef KC_SOLVER_TEXT_TABLE_H
#define KC_SOLVER_TEXT_TABLE_H

#include <stddef.h>

#include "common/error.h"
#include "solver/text/lines.h"

typedef struct {
    size_t rows, columns;
    double *values; // [row][column]
    long *lines;    // where each row stood in the file
    char **names;   // per column, from the header row or the last comment that fits; else ""
} kc_table;

// Every row must have as many cells as the first, and there must be one. After a failure the table
// is empty.
kc_status kc_table_load(const char *path, kc_table *table, kc_error *error);
kc_status kc_table_read(kc_lines *lines, kc_table *table, kc_error *error);
void kc_table_free(kc_table *table);

// A column by its name, in any letter case, or by its number counted from 1. The index is from 0.
kc_status kc_table_find_column(const kc_table *table, const char *name, size_t *column,
                               kc_error *error);

static inline double kc_table_at(const kc_table *table, size_t row, size_t column) {
    return table->values[row * table->columns + column];
}

// The same syntax row by row, for pipes. Start from {.lines = ...}. Rows may differ in length.
typedef struct {
    kc_lines *lines;
    double *values; // of the present row
    size_t count;   // 0 after the last row
    struct kc_rows_state *state;
} kc_rows;

kc_status kc_rows_next(kc_rows *rows, kc_error *error);
void kc_rows_free(kc_rows *rows); // leaves `lines` open

#endif
