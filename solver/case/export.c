// The resolved case as JSON and as a case file, and the keys that define its physics.
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include <cjson/cJSON.h>

#include "solver/case/values.h"
#include "solver/text/number.h"
#include "solver/text/writer.h"

static bool was_given(const kc_case *flow_case, const kc_section_cursor *cursor,
                      const kc_key *key) {
    return kc_settings_find(flow_case->settings, cursor->title, key->name) != NULL;
}

static bool has_value(const kc_case *flow_case, const kc_section_cursor *cursor,
                      const kc_key *key) {
    if (key->kind == KC_VALUE_COEFFICIENTS) {
        return kc_closures[flow_case->closure.id].coefficient_count > 0;
    }
    return kc_key_applies(cursor, key) &&
           (key->fallback || key->flags & KC_KEY_DERIVED || was_given(flow_case, cursor, key));
}

static char *value_text(const kc_section_cursor *cursor, const kc_key *key) {
    kc_writer writer;
    if (!kc_writer_open(&writer)) {
        return NULL;
    }
    kc_value_print(key, cursor->base + key->offset, writer.out);
    return kc_writer_close(&writer);
}

static cJSON *json_value(const kc_section_cursor *cursor, const kc_key *key) {
    const void *value = cursor->base + key->offset;
    if (key->kind == KC_VALUE_SWITCH) {
        return cJSON_CreateBool(*(const bool *)value);
    }
    if (key->kind == KC_VALUE_VECTOR) {
        return cJSON_CreateDoubleArray(value, 3);
    }
    char *text = value_text(cursor, key);
    if (!text) {
        return NULL;
    }
    const bool numeric = key->kind == KC_VALUE_NUMBER || key->kind == KC_VALUE_INTEGER ||
                         key->kind == KC_VALUE_TIME || key->kind == KC_VALUE_COEFFICIENTS;
    double number = 0;
    cJSON *item = numeric && kc_number_scan(text, &number) != KC_NUMBER_NONE
                      ? cJSON_CreateRaw(text)
                      : cJSON_CreateString(text);
    free(text);
    return item;
}

char *kc_case_json(const kc_case *flow_case) {
    cJSON *root = cJSON_CreateObject();
    bool complete = root != NULL;
    for (kc_section_cursor cursor = {0}; complete && kc_next_section(flow_case, &cursor);) {
        cJSON *section = cJSON_AddObjectToObject(root, cursor.title);
        complete = section != NULL;
        for (const kc_key *key = cursor.section->keys; complete && key->name; key++) {
            if (has_value(flow_case, &cursor, key)) {
                complete = cJSON_AddItemToObjectCS(section, key->name, json_value(&cursor, key));
            }
        }
    }
    char *text = complete ? cJSON_Print(root) : NULL;
    cJSON_Delete(root);
    return text;
}

static const char *quote_for(const kc_key *key, const void *value) {
    if (key->kind != KC_VALUE_TEXT && key->kind != KC_VALUE_PATH) {
        return "";
    }
    const char *text = *(const char *const *)value;
    return !strpbrk(text, "#;\"'") ? "" : strchr(text, '"') ? "'" : "\"";
}

static bool is_derived(const kc_case *flow_case, const kc_section_cursor *cursor,
                       const kc_key *key) {
    const kc_closure defaults = kc_closure_default(flow_case->closure.id);
    return key->flags & KC_KEY_DERIVED && !was_given(flow_case, cursor, key) &&
           (key->kind != KC_VALUE_COEFFICIENTS || kc_same_closure(&flow_case->closure, &defaults));
}

// Derived values are comments, so that they follow when the file is loaded with overrides.
char *kc_case_ini(const kc_case *flow_case) {
    kc_writer writer;
    if (!kc_writer_open(&writer)) {
        return NULL;
    }
    for (kc_section_cursor cursor = {0}; kc_next_section(flow_case, &cursor);) {
        fprintf(writer.out, "%s[%s]\n", cursor.section == kc_sections ? "" : "\n", cursor.title);
        for (const kc_key *key = cursor.section->keys; key->name; key++) {
            if (!has_value(flow_case, &cursor, key)) {
                continue;
            }
            const void *value = cursor.base + key->offset;
            const bool derived = is_derived(flow_case, &cursor, key);
            const bool is_implied =
                value == &flow_case->name || value == &flow_case->statistics.enabled;
            const char *quote = quote_for(key, value);
            fprintf(writer.out, "%s%s = %s", derived && !is_implied ? "# " : "", key->name, quote);
            kc_value_print(key, value, writer.out);
            fprintf(writer.out, "%s\n", quote);
        }
    }
    return kc_writer_close(&writer);
}

static void print_physics(const kc_key *key, const void *value, FILE *out) {
    if (key->kind == KC_VALUE_TIME) {
        fprintf(out, "%" PRId64 " steps", ((const kc_time *)value)->step);
    } else if (key->kind == KC_VALUE_FORMULA) {
        for (const char *c = *(const char *const *)value; *c; c++) {
            if (*c != ' ' && *c != '\t') {
                fputc(*c, out);
            }
        }
    } else {
        kc_value_print(key, value, out);
    }
}

char *kc_case_physics(const kc_case *flow_case) {
    kc_writer writer;
    if (!kc_writer_open(&writer)) {
        return NULL;
    }
    for (kc_section_cursor cursor = {0}; kc_next_section(flow_case, &cursor);) {
        for (const kc_key *key = cursor.section->keys; key->name; key++) {
            if (key->flags & KC_KEY_PHYSICS && has_value(flow_case, &cursor, key)) {
                fprintf(writer.out, "%s.%s=", cursor.title, key->name);
                print_physics(key, cursor.base + key->offset, writer.out);
                fputc('\n', writer.out);
            }
        }
    }
    for (int k = 0; k < flow_case->body_count; k++) {
        const kc_body *body = &flow_case->bodies[k];
        if (body->file) {
            fprintf(writer.out, "body.%s.file=a mesh with checksum %016" PRIx64 "\n", body->name,
                    body->file_hash);
        }
    }
    return kc_writer_close(&writer);
}

static const char *next_line(const char *line) {
    line += strcspn(line, "\n");
    return line + (*line != '\0');
}

// The value that `physics` has for the key that starts `line`, or NULL.
static const char *value_in(const char *physics, const char *line) {
    const size_t length = strcspn(line, "=\n") + 1;
    for (; *physics && line[length - 1] == '='; physics = next_line(physics)) {
        if (!strncmp(physics, line, length)) {
            return physics + length;
        }
    }
    return NULL;
}

static kc_status match_keys(const char *keys, const char *now, const char *before,
                            kc_error *error) {
    for (const char *line = keys; *line; line = next_line(line)) {
        const char *new_value = value_in(now, line);
        const char *old_value = value_in(before, line);
        new_value = new_value ? new_value : "not set";
        old_value = old_value ? old_value : "absent";
        const size_t new_length = strcspn(new_value, "\n");
        const size_t old_length = strcspn(old_value, "\n");
        if (new_length != old_length || memcmp(new_value, old_value, new_length) != 0) {
            return KC_FAIL(error, KC_BAD_INPUT, "%.*s is %.*s, but was %.*s",
                           (int)strcspn(line, "=\n"), line, (int)new_length, new_value,
                           (int)old_length, old_value);
        }
    }
    return KC_OK;
}

kc_status kc_case_match_physics(const kc_case *flow_case, const char *physics, kc_error *error) {
    char *now = kc_case_physics(flow_case);
    if (!now) {
        return KC_FAIL(error, KC_ENVIRONMENT, "out of memory comparing cases");
    }
    kc_status status = match_keys(now, now, physics, error);
    if (status == KC_OK) {
        status = match_keys(physics, now, physics, error);
    }
    free(now);
    return status;
}

kc_closure kc_case_closure_to_continue(const kc_case *flow_case, const char *physics) {
    static const kc_closure former = {KC_KC_MRT, {0.005, 0.02, 0.06}};
    if (flow_case->closure.id != former.id ||
        kc_settings_find(flow_case->settings, "closure", "coefficient")) {
        return flow_case->closure;
    }
    return strstr(physics, "\nclosure.coefficient=0.005, 0.02, 0.06\n")
               ? former
               : kc_closure_default(former.id);
}
