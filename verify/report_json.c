#include <cjson/cJSON.h>
#include <inttypes.h>
#include <math.h>

#include "solver/backends.h"
#include "solver/install/build_info.h"
#include "verify/reports.h"

// cJSON returns NULL when memory runs out, and accepts NULL for an object.

static const char *kind_name(int check) {
    const kc_check_kind kind = kc_checks[check].kind;
    return kind == KC_KIND_ULP ? "ulp" : kind == KC_KIND_BITS ? "bits" : "property";
}

static cJSON *add_element(cJSON *array) {
    cJSON *object = array ? cJSON_CreateObject() : NULL;
    return cJSON_AddItemToArray(array, object) ? object : NULL;
}

static bool add_text(cJSON *object, const char *name, const char *text) {
    return text ? cJSON_AddStringToObject(object, name, text) : cJSON_AddNullToObject(object, name);
}

static bool add_result(cJSON *results, const kc_verification *v, int index) {
    static const char *const verdicts[] = {
        [KC_PASSED] = "passed", [KC_FAILED] = "failed", [KC_SKIPPED] = "skipped"};
    const kc_cell cell = kc_cell_at(index);
    const kc_result *result = &v->results[index];
    const bool skipped = result->verdict == KC_SKIPPED;
    char replay[1024];
    kc_cell_replay(v, cell, replay, sizeof replay);

    // cJSON writes null for a number that is not finite.
    cJSON *object = add_element(results);
    return add_text(object, "check", kc_checks[cell.check].name) &&
           add_text(object, "kind", kind_name(cell.check)) &&
           add_text(object, "closure", kc_cell_closure_name(cell)) &&
           add_text(object, "backend", v->targets[cell.target].name) &&
           add_text(object, "precision", kc_precision_name(cell.precision)) &&
           add_text(object, "status", verdicts[result->verdict]) &&
           cJSON_AddNumberToObject(object, "value", skipped ? NAN : result->value) &&
           cJSON_AddNumberToObject(object, "limit", skipped ? NAN : result->limit) &&
           add_text(object, "detail", result->detail) &&
           (result->verdict != KC_FAILED || add_text(object, "replay", replay));
}

static bool add_summary(cJSON *root, const kc_verification *v) {
    char seed[24]; // as text, since a JSON number holds only 53 bits
    snprintf(seed, sizeof seed, "%" PRIu64, v->options.seed);
    const int failed = kc_verification_count(v, KC_FAILED);
    return add_text(root, "version", kc_build.version) && add_text(root, "seed", seed) &&
           cJSON_AddBoolToObject(root, "quick", v->options.quick) &&
           add_text(root, "compiler", kc_build.compiler) &&
           add_text(root, "flags", kc_build.flags) &&
           add_text(root, "device", kc_verify_device(v)) &&
           add_text(root, "status", failed ? "failed" : "passed") &&
           cJSON_AddNumberToObject(root, "passed", kc_verification_count(v, KC_PASSED)) &&
           cJSON_AddNumberToObject(root, "failed", failed) &&
           cJSON_AddNumberToObject(root, "skipped", kc_verification_count(v, KC_SKIPPED));
}

char *kc_verify_json(const kc_verification *v) {
    cJSON *root = cJSON_CreateObject();
    bool complete = add_summary(root, v);

    cJSON *backends = cJSON_AddArrayToObject(root, "backends");
    for (int target = 0; complete && target < KC_TARGET_COUNT; target++) {
        cJSON *object = add_element(backends);
        complete = add_text(object, "name", v->targets[target].name) &&
                   cJSON_AddBoolToObject(object, "available", v->targets[target].available) &&
                   add_text(object, "note", v->targets[target].note);
    }
    cJSON *checks = cJSON_AddArrayToObject(root, "checks");
    for (int check = 0; complete && check < KC_CHECK_COUNT; check++) {
        cJSON *object = add_element(checks);
        complete = add_text(object, "name", kc_checks[check].name) &&
                   add_text(object, "kind", kind_name(check)) &&
                   add_text(object, "summary", kc_checks[check].summary);
    }
    cJSON *results = cJSON_AddArrayToObject(root, "results");
    for (int index = 0; complete && index < KC_CELL_COUNT; index++) {
        complete = v->results[index].verdict == KC_NOT_RUN || add_result(results, v, index);
    }
    char *text = complete ? cJSON_Print(root) : NULL;
    cJSON_Delete(root);
    return text;
}
