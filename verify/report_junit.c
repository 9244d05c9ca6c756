#include <inttypes.h>

#include "solver/backends.h"
#include "solver/install/build_info.h"
#include "verify/reports.h"

static void write_escaped(const char *text, FILE *stream) {
    for (; *text; text++) {
        if (*text == '<' || *text == '>' || *text == '&' || *text == '"') {
            fprintf(stream, "&#%d;", *text);
        } else {
            fputc((unsigned char)*text < ' ' ? ' ' : *text, stream);
        }
    }
}

static void write_property(const char *name, const char *value, FILE *stream) {
    fprintf(stream, "      <property name=\"%s\" value=\"", name);
    write_escaped(value, stream);
    fputs("\"/>\n", stream);
}

static void write_case(const kc_verification *v, int index, FILE *stream) {
    const kc_cell cell = kc_cell_at(index);
    const kc_result *result = &v->results[index];
    const char *closure = kc_cell_closure_name(cell);
    fprintf(stream, "    <testcase classname=\"verify.%s\" name=\"%s%s%s %s\">",
            kc_checks[cell.check].name, closure ? closure : "", closure ? " " : "",
            v->targets[cell.target].name, kc_precision_name(cell.precision));
    if (result->verdict == KC_SKIPPED) {
        fputs("<skipped message=\"", stream);
        write_escaped(result->detail, stream);
        fputs("\"/>", stream);
    } else if (result->verdict == KC_FAILED) {
        char replay[1024];
        kc_cell_replay(v, cell, replay, sizeof replay);
        fprintf(stream, "<failure message=\"%.4g exceeds %.4g: ", result->value, result->limit);
        write_escaped(result->detail, stream);
        fputs("\">", stream);
        write_escaped(replay, stream);
        fputs("</failure>", stream);
    }
    fputs("</testcase>\n", stream);
}

void kc_verify_write_junit(const kc_verification *v, FILE *stream) {
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
            "  <testsuite name=\"kclbm verify\" tests=\"%d\" failures=\"%d\" errors=\"0\" "
            "skipped=\"%d\">\n    <properties>\n",
            KC_CELL_COUNT - kc_verification_count(v, KC_NOT_RUN),
            kc_verification_count(v, KC_FAILED), kc_verification_count(v, KC_SKIPPED));
    char seed[24];
    snprintf(seed, sizeof seed, "%" PRIu64, v->options.seed);
    write_property("version", kc_build.version, stream);
    write_property("seed", seed, stream);
    write_property("compiler", kc_build.compiler, stream);
    write_property("flags", kc_build.flags, stream);
    write_property("device", kc_verify_device(v), stream);
    fputs("    </properties>\n", stream);
    for (int index = 0; index < KC_CELL_COUNT; index++) {
        if (v->results[index].verdict != KC_NOT_RUN) {
            write_case(v, index, stream);
        }
    }
    fputs("  </testsuite>\n</testsuites>\n", stream);
}
