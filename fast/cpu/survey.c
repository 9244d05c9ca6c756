#include "fast/cpu/survey.h"

#include <string.h>

#include "fast/cpu/exchange.h"
#include "fast/cpu/sweep.h"

size_t kc_column_sum_bytes(const kc_layout *layout) {
    return (size_t)layout->columns * KC_SUM_COUNT * (size_t)layout->lanes * sizeof(double);
}

// Each thread holds the six planes on a seam between its tiles, and seven rows of a tile's planes.
size_t kc_cpu_survey_slots(const kc_engine *engine) {
    const size_t ny = (size_t)engine->layout.ny, nz = (size_t)engine->layout.nz;
    const size_t threads = (size_t)engine->threads;
    const size_t held = threads * (2 * KC_HALO * ny + KC_STENCIL * (KC_SURVEY_TILE + KC_STENCIL));
    const size_t ghosts = engine->ring ? 2 * KC_HALO * ny : 0;
    return (held < ny * nz ? held : ny * nz) + ghosts;
}

// Marching along y visits the nodes of each column in the order in which they must be summed.
static kc_plan_request survey_request(const kc_engine *engine, int z, int planes, uint8_t depth) {
    return (kc_plan_request){.ny = engine->layout.ny,
                             .nz = engine->layout.nz,
                             .z_begin = z,
                             .z_count = planes,
                             .threads = engine->threads,
                             .tile = depth ? KC_SURVEY_TILE : 1,
                             .march = KC_MARCH_ALONG_Y,
                             .ghosts = engine->ring != NULL,
                             .reach = {{{depth, depth}, {depth, depth}}}};
}

kc_status kc_cpu_plan_survey(kc_engine *engine, kc_error *error) {
    kc_plan_request request = survey_request(engine, 0, engine->layout.nz, KC_HALO);
    request.whole_planes = true;
    KC_TRY(kc_prepare_plan(engine, &request, &engine->survey, error));
    engine->sums = kc_pages_allocate((size_t)engine->survey.threads * KC_SURVEY_TILE *
                                     kc_column_sum_bytes(&engine->layout));
    if (!engine->sums.start) {
        return KC_FAIL(error, KC_ENVIRONMENT, "out of memory for the diagnostics' sums");
    }
    return KC_OK;
}

static kc_plane_sums add_columns(const kc_engine *engine, const double *column_sums) {
    const size_t lanes = (size_t)engine->layout.lanes;
    kc_plane_sums plane = {{0}};
    for (int x = 0; x < engine->layout.nx; x++) {
        const kc_seat seat = engine->geometry.seats[x];
        for (size_t s = 0; s < KC_SUM_COUNT; s++) {
            plane.sum[s] +=
                column_sums[((size_t)seat.column * KC_SUM_COUNT + s) * lanes + seat.lane];
        }
    }
    return plane;
}

static void measure_row(const kc_engine *engine, const kc_row *row, int thread, void *context) {
    const size_t ny = (size_t)engine->layout.ny, y = row->index % ny, z = row->index / ny;
    const size_t bytes = kc_column_sum_bytes(&engine->layout);
    const size_t place = (size_t)thread * KC_SURVEY_TILE + z % KC_SURVEY_TILE;
    const kc_diagnostics_target target = {.column_sums =
                                              (double *)(engine->sums.start + place * bytes),
                                          .field_count = KC_FIELD_COUNT};
    if (y == 0) {
        memset(target.column_sums, 0, bytes);
    }
    engine->kernels.vector->diagnose(engine, row, &target);
    if (y == ny - 1) {
        ((kc_plane_sums *)context)[z] = add_columns(engine, target.column_sums);
    }
}

kc_status kc_cpu_measure(kc_engine *engine, kc_plane_sums *sums, kc_error *error) {
    (void)error;
    if (engine->ring) {
        kc_begin_velocity_exchange(engine, KC_HALO);
        kc_finish_velocity_exchange(engine, KC_HALO);
    }
    kc_sweep_phase(engine, &(kc_sweep){&engine->survey, KC_HALO, measure_row, sums}, 0);
    return KC_OK;
}

typedef struct {
    double *fields;
    size_t first_plane;
    int field_count;
} field_request;

static void read_row_fields(const kc_engine *engine, const kc_row *row, int thread, void *context) {
    (void)thread;
    const field_request *request = context;
    const size_t ny = (size_t)engine->layout.ny, y = row->index % ny;
    const size_t plane = row->index / ny - request->first_plane;
    const size_t start =
        (plane * (size_t)request->field_count * ny + y) * (size_t)engine->layout.nx;
    const kc_diagnostics_target target = {NULL, request->fields + start, request->field_count};
    engine->kernels.vector->diagnose(engine, row, &target);
}

kc_status kc_cpu_read_fields(kc_engine *engine, int z, int planes, int field_count, double *fields,
                             kc_error *error) {
    const uint8_t depth = field_count > KC_MOMENT_FIELD_COUNT ? KC_HALO : 0;
    const kc_plan_request request = survey_request(engine, z, planes, depth);
    kc_plan plan;
    KC_TRY(kc_prepare_plan(engine, &request, &plan, error));
    field_request destination = {fields, (size_t)z, field_count};
    kc_sweep_phase(engine, &(kc_sweep){&plan, depth, read_row_fields, &destination}, 0);
    kc_plan_free(&plan);
    return KC_OK;
}
