// What a case asks for on its lattice: times as steps, places, formulas and files.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/case/acceleration.h"
#include "solver/case/fingerprint.h"
#include "solver/case/formula.h"
#include "solver/case/resolve.h"

#define MOST_STEPS 1e15

enum {
    MOST_PROFILE_POINTS = 1 << 21
};

static kc_status resolve_time(const kc_case *flow_case, kc_time *time, kc_error *error) {
    if (time->unit == KC_TIME_END) {
        time->step = KC_LAST_STEP;
        return KC_OK;
    }
    const double steps =
        time->value / (time->unit == KC_TIME_STEPS     ? 1
                       : time->unit == KC_TIME_SECONDS ? flow_case->to_case.time
                                                       : flow_case->to_reference.time);
    if (!(steps <= MOST_STEPS)) {
        return KC_FAIL(error, KC_BAD_INPUT, "is %g steps, and the limit is %g", steps, MOST_STEPS);
    }
    // A time that falls on a step must not be pushed to the next by round-off.
    time->step = (int64_t)(fabs(steps - round(steps)) < 1e-12 * steps ? round(steps) : ceil(steps));
    return KC_OK;
}

static int by_step(const void *a, const void *b) {
    const int64_t first = ((const kc_time *)a)->step;
    const int64_t second = ((const kc_time *)b)->step;
    return (first > second) - (first < second);
}

static kc_status resolve_times(const kc_case *flow_case, kc_times *times, kc_error *error) {
    for (int k = 0; k < times->count; k++) {
        KC_TRY(resolve_time(flow_case, &times->at[k], error));
    }
    qsort(times->at, (size_t)times->count, sizeof *times->at, by_step);
    return KC_OK;
}

kc_status kc_value_resolve(const kc_case *flow_case, const kc_key *key, void *value,
                           kc_error *error) {
    if (key->kind == KC_VALUE_TIME) {
        if (((kc_time *)value)->unit == KC_TIME_END && value != &flow_case->statistics.end) {
            return KC_FAIL(error, KC_BAD_INPUT, "needs a time, not 'end'");
        }
        return resolve_time(flow_case, value, error);
    }
    if (key->kind == KC_VALUE_TIMES) {
        return resolve_times(flow_case, value, error);
    }
    const char *text = key->kind == KC_VALUE_FORMULA ? *(const char **)value : NULL;
    if (text && strcmp(text, "0") != 0) {
        kc_formula *formula = NULL;
        KC_TRY(kc_formula_create(text, key->variables, flow_case, &formula, error));
        kc_formula_free(formula);
    }
    return KC_OK;
}

// Rounding the domain to whole nodes may have cut off half a spacing.
static kc_status check_coordinate(const kc_case *flow_case, int axis, double position,
                                  kc_error *error) {
    const double low = flow_case->domain.origin[axis];
    const double high = low + flow_case->lattice.extent[axis];
    const double spacing = flow_case->to_case.length;
    if (flow_case->lattice.size[axis] > 1 &&
        (position < low - 1e-6 * spacing || position > high + 0.500001 * spacing)) {
        return KC_FAIL(error, KC_BAD_INPUT, "%c = %g is outside the domain, which spans %g to %g",
                       "xyz"[axis], position, low, high);
    }
    return KC_OK;
}

static kc_status check_point(const kc_case *flow_case, const char *title, const char *key,
                             const double point[3], kc_error *error) {
    for (int axis = 0; axis < 3; axis++) {
        KC_TRY(kc_settings_locate(flow_case->settings, title, key,
                                  check_coordinate(flow_case, axis, point[axis], error), error));
    }
    return KC_OK;
}

static kc_status resolve_slice(const kc_case *flow_case, const char *title, kc_slice *slice,
                               kc_error *error) {
    KC_TRY(kc_settings_locate(flow_case->settings, title, "at",
                              check_coordinate(flow_case, slice->axis, slice->at, error), error));
    const double node = round(kc_case_node(flow_case, slice->axis, slice->at));
    const int size = flow_case->lattice.size[slice->axis];
    slice->node = flow_case->lattice.periodic[slice->axis] ? (int)node % size
                                                           : (int)fmax(0, fmin(node, size - 1));
    return KC_OK;
}

static kc_status resolve_profile(const kc_case *flow_case, const char *title, kc_profile *profile,
                                 kc_error *error) {
    const kc_settings *settings = flow_case->settings;
    KC_TRY(check_point(flow_case, title, "from", profile->from, error));
    KC_TRY(check_point(flow_case, title, "to", profile->to, error));
    double spacings = 0;
    bool coincide = true;
    for (int axis = 0; axis < 3; axis++) {
        const double along = fabs(kc_case_node(flow_case, axis, profile->to[axis]) -
                                  kc_case_node(flow_case, axis, profile->from[axis]));
        if (along > 0 && profile->average >> axis & 1) {
            return KC_REFUSE(settings, title, "average", error,
                             "the line runs along %c, so it cannot be averaged over it",
                             "xyz"[axis]);
        }
        spacings = fmax(spacings, along);
        coincide &= profile->from[axis] == profile->to[axis];
    }
    if (coincide) {
        return KC_REFUSE(settings, title, "to", error, "equals 'from'; for one point use [probe]");
    }
    if (profile->points == 0) {
        profile->points = (int)fmax(2, round(spacings) + 1);
    }
    if (profile->points < 2 || profile->points > MOST_PROFILE_POINTS) {
        return KC_REFUSE(settings, title, "points", error, "must lie between 2 and %d",
                         MOST_PROFILE_POINTS);
    }
    return KC_OK;
}

static kc_status resolve_body(const kc_case *flow_case, const char *title, kc_body *body,
                              kc_error *error) {
    for (int face = 0; face < KC_FACE_COUNT; face++) {
        if (!strcmp(body->name, kc_face_names[face])) {
            return KC_REFUSE(flow_case->settings, title, "", error, "that is the name of a face");
        }
    }
    return body->file
               ? kc_settings_locate(flow_case->settings, title, "file",
                                    kc_file_checksum(body->file, &body->file_hash, error), error)
               : KC_OK;
}

static kc_status resolve_section(const kc_case *flow_case, const kc_section_cursor *cursor,
                                 kc_error *error) {
    for (const kc_key *key = cursor->section->keys; key->name; key++) {
        KC_TRY(kc_settings_locate(
            flow_case->settings, cursor->title, key->name,
            kc_value_resolve(flow_case, key, cursor->base + key->offset, error), error));
    }
    void *instance = cursor->base;
    switch (cursor->section->offset) {
    case offsetof(kc_case, bodies):
        return resolve_body(flow_case, cursor->title, instance, error);
    case offsetof(kc_case, slices):
        return resolve_slice(flow_case, cursor->title, instance, error);
    case offsetof(kc_case, profiles):
        return resolve_profile(flow_case, cursor->title, instance, error);
    case offsetof(kc_case, probes):
        return check_point(flow_case, cursor->title, "at", ((kc_probe *)instance)->at, error);
    default:
        return KC_OK;
    }
}

// Walls on nodes and curved walls leak a little mass, and so does a wall model where its share
// varies. With an inlet or outlet, mass is free.
static kc_status resolve_mass(kc_case *flow_case, kc_error *error) {
    const bool open = kc_case_has_face(flow_case, KC_FEEDS_STREAM | KC_SETS_PRESSURE);
    bool leaks = false;
    for (int face = 0; face < KC_FACE_COUNT; face++) {
        leaks |=
            kc_face_has(&flow_case->faces[face], KC_ON_NODES) || kc_has_wall_model(flow_case, face);
    }
    for (int k = 0; k < flow_case->body_count; k++) {
        leaks |= flow_case->bodies[k].curved || kc_has_wall_model(flow_case, KC_FACE_COUNT + k);
    }
    if (!kc_settings_find(flow_case->settings, "mass", "correction")) {
        flow_case->mass.correction = leaks && !open;
    } else if (flow_case->mass.correction && open) {
        return KC_REFUSE(flow_case->settings, "mass", "correction", error,
                         "needs a box without inlets, outlets and pressure faces");
    }
    return KC_OK;
}

static kc_status resolve_outputs(kc_case *flow_case, kc_error *error) {
    const kc_settings *settings = flow_case->settings;
    const bool *periodic = flow_case->lattice.periodic;
    if (flow_case->output.spectra_at.count > 0 && !(periodic[0] && periodic[1] && periodic[2])) {
        return KC_REFUSE(settings, "output", "spectra_at", error,
                         "spectra need a box that is periodic along all axes; set it to none");
    }
    if (flow_case->statistics.end.step < flow_case->statistics.start.step) {
        return KC_REFUSE(settings, "statistics", "end", error, "lies before statistics.start");
    }
    if (flow_case->initial.rms > 0 && !flow_case->initial.spectrum) {
        return KC_REFUSE(settings, "initial", "rms", error, "needs initial.spectrum");
    }
    return KC_OK;
}

kc_status kc_case_resolve_requests(kc_case *flow_case, kc_error *error) {
    for (kc_section_cursor cursor = {0}; kc_next_section(flow_case, &cursor);) {
        KC_TRY(resolve_section(flow_case, &cursor, error));
    }
    KC_TRY(kc_settings_locate(flow_case->settings, "flow", "acceleration",
                              kc_case_resolve_acceleration(flow_case, error), error));
    KC_TRY(resolve_mass(flow_case, error));
    return resolve_outputs(flow_case, error);
}
