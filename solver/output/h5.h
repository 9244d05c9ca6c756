// Short forms of the HDF5 calls that field files and checkpoints share.
#ifndef KC_SOLVER_OUTPUT_H5_H
#define KC_SOLVER_OUTPUT_H5_H

#include <hdf5.h>
#include <stdbool.h>
#include <stdint.h>

#include "common/error.h"

// Between the two calls HDF5 prints nothing, and its first complaint is kept in `reason`.
typedef struct {
    H5E_auto2_t saved_handler;
    void *saved_context;
    char reason[256];
} kc_h5_errors;

void kc_h5_catch_errors(kc_h5_errors *errors);
void kc_h5_release_errors(const kc_h5_errors *errors);

// New files have the format of HDF5 1.8, in which all metadata carry checksums.
hid_t kc_h5_create(const char *path);
hid_t kc_h5_open(const char *path);

// A count of 1 is a scalar. Reading fails unless the attribute has `count` values.
bool kc_h5_put(hid_t object, const char *name, hid_t type, hsize_t count, const void *values);
bool kc_h5_get(hid_t object, const char *name, hid_t type, hsize_t count, void *values);

// Makes a contiguous dataset, leaves it unwritten, and tells where in the file its bytes belong.
bool kc_h5_reserve(hid_t group, const char *name, hid_t type, int rank, const hsize_t *shape,
                   uint64_t *offset);

// Its rank, or -1; `shape` has room for H5S_MAX_RANK.
int kc_h5_shape(hid_t group, const char *name, hsize_t *shape);

// Reads `count` entries along the first axis. Fails unless the dataset has exactly this shape.
bool kc_h5_read(hid_t group, const char *name, hid_t type, int rank, const hsize_t *shape,
                hsize_t first, hsize_t count, void *values);

#endif
