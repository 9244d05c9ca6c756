// A table that grows with time, whose first column is the step. Its rows are kept in memory and
// in checkpoints, so that a resumed run can write its CSV file again as it was.
#ifndef KC_SOLVER_OUTPUT_LOG_H
#define KC_SOLVER_OUTPUT_LOG_H

#include <stdint.h>

#include "solver/output/files.h"

typedef struct {
    char name[NAME_MAX + 1]; // of its file
    const char *header;
    size_t columns, rows, capacity;
    double *values; // [row][column]
    // The last row is there only because the run ended on its step, and goes if the run goes on.
    bool has_closing_row;

    const char *folder;
    FILE *file; // NULL until opened, and on all ranks but the first
} kc_log;

kc_log kc_log_make(const char *name, const char *header);
void kc_log_free(kc_log *log);

kc_status kc_log_reserve(kc_log *log, size_t rows, kc_error *error);
kc_status kc_log_append(kc_log *log, const double *row, kc_error *error);

// Replaces the file with the rows so far. Later rows reach it as they are appended.
kc_status kc_log_open(kc_log *log, const char *folder, kc_error *error);
kc_status kc_log_close(kc_log *log, kc_error *error);

// NULL if there is none.
static inline const double *kc_log_last_row(const kc_log *log) {
    return log->rows ? &log->values[(log->rows - 1) * log->columns] : NULL;
}

#endif
