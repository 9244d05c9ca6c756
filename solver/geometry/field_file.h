// An initial field in an HDF5 file: one of our own field files, or plain datasets.
#ifndef KC_SOLVER_GEOMETRY_FIELD_FILE_H
#define KC_SOLVER_GEOMETRY_FIELD_FILE_H

#include "solver/case/case.h"

typedef struct kc_field_file kc_field_file;

// Call kc_field_file_close even after a failure.
kc_status kc_field_file_open(const kc_case *flow_case, kc_field_file **file, kc_error *error);
void kc_field_file_close(kc_field_file *file); // accepts NULL

// Plane z of the box, in case units: velocity[y][x][axis] and pressure[y][x]. The pressure is left
// as it is if the file has neither pressure nor density.
kc_status kc_field_file_read(kc_field_file *file, int z, double *velocity, double *pressure,
                             kc_error *error);

#endif
