#include "solver/text/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "solver/text/rows.h"
#include "solver/text/suggest.h"

typedef struct {
    long line;
    size_t filled, cells; // without and with the empty cells at its end
} row_shape;

static kc_status out_of_memory(const kc_rows *rows, kc_error *error) {
    return KC_FAIL(error, KC_ENVIRONMENT, "out of memory reading %s", kc_lines_name(rows->lines));
}

static kc_status gather(kc_rows *rows, kc_array *shapes, kc_array *values, kc_error *error) {
    for (;;) {
        KC_TRY(kc_rows_read(rows, true, error));
        if (rows->count == 0) {
            return kc_rows_check_marks(rows, error);
        }
        row_shape *shape = kc_array_push(shapes, sizeof *shape);
        if (!shape) {
            return out_of_memory(rows, error);
        }
        *shape = (row_shape){kc_lines_number(rows->lines), rows->count, rows->state->values.count};
        for (size_t k = 0; k < rows->count; k++) {
            double *value = kc_array_push(values, sizeof *value);
            if (!value) {
                return out_of_memory(rows, error);
            }
            *value = rows->values[k];
        }
    }
}

static kc_status arrange(const kc_rows *rows, const kc_array *shape_array, const double *values,
                         kc_table *table, kc_error *error) {
    const row_shape *shapes = shape_array->items;
    if (shape_array->count == 0 || !values) {
        return KC_FAIL(error, KC_BAD_INPUT, "%s holds no row of numbers",
                       kc_lines_name(rows->lines));
    }
    const row_shape *widest = shapes;
    for (size_t row = 0; row < shape_array->count; row++) {
        widest = shapes[row].filled > widest->filled ? &shapes[row] : widest;
    }
    for (size_t row = 0; row < shape_array->count; row++) {
        if (shapes[row].cells < widest->filled) {
            return KC_FAIL(error, KC_BAD_INPUT, "%s:%ld: %zu column(s), but line %ld has %zu",
                           kc_lines_name(rows->lines), shapes[row].line, shapes[row].cells,
                           widest->line, widest->filled);
        }
    }
    table->rows = shape_array->count;
    table->columns = widest->filled;
    table->values = calloc(table->rows, table->columns * sizeof *table->values);
    table->lines = calloc(table->rows, sizeof *table->lines);
    table->names = calloc(table->columns, sizeof *table->names);
    if (!table->values || !table->lines || !table->names) {
        return out_of_memory(rows, error);
    }
    for (size_t row = 0; row < table->rows; row++) {
        table->lines[row] = shapes[row].line;
        for (size_t k = 0; k < table->columns; k++) {
            table->values[row * table->columns + k] = k < shapes[row].filled ? *values++ : NAN;
        }
    }
    return KC_OK;
}

// Whether the text falls into exactly one name per column; `names` then point into it.
static bool split_names(char *text, char delimiter, size_t columns, const char **names) {
    size_t count = 0;
    for (const char *cell; (cell = kc_next_cell(&text, delimiter));) {
        if (count < columns) {
            names[count++] = cell;
        } else if (*cell) {
            return false;
        }
    }
    return count == columns;
}

// Names may hold blanks where they are set apart by " - " or by several blanks.
static void mark_wide_gaps(char *text) {
    for (char *c = text; (c = strchr(c, ' '));) {
        const size_t gap = strspn(c, " -");
        if (gap > 1 && c[gap - 1] == ' ') {
            memset(c, ' ', gap);
            *c = '\t';
        }
        c += gap;
    }
}

// The names point into `scratch`, which is as long as the header.
static bool find_names(const char *header, char *scratch, char data_delimiter, size_t columns,
                       const char **names) {
    const char delimiters[] = {data_delimiter == ' ' ? '\t' : data_delimiter, ',', ';', '\t', ' '};
    for (size_t k = 0; k < sizeof delimiters; k++) {
        memcpy(scratch, header, strlen(header) + 1);
        if (k > 0 && delimiters[k] == '\t') {
            mark_wide_gaps(scratch);
        }
        if (split_names(scratch, delimiters[k], columns, names)) {
            return true;
        }
    }
    return false;
}

static const char *last_header(const kc_array *preamble) {
    char *const *lines = preamble->items;
    for (size_t k = preamble->count; k-- > 0;) {
        if (lines[k][strspn(lines[k], "#%!/-=,;|\" \t")]) {
            return lines[k] + strspn(lines[k], "#%!/ \t");
        }
    }
    return "";
}

static kc_status name_columns(const kc_rows *rows, kc_table *table, kc_error *error) {
    const char *header = last_header(&rows->state->preamble);
    char *scratch = strdup(header);
    const char **names = calloc(table->columns + 1, sizeof *names);
    bool enough_memory = scratch && names;
    const bool found =
        enough_memory && find_names(header, scratch, rows->state->delimiter, table->columns, names);
    for (size_t k = 0; enough_memory && k < table->columns; k++) {
        table->names[k] = strdup(found ? names[k] : "");
        enough_memory = table->names[k] != NULL;
    }
    free(scratch);
    free(names);
    return enough_memory ? KC_OK : out_of_memory(rows, error);
}

kc_status kc_table_read(kc_lines *lines, kc_table *table, kc_error *error) {
    *table = (kc_table){0};
    kc_rows rows = {.lines = lines};
    kc_array shapes = {0};
    kc_array values = {0};
    kc_status status = gather(&rows, &shapes, &values, error);
    if (status == KC_OK) {
        status = arrange(&rows, &shapes, values.items, table, error);
    }
    if (status == KC_OK) {
        status = name_columns(&rows, table, error);
    }
    if (status != KC_OK) {
        kc_table_free(table);
    }
    free(shapes.items);
    free(values.items);
    kc_rows_free(&rows);
    return status;
}

kc_status kc_table_load(const char *path, kc_table *table, kc_error *error) {
    *table = (kc_table){0};
    kc_lines *lines = NULL;
    KC_TRY(kc_lines_open(path, &lines, error));
    const kc_status status = kc_table_read(lines, table, error);
    kc_lines_close(lines);
    return status;
}

void kc_table_free(kc_table *table) {
    for (size_t k = 0; table->names && k < table->columns; k++) {
        free(table->names[k]);
    }
    free(table->names);
    free(table->values);
    free(table->lines);
    *table = (kc_table){0};
}

kc_status kc_table_find_column(const kc_table *table, const char *name, size_t *column,
                               kc_error *error) {
    // Exact first: a table may have both "u" and "U".
    for (int any_case = 0; any_case < 2 && *name; any_case++) {
        for (size_t k = 0; k < table->columns; k++) {
            if ((any_case ? strcasecmp : strcmp)(name, table->names[k]) == 0) {
                *column = k;
                return KC_OK;
            }
        }
    }
    int64_t number = 0;
    if (kc_integer_parse(name, &number, NULL) == KC_OK && number >= 1 &&
        (size_t)number <= table->columns) {
        *column = (size_t)number - 1;
        return KC_OK;
    }
    const char *nearest = kc_nearest_word(name, (const char *const *)table->names, table->columns);
    if (nearest && *nearest) {
        return KC_FAIL(error, KC_BAD_INPUT, "there is no column '%s'; did you mean '%s'?", name,
                       nearest);
    }
    return KC_FAIL(error, KC_BAD_INPUT,
                   "there is no column '%s'; give a name from the header or a number from 1 to %zu",
                   name, table->columns);
}
