// The oracle as a backend: scalar, double precision, one rank.
#ifndef KC_REFERENCE_BACKEND_H
#define KC_REFERENCE_BACKEND_H

#include "common/backend.h"

extern const kc_backend kc_reference_backend;

#endif
