#include "solver/text/rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    size_t numbers, words;
    size_t filled; // cells up to the last that is not empty
    bool starts_with_number;
    uint64_t word_columns, number_columns;
    const char *first_word, *stray_word; // the latter outside the columns of labels
    bool has_form[KC_NUMBER_AMBIGUOUS + 1];
    double ambiguous;
} line_survey;

static kc_status out_of_memory(const kc_rows *rows, kc_error *error) {
    return KC_FAIL(error, KC_ENVIRONMENT, "out of memory reading %s", kc_lines_name(rows->lines));
}

static bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

char *kc_next_cell(char **rest, char delimiter) {
    char *in = *rest;
    if (in && delimiter == ' ') {
        in += strspn(in, " \t");
        in = *in ? in : NULL;
    }
    if (!in) {
        return NULL;
    }
    char *const cell = in;
    char *out = in;
    for (bool quoted = false; *in; in++) {
        if (*in == '"') {
            quoted = !quoted;
        } else if (!quoted && (delimiter == ' ' ? is_blank(*in) : *in == delimiter)) {
            break;
        } else {
            *out++ = *in;
        }
    }
    *rest = *in ? in + 1 : NULL;
    *out = '\0';
    return kc_trim(cell);
}

// Commas separate unless something else does: "1,5 2,5" and "1,5;2,5" hold two numbers.
static char find_delimiter(const char *line) {
    bool quoted = false;
    bool comma = false;
    bool bare_gap = false;
    for (const char *c = line; *c; c++) {
        quoted ^= *c == '"';
        if (quoted) {
            continue;
        }
        if (*c == ';' || *c == '|') {
            return *c;
        }
        comma |= *c == ',';
        if (c > line && is_blank(*c) && c[-1] >= '0' && c[-1] <= '9') {
            bare_gap |= strspn(c + strspn(c, " \t"), "0123456789+-.") > 0;
        }
    }
    return comma && !bare_gap ? ',' : ' ';
}

static bool starts_with_spreadsheet_error(const char *text) {
    static const char *const errors[] = {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"};
    for (size_t k = 0; k < sizeof errors / sizeof *errors; k++) {
        if (!strncmp(text, errors[k], strlen(errors[k]))) {
            return true;
        }
    }
    return false;
}

static bool means_missing(const char *cell) {
    return !*cell || !strcasecmp(cell, "NA") || !strcasecmp(cell, "N/A") ||
           starts_with_spreadsheet_error(cell);
}

// Columns past the 64th cannot hold labels.
static uint64_t column_bit(size_t column) {
    return column < 64 ? (uint64_t)1 << column : 0;
}

static bool read_cells(char *line, char delimiter, struct kc_rows_state *state,
                       line_survey *survey) {
    kc_array *values = &state->values;
    values->count = 0;
    for (const char *cell; (cell = kc_next_cell(&line, delimiter));) {
        double *value = kc_array_push(values, sizeof *value);
        if (!value) {
            return false;
        }
        *value = NAN;
        survey->filled = *cell ? values->count : survey->filled;
        if (means_missing(cell)) {
            continue;
        }
        const kc_number_form form = kc_number_scan(cell, value);
        survey->has_form[form] = true;
        const uint64_t column = column_bit(values->count - 1);
        if (form == KC_NUMBER_NONE) {
            survey->first_word = survey->words++ ? survey->first_word : cell;
            survey->word_columns |= column;
            const bool opens_labels = state->allows_labels && !state->delimiter && column;
            if (!survey->stray_word && !opens_labels && !(state->label_columns & column)) {
                survey->stray_word = cell;
            }
        } else {
            survey->number_columns |= column;
            survey->starts_with_number |= survey->words == 0;
            survey->numbers++;
            survey->ambiguous = form == KC_NUMBER_AMBIGUOUS ? *value : survey->ambiguous;
        }
    }
    return true;
}

static bool is_comment(const char *text) {
    return (text[0] && strchr("#%!", text[0]) && !starts_with_spreadsheet_error(text)) ||
           strncmp(text, "//", 2) == 0;
}

static void cut_comment(char *line) {
    for (char *c = line; *c; c++) {
        if ((c == line || is_blank(c[-1])) && is_comment(c) && (c == line || *c != '%')) {
            *c = '\0';
            return;
        }
    }
}

static bool remember(kc_array *preamble, const char *line) {
    char **slot = kc_array_push(preamble, sizeof *slot);
    return slot && (*slot = strdup(line));
}

static void forget_last(kc_array *preamble) {
    free(((char **)preamble->items)[--preamble->count]);
}

// A row with a typing error must not pass for a title.
static bool is_title(const line_survey *survey) {
    return survey->numbers < survey->words + !survey->starts_with_number;
}

static void accept_row(kc_rows *rows, char delimiter, const line_survey *survey) {
    struct kc_rows_state *state = rows->state;
    if (!state->delimiter) {
        forget_last(&state->preamble);
        state->delimiter = delimiter;
        state->label_columns = survey->word_columns;
        state->first_row = kc_lines_number(rows->lines);
        snprintf(state->first_label, sizeof state->first_label, "%s",
                 survey->words ? survey->first_word : "");
    }
    if (!state->first_line[KC_NUMBER_AMBIGUOUS]) {
        state->ambiguous = survey->ambiguous;
    }
    for (int form = 0; form <= KC_NUMBER_AMBIGUOUS; form++) {
        if (survey->has_form[form] && !state->first_line[form]) {
            state->first_line[form] = kc_lines_number(rows->lines);
        }
    }
    rows->values = state->values.items;
    rows->count = survey->filled;
}

static kc_status read_line(kc_rows *rows, char *line, kc_error *error) {
    struct kc_rows_state *state = rows->state;
    if (!state->delimiter && !remember(&state->preamble, line)) {
        return out_of_memory(rows, error);
    }
    cut_comment(line);
    line = kc_trim(line);
    const char delimiter = find_delimiter(line);
    line_survey survey = {0};
    if (!read_cells(line, delimiter, state, &survey)) {
        return out_of_memory(rows, error);
    }
    if (!state->delimiter && survey.words > 0 && is_title(&survey)) {
        return KC_OK;
    }
    // What looked like a label in the first row was a mistake if a number follows below it.
    const bool false_label = survey.number_columns & state->label_columns;
    if (survey.stray_word || false_label || (survey.words > 0 && survey.numbers == 0)) {
        return KC_FAIL(error, KC_BAD_INPUT, "%s:%ld: '%.60s' is not a number",
                       kc_lines_name(rows->lines),
                       false_label ? state->first_row : kc_lines_number(rows->lines),
                       false_label         ? state->first_label
                       : survey.stray_word ? survey.stray_word
                                           : survey.first_word);
    }
    if (survey.filled > 0) {
        accept_row(rows, delimiter, &survey);
    }
    return KC_OK;
}

kc_status kc_rows_read(kc_rows *rows, bool allows_labels, kc_error *error) {
    if (!rows->state && !(rows->state = calloc(1, sizeof *rows->state))) {
        return out_of_memory(rows, error);
    }
    rows->state->allows_labels = allows_labels;
    rows->count = 0;
    while (rows->count == 0) {
        char *line = NULL;
        KC_TRY(kc_lines_next(rows->lines, &line, error));
        if (!line) {
            break;
        }
        KC_TRY(read_line(rows, kc_trim(line), error));
    }
    return KC_OK;
}

kc_status kc_rows_check_marks(const kc_rows *rows, kc_error *error) {
    const long *first = rows->state->first_line;
    if (first[KC_NUMBER_COMMA] && first[KC_NUMBER_POINT]) {
        return KC_FAIL(error, KC_BAD_INPUT,
                       "%s:%ld: a decimal comma, but line %ld has a decimal point; use one of "
                       "them, and no thousands separators",
                       kc_lines_name(rows->lines), first[KC_NUMBER_COMMA], first[KC_NUMBER_POINT]);
    }
    if (first[KC_NUMBER_AMBIGUOUS] && !first[KC_NUMBER_COMMA]) {
        return KC_FAIL(error, KC_BAD_INPUT,
                       "%s:%ld: a comma is ambiguous: is it %.0f or %.3f? Use decimal points, and "
                       "no thousands separators",
                       kc_lines_name(rows->lines), first[KC_NUMBER_AMBIGUOUS],
                       rows->state->ambiguous * 1000, rows->state->ambiguous);
    }
    return KC_OK;
}

kc_status kc_rows_next(kc_rows *rows, kc_error *error) {
    KC_TRY(kc_rows_read(rows, false, error));
    return kc_rows_check_marks(rows, error);
}

void kc_rows_free(kc_rows *rows) {
    if (rows->state) {
        while (rows->state->preamble.count > 0) {
            forget_last(&rows->state->preamble);
        }
        free(rows->state->preamble.items);
        free(rows->state->values.items);
        free(rows->state);
    }
    *rows = (kc_rows){.lines = rows->lines};
}
