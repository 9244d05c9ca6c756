#include "solver/output/h5.h"

#include <stdio.h>
#include <string.h>

static herr_t keep_innermost(unsigned depth, const H5E_error2_t *entry, void *context) {
    kc_h5_errors *errors = context;
    if (depth == 0 && !errors->reason[0] && entry->desc) {
        snprintf(errors->reason, sizeof errors->reason, "%.*s", (int)strcspn(entry->desc, "\n"),
                 entry->desc);
    }
    return 0;
}

static herr_t keep_reason(hid_t stack, void *context) {
    return H5Ewalk2(stack, H5E_WALK_UPWARD, keep_innermost, context);
}

void kc_h5_catch_errors(kc_h5_errors *errors) {
    *errors = (kc_h5_errors){0};
    H5Eget_auto2(H5E_DEFAULT, &errors->saved_handler, &errors->saved_context);
    H5Eset_auto2(H5E_DEFAULT, keep_reason, errors);
}

void kc_h5_release_errors(const kc_h5_errors *errors) {
    H5Eset_auto2(H5E_DEFAULT, errors->saved_handler, errors->saved_context);
}

static hid_t file_access(void) {
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fclose_degree(access, H5F_CLOSE_STRONG);
#if H5_VERSION_GE(1, 10, 7)
    // No file is changed once it has its name, and many cluster file systems cannot lock.
    H5Pset_file_locking(access, false, true);
#endif
    return access;
}

hid_t kc_h5_create(const char *path) {
    const hid_t access = file_access();
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    const hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access);
    H5Pclose(access);
    return file;
}

hid_t kc_h5_open(const char *path) {
    const hid_t access = file_access();
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, access);
    H5Pclose(access);
    return file;
}

bool kc_h5_put(hid_t object, const char *name, hid_t type, hsize_t count, const void *values) {
    const hid_t space = count == 1 ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &count, NULL);
    const hid_t attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    const bool written = H5Awrite(attribute, type, values) >= 0;
    H5Sclose(space);
    return H5Aclose(attribute) >= 0 && written;
}

bool kc_h5_get(hid_t object, const char *name, hid_t type, hsize_t count, void *values) {
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    if (attribute < 0) {
        return false;
    }
    const hid_t space = H5Aget_space(attribute);
    const bool read = H5Sget_simple_extent_npoints(space) == (hssize_t)count &&
                      H5Aread(attribute, type, values) >= 0;
    H5Sclose(space);
    H5Aclose(attribute);
    return read;
}

bool kc_h5_reserve(hid_t group, const char *name, hid_t type, int rank, const hsize_t *shape,
                   uint64_t *offset) {
    const hid_t space = H5Screate_simple(rank, shape, NULL);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    const hid_t dataset = H5Dcreate2(group, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    const bool empty = H5Sget_simple_extent_npoints(space) == 0;
    *offset = empty ? 0 : H5Dget_offset(dataset);
    H5Pclose(creation);
    H5Sclose(space);
    return H5Dclose(dataset) >= 0 && *offset != HADDR_UNDEF;
}

int kc_h5_shape(hid_t group, const char *name, hsize_t *shape) {
    const hid_t dataset = H5Dopen2(group, name, H5P_DEFAULT);
    if (dataset < 0) {
        return -1;
    }
    const hid_t space = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_dims(space, shape, NULL);
    H5Sclose(space);
    H5Dclose(dataset);
    return rank;
}

bool kc_h5_read(hid_t group, const char *name, hid_t type, int rank, const hsize_t *shape,
                hsize_t first, hsize_t count, void *values) {
    hsize_t extent[H5S_MAX_RANK];
    if (kc_h5_shape(group, name, extent) != rank ||
        memcmp(extent, shape, (size_t)rank * sizeof *shape) != 0) {
        return false;
    }
    if (count == 0) {
        return true;
    }
    const hsize_t start[H5S_MAX_RANK] = {first};
    extent[0] = count;
    const hid_t dataset = H5Dopen2(group, name, H5P_DEFAULT);
    const hid_t in_file = H5Dget_space(dataset);
    const hid_t in_memory = H5Screate_simple(rank, extent, NULL);
    const bool read =
        H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, NULL, extent, NULL) >= 0 &&
        H5Dread(dataset, type, in_memory, in_file, H5P_DEFAULT, values) >= 0;
    H5Sclose(in_memory);
    H5Sclose(in_file);
    H5Dclose(dataset);
    return read;
}
