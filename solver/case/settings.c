#include "solver/case/settings.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <ini.h>

enum {
    LONGEST_NAME = 48, // of a section or a key; inih cuts longer ones
    MAX_SETTINGS = 10000
};

// inih cuts lines at a length fixed when it was built, so it is handed the start of each line,
// and the value is taken from the whole.
typedef struct {
    kc_settings *settings;
    kc_lines *lines;
    char *line;
    kc_status status;
    kc_error *error;
} ini_input;

static kc_status out_of_memory(kc_error *error) {
    return KC_FAIL(error, KC_ENVIRONMENT, "out of memory reading the case");
}

char *kc_settings_keep(kc_settings *settings, const char *text) {
    char **slot = kc_array_push(&settings->strings, sizeof *slot);
    return slot ? *slot = strdup(text) : NULL;
}

void kc_settings_free(kc_settings *settings) {
    if (!settings) {
        return;
    }
    for (size_t k = 0; k < settings->strings.count; k++) {
        free(((char **)settings->strings.items)[k]);
    }
    free(settings->strings.items);
    free(settings->entries.items);
    free(settings);
}

static kc_setting *find_entry(const kc_settings *settings, const char *section, const char *key) {
    kc_setting *entries = settings->entries.items;
    for (size_t k = 0; k < settings->entries.count; k++) {
        if (!strcmp(entries[k].key, key) && !strcasecmp(entries[k].section, section)) {
            return &entries[k];
        }
    }
    return NULL;
}

kc_setting *kc_settings_find(const kc_settings *settings, const char *section, const char *key) {
    kc_setting *entry = find_entry(settings, section, key);
    return entry && *entry->value ? entry : NULL;
}

kc_status kc_settings_locate(const kc_settings *settings, const char *section, const char *key,
                             kc_status status, kc_error *error) {
    if (!error || status != KC_BAD_INPUT) {
        return status;
    }
    const kc_setting *entry = find_entry(settings, section, key);
    entry = entry ? entry : find_entry(settings, section, "");
    kc_error_set(error, "%s%s%s: %s", section, *key ? "." : "", key, error->message);
    if (!entry) {
        kc_error_set(error, "%s: %s", settings->source, error->message);
    } else if (entry->line) {
        kc_error_set(error, "%s:%ld: %s", settings->source, entry->line, error->message);
    } else {
        kc_error_set(error, "override %s", error->message);
    }
    return status;
}

static char *tidy_key(char *key) {
    key = kc_trim(key);
    for (char *c = key; *c; c++) {
        *c = *c == '-' || *c == ' ' ? '_' : (char)tolower((unsigned char)*c);
    }
    return key;
}

// "Body  Wing" becomes "body.Wing".
static char *tidy_section(char *section) {
    section = kc_trim(section);
    const size_t kind = strcspn(section, ". \t");
    if (section[kind]) {
        const char *name = section + kind + strspn(section + kind, ". \t");
        section[kind] = '\0';
        tidy_key(section);
        section[kind] = '.';
        memmove(section + kind + 1, name, strlen(name) + 1);
        return section;
    }
    return tidy_key(section);
}

// In a file, # or ; after a blank starts a comment, unless it is quoted.
static char *tidy_value(char *value, bool from_file) {
    value = kc_trim(value);
    char *closing = *value == '"' || *value == '\'' ? strchr(value + 1, *value) : NULL;
    if (closing && strchr("#;", closing[1 + strspn(closing + 1, " \t")])) {
        *closing = '\0';
        return kc_trim(value + 1);
    }
    for (char *c = value; from_file && *c; c++) {
        if ((*c == '#' || *c == ';') && (c == value || isspace((unsigned char)c[-1]))) {
            *c = '\0';
            break;
        }
    }
    return kc_trim(value);
}

static kc_status add(kc_settings *settings, const char *raw_section, const char *raw_key,
                     const char *raw_value, long line, kc_error *error) {
    char *section = kc_settings_keep(settings, raw_section);
    char *key = kc_settings_keep(settings, raw_key);
    char *value = kc_settings_keep(settings, raw_value);
    if (!section || !key || !value) {
        return out_of_memory(error);
    }
    const kc_setting setting = {.section = tidy_section(section),
                                .key = tidy_key(key),
                                .value = tidy_value(value, line > 0),
                                .line = line};
    kc_setting *entry = find_entry(settings, setting.section, setting.key);
    if (entry && line == 0) {
        entry->replaced = entry->line ? entry->value : entry->replaced;
        entry->value = setting.value;
        entry->line = 0;
    } else if (entry && *setting.key) {
        return KC_FAIL(error, KC_BAD_INPUT, "%s:%ld: %s.%s is repeated; it was set on line %ld",
                       settings->source, line, setting.section, setting.key, entry->line);
    } else if (!entry) {
        if (settings->entries.count == MAX_SETTINGS) {
            return KC_FAIL(error, KC_BAD_INPUT, "%s has more than %d keys", settings->source,
                           MAX_SETTINGS);
        }
        if (!(entry = kc_array_push(&settings->entries, sizeof *entry))) {
            return out_of_memory(error);
        }
        *entry = setting;
    }
    return KC_OK;
}

static kc_status refuse_line(const ini_input *input, const char *expected) {
    return KC_FAIL(input->error, KC_BAD_INPUT, "%s:%ld: expected %s, not '%.60s'",
                   input->settings->source, kc_lines_number(input->lines), expected, input->line);
}

// Checks what inih would let pass, and notes headings, of which it says nothing.
static kc_status inspect_line(ini_input *input) {
    const char *line = input->line;
    if (strchr("#;", *line)) {
        return KC_OK;
    }
    const size_t length = strcspn(line, *line == '[' ? "]#;" : "=:#;");
    const char *after = line + length + (line[length] != '\0');
    if (*line != '[') {
        const bool sound =
            length > 0 && length <= LONGEST_NAME && line[length] && strchr("=:", line[length]);
        return sound ? KC_OK : refuse_line(input, "'key = value' or '[section]'");
    }
    if (line[length] != ']' || length > LONGEST_NAME ||
        !strchr("#;", after[strspn(after, " \t")])) {
        return refuse_line(input, "a short '[section]' alone on its line");
    }
    char section[LONGEST_NAME + 1];
    snprintf(section, sizeof section, "%.*s", (int)length - 1, line + 1);
    return add(input->settings, section, "", "", kc_lines_number(input->lines), input->error);
}

static char *feed_line(char *buffer, int size, void *context) {
    ini_input *input = context;
    if (input->status == KC_OK) {
        input->status = kc_lines_next(input->lines, &input->line, input->error);
    }
    if (input->status != KC_OK || !input->line) {
        return NULL;
    }
    input->line = kc_trim(input->line); // indented lines are no continuations
    input->status = inspect_line(input);
    if (input->status != KC_OK) {
        return NULL;
    }
    snprintf(buffer, (size_t)size, "%.*s\n", LONGEST_NAME + 2, input->line);
    return buffer;
}

static int take_pair(void *context, const char *section, const char *key, const char *value) {
    (void)value;
    ini_input *input = context;
    input->status = *section ? add(input->settings, section, key, strpbrk(input->line, "=:") + 1,
                                   kc_lines_number(input->lines), input->error)
                             : refuse_line(input, "a '[section]' before the first key");
    return input->status == KC_OK;
}

kc_status kc_settings_read(kc_settings *settings, kc_lines *lines, kc_error *error) {
    ini_input input = {.settings = settings, .lines = lines, .error = error};
    const int bad_line = ini_parse_stream(feed_line, &input, take_pair, &input);
    if (input.status == KC_OK && bad_line != 0) {
        return KC_FAIL(error, KC_BAD_INPUT, "%s:%d: this line cannot be read", settings->source,
                       bad_line);
    }
    return input.status;
}

kc_status kc_settings_override(kc_settings *settings, const char *assignment, kc_error *error) {
    char *section = kc_settings_keep(settings, assignment);
    if (!section) {
        return out_of_memory(error);
    }
    char *equals = strchr(section, '=');
    if (equals) {
        *equals = '\0';
    }
    char *dot = strrchr(section, '.');
    if (!equals || !dot || dot == section || !*kc_trim(dot + 1) || strpbrk(assignment, "\r\n")) {
        return KC_FAIL(error, KC_BAD_INPUT,
                       "the override '%.80s' is not of the form section.key=value, such as "
                       "grid.nx=64",
                       assignment);
    }
    *dot = '\0';
    return add(settings, section, dot + 1, equals + 1, 0, error);
}
