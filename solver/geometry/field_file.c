#include "solver/geometry/field_file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hdf5.h>

#include "common/lattice.h"

struct kc_field_file {
    const kc_case *flow_case;
    hid_t file, velocity, scalar;
    bool scalar_is_density;
};

static hid_t open_dataset(hid_t file, const char *name) {
    char path[64];
    snprintf(path, sizeof path, "/VTKHDF/PointData/%s", name);
    const hid_t ours = H5Dopen2(file, path, H5P_DEFAULT);
    return ours >= 0 ? ours : H5Dopen2(file, name, H5P_DEFAULT);
}

// Returns the rank, or 0 for a dataset that cannot be a field.
static int shape_of(hid_t dataset, hsize_t shape[H5S_MAX_RANK]) {
    const hid_t space = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_dims(space, shape, NULL);
    H5Sclose(space);
    return rank > 0 && rank <= 4 ? rank : 0;
}

// Axes of length one may be there or not.
static kc_status check_shape(const kc_field_file *file, hid_t dataset, const char *name,
                             int components, kc_error *error) {
    const int *size = file->flow_case->lattice.size;
    const int wanted[5] = {size[2], size[1], size[0], components, 0};
    hsize_t shape[H5S_MAX_RANK];
    const int rank = shape_of(dataset, shape);
    char found[128] = "";
    bool fits = rank > 0;
    int next = 0;
    for (int k = 0; k <= rank; k++) {
        while (wanted[next] == 1) {
            next++;
        }
        if (k == rank) {
            break;
        }
        snprintf(found + strlen(found), sizeof found - strlen(found), "%s%llu", k ? ", " : "",
                 (unsigned long long)shape[k]);
        if (shape[k] != 1) {
            fits &= next < 4 && shape[k] == (hsize_t)wanted[next];
            next += next < 4;
        }
    }
    if (fits && next == 4) {
        return KC_OK;
    }
    return KC_FAIL(error, KC_BAD_INPUT,
                   "initial.file: %s in %s has the shape (%s), but the grid needs (%d, %d, %d%s), "
                   "in the order z, y, x",
                   name, file->flow_case->initial.file, found, size[2], size[1], size[0],
                   components > 1 ? ", 3" : "");
}

static kc_status open_datasets(kc_field_file *file, kc_error *error) {
    const char *path = file->flow_case->initial.file;
    if (access(path, R_OK) != 0) {
        return KC_FAIL(error, KC_BAD_INPUT, "initial.file: cannot open %s: %s", path,
                       strerror(errno));
    }
    if ((file->file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT)) < 0) {
        return KC_FAIL(error, KC_BAD_INPUT, "initial.file: %s is not an HDF5 file, or is damaged",
                       path);
    }
    if ((file->velocity = open_dataset(file->file, "velocity")) < 0) {
        return KC_FAIL(error, KC_BAD_INPUT,
                       "initial.file: %s has no dataset /velocity or /VTKHDF/PointData/velocity",
                       path);
    }
    KC_TRY(check_shape(file, file->velocity, "velocity", 3, error));
    if ((file->scalar = open_dataset(file->file, "pressure")) < 0) {
        file->scalar = open_dataset(file->file, "density");
        file->scalar_is_density = true;
    }
    return file->scalar < 0
               ? KC_OK
               : check_shape(file, file->scalar, file->scalar_is_density ? "density" : "pressure",
                             1, error);
}

kc_status kc_field_file_open(const kc_case *flow_case, kc_field_file **file, kc_error *error) {
    if (!(*file = malloc(sizeof **file))) {
        return KC_FAIL(error, KC_ENVIRONMENT, "out of memory for the initial field");
    }
    **file = (kc_field_file){flow_case, H5I_INVALID_HID, H5I_INVALID_HID, H5I_INVALID_HID, false};
    kc_status status = KC_OK;
    H5E_BEGIN_TRY {
        status = open_datasets(*file, error);
    }
    H5E_END_TRY;
    return status;
}

void kc_field_file_close(kc_field_file *file) {
    if (!file) {
        return;
    }
    H5E_BEGIN_TRY {
        H5Dclose(file->velocity);
        H5Dclose(file->scalar);
        H5Fclose(file->file);
    }
    H5E_END_TRY;
    free(file);
}

static bool read_plane(hid_t dataset, int planes, int z, double *values) {
    hsize_t count[H5S_MAX_RANK];
    hsize_t start[H5S_MAX_RANK] = {0};
    const int rank = shape_of(dataset, count);
    for (int k = 0; k < rank && planes > 1; k++) {
        if (count[k] > 1) {
            start[k] = (hsize_t)z;
            count[k] = 1;
            break;
        }
    }
    const hid_t memory = H5Screate_simple(rank, count, NULL);
    const hid_t part = H5Dget_space(dataset);
    const bool read = H5Sselect_hyperslab(part, H5S_SELECT_SET, start, NULL, count, NULL) >= 0 &&
                      H5Dread(dataset, H5T_NATIVE_DOUBLE, memory, part, H5P_DEFAULT, values) >= 0;
    H5Sclose(memory);
    H5Sclose(part);
    return read;
}

kc_status kc_field_file_read(kc_field_file *file, int z, double *velocity, double *pressure,
                             kc_error *error) {
    const kc_case *flow_case = file->flow_case;
    const int *size = flow_case->lattice.size;
    bool read = false;
    H5E_BEGIN_TRY {
        read = read_plane(file->velocity, size[2], z, velocity) &&
               (file->scalar < 0 || read_plane(file->scalar, size[2], z, pressure));
    }
    H5E_END_TRY;
    if (!read) {
        return KC_FAIL(error, KC_BAD_INPUT,
                       "initial.file: plane %d of %s cannot be read as numbers", z,
                       flow_case->initial.file);
    }
    if (file->scalar >= 0 && file->scalar_is_density) {
        for (int node = 0; node < size[0] * size[1]; node++) {
            pressure[node] = (pressure[node] / flow_case->to_case.density - 1) * KC_THETA *
                             flow_case->to_case.pressure;
        }
    }
    return KC_OK;
}
