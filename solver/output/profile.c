#include "solver/output/profile.h"

#include <math.h>
#include <stdlib.h>

#include "solver/output/files.h"
#include "solver/output/sample.h"

static const char instant_columns[] = "s,x,y,z,density,ux,uy,uz,pressure";
static const char statistics_columns[] = ",mean_density,mean_ux,mean_uy,mean_uz,mean_pressure,"
                                         "uxux,uyuy,uzuz,uxuy,uxuz,uyuz,rms_ux,rms_uy,rms_uz";

enum {
    INSTANT_COLUMNS = 9
};

static void write_point(FILE *file, const kc_sample *p, const double from[3],
                        bool with_statistics) {
    const double *at = p->position;
    const double distance = hypot(hypot(at[0] - from[0], at[1] - from[1]), at[2] - from[2]);
    // clang-format off
    const double row[] = {
        distance, at[0], at[1], at[2],
        p->density, p->velocity[0], p->velocity[1], p->velocity[2], p->pressure,
        p->mean_density, p->mean_velocity[0], p->mean_velocity[1], p->mean_velocity[2], p->mean_pressure,
        p->stress[0], p->stress[1], p->stress[2], p->stress[3], p->stress[4], p->stress[5],
        sqrt(p->stress[0]), sqrt(p->stress[1]), sqrt(p->stress[2])};
    // clang-format on
    kc_write_row(file, row, with_statistics ? sizeof row / sizeof row[0] : INSTANT_COLUMNS);
}

static kc_status write_points(const kc_profile *profile, const kc_sample *points,
                              bool with_statistics, const char *path, kc_error *error) {
    FILE *file = NULL;
    KC_TRY(kc_draft_open(path, &file, error));
    fprintf(file, "%s%s\n", instant_columns, with_statistics ? statistics_columns : "");
    for (int k = 0; k < profile->points; k++) {
        write_point(file, &points[k], profile->from, with_statistics);
    }
    return kc_draft_close(path, file, error);
}

static kc_status sample_and_write(const kc_simulation *simulation, const kc_profile *profile,
                                  kc_sample *points, const char *path, kc_error *error) {
    const bool with_statistics = simulation->statistics.samples > 0;
    for (int k = 0; k < profile->points; k++) {
        for (int a = 0; a < 3; a++) {
            points[k].position[a] =
                profile->from[a] + (profile->to[a] - profile->from[a]) * k / (profile->points - 1);
        }
    }
    KC_TRY(kc_sample_points(simulation, points, (size_t)profile->points, profile->average,
                            with_statistics, error));
    const kc_status status = kc_rank(simulation->ranks) == 0
                                 ? write_points(profile, points, with_statistics, path, error)
                                 : KC_OK;
    return kc_ranks_agree(simulation->ranks, status, error);
}

kc_status kc_profile_write(const kc_simulation *simulation, const kc_profile *profile,
                           const char *path, kc_error *error) {
    kc_sample *points = calloc((size_t)profile->points, sizeof *points);
    kc_status status = points ? KC_OK : KC_FAIL(error, KC_ENVIRONMENT, "no memory for %s", path);
    status = kc_ranks_agree(simulation->ranks, status, error);
    if (status == KC_OK) {
        status = sample_and_write(simulation, profile, points, path, error);
    }
    free(points);
    return status;
}
