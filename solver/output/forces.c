#include "solver/output/forces.h"

#include <fftw3.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    FEWEST_ROWS_FOR_FREQUENCY = 8,
    PADDING = 8 // interpolates the periodogram
};

// A lift that swings by less than this part of the mean force is round-off, not shedding.
static const double faintest_lift = 1e-4;

static void add_links(const kc_problem *problem, const double *momentum, double (*forces)[3]) {
    for (size_t k = 0; k < problem->link_count; k++) {
        const kc_link *link = &problem->links[k];
        for (int a = 0; a < 3; a++) {
            forces[link->body][a] += kc_xi(link->population, a) * momentum[k];
        }
    }
}

kc_status kc_measure_forces(const kc_simulation *simulation, double forces[KC_MAX_BOUNDARIES][3],
                            kc_error *error) {
    const size_t bytes = KC_MAX_BOUNDARIES * sizeof *forces;
    double *momentum = calloc(simulation->problem.link_count + 1, sizeof *momentum);
    kc_status status =
        momentum ? simulation->backend->read_link_momentum(simulation->engine, momentum, error)
                 : KC_FAIL(error, KC_ENVIRONMENT, "no memory for the forces");
    status = kc_ranks_agree(simulation->ranks, status, error);
    if (status == KC_OK) {
        memset(forces, 0, bytes);
        kc_relay_begin(simulation->ranks, forces, bytes);
        add_links(&simulation->problem, momentum, forces);
        kc_relay_end(simulation->ranks, forces, bytes);
    }
    free(momentum);
    return status;
}

typedef struct {
    const double *first;
    size_t rows, columns;
} window;

static double at(const window *w, size_t row, size_t column) {
    return w->first[row * w->columns + column];
}

// The rows need not be evenly spaced: the last is not, nor are those of a leg with another stride.
static void resample_lift(const window *w, const kc_force_summary *summary, double *signal) {
    size_t row = 0;
    for (size_t k = 0; k < w->rows; k++) {
        const double phase = (double)k / (double)(w->rows - 1);
        const double t = summary->from + phase * (summary->to - summary->from);
        while (row + 2 < w->rows && at(w, row + 1, KC_FORCE_T) < t) {
            row++;
        }
        const double before = at(w, row, KC_FORCE_T);
        const double part = (t - before) / (at(w, row + 1, KC_FORCE_T) - before);
        const double lift =
            (1 - part) * at(w, row, KC_FORCE_CL) + part * at(w, row + 1, KC_FORCE_CL);
        signal[k] = (lift - summary->cl_mean) * (1 - cos(2 * M_PI * phase)); // Hann window
    }
}

static double magnitude(const double mode[2]) {
    return hypot(mode[0], mode[1]);
}

// The index of the largest, refined by a parabola through its neighbours.
static double peak_of(fftw_complex *modes, size_t count) {
    size_t peak = 1;
    for (size_t k = 2; k + 1 < count; k++) {
        peak = magnitude(modes[k]) > magnitude(modes[peak]) ? k : peak;
    }
    const double below = magnitude(modes[peak - 1]);
    const double above = magnitude(modes[peak + 1]);
    const double curvature = 2 * magnitude(modes[peak]) - below - above;
    return (double)peak + (curvature > 0 ? fmax(-1, (above - below) / (2 * curvature)) : 0);
}

static kc_status find_strouhal(const window *w, kc_force_summary *summary, kc_error *error) {
    size_t length = 1;
    while (length < PADDING * w->rows) {
        length *= 2;
    }
    double *signal = fftw_alloc_real(length + 2);
    fftw_complex *modes = (fftw_complex *)signal;
    fftw_plan plan =
        signal ? fftw_plan_dft_r2c_1d((int)length, signal, modes, FFTW_ESTIMATE) : NULL;
    if (!plan) {
        fftw_free(signal);
        return KC_FAIL(error, KC_ENVIRONMENT, "no memory for the spectrum of the lift");
    }
    memset(signal, 0, (length + 2) * sizeof *signal);
    resample_lift(w, summary, signal);
    fftw_execute(plan);
    const double periods = peak_of(modes, length / 2 + 1) * (double)(w->rows - 1) / (double)length;
    if (periods >= 2) {
        summary->strouhal = periods / (summary->to - summary->from);
    }
    fftw_destroy_plan(plan);
    fftw_free(signal);
    return KC_OK;
}

static void take_moments(const window *w, kc_force_summary *summary) {
    double drag = 0;
    double lift = 0;
    for (size_t row = 0; row < w->rows; row++) {
        drag += at(w, row, KC_FORCE_CD);
        lift += at(w, row, KC_FORCE_CL);
        summary->cd_max = fmax(summary->cd_max, at(w, row, KC_FORCE_CD));
        summary->cl_max = fmax(summary->cl_max, at(w, row, KC_FORCE_CL));
    }
    summary->cd_mean = drag / (double)w->rows;
    summary->cl_mean = lift / (double)w->rows;
    double squares = 0;
    for (size_t row = 0; row < w->rows; row++) {
        squares += pow(at(w, row, KC_FORCE_CL) - summary->cl_mean, 2);
    }
    summary->cl_rms = sqrt(squares / (double)w->rows);
    summary->from = at(w, 0, KC_FORCE_T);
    summary->to = at(w, w->rows - 1, KC_FORCE_T);
}

kc_status kc_summarise_force(const kc_log *log, int64_t first_step, int64_t last_step,
                             kc_force_summary *summary, kc_error *error) {
    *summary = (kc_force_summary){NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    window w = {.columns = log->columns};
    for (size_t k = 0; k < log->rows; k++) {
        const double *row = &log->values[k * log->columns];
        if (row[0] >= (double)first_step && row[0] <= (double)last_step) {
            w.first = w.first ? w.first : row;
            w.rows++;
        }
    }
    if (!w.first) {
        return KC_OK;
    }
    take_moments(&w, summary);
    const bool swings = summary->cl_rms > faintest_lift * hypot(summary->cd_mean, summary->cl_mean);
    return swings && w.rows >= FEWEST_ROWS_FOR_FREQUENCY ? find_strouhal(&w, summary, error)
                                                         : KC_OK;
}
