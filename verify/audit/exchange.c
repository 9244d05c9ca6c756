#include "verify/audit/exchange.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static kc_status ordering_from_table(const kc_table *table, const char *path, kc_ordering *ordering,
                                     kc_error *error) {
    const bool by_rows = table->rows == KC_Q && table->columns == 3;
    if (!by_rows && !(table->rows == 3 && table->columns == KC_Q)) {
        return KC_FAIL(
            error, KC_BAD_INPUT,
            "%s: a velocity list has 27 rows of 3 numbers or 3 rows of 27, not %zu of %zu", path,
            table->rows, table->columns);
    }
    size_t seen[KC_Q] = {0};
    for (size_t k = 0; k < KC_Q; k++) {
        int xi[3];
        for (size_t axis = 0; axis < 3; axis++) {
            const size_t row = by_rows ? k : axis;
            const double value = kc_table_at(table, row, by_rows ? axis : k);
            if (value != -1 && value != 0 && value != 1) {
                return KC_FAIL(error, KC_BAD_INPUT,
                               "%s:%ld: a velocity's components are -1, 0 or 1, not %g", path,
                               table->lines[row], value);
            }
            xi[axis] = (int)value;
        }
        const int i = kc_population(xi[0], xi[1], xi[2]);
        if (seen[i]) {
            return KC_FAIL(error, KC_BAD_INPUT, "%s: velocities %zu and %zu are both (%d, %d, %d)",
                           path, seen[i], k + 1, xi[0], xi[1], xi[2]);
        }
        seen[i] = k + 1;
        ordering->population[k] = i;
    }
    return KC_OK;
}

kc_status kc_ordering_load(const char *path, kc_ordering *ordering, kc_error *error) {
    for (int i = 0; i < KC_Q; i++) {
        ordering->population[i] = i;
    }
    if (!path) {
        return KC_OK;
    }
    kc_table table;
    KC_TRY(kc_table_load(path, &table, error));
    const kc_status status = ordering_from_table(&table, path, ordering, error);
    kc_table_free(&table);
    return status;
}

void kc_ordering_to_columns(const kc_ordering *ordering, const double f[KC_Q],
                            double columns[KC_Q]) {
    for (int k = 0; k < KC_Q; k++) {
        columns[k] = f[ordering->population[k]];
    }
}

static void from_columns(const kc_ordering *ordering, const double columns[KC_Q], double f[KC_Q]) {
    for (int k = 0; k < KC_Q; k++) {
        f[ordering->population[k]] = columns[k];
    }
}

void kc_input_to_columns(const kc_ordering *ordering, const kc_node_input *node,
                         double columns[KC_INPUT_COLUMNS]) {
    columns[0] = node->viscosity;
    memcpy(columns + KC_INPUT_GRADIENT, node->gradient, sizeof node->gradient);
    kc_ordering_to_columns(ordering, node->f, columns + KC_INPUT_POPULATIONS);
}

kc_status kc_input_from_row(const kc_rows *rows, const kc_ordering *ordering, kc_node_input *node,
                            kc_error *error) {
    const char *name = kc_lines_name(rows->lines);
    const long line = kc_lines_number(rows->lines);
    if (rows->count != KC_INPUT_COLUMNS) {
        return KC_FAIL(error, KC_BAD_INPUT,
                       "%s:%ld: an input line has 37 numbers (the viscosity, 9 gradients and 27 "
                       "populations), not %zu",
                       name, line, rows->count);
    }
    double density = 0;
    for (int k = 0; k < KC_INPUT_COLUMNS; k++) {
        if (!isfinite(rows->values[k])) {
            return KC_FAIL(error, KC_BAD_INPUT, "%s:%ld: number %d is missing or not finite", name,
                           line, k + 1);
        }
        density += k >= KC_INPUT_POPULATIONS ? rows->values[k] : 0;
    }
    if (rows->values[0] < 0) {
        return KC_FAIL(error, KC_BAD_INPUT, "%s:%ld: the viscosity is negative: %g", name, line,
                       rows->values[0]);
    }
    if (density <= 0) {
        return KC_FAIL(error, KC_BAD_INPUT,
                       "%s:%ld: the density is %g and must be positive; give whole populations, "
                       "not f - w",
                       name, line, density);
    }
    node->viscosity = rows->values[0];
    memcpy(node->gradient, rows->values + KC_INPUT_GRADIENT, sizeof node->gradient);
    from_columns(ordering, rows->values + KC_INPUT_POPULATIONS, node->f);
    return KC_OK;
}

static kc_status output_from_row(const kc_rows *rows, const kc_ordering *ordering,
                                 double post[KC_Q], kc_error *error) {
    if (rows->count != KC_Q) {
        return KC_FAIL(error, KC_BAD_INPUT, "%s:%ld: an output line has 27 numbers, not %zu",
                       kc_lines_name(rows->lines), kc_lines_number(rows->lines), rows->count);
    }
    from_columns(ordering, rows->values, post);
    return KC_OK;
}

static kc_status append(kc_samples *samples, const kc_sample *sample, kc_error *error) {
    // The capacity doubles whenever the count reaches a power of two.
    if ((samples->count & (samples->count - 1)) == 0) {
        kc_sample *items = reallocarray(samples->items, 2 * samples->count + 1, sizeof *items);
        if (!items) {
            return KC_FAIL(error, KC_ENVIRONMENT, "out of memory after %zu lines", samples->count);
        }
        samples->items = items;
    }
    samples->items[samples->count++] = *sample;
    return KC_OK;
}

static kc_status pair_rows(kc_rows *inputs, const kc_ordering *input_order, kc_rows *outputs,
                           const kc_ordering *output_order, kc_samples *samples, kc_error *error) {
    for (;;) {
        KC_TRY(kc_rows_next(inputs, error));
        KC_TRY(kc_rows_next(outputs, error));
        if (inputs->count == 0 || outputs->count == 0) {
            break;
        }
        kc_sample sample = {.input_line = kc_lines_number(inputs->lines),
                            .output_line = kc_lines_number(outputs->lines)};
        KC_TRY(kc_input_from_row(inputs, input_order, &sample.input, error));
        KC_TRY(output_from_row(outputs, output_order, sample.post, error));
        KC_TRY(append(samples, &sample, error));
    }
    const kc_rows *ended = inputs->count == 0 ? inputs : outputs;
    const kc_rows *other = inputs->count == 0 ? outputs : inputs;
    if (samples->count == 0) {
        return KC_FAIL(error, KC_BAD_INPUT, "%s has no line of numbers",
                       kc_lines_name(ended->lines));
    }
    if (other->count > 0) {
        return KC_FAIL(error, KC_BAD_INPUT,
                       "%s ends after %zu lines of numbers, but %s goes on at line %ld; each input "
                       "needs one output",
                       kc_lines_name(ended->lines), samples->count, kc_lines_name(other->lines),
                       kc_lines_number(other->lines));
    }
    return KC_OK;
}

kc_status kc_samples_read(kc_lines *inputs, const kc_ordering *input_order, kc_lines *outputs,
                          const kc_ordering *output_order, kc_samples *samples, kc_error *error) {
    *samples = (kc_samples){0};
    kc_rows input_rows = {.lines = inputs};
    kc_rows output_rows = {.lines = outputs};
    const kc_status status =
        pair_rows(&input_rows, input_order, &output_rows, output_order, samples, error);
    kc_rows_free(&input_rows);
    kc_rows_free(&output_rows);
    return status;
}
