// How this copy of kclbm was built, for --version and for every report.
#ifndef KC_SOLVER_INSTALL_BUILD_INFO_H
#define KC_SOLVER_INSTALL_BUILD_INFO_H

typedef struct {
    const char *version;
    const char *compiler;
    const char *flags;
    const char *cuda;        // nvcc's version, or "none"
    const char *mpi;         // the MPI standard's version, or "none"
    const char *data_folder; // holds cases/ and data/; relative to the prefix unless absolute
} kc_build_info;

extern const kc_build_info kc_build;

#endif
