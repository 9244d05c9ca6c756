// What the table reader shares with the row reader below it.
#ifndef KC_SOLVER_TEXT_ROWS_H
#define KC_SOLVER_TEXT_ROWS_H

#include <stdbool.h>

#include "solver/text/array.h"
#include "solver/text/number.h"
#include "solver/text/table.h"

struct kc_rows_state {
    kc_array values;                          // double; with the empty cells at the end of the row
    kc_array preamble;                        // char *: the comments and titles above the first row
    char delimiter;                           // of the first row; 0 before it
    long first_line[KC_NUMBER_AMBIGUOUS + 1]; // where each form of number first stood, or 0
    double ambiguous;                         // the first of that form
    bool allows_labels;
    uint64_t label_columns; // a bit for each that holds text in the first row
    long first_row;
    char first_label[64];
};

// As kc_rows_next, but leaves the decimal marks unchecked: later rows may settle them.
// Columns of labels, if allowed, read as NaN.
kc_status kc_rows_read(kc_rows *rows, bool allows_labels, kc_error *error);
kc_status kc_rows_check_marks(const kc_rows *rows, kc_error *error);

// Cuts the next cell off `*rest`, in place, without its quotes; NULL after the last. The delimiter
// ' ' stands for any run of blanks and tabs.
char *kc_next_cell(char **rest, char delimiter);

#endif
