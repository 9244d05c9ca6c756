// The speed of memory for a sweep that does nothing but read and write in place.
#ifndef KC_FAST_CPU_BANDWIDTH_H
#define KC_FAST_CPU_BANDWIDTH_H

#include "common/backend.h"

kc_status kc_cpu_bandwidth(const kc_backend_options *options, double *bytes_per_second,
                           kc_error *error);

#endif
