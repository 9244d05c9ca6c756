// A transform of the whole field would add a fifth to a run's memory. So each pass takes one
// velocity component and one band of k_y: the planes are transformed, the band's rows are dealt out
// to the ranks, and each finishes its rows along z.
#include "solver/output/spectrum.h"

#include <fftw3.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/output/files.h"

enum {
    BANDS = 3
};

static const double parseval_tolerance = 1e-10;
static const double underflow = 1e-280; // a flow that has decayed this far has no digits left

typedef struct {
    const kc_simulation *simulation;
    int nx, ny, nz;
    size_t kx_count; // the length of a row: the other half follows by symmetry
    int longest, shells;
    int component, band_first, band_rows;

    double *plane;             // [y][x]
    fftw_complex *transformed; // [k_y][k_x]
    fftw_complex *band;        // this rank's rows: [z][row][k_x]
    fftw_complex *column;      // one of them: [z][k_x]
    fftw_plan plane_plan, column_plan;
    int *layout;                        // four arrays with an entry per rank
    double *row_shells;                 // [row][shell]
    double *energy;                     // per shell
    double *plane_squares, sum_squares; // of the velocity, for Parseval's identity
} transform;

static size_t most_own_rows(const kc_problem *problem, int rank_count) {
    return (size_t)kc_share_count(kc_share_count(problem->size[1], 0, BANDS), 0, rank_count);
}

size_t kc_spectrum_bytes(const kc_problem *problem, int rank_count) {
    const size_t rows = (most_own_rows(problem, rank_count) + 1) * (size_t)problem->size[2] +
                        2 * (size_t)problem->size[1];
    return rows * (size_t)(problem->size[0] / 2 + 1) * sizeof(fftw_complex);
}

// In units of the smallest wavenumber of the box, which is the width of a shell.
static double wavenumber(const transform *t, int index, int size) {
    return (double)(index <= size / 2 ? index : size - index) * t->longest / size;
}

static int shell_of(double kx, double ky, double kz) {
    return (int)(sqrt(kx * kx + ky * ky + kz * kz) + 0.5);
}

static kc_status set_up(transform *t, kc_error *error) {
    const kc_problem *problem = &t->simulation->problem;
    const int rank_count = kc_rank_count(t->simulation->ranks);
    const size_t rows = most_own_rows(problem, rank_count);
    t->nx = problem->size[0];
    t->ny = problem->size[1];
    t->nz = problem->size[2];
    t->kx_count = (size_t)t->nx / 2 + 1;
    t->longest = (int)fmax(t->nx, fmax(t->ny, t->nz));
    t->shells = 1 + shell_of(wavenumber(t, t->nx / 2, t->nx), wavenumber(t, t->ny / 2, t->ny),
                             wavenumber(t, t->nz / 2, t->nz));
    t->plane = fftw_alloc_real(kc_plane_nodes(problem));
    t->transformed = fftw_alloc_complex((size_t)t->ny * t->kx_count);
    t->band = fftw_alloc_complex((size_t)t->nz * rows * t->kx_count);
    t->column = fftw_alloc_complex((size_t)t->nz * t->kx_count);
    t->layout = calloc(4 * (size_t)rank_count, sizeof *t->layout);
    t->row_shells = calloc(rows * (size_t)t->shells, sizeof(double));
    t->energy = calloc((size_t)t->shells, sizeof(double));
    t->plane_squares = calloc((size_t)problem->z_count, sizeof(double));
    if (t->plane && t->transformed && t->band && t->column && t->layout && t->row_shells &&
        t->energy && t->plane_squares) {
        // Estimated plans are the same on every rank and in every run; measured ones are not.
        const int stride = (int)t->kx_count;
        t->plane_plan = fftw_plan_dft_r2c_2d(t->ny, t->nx, t->plane, t->transformed, FFTW_ESTIMATE);
        t->column_plan =
            fftw_plan_many_dft(1, &t->nz, stride, t->column, NULL, stride, 1, t->column, NULL,
                               stride, 1, FFTW_FORWARD, FFTW_ESTIMATE);
    }
    if (!t->plane_plan || !t->column_plan) {
        return KC_FAIL(error, KC_ENVIRONMENT, "no memory for the spectrum");
    }
    return KC_OK;
}

static void tear_down(transform *t) {
    fftw_destroy_plan(t->plane_plan);
    fftw_destroy_plan(t->column_plan);
    fftw_free(t->plane);
    fftw_free(t->transformed);
    fftw_free(t->band);
    fftw_free(t->column);
    free(t->layout);
    free(t->row_shells);
    free(t->energy);
    free(t->plane_squares);
}

static kc_status transform_plane(void *context, int z, const double *fields, kc_error *error) {
    (void)error;
    transform *t = context;
    const size_t nodes = kc_plane_nodes(&t->simulation->problem);
    memcpy(t->plane, fields + (size_t)(KC_FIELD_VELOCITY_X + t->component) * nodes,
           nodes * sizeof *t->plane);
    for (size_t node = 0; t->band_first == 0 && node < nodes; node++) {
        t->plane_squares[z] += t->plane[node] * t->plane[node];
    }
    fftw_execute(t->plane_plan);
    return KC_OK;
}

// Every rank that has a plane z in its slab hands out that plane's rows.
static void deal_rows(const transform *t, int z) {
    const kc_ranks *ranks = t->simulation->ranks;
    const int count = kc_rank_count(ranks);
    const int own_rows = kc_share_count(t->band_rows, kc_rank(ranks), count);
    int *send_first = t->layout;
    int *send_count = send_first + count;
    int *receive_first = send_count + count;
    int *receive_count = receive_first + count;
    for (int rank = 0; rank < count; rank++) {
        send_first[rank] = t->band_first + kc_share_begin(t->band_rows, rank, count);
        send_count[rank] =
            z < t->simulation->problem.z_count ? kc_share_count(t->band_rows, rank, count) : 0;
        receive_first[rank] = (kc_share_begin(t->nz, rank, count) + z) * own_rows;
        receive_count[rank] = z < kc_share_count(t->nz, rank, count) ? own_rows : 0;
    }
    kc_ranks_trade_rows(ranks, t->kx_count * sizeof(fftw_complex), t->transformed,
                        (kc_row_layout){send_first, send_count}, t->band,
                        (kc_row_layout){receive_first, receive_count});
}

static void bin_column(const transform *t, int ky_index, double *shells) {
    const double ky = wavenumber(t, ky_index, t->ny);
    memset(shells, 0, (size_t)t->shells * sizeof *shells);
    for (int z = 0; z < t->nz; z++) {
        const double kz = wavenumber(t, z, t->nz);
        for (int x = 0; x < (int)t->kx_count; x++) {
            const double *mode = t->column[(size_t)z * t->kx_count + (size_t)x];
            const double copies = x == 0 || 2 * x == t->nx ? 1 : 2;
            shells[shell_of(wavenumber(t, x, t->nx), ky, kz)] +=
                copies * (mode[0] * mode[0] + mode[1] * mode[1]);
        }
    }
}

static void finish_rows(const transform *t) {
    const kc_ranks *ranks = t->simulation->ranks;
    const int first = kc_share_begin(t->band_rows, kc_rank(ranks), kc_rank_count(ranks));
    const size_t rows = (size_t)kc_share_count(t->band_rows, kc_rank(ranks), kc_rank_count(ranks));
    const size_t shells = (size_t)t->shells;
    for (size_t row = 0; row < rows; row++) {
        for (size_t z = 0; z < (size_t)t->nz; z++) {
            memcpy(t->column + z * t->kx_count, t->band + (z * rows + row) * t->kx_count,
                   t->kx_count * sizeof(fftw_complex));
        }
        fftw_execute(t->column_plan);
        bin_column(t, t->band_first + first + (int)row, t->row_shells + row * shells);
    }
    kc_relay_begin(ranks, t->energy, shells * sizeof(double));
    for (size_t k = 0; k < rows * shells; k++) {
        t->energy[k % shells] += t->row_shells[k];
    }
    kc_relay_end(ranks, t->energy, shells * sizeof(double));
}

static kc_status make_pass(transform *t, kc_error *error) {
    const kc_simulation *simulation = t->simulation;
    kc_status status = KC_OK;
    for (int z = 0; z < kc_share_count(t->nz, 0, kc_rank_count(simulation->ranks)); z++) {
        if (status == KC_OK && z < simulation->problem.z_count) {
            status = kc_simulation_visit(simulation, z, 1, KC_MOMENT_FIELD_COUNT, transform_plane,
                                         t, error);
        }
        deal_rows(t, z);
    }
    KC_TRY(kc_ranks_agree(simulation->ranks, status, error));
    finish_rows(t);
    return KC_OK;
}

// Turns the sums into each shell's part of the mean of u²/2, and checks them against the nodes.
static kc_status normalise(transform *t, kc_error *error) {
    const kc_simulation *simulation = t->simulation;
    const double nodes = (double)t->nx * t->ny * t->nz;
    kc_relay_begin(simulation->ranks, &t->sum_squares, sizeof t->sum_squares);
    for (int z = 0; z < simulation->problem.z_count; z++) {
        t->sum_squares += t->plane_squares[z];
    }
    kc_relay_end(simulation->ranks, &t->sum_squares, sizeof t->sum_squares);
    const double expected = t->sum_squares / (2 * nodes);
    double total = 0;
    for (int shell = 0; shell < t->shells; shell++) {
        t->energy[shell] /= 2 * nodes * nodes;
        total += t->energy[shell];
    }
    if (!(fabs(total - expected) <= parseval_tolerance * expected + underflow)) {
        return KC_FAIL(
            error, KC_CHECK_FAILED,
            "the spectrum fails Parseval's identity: its shells hold %.15g, the nodes %.15g", total,
            expected);
    }
    return KC_OK;
}

static kc_status write_shells(const transform *t, const char *path, kc_error *error) {
    const kc_case *flow_case = t->simulation->flow_case;
    const double width = 2 * M_PI / (t->longest * flow_case->to_case.length);
    const double scale = flow_case->to_case.velocity * flow_case->to_case.velocity / width;
    FILE *file = NULL;
    KC_TRY(kc_draft_open(path, &file, error));
    fputs("t,k,energy\n", file);
    for (int shell = 0; shell < t->shells; shell++) {
        const double row[] = {kc_time_of(flow_case, t->simulation->step), shell * width,
                              t->energy[shell] * scale};
        kc_write_row(file, row, sizeof row / sizeof row[0]);
    }
    return kc_draft_close(path, file, error);
}

static kc_status transform_and_write(transform *t, const char *path, kc_error *error) {
    const kc_ranks *ranks = t->simulation->ranks;
    KC_TRY(kc_ranks_agree(ranks, set_up(t, error), error));
    for (t->component = 0; t->component < 3; t->component++) {
        for (int band = 0; band < BANDS; band++) {
            t->band_first = kc_share_begin(t->ny, band, BANDS);
            t->band_rows = kc_share_count(t->ny, band, BANDS);
            KC_TRY(make_pass(t, error));
        }
    }
    KC_TRY(normalise(t, error));
    return kc_ranks_agree(ranks, kc_rank(ranks) == 0 ? write_shells(t, path, error) : KC_OK, error);
}

kc_status kc_spectrum_write(const kc_simulation *simulation, const char *path, kc_error *error) {
    transform t = {.simulation = simulation};
    const kc_status status = transform_and_write(&t, path, error);
    tear_down(&t);
    return status;
}
