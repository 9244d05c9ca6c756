#include "solver/output/log.h"

#include <stdlib.h>
#include <string.h>

kc_log kc_log_make(const char *name, const char *header) {
    kc_log log = {.header = header, .columns = 1};
    snprintf(log.name, sizeof log.name, "%s", name);
    for (const char *c = header; *c; c++) {
        log.columns += *c == ',';
    }
    return log;
}

void kc_log_free(kc_log *log) {
    kc_log_close(log, NULL);
    free(log->values);
    *log = (kc_log){0};
}

kc_status kc_log_reserve(kc_log *log, size_t rows, kc_error *error) {
    if (rows <= log->capacity) {
        return KC_OK;
    }
    const size_t capacity = rows > 2 * log->capacity ? rows : 2 * log->capacity;
    double *values = reallocarray(log->values, capacity, log->columns * sizeof *values);
    if (!values) {
        return KC_FAIL(error, KC_ENVIRONMENT, "no memory for %zu rows of %s", rows, log->name);
    }
    log->values = values;
    log->capacity = capacity;
    return KC_OK;
}

static kc_path path_of(const kc_log *log) {
    return kc_path_format("%s/%s", log->folder, log->name);
}

static kc_status cannot_write(const kc_log *log, kc_error *error) {
    const kc_path path = path_of(log);
    return kc_cannot("write", path.text, error);
}

kc_status kc_log_append(kc_log *log, const double *row, kc_error *error) {
    KC_TRY(kc_log_reserve(log, log->rows + 1, error));
    memcpy(&log->values[log->rows++ * log->columns], row, log->columns * sizeof *row);
    if (log->file) {
        kc_write_row(log->file, row, log->columns);
        if (fflush(log->file) != 0) {
            return cannot_write(log, error);
        }
    }
    return KC_OK;
}

kc_status kc_log_open(kc_log *log, const char *folder, kc_error *error) {
    log->folder = folder;
    const kc_path path = path_of(log);
    FILE *draft = NULL;
    KC_TRY(kc_draft_open(path.text, &draft, error));
    fprintf(draft, "%s\n", log->header);
    for (size_t row = 0; row < log->rows; row++) {
        kc_write_row(draft, &log->values[row * log->columns], log->columns);
    }
    KC_TRY(kc_draft_close(path.text, draft, error));
    log->file = fopen(path.text, "ae");
    return log->file ? KC_OK : cannot_write(log, error);
}

kc_status kc_log_close(kc_log *log, kc_error *error) {
    const bool closed = !log->file || fclose(log->file) == 0;
    log->file = NULL;
    return closed ? KC_OK : cannot_write(log, error);
}
