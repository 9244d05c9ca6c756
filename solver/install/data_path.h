// Finds the shipped cases and data from a build tree, or from an installation wherever it was
// moved.
#ifndef KC_SOLVER_INSTALL_DATA_PATH_H
#define KC_SOLVER_INSTALL_DATA_PATH_H

#include <stddef.h>

#include "common/error.h"

// `name` is as in the source tree: "cases/cavity.ini", "data". $KCLBM_DATA_DIR, if set, replaces
// the shipped folder. Fails with KC_ENVIRONMENT if there is no such file.
kc_status kc_data_path(const char *name, char *path, size_t path_size, kc_error *error);

#endif
