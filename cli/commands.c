#include "cli/commands.h"

#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

kc_status kc_open_operand(const char *path, kc_lines **lines, kc_error *error) {
    if (strcmp(path, "-") == 0) {
        return kc_lines_from_stream(stdin, "standard input", lines, error);
    }
    return kc_lines_open(path, lines, error);
}

kc_status kc_finish(kc_status status, const kc_error *error) {
    errno = 0;
    const bool lost = fflush(stdout) != 0 || ferror(stdout);
    const int cause = errno;
    if (status != KC_OK && error->message[0] != '\0') {
        fprintf(stderr, "kclbm: %s\n", error->message);
    }
    if (!lost) {
        return status;
    }
    fprintf(stderr, "kclbm: cannot write to standard output%s%s\n", cause ? ": " : "",
            cause ? strerror(cause) : "");
    return status == KC_OK || status == KC_CHECK_FAILED ? KC_ENVIRONMENT : status;
}
