// The input describes a grid and the datasets of a well-formed HDF5 file, so that this fuzzes the
// reader of initial fields and not HDF5. What is accepted must be read whole and in order.
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

#include <hdf5.h>

#include "solver/geometry/field_file.h"
#include "solver/output/files.h"

enum {
    MOST_RANK = 5,
    MOST_LENGTH = 3,
    MOST_VALUES = 243 // MOST_LENGTH to the power of MOST_RANK
};

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

typedef struct {
    const uint8_t *bytes;
    size_t size;
} choices;

static int choose(choices *input, int count) {
    if (input->size == 0) {
        return 0;
    }
    input->size--;
    return *input->bytes++ % count;
}

static void require(bool condition) {
    if (!condition) {
        abort();
    }
}

// Each value is its own index. Returns how many there are.
static int write_dataset(hid_t file, const char *name, choices *input) {
    const hid_t types[] = {H5T_IEEE_F64LE, H5T_IEEE_F32BE, H5T_STD_I16BE, H5T_STD_U8LE, H5T_C_S1};
    const hid_t type = types[choose(input, sizeof types / sizeof *types)];
    const int rank = choose(input, MOST_RANK + 1);
    hsize_t shape[MOST_RANK];
    int count = 1;
    for (int k = 0; k < rank; k++) {
        shape[k] = (hsize_t)choose(input, MOST_LENGTH + 1);
        count *= (int)shape[k];
    }
    int values[MOST_VALUES];
    for (int k = 0; k < count; k++) {
        values[k] = k;
    }
    const hid_t space = H5Screate_simple(rank, shape, NULL);
    const hid_t dataset =
        H5Dcreate2(file, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    const hid_t memory = type == H5T_C_S1 ? type : H5T_NATIVE_INT;
    require(H5Dwrite(dataset, memory, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    H5Dclose(dataset);
    H5Sclose(space);
    return count;
}

static void read_planes(kc_field_file *file, const int size[3], bool has_pressure) {
    const int nodes = size[0] * size[1];
    // On the heap and of the exact size, so that the sanitizer sees any overrun.
    double *velocity = calloc((size_t)nodes, 3 * sizeof *velocity);
    double *pressure = calloc((size_t)nodes, sizeof *pressure);
    require(velocity && pressure);
    kc_error error;
    for (int z = 0; z < size[2]; z++) {
        const kc_status status = kc_field_file_read(file, z, velocity, pressure, &error);
        require(status == KC_OK || status == KC_BAD_INPUT);
        for (int k = 0; k < 3 * nodes && status == KC_OK; k++) {
            require(velocity[k] == 3 * nodes * z + k);
            require(pressure[k / 3] == (has_pressure ? nodes * z + k / 3 : 0));
        }
    }
    free(velocity);
    free(pressure);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    choices input = {bytes, size};
    kc_path path = kc_path_format("%s/kclbm-fuzz-%d.h5", P_tmpdir, (int)getpid());
    kc_case flow_case = {.initial.file = path.text};
    int nodes = 1;
    for (int axis = 0; axis < 3; axis++) {
        flow_case.lattice.size[axis] = 1 + choose(&input, MOST_LENGTH);
        nodes *= flow_case.lattice.size[axis];
    }
    const hid_t written = H5Fcreate(path.text, H5F_ACC_EXCL, H5P_DEFAULT, H5P_DEFAULT);
    const int velocities = write_dataset(written, "velocity", &input);
    const bool has_pressure = choose(&input, 2);
    const int pressures = has_pressure ? write_dataset(written, "pressure", &input) : nodes;
    require(H5Fclose(written) >= 0);

    kc_error error;
    kc_field_file *file = NULL;
    const kc_status status = kc_field_file_open(&flow_case, &file, &error);
    unlink(path.text);
    if (status == KC_OK) {
        require(velocities == 3 * nodes && pressures == nodes);
        read_planes(file, flow_case.lattice.size, has_pressure);
    } else {
        require(status == KC_BAD_INPUT);
    }
    kc_field_file_close(file);
    return 0;
}
