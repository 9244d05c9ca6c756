#include "common/error.h"

#include <stdarg.h>
#include <stdio.h>

void kc_error_set(kc_error *error, const char *format, ...) {
    if (!error) {
        return;
    }
    // Formatted aside, so that a caller may wrap the message that is already there.
    kc_error formatted;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(formatted.message, sizeof formatted.message, format, arguments);
    va_end(arguments);
    *error = formatted;
}
