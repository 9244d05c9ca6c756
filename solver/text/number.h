// Numbers as people and programs write them, whatever the locale: 1.5, 1,5, 1.5D+03, 1.5-103, −2.
#ifndef KC_SOLVER_TEXT_NUMBER_H
#define KC_SOLVER_TEXT_NUMBER_H

#include <stdint.h>

#include "common/error.h"

typedef enum {
    KC_NUMBER_NONE,      // not a number
    KC_NUMBER_PLAIN,     // no decimal mark; nan and inf too
    KC_NUMBER_POINT,     // 1.5
    KC_NUMBER_COMMA,     // 1,5
    KC_NUMBER_AMBIGUOUS, // 1,600: the value is that of a decimal comma
} kc_number_form;

// Reads the whole of `text`, blanks at the ends aside.
kc_number_form kc_number_scan(const char *text, double *value);

// A finite, unambiguous number. The message quotes the text; the caller adds where it stood.
kc_status kc_number_parse(const char *text, double *value, kc_error *error);
// The same for a whole number of at most 2^53, which may be written 1e6 or 64.0.
kc_status kc_integer_parse(const char *text, int64_t *value, kc_error *error);

enum {
    KC_NUMBER_SIZE = 32
};

// The shortest text that reads back as the same value. Returns `text`.
char *kc_number_format(double value, char text[KC_NUMBER_SIZE]);

#endif
