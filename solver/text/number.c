#include "solver/text/number.h"

#include <locale.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    LONGEST_NUMBER = 1100 // a double written out exactly
};

// A program that embeds the library may have chosen a locale with a decimal comma.
static locale_t enter_c_locale(void) {
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static void leave_c_locale(locale_t previous) {
    const locale_t ours = uselocale(previous);
    if (ours != previous) {
        freelocale(ours);
    }
}

static size_t count_digits(const char *text) {
    return strspn(text, "0123456789");
}

static bool is_sign(char c) {
    return c == '+' || c == '-';
}

static bool is_special(const char *word) {
    return !strcasecmp(word, "nan") || !strcasecmp(word, "inf") || !strcasecmp(word, "infinity") ||
           !strcasecmp(word, "nan(ind)");
}

// Rewrites what follows the digits as C's exponent. Fortran leaves out the letter when the
// exponent has three digits, so there must be room for one more character.
static bool rewrite_exponent(char *tail, bool has_point) {
    if (has_point && is_sign(tail[0]) && count_digits(tail + 1) == 3) {
        memmove(tail + 1, tail, strlen(tail) + 1);
    } else if (!strchr("eEdD", tail[0])) {
        return false;
    }
    tail[0] = 'e';
    const char *digits = tail + 1 + is_sign(tail[1]);
    return *digits && !digits[count_digits(digits)];
}

static kc_number_form rewrite(char *text) {
    char *whole = text + is_sign(text[0]);
    if (is_special(whole)) {
        return KC_NUMBER_PLAIN;
    }
    const size_t whole_digits = count_digits(whole);
    char *tail = whole + whole_digits;
    const kc_number_form form = *tail == '.'   ? KC_NUMBER_POINT
                                : *tail == ',' ? KC_NUMBER_COMMA
                                               : KC_NUMBER_PLAIN;
    size_t decimals = 0;
    if (form != KC_NUMBER_PLAIN) {
        *tail++ = '.';
        decimals = count_digits(tail);
        tail += decimals;
    }
    if (whole_digits + decimals == 0 || (form == KC_NUMBER_COMMA && decimals == 0)) {
        return KC_NUMBER_NONE;
    }
    if (*tail) {
        return rewrite_exponent(tail, form == KC_NUMBER_POINT) ? form : KC_NUMBER_NONE;
    }
    const bool like_thousands =
        decimals == 3 && whole_digits >= 1 && whole_digits <= 3 && *whole != '0';
    return form == KC_NUMBER_COMMA && like_thousands ? KC_NUMBER_AMBIGUOUS : form;
}

kc_number_form kc_number_scan(const char *text, double *value) {
    text += strspn(text, " \t");
    const size_t length = strcspn(text, " \t");
    if (length > LONGEST_NUMBER || text[length + strspn(text + length, " \t")]) {
        return KC_NUMBER_NONE;
    }
    char copy[LONGEST_NUMBER + 2];
    memcpy(copy, text, length);
    copy[length] = '\0';
    const kc_number_form form = rewrite(copy);
    if (form != KC_NUMBER_NONE) {
        const locale_t previous = enter_c_locale();
        *value = strtod(copy, NULL);
        leave_c_locale(previous);
    }
    return form;
}

kc_status kc_number_parse(const char *text, double *value, kc_error *error) {
    const kc_number_form form = kc_number_scan(text, value);
    if (form == KC_NUMBER_NONE) {
        return KC_FAIL(error, KC_BAD_INPUT, "'%.60s' is not a number", text);
    }
    if (form == KC_NUMBER_AMBIGUOUS) {
        return KC_FAIL(error, KC_BAD_INPUT, "'%.60s' is ambiguous: write %.0f or %.3f", text,
                       *value * 1000, *value);
    }
    if (!isfinite(*value)) {
        return KC_FAIL(error, KC_BAD_INPUT, "'%.60s' is not a finite number", text);
    }
    return KC_OK;
}

kc_status kc_integer_parse(const char *text, int64_t *value, kc_error *error) {
    double number = 0;
    KC_TRY(kc_number_parse(text, &number, error));
    if (number != floor(number)) {
        return KC_FAIL(error, KC_BAD_INPUT, "'%.60s' is not a whole number", text);
    }
    if (fabs(number) > 0x1p53) {
        return KC_FAIL(error, KC_BAD_INPUT, "'%.60s' is too large", text);
    }
    *value = (int64_t)number;
    return KC_OK;
}

char *kc_number_format(double value, char text[KC_NUMBER_SIZE]) {
    const locale_t previous = enter_c_locale();
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, KC_NUMBER_SIZE, "%.*g", digits, value);
        if (strtod(text, NULL) == value) {
            break;
        }
    }
    leave_c_locale(previous);
    return text;
}
