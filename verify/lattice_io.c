#include "verify/lattice_io.h"

kc_status kc_lattice_read(const kc_lattice *lattice, double (*deviations)[KC_Q], kc_error *error) {
    const size_t plane = kc_plane_nodes(lattice->problem);
    for (int z = 0; z < lattice->problem->z_count; z++) {
        double *first = (double *)(deviations + (size_t)z * plane);
        KC_TRY(lattice->backend->read_plane(lattice->engine, z, first, error));
    }
    return KC_OK;
}

kc_status kc_lattice_write(const kc_lattice *lattice, const double (*deviations)[KC_Q],
                           const double (*outlets)[4], kc_error *error) {
    const size_t plane = kc_plane_nodes(lattice->problem);
    for (int z = 0; z < lattice->problem->z_count; z++) {
        const double *first = (const double *)(deviations + (size_t)z * plane);
        KC_TRY(lattice->backend->write_plane(lattice->engine, z, first, error));
    }
    return lattice->backend->commit(lattice->engine, outlets, error);
}
