#include "solver/output/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define STEP "[0-9][0-9][0-9][0-9][0-9][0-9][0-9][0-9]*[0-9]"

typedef enum {
    GROWS,    // is brought up to date as the run goes on
    NUMBERED, // belongs to the step in its name
    FINAL     // describes the end of the run
} lifetime;

typedef struct {
    const char *pattern;
    lifetime lifetime;
    const char *first_bytes; // tell a result from a user's table of a similar name
} result_kind;

static const result_kind result_kinds[] = {
    {"checkpoint.h5", GROWS, ""},
    {"series.csv", GROWS, ""},
    {"resolved-case.ini", GROWS, ""},
    {"force-*.csv", GROWS, "step,t,fx,"},
    {"probe-*.csv", GROWS, "step,t,density,"},
    {"fields.xdmf", GROWS, ""},
    {"slice-*.xdmf", GROWS, ""},
    {"fields-" STEP ".vtkhdf", NUMBERED, ""},
    {"slice-*-" STEP ".vtkhdf", NUMBERED, ""},
    {"spectrum-" STEP ".csv", NUMBERED, ""},
    {"summary.json", FINAL, ""},
    {"report.html", FINAL, ""},
    {"midplane.vtkhdf", FINAL, ""},
    {"statistics.vtkhdf", FINAL, ""},
    {"profile-*.csv", FINAL, "s,x,y,z,density,"},
};

kc_status kc_make_folders(const char *folder, kc_error *error) {
    kc_path path = kc_path_format("%s/", folder);
    for (char *slash = strchr(path.text + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        struct stat found;
        if (mkdir(path.text, 0777) != 0) {
            const int reason = errno;
            if (stat(path.text, &found) != 0) {
                errno = reason;
                return kc_cannot("make the folder", path.text, error);
            }
            if (!S_ISDIR(found.st_mode)) {
                return KC_FAIL(error, KC_BAD_INPUT, "%s is a file, not a folder", path.text);
            }
        }
        *slash = '/';
    }
    return KC_OK;
}

kc_status kc_folder_lock(const char *folder, int *descriptor, kc_error *error) {
    if (!*folder) {
        return KC_FAIL(error, KC_BAD_INPUT, "the name of the output folder is empty");
    }
    KC_TRY(kc_make_folders(folder, error));
    const kc_path path = kc_path_format("%s/.lock", folder);
    const int lock = open(path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock < 0) {
        return kc_cannot("write in", folder, error);
    }
    // Some cluster file systems have no locks at all. That is no reason to refuse the run.
    if (flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        close(lock);
        return KC_FAIL(error, KC_BAD_INPUT,
                       "another run is using %s; wait for it, or choose another folder with --out",
                       folder);
    }
    *descriptor = lock;
    return KC_OK;
}

bool kc_folder_has(const char *folder, const char *name) {
    const kc_path path = kc_path_format("%s/%s", folder, name);
    struct stat found;
    return lstat(path.text, &found) == 0;
}

typedef kc_status (*name_visitor)(const char *folder, const char *name, void *context,
                                  kc_error *error);

static int shorter_first(const struct dirent **a, const struct dirent **b) {
    const int by_length = (int)strlen((*a)->d_name) - (int)strlen((*b)->d_name);
    return by_length ? by_length : strcmp((*a)->d_name, (*b)->d_name);
}

static kc_status visit_names(const char *folder, name_visitor visit, void *context,
                             kc_error *error) {
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, shorter_first);
    if (count < 0) {
        return kc_cannot("list", folder, error);
    }
    kc_status status = KC_OK;
    for (int k = 0; k < count; k++) {
        if (status == KC_OK) {
            status = visit(folder, entries[k]->d_name, context, error);
        }
        free(entries[k]);
    }
    free(entries);
    return status;
}

// Of a result or of its draft; NULL for any other file.
static const result_kind *kind_of(const char *name, bool *is_draft) {
    for (size_t k = 0; k < sizeof result_kinds / sizeof result_kinds[0]; k++) {
        const kc_path draft_pattern = kc_path_of_draft(result_kinds[k].pattern);
        *is_draft = fnmatch(draft_pattern.text, name, 0) == 0;
        if (*is_draft || fnmatch(result_kinds[k].pattern, name, 0) == 0) {
            return &result_kinds[k];
        }
    }
    return NULL;
}

static bool begins_with(const char *path, const char *bytes) {
    char found[32] = "";
    FILE *file = *bytes ? fopen(path, "re") : NULL;
    if (file) {
        found[fread(found, 1, strlen(bytes), file)] = '\0';
        fclose(file);
    }
    return strcmp(found, bytes) == 0;
}

static kc_status refuse_result(const char *folder, const char *name, void *context,
                               kc_error *error) {
    (void)context;
    bool is_draft = false;
    if (kind_of(name, &is_draft) && !is_draft) {
        return KC_FAIL(error, KC_BAD_INPUT,
                       "%s already holds results (%s); continue them with --resume, replace them "
                       "with --overwrite, or choose another folder with --out",
                       folder, name);
    }
    return KC_OK;
}

kc_status kc_folder_check_unused(const char *folder, kc_error *error) {
    return visit_names(folder, refuse_result, NULL, error);
}

// The context is the last step to keep, or NULL to keep nothing.
static kc_status remove_result(const char *folder, const char *name, void *context,
                               kc_error *error) {
    const int64_t *last_step = context;
    bool is_draft = false;
    const result_kind *kind = kind_of(name, &is_draft);
    const kc_path path = kc_path_format("%s/%s", folder, name);
    if (!kind || !(is_draft || begins_with(path.text, kind->first_bytes))) {
        return KC_OK;
    }
    const bool stays =
        last_step && !is_draft &&
        (kind->lifetime == GROWS ||
         (kind->lifetime == NUMBERED && strtoll(strrchr(name, '-') + 1, NULL, 10) <= *last_step));
    return stays || unlink(path.text) == 0 ? KC_OK : kc_cannot("remove", path.text, error);
}

kc_status kc_folder_clear(const char *folder, kc_error *error) {
    return visit_names(folder, remove_result, NULL, error);
}

kc_status kc_folder_rewind(const char *folder, int64_t step, kc_error *error) {
    return visit_names(folder, remove_result, &step, error);
}

kc_path kc_numbered_name(const char *stem, int64_t step, const char *extension) {
    return kc_path_format("%s-%09" PRId64 ".%s", stem, step, extension);
}

typedef struct {
    const char *stem, *extension;
    kc_step_visitor visit;
    void *context;
} step_search;

static kc_status visit_if_numbered(const char *folder, const char *name, void *context,
                                   kc_error *error) {
    (void)folder;
    const step_search *search = context;
    const char *dash = strrchr(name, '-');
    const int64_t step = dash ? strtoll(dash + 1, NULL, 10) : 0;
    const kc_path wanted = kc_numbered_name(search->stem, step, search->extension);
    return strcmp(name, wanted.text) == 0 ? search->visit(search->context, name, step, error)
                                          : KC_OK;
}

kc_status kc_folder_visit_steps(const char *folder, const char *stem, const char *extension,
                                kc_step_visitor visit, void *context, kc_error *error) {
    step_search search = {stem, extension, visit, context};
    return visit_names(folder, visit_if_numbered, &search, error);
}
