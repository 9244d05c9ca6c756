#include "solver/text/lines.h"

#include <ctype.h>
#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef enum {
    ENCODING_UNKNOWN,
    ENCODING_BYTES,
    ENCODING_UTF16_LITTLE,
    ENCODING_UTF16_BIG
} text_encoding;

enum {
    HALF_A_UNIT = -2, // beside EOF
    BYTE_ORDER_MARK = 0xFEFF,
    LONGEST_CHARACTER = 4
};

struct kc_lines {
    char *name;
    FILE *stream;
    bool owns_stream;
    const unsigned char *bytes, *bytes_end;
    int held[2], held_count; // bytes looked at to find the encoding, last first
    text_encoding encoding;
    bool after_carriage_return;
    long number;
    int32_t *units; // the line as bytes or UTF-16 units
    size_t length, capacity;
    char *line;
};

static kc_status create(const char *name, kc_lines **lines, kc_error *error) {
    *lines = calloc(1, sizeof **lines);
    if (!*lines || !((*lines)->name = strdup(name))) {
        free(*lines);
        *lines = NULL;
        return KC_FAIL(error, KC_ENVIRONMENT, "out of memory reading %s", name);
    }
    return KC_OK;
}

kc_status kc_lines_from_stream(FILE *stream, const char *name, kc_lines **lines, kc_error *error) {
    KC_TRY(create(name, lines, error));
    (*lines)->stream = stream;
    return KC_OK;
}

kc_status kc_lines_from_memory(const void *bytes, size_t size, const char *name, kc_lines **lines,
                               kc_error *error) {
    KC_TRY(create(name, lines, error));
    (*lines)->bytes = bytes;
    (*lines)->bytes_end = size ? (*lines)->bytes + size : bytes;
    return KC_OK;
}

kc_status kc_lines_open(const char *path, kc_lines **lines, kc_error *error) {
    KC_TRY(create(path, lines, error));
    (*lines)->stream = fopen(path, "rb");
    if (!(*lines)->stream) {
        kc_error_set(error, "cannot open %s: %s", path, strerror(errno));
        kc_lines_close(*lines);
        *lines = NULL;
        return KC_BAD_INPUT;
    }
    (*lines)->owns_stream = true;
    return KC_OK;
}

void kc_lines_close(kc_lines *lines) {
    if (!lines) {
        return;
    }
    if (lines->owns_stream) {
        (void)fclose(lines->stream); // only read from
    }
    free(lines->name);
    free(lines->units);
    free(lines->line);
    free(lines);
}

const char *kc_lines_name(const kc_lines *lines) {
    return lines->name;
}

long kc_lines_number(const kc_lines *lines) {
    return lines->number;
}

static int next_byte(kc_lines *lines) {
    if (lines->held_count > 0) {
        return lines->held[--lines->held_count];
    }
    if (lines->stream) {
        return getc(lines->stream);
    }
    return lines->bytes == lines->bytes_end ? EOF : *lines->bytes++;
}

// Without a mark, UTF-16 shows in the zero half of its first character.
static void find_encoding(kc_lines *lines) {
    const int first = next_byte(lines);
    const int second = first == EOF ? EOF : next_byte(lines);
    lines->held[0] = second;
    lines->held[1] = first;
    lines->held_count = 2;
    if ((first == 0xFF && second == 0xFE) || (first > 0 && second == 0)) {
        lines->encoding = ENCODING_UTF16_LITTLE;
    } else if ((first == 0xFE && second == 0xFF) || (first == 0 && second > 0)) {
        lines->encoding = ENCODING_UTF16_BIG;
    } else {
        lines->encoding = ENCODING_BYTES;
    }
}

static int32_t next_unit(kc_lines *lines) {
    const int first = next_byte(lines);
    if (first == EOF || lines->encoding == ENCODING_BYTES) {
        return first;
    }
    const int second = next_byte(lines);
    if (second == EOF) {
        return HALF_A_UNIT;
    }
    return lines->encoding == ENCODING_UTF16_BIG ? first << 8 | second : second << 8 | first;
}

static bool make_room(kc_lines *lines) {
    if (lines->length < lines->capacity) {
        return true;
    }
    const size_t capacity = 2 * lines->capacity + 256;
    int32_t *units = realloc(lines->units, capacity * sizeof *units);
    if (!units) {
        return false;
    }
    lines->units = units;
    char *line = realloc(lines->line, capacity * LONGEST_CHARACTER);
    if (!line) {
        return false;
    }
    lines->line = line;
    lines->capacity = capacity;
    return true;
}

// The number of units in the character that starts `units`, or 0 if they form none.
static size_t decode_utf8(const int32_t *units, size_t count, int32_t *character) {
    const size_t length = units[0] >= 0xF0 ? 4 : units[0] >= 0xE0 ? 3 : 2;
    if (units[0] < 0xC2 || length > count) {
        return 0;
    }
    int32_t value = units[0] & (0xFF >> length);
    for (size_t k = 1; k < length; k++) {
        if ((units[k] & 0xC0) != 0x80) {
            return 0;
        }
        value = value << 6 | (units[k] & 0x3F);
    }
    const int32_t smallest = length == 4 ? 0x10000 : length == 3 ? 0x800 : 0x80;
    if (value < smallest || value > 0x10FFFF || (value >= 0xD800 && value < 0xE000)) {
        return 0;
    }
    *character = value;
    return length;
}

static int32_t from_windows_1252(int32_t byte) {
    static const int32_t upper[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? upper[byte - 0x80] : byte;
}

static size_t decode(text_encoding encoding, const int32_t *units, size_t count,
                     int32_t *character) {
    if (encoding == ENCODING_BYTES) {
        *character = from_windows_1252(units[0]);
        const size_t length = decode_utf8(units, count, character);
        return length ? length : 1;
    }
    if (count > 1 && units[0] >> 10 == 0x36 && units[1] >> 10 == 0x37) {
        *character = 0x10000 + ((units[0] & 0x3FF) << 10 | (units[1] & 0x3FF));
        return 2;
    }
    *character = units[0] >> 11 == 0x1B ? 0xFFFD : units[0];
    return 1;
}

// Undoes what word processors and web pages put in. Zero drops the character.
static int32_t plain_form(int32_t character) {
    switch (character) {
    case BYTE_ORDER_MARK:
    case 0x200B: // zero-width space
    case 0x1A:   // DOS end of file
        return 0;
    case 0xA0:
    case 0x2009:
    case 0x202F:
        return ' ';
    case 0x2013:
    case 0x2212:
        return '-';
    case 0x201C:
    case 0x201D:
        return '"';
    default:
        return character;
    }
}

static char *put_utf8(char *out, int32_t character) {
    if (character < 0x80) {
        *out = (char)character;
        return out + (character != 0);
    }
    const int length = character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    *out++ = (char)((0xF00 >> length & 0xFF) | character >> 6 * (length - 1));
    for (int k = length - 2; k >= 0; k--) {
        *out++ = (char)(0x80 | (character >> 6 * k & 0x3F));
    }
    return out;
}

static char *convert_line(kc_lines *lines) {
    char *out = lines->line;
    for (size_t k = 0; k < lines->length;) {
        int32_t character = 0;
        k += decode(lines->encoding, lines->units + k, lines->length - k, &character);
        out = put_utf8(out, plain_form(character));
    }
    *out = '\0';
    return lines->line;
}

kc_status kc_lines_next(kc_lines *lines, char **line, kc_error *error) {
    *line = NULL;
    if (lines->encoding == ENCODING_UNKNOWN) {
        find_encoding(lines);
    }
    int32_t unit = next_unit(lines);
    if (unit == '\n' && lines->after_carriage_return) {
        unit = next_unit(lines);
    }
    for (lines->length = 0;; unit = next_unit(lines)) {
        if (!make_room(lines)) {
            return KC_FAIL(error, KC_ENVIRONMENT, "out of memory reading %s", lines->name);
        }
        if (unit <= 0 || unit == '\n' || unit == '\r') {
            break;
        }
        lines->units[lines->length++] = unit;
    }
    lines->after_carriage_return = unit == '\r';
    if (lines->stream && ferror(lines->stream)) {
        return KC_FAIL(error, KC_BAD_INPUT, "cannot read %s: %s", lines->name, strerror(errno));
    }
    if (unit == 0 || unit == HALF_A_UNIT) {
        return KC_FAIL(error, KC_BAD_INPUT, "%s:%ld: %s; save it as UTF-8 text", lines->name,
                       lines->number + 1,
                       unit ? "the file ends in the middle of a UTF-16 character"
                            : "a zero byte: this is not a text file");
    }
    if (unit != EOF || lines->length > 0) {
        lines->number++;
        *line = convert_line(lines);
    }
    return KC_OK;
}

char *kc_trim(char *text) {
    while (isspace((unsigned char)*text)) {
        text++;
    }
    size_t length = strlen(text);
    while (length > 0 && isspace((unsigned char)text[length - 1])) {
        length--;
    }
    text[length] = '\0';
    return text;
}
