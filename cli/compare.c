#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "cli/comparison.h"

typedef struct {
    kc_comparison_request comparison;
    double tolerance; // NaN if there is none
    const char *csv_path, *json_path;
    kc_page_target page;
} request;

static bool passes(const request *r, const kc_compared *run) {
    return run->whole && run->errors.norm[r->comparison.norm] <= r->tolerance;
}

static void tabulate(const request *r, const kc_comparison *comparison, kc_sheet *sheet) {
    for (size_t i = 0; i < comparison->set.count; i++) {
        const kc_errors *errors = &comparison->runs[i].errors;
        kc_sheet_row(sheet);
        kc_sheet_text(sheet, "run", comparison->set.runs[i].label);
        kc_sheet_text(sheet, "status", comparison->set.runs[i].status);
        kc_sheet_number(sheet, "points", (double)errors->count);
        kc_sheet_number(sheet, "from", errors->from);
        kc_sheet_number(sheet, "to", errors->to);
        for (int norm = 0; norm < KC_NORM_COUNT; norm++) {
            kc_sheet_number(sheet, kc_norm_names[norm], errors->norm[norm]);
        }
        kc_sheet_number(sheet, "max_at", errors->worst_at);
        if (!isnan(r->tolerance)) {
            kc_sheet_text(sheet, "check", passes(r, &comparison->runs[i]) ? "passed" : "failed");
        }
    }
}

static kc_status write_page(const request *r, const kc_comparison *comparison,
                            const kc_sheet *sheet, const char *description, kc_error *error) {
    kc_page page;
    KC_TRY(kc_page_open(&page, r->page, "Comparison", description, error));
    kc_page_section(&page, "Error norms");
    kc_status status = kc_page_sheet(&page, sheet, error);
    if (status == KC_OK) {
        status = kc_page_comparison(&page, comparison, error);
    }
    return kc_page_close(&page, status, error);
}

static kc_status judge(const request *r, const kc_comparison *comparison, kc_error *error) {
    const char *norm = kc_norm_names[r->comparison.norm];
    if (!isnan(r->tolerance) && r->comparison.norm == KC_NORM_SCORE &&
        comparison->options.window.log) {
        return KC_FAIL(error, KC_BAD_INPUT,
                       "--norm score needs linear axes; with --log or a spectrum, try rms_log");
    }
    for (size_t i = 0; i < comparison->set.count && !isnan(r->tolerance); i++) {
        const kc_compared *run = &comparison->runs[i];
        const char *folder = comparison->set.runs[i].folder;
        const double value = run->errors.norm[r->comparison.norm];
        if (!run->whole) {
            return KC_FAIL(error, KC_CHECK_FAILED,
                           "%s did not complete, or does not cover the window", folder);
        }
        if (isnan(value)) {
            return KC_FAIL(error, KC_CHECK_FAILED,
                           "%s: %s is undefined: a value is not finite, or a divisor is zero",
                           folder, norm);
        }
        if (!passes(r, run)) {
            return KC_FAIL(error, KC_CHECK_FAILED, "%s: %s is %.6g, above the tolerance %g", folder,
                           norm, value, r->tolerance);
        }
    }
    return KC_OK;
}

static kc_status present(const request *r, const kc_comparison *comparison, kc_sheet *sheet,
                         kc_error *error) {
    char description[PATH_MAX];
    kc_comparison_describe(comparison, description, sizeof description);
    tabulate(r, comparison, sheet);
    KC_TRY(kc_sheet_status(sheet, error));
    puts(description);
    kc_sheet_write_text(sheet, stdout);
    if (r->csv_path) {
        KC_TRY(kc_sheet_save_csv(sheet, r->csv_path, error));
    }
    if (r->json_path) {
        KC_TRY(kc_sheet_save_json(sheet, r->json_path, error));
    }
    if (r->page.html_path) {
        KC_TRY(write_page(r, comparison, sheet, description, error));
    }
    return judge(r, comparison, error);
}

static kc_status compare(int argc, char **argv, kc_error *error) {
    request r = {.tolerance = NAN};
    kc_option options[6 + KC_COMPARISON_OPTIONS] = {
        {"tolerance", "X", "exit 1 if the norm is larger, or a run is incomplete",
         .real = &r.tolerance},
        {"html", "FILE", "the overlay and the norms (default: RUN/compare.html for one run)",
         .text = &r.page.html_path},
        {"images", "DIR", "also save the overlay there, as SVG", .text = &r.page.image_folder},
        {"csv", "FILE", "the norms as CSV", .text = &r.csv_path},
        {"json", "FILE", "the norms as JSON", .text = &r.json_path}};
    kc_comparison_add_options(&r.comparison, options);
    const kc_usage usage = {
        &kc_compare_command,
        "RUN... FILE",
        2,
        KC_MAX_WORDS,
        options,
        .details = "RUN and FILE are each a run's folder or a table of numbers. FILE is the\n"
                   "reference. Curves are compared where both exist, and never extrapolated.\n"};
    kc_words paths = {0};
    KC_TRY(kc_options_parse(&usage, argc, argv, &paths, error));
    KC_TRY(kc_comparison_resolve(&r.comparison, error));
    const size_t run_count = (size_t)paths.count - 1;
    r.comparison.options.reference = paths.items[run_count];

    const kc_path usual = kc_path_format("%s/compare.html", paths.items[0]);
    if (!r.page.html_path && run_count == 1 &&
        access(kc_path_format("%s/.", paths.items[0]).text, W_OK) == 0) {
        r.page.html_path = usual.text;
    }
    if (r.page.image_folder && !r.page.html_path) {
        return KC_FAIL(error, KC_BAD_INPUT,
                       "--images saves the figures of a page: add --html FILE");
    }
    kc_comparison comparison;
    kc_sheet sheet = {0};
    kc_status status =
        kc_compare(paths.items, run_count, &r.comparison.options, &comparison, error);
    if (status == KC_OK) {
        status = present(&r, &comparison, &sheet, error);
    }
    kc_sheet_free(&sheet);
    kc_comparison_free(&comparison);
    return status;
}

const kc_command kc_compare_command = {"compare", "measure runs against reference data", compare};
