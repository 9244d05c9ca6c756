// What the oracle and the fast backends all implement. Planes are counted within the slab.
#ifndef KC_COMMON_BACKEND_H
#define KC_COMMON_BACKEND_H

#include "common/error.h"
#include "common/lattice.h"
#include "common/precision.h"
#include "common/problem.h"

typedef enum {
    KC_ISA_AUTO,
    KC_ISA_AVX512,
    KC_ISA_AVX2,
    KC_ISA_GENERIC
} kc_isa;

// The order in which cuda-host runs blocks, and the threads of a block between barriers.
typedef enum {
    KC_SCHEDULE_FORWARD,
    KC_SCHEDULE_REVERSE,
    KC_SCHEDULE_RANDOM
} kc_schedule;

// The ranks form a ring along z, whether or not z is periodic. Buffers are host memory, and calls
// come from the thread that called the backend.
typedef struct {
    void *context;
    // Starts sending send[0] to the rank below and send[1] to the rank above, and receiving
    // receive[0] from below and receive[1] from above. One exchange is under way at a time.
    void (*begin_exchange)(void *context, const void *const send[2], void *const receive[2],
                           size_t bytes);
    void (*finish_exchange)(void *context);
    void (*sum)(void *context, int64_t *values, int count); // in place, over all ranks
} kc_ring;

// All zero is a valid choice.
typedef struct {
    kc_precision precision; // the oracle always works in double
    kc_isa isa;
    int threads; // 0: OpenMP's default
    int device;  // taken modulo the number of devices, so a rank may pass its place on its host
    kc_schedule schedule;
    uint64_t schedule_seed;
    bool always_passes;  // the CPU interleaves steps however small the grid, and row by row
    const kc_ring *ring; // NULL on a single rank
} kc_backend_options;

// One node before its collision.
typedef struct {
    double viscosity;
    double gradient[3][3]; // [a][b] = ∂u_b/∂x_a
    double f[KC_Q];        // whole populations
} kc_node_input;

typedef enum {
    KC_FIELD_DENSITY,
    KC_FIELD_VELOCITY_X,
    KC_FIELD_VELOCITY_Y,
    KC_FIELD_VELOCITY_Z,
    KC_FIELD_VORTICITY_X,
    KC_FIELD_VORTICITY_Y,
    KC_FIELD_VORTICITY_Z,
    KC_FIELD_Q_CRITERION,
    KC_FIELD_K_SGS,
    KC_FIELD_EDDY_VISCOSITY,
    KC_FIELD_CLIPPED,
    KC_FIELD_COUNT,
    KC_MOMENT_FIELD_COUNT = KC_FIELD_VORTICITY_X // these need no neighbours, and cost far less
} kc_field;

// Sums over the nodes of a plane that are not solid.
typedef enum {
    KC_SUM_NODES,
    KC_SUM_EXCESS_DENSITY, // ρ − 1
    KC_SUM_ENERGY,         // ρ u² / 2
    KC_SUM_ENSTROPHY,      // ω² / 2
    KC_SUM_STRAIN,         // S:S
    KC_SUM_EDDY_VISCOSITY,
    KC_SUM_CLIPPED,
    KC_SUM_UNPHYSICAL, // nodes that fail 0 < ρ < KC_DENSITY_LIMIT and u² < 1, as a NaN does
    KC_SUM_COUNT
} kc_sum;

#define KC_DENSITY_LIMIT 10.0

typedef struct {
    double sum[KC_SUM_COUNT];
} kc_plane_sums;

typedef struct {
    size_t host_bytes, device_bytes;
} kc_memory_need;

typedef struct kc_engine kc_engine; // a backend's state for one problem

// Calls marked "collective" are made by all ranks together.
typedef struct {
    const char *name;

    // Whether it can run here with these options. Describes what it would run on, such as
    // "avx512" or the device's name.
    kc_status (*probe)(const kc_backend_options *options, char *hardware, size_t hardware_size,
                       kc_error *error);
    // Allocates nothing. May be asked before the geometry is built, and then leaves it out.
    kc_memory_need (*memory_need)(const kc_problem *problem, const kc_backend_options *options);
    // Independent collisions with the sweep's arithmetic; `post` gets whole populations.
    kc_status (*collide)(const kc_backend_options *options, const kc_closure *closure,
                         const kc_node_input *nodes, size_t count, double (*post)[KC_Q],
                         kc_error *error);

    // The problem, its arrays and the ring must outlive the engine. The fluid starts at rest.
    kc_status (*create)(const kc_problem *problem, const kc_backend_options *options,
                        kc_engine **engine, kc_error *error);
    void (*destroy)(kc_engine *engine); // accepts NULL

    // The state is the streamed populations as deviations f − w, [y][x][i], and four numbers
    // (ρ − 1, u) per entry of boundary_nodes, zero except at outlets. Reading is exact in every
    // precision, so writing back what was read continues bit for bit.
    kc_status (*read_plane)(kc_engine *engine, int z, double *deviations, kc_error *error);
    kc_status (*write_plane)(kc_engine *engine, int z, const double *deviations, kc_error *error);
    kc_status (*read_outlets)(kc_engine *engine, double (*state)[4], kc_error *error);
    // Collective; must follow create and any write_plane before the state is used. With a NULL
    // state the outlets start from their donors' density and velocity.
    kc_status (*commit)(kc_engine *engine, const double (*outlet_state)[4], kc_error *error);

    // Takes up what now stands in the problem: the velocities of boundary nodes and links, the
    // densities that they aim at, and the acceleration.
    kc_status (*update_velocities)(kc_engine *engine, kc_error *error);
    // Collective. Returns when the steps are done.
    kc_status (*advance)(kc_engine *engine, int64_t steps, kc_error *error);
    // Per link, (f_i − w_i) leaving plus (f_opposite − w_i) returning in the last step: times ξ_i,
    // the force on the body without the ambient pressure. Zero before the first step.
    kc_status (*read_link_momentum)(kc_engine *engine, double *momentum, kc_error *error);

    // Collective. Fills one entry per plane of the slab; the order of summation is fixed.
    kc_status (*measure)(kc_engine *engine, kc_plane_sums *sums, kc_error *error);
    // Fills fields[z][field][y][x] for `planes` planes, with KC_MOMENT_FIELD_COUNT or
    // KC_FIELD_COUNT fields. The latter needs `measure` to have run on the present state, and is
    // cheaper per plane for several planes at once.
    kc_status (*read_fields)(kc_engine *engine, int z, int planes, int field_count, double *fields,
                             kc_error *error);

    // Measures bytes read plus bytes written per second, over an array too large for any cache.
    // NULL where speed is not the point.
    kc_status (*bandwidth)(const kc_backend_options *options, double *bytes_per_second,
                           kc_error *error);
} kc_backend;

#endif
