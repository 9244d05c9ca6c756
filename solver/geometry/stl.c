#include "solver/geometry/stl.h"

#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "solver/text/array.h"
#include "solver/text/lines.h"
#include "solver/text/number.h"

enum {
    TITLE_BYTES = 80,
    HEADER_BYTES = 84,
    NORMAL_BYTES = 12,
    FACET_BYTES = 50
};

static kc_status out_of_memory(const char *name, kc_error *error) {
    return KC_FAIL(error, KC_ENVIRONMENT, "out of memory reading %s", name);
}

static uint32_t little_endian(const unsigned char *bytes) {
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static kc_status parse_binary(const unsigned char *bytes, size_t size, const char *name,
                              kc_array *triangles, kc_error *error) {
    const size_t count = little_endian(bytes + TITLE_BYTES);
    if ((size - HEADER_BYTES) / FACET_BYTES != count) {
        return KC_FAIL(error, KC_BAD_INPUT,
                       "%s is cut short, or is not an STL file: it announces %zu triangles and "
                       "has room for %zu",
                       name, count, (size - HEADER_BYTES) / FACET_BYTES);
    }
    for (size_t k = 0; k < count; k++) {
        kc_triangle *triangle = kc_array_push(triangles, sizeof *triangle);
        if (!triangle) {
            return out_of_memory(name, error);
        }
        for (size_t n = 0; n < 9; n++) {
            const uint32_t bits =
                little_endian(bytes + HEADER_BYTES + k * FACET_BYTES + NORMAL_BYTES + 4 * n);
            float value;
            memcpy(&value, &bits, sizeof value);
            if (!isfinite(value)) {
                return KC_FAIL(error, KC_BAD_INPUT,
                               "%s: triangle %zu has a vertex that is not finite", name, k + 1);
            }
            triangle->vertex[n / 3][n % 3] = value;
        }
    }
    return KC_OK;
}

typedef struct {
    kc_array *triangles;
    kc_triangle facet;
    int coordinates; // of the facet, so far
    int awaited;     // of the vertex being read
    int skipped;     // numbers of the normal still to come; the vertices' order says more
} ascii_state;

static kc_status take_coordinate(ascii_state *state, const char *word, kc_error *error) {
    double value = 0;
    const kc_number_form form = kc_number_scan(word, &value);
    // No program writes thousands separators here, so a comma is a decimal comma.
    if (form == KC_NUMBER_NONE || !(fabs(value) <= FLT_MAX)) {
        return KC_FAIL(error, KC_BAD_INPUT, "'%.60s' is not a finite coordinate", word);
    }
    state->facet.vertex[state->coordinates / 3][state->coordinates % 3] = value;
    state->coordinates++;
    state->awaited--;
    return KC_OK;
}

static kc_status take_word(ascii_state *state, const char *word, kc_error *error) {
    if (state->awaited > 0) {
        return take_coordinate(state, word, error);
    }
    const bool vertex = !strcasecmp(word, "vertex");
    const bool end = !strcasecmp(word, "endloop");
    if ((vertex && state->coordinates == 9) || (end && state->coordinates < 9)) {
        return KC_FAIL(error, KC_BAD_INPUT, "a facet must have three vertices");
    }
    if (vertex) {
        state->awaited = 3;
    } else if (end) {
        kc_triangle *triangle = kc_array_push(state->triangles, sizeof *triangle);
        if (!triangle) {
            return out_of_memory("the mesh", error);
        }
        *triangle = state->facet;
        state->coordinates = 0;
    } else if (!strcasecmp(word, "normal")) {
        state->skipped = 3;
    } else if (state->skipped > 0) {
        state->skipped--;
    } else if (strcasecmp(word, "facet") != 0 && strcasecmp(word, "outer") != 0 &&
               strcasecmp(word, "loop") != 0 && strcasecmp(word, "endfacet") != 0) {
        return KC_FAIL(error, KC_BAD_INPUT, "'%.60s' has no place in an STL file", word);
    }
    return KC_OK;
}

static bool starts_free_text(const char *word) {
    return !strncasecmp(word, "solid", 5) || !strncasecmp(word, "endsolid", 8) ||
           !strcasecmp(word, "color") || *word == '#';
}

static kc_status parse_ascii(kc_lines *lines, kc_array *triangles, kc_error *error) {
    ascii_state state = {.triangles = triangles};
    for (;;) {
        char *line = NULL;
        KC_TRY(kc_lines_next(lines, &line, error));
        if (!line) {
            break;
        }
        char *rest = NULL;
        for (const char *word = strtok_r(line, " \t", &rest); word && !starts_free_text(word);
             word = strtok_r(NULL, " \t", &rest)) {
            const kc_status status = take_word(&state, word, error);
            if (status != KC_OK) {
                return KC_FAIL(error, status, "%s:%ld: %s", kc_lines_name(lines),
                               kc_lines_number(lines), error->message);
            }
        }
    }
    if (state.coordinates > 0 || state.awaited > 0) {
        return KC_FAIL(error, KC_BAD_INPUT, "%s ends in the middle of a facet",
                       kc_lines_name(lines));
    }
    return KC_OK;
}

// Many binary files begin with "solid" too, so the first word decides nothing.
static bool is_binary(const unsigned char *bytes, size_t size) {
    if (size < HEADER_BYTES) {
        return false;
    }
    if ((size - HEADER_BYTES) / FACET_BYTES == little_endian(bytes + TITLE_BYTES)) {
        return true;
    }
    const bool utf16 = bytes[0] >= 0xFE || (bytes[0] == 0) != (bytes[1] == 0);
    return !utf16 && memchr(bytes, 0, size);
}

kc_status kc_stl_parse(const void *bytes, size_t size, const char *name, kc_surface *surface,
                       kc_error *error) {
    kc_array triangles = {0};
    kc_status status = KC_OK;
    if (is_binary(bytes, size)) {
        status = parse_binary(bytes, size, name, &triangles, error);
    } else {
        kc_lines *lines = NULL;
        status = kc_lines_from_memory(bytes, size, name, &lines, error);
        status = status == KC_OK ? parse_ascii(lines, &triangles, error) : status;
        kc_lines_close(lines);
    }
    *surface = (kc_surface){.triangles = triangles.items, .count = triangles.count};
    if (status == KC_OK) {
        status = kc_surface_seal(surface, name, error);
    }
    if (status != KC_OK) {
        free(surface->triangles);
        *surface = (kc_surface){0};
    }
    return status;
}

kc_status kc_stl_load(const char *path, kc_surface *surface, kc_error *error) {
    *surface = (kc_surface){0};
    FILE *file = fopen(path, "rb");
    if (!file) {
        return KC_FAIL(error, KC_BAD_INPUT, "cannot open %s: %s", path, strerror(errno));
    }
    struct stat facts;
    const bool regular = fstat(fileno(file), &facts) == 0 && S_ISREG(facts.st_mode);
    const size_t size = regular ? (size_t)facts.st_size : 0;
    void *bytes = malloc(size + 1);
    kc_status status = KC_OK;
    if (!bytes) {
        status = out_of_memory(path, error);
    } else if (!regular || fread(bytes, 1, size, file) != size) {
        status = KC_FAIL(error, KC_BAD_INPUT, "cannot read %s as a file", path);
    } else {
        status = kc_stl_parse(bytes, size, path, surface, error);
    }
    free(bytes);
    (void)fclose(file);
    return status;
}
