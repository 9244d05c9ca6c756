#include "verify/reports.h"

#include <inttypes.h>
#include <string.h>

#include "solver/backends.h"

const char *kc_cell_closure_name(kc_cell cell) {
    return cell.closure == KC_NO_CLOSURE ? NULL : kc_closures[cell.closure].name;
}

const char *kc_verify_device(const kc_verification *v) {
    const kc_target *cuda = &v->targets[KC_TARGET_CUDA];
    return cuda->available ? cuda->note : "none";
}

static void append(char *command, size_t size, const char *option, const char *value) {
    const size_t used = strlen(command);
    if (value) {
        snprintf(command + used, size - used, " %s%s%s", option, *value ? " " : "", value);
    }
}

// In single quotes, for the shell.
static void append_path(char *command, size_t size, const char *option, const char *path) {
    if (!path) {
        return;
    }
    append(command, size, option, "'");
    for (; *path; path++) {
        const size_t used = strlen(command);
        snprintf(command + used, size - used, *path == '\'' ? "'\\%c'" : "%c", *path);
    }
    const size_t used = strlen(command);
    snprintf(command + used, size - used, "'");
}

void kc_cell_replay(const kc_verification *v, kc_cell cell, char *command, size_t size) {
    const kc_target *target = &v->targets[cell.target];
    char threads[16];
    snprintf(threads, sizeof threads, "%d", v->options.threads);
    snprintf(command, size, "kclbm verify --seed %" PRIu64, v->options.seed);
    append(command, size, "--quick", v->options.quick ? "" : NULL);
    append(command, size, "--check", kc_checks[cell.check].name);
    append(command, size, "--closure", kc_cell_closure_name(cell));
    append(command, size, "--backend", target->backend->name);
    append(command, size, "--isa", target->isa == KC_ISA_AUTO ? NULL : kc_isa_name(target->isa));
    append(command, size, "--precision", kc_precision_name(cell.precision));
    append(command, size, "--threads", v->options.threads > 1 ? threads : NULL);
    append_path(command, size, "--budgets", v->options.budgets_path);
}
