#include "solver/case/case.h"

#include <stdlib.h>
#include <string.h>

#include "solver/case/keys.h"

static bool name_after_source(kc_case *flow_case, const char *source, bool is_path) {
    kc_settings *settings = flow_case->settings;
    const char *slash = is_path ? strrchr(source, '/') : NULL;
    char *folder = kc_settings_keep(settings, source);
    char *stem = kc_settings_keep(settings, slash ? slash + 1 : source);
    flow_case->source = settings->source = kc_settings_keep(settings, source);
    if (!folder || !stem || !settings->source) {
        return false;
    }
    folder[slash ? slash + 1 - source : 0] = '\0';
    settings->folder = folder;
    char *extension = strrchr(stem, '.');
    if (extension && extension > stem) {
        *extension = '\0';
    }
    stem[strcspn(stem, "\r\n")] = '\0';
    flow_case->name = stem;
    return true;
}

static kc_status fill(kc_case *flow_case, kc_lines *lines, bool is_path,
                      const char *const *overrides, size_t override_count, kc_error *error) {
    if (!flow_case || !(flow_case->settings = calloc(1, sizeof *flow_case->settings)) ||
        !name_after_source(flow_case, kc_lines_name(lines), is_path)) {
        return KC_FAIL(error, KC_ENVIRONMENT, "out of memory reading the case");
    }
    KC_TRY(kc_settings_read(flow_case->settings, lines, error));
    for (size_t k = 0; k < override_count; k++) {
        KC_TRY(kc_settings_override(flow_case->settings, overrides[k], error));
    }
    KC_TRY(kc_case_assign(flow_case, error));
    KC_TRY(kc_case_resolve_lattice(flow_case, error));
    return kc_case_resolve_requests(flow_case, error);
}

// Closes `lines`.
static kc_status read_case(kc_lines *lines, bool is_path, const char *const *overrides,
                           size_t override_count, kc_case **flow_case, kc_error *error) {
    kc_case *result = calloc(1, sizeof *result);
    const kc_status status = fill(result, lines, is_path, overrides, override_count, error);
    kc_lines_close(lines);
    if (status == KC_OK) {
        *flow_case = result;
    } else {
        kc_case_free(result);
    }
    return status;
}

kc_status kc_case_load(const char *path, const char *const *overrides, size_t override_count,
                       kc_case **flow_case, kc_error *error) {
    *flow_case = NULL;
    kc_lines *lines = NULL;
    KC_TRY(kc_lines_open(path, &lines, error));
    return read_case(lines, true, overrides, override_count, flow_case, error);
}

kc_status kc_case_parse(const char *text, size_t size, const char *name,
                        const char *const *overrides, size_t override_count, kc_case **flow_case,
                        kc_error *error) {
    *flow_case = NULL;
    kc_lines *lines = NULL;
    KC_TRY(kc_lines_from_memory(text, size, name ? name : "case", &lines, error));
    return read_case(lines, false, overrides, override_count, flow_case, error);
}

void kc_case_free(kc_case *flow_case) {
    if (flow_case) {
        kc_settings_free(flow_case->settings);
        free(flow_case);
    }
}

kc_problem kc_case_problem(const kc_case *flow_case) {
    const kc_lattice *lattice = &flow_case->lattice;
    kc_problem problem = kc_problem_periodic(lattice->size[0], lattice->size[1], lattice->size[2],
                                             flow_case->closure, lattice->viscosity);
    memcpy(problem.periodic, lattice->periodic, sizeof problem.periodic);
    memcpy(problem.acceleration, lattice->acceleration, sizeof problem.acceleration);
    problem.outlet_relaxation = lattice->outlet_relaxation;
    return problem;
}
