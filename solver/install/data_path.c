#include "solver/install/data_path.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "solver/install/build_info.h"

// The deepest place for a binary is PREFIX/lib/TRIPLET/.
enum {
    LEVELS_TO_PREFIX = 3
};

// The program, or the shared library, that holds this code.
static bool find_own_binary(char path[PATH_MAX]) {
    Dl_info info;
    struct link_map *map = NULL;
    const bool in_library =
        dladdr1(&kc_build, &info, (void **)&map, RTLD_DL_LINKMAP) && map->l_name[0] != '\0';
    return realpath(in_library ? map->l_name : "/proc/self/exe", path) != NULL;
}

static bool exists_under(const char *prefix, const char *folder, const char *name, char *path,
                         size_t path_size) {
    const int length = snprintf(path, path_size, "%s/%s/%s", prefix, folder, name);
    return length > 0 && (size_t)length < path_size && access(path, F_OK) == 0;
}

static bool find_near_binary(const char *name, char *path, size_t path_size) {
    char prefix[PATH_MAX];
    if (!find_own_binary(prefix)) {
        return false;
    }
    for (int level = 0; level < LEVELS_TO_PREFIX && strchr(prefix, '/'); level++) {
        *strrchr(prefix, '/') = '\0';
        if (exists_under(prefix, "share/kclbm", name, path, path_size) ||
            exists_under(prefix, kc_build.data_folder, name, path, path_size)) {
            return true;
        }
    }
    return kc_build.data_folder[0] == '/' &&
           exists_under("", kc_build.data_folder + 1, name, path, path_size);
}

kc_status kc_data_path(const char *name, char *path, size_t path_size, kc_error *error) {
    const char *chosen = getenv("KCLBM_DATA_DIR");
    if (chosen && chosen[0] != '\0') {
        if (exists_under(chosen, ".", name, path, path_size)) {
            return KC_OK;
        }
        return KC_FAIL(error, KC_ENVIRONMENT, "there is no %s in KCLBM_DATA_DIR (%s)", name,
                       chosen);
    }
    if (find_near_binary(name, path, path_size)) {
        return KC_OK;
    }
    return KC_FAIL(error, KC_ENVIRONMENT,
                   "cannot find the shipped %s; set KCLBM_DATA_DIR to the folder that holds "
                   "cases/ and data/",
                   name);
}
