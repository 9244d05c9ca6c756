// Plays plans through, and checks that every task finds its neighbours' moments as they were before
// the step, whatever the order of the threads.
#include <stdlib.h>

#include "fast/cpu/plan.h"
#include "tests/support/test.h"

enum {
    MOST_ROWS = 1024,
    MOST_SLOTS = 4096,
    GHOST = -2
};

typedef struct {
    const kc_plan_request *request;
    int row_in_slot[MOST_SLOTS];
    int visits[MOST_ROWS];
} rehearsal;

static int row_number(const kc_plan_request *request, int y, int z) {
    if (request->ghosts && (z < 0 || z >= request->nz)) {
        return GHOST;
    }
    return (z + 3 * request->nz) % request->nz * request->ny + (y + 3 * request->ny) % request->ny;
}

static void play_load(rehearsal *r, const kc_load *load) {
    const int row = row_number(r->request, load->row.y, load->row.z);
    ck_assert_msg(!r->request->in_place || !r->visits[row], "row %d was loaded too late", row);
    r->row_in_slot[load->slot] = row;
}

static void play_task(rehearsal *r, const kc_task *task, int phase) {
    const kc_plan_request *request = r->request;
    for (int axis = 0; axis < 2; axis++) {
        const uint8_t *depth = request->reach.depth[axis];
        for (int offset = -depth[0]; offset <= depth[1]; offset++) {
            const int row = row_number(request, task->row.y + (axis ? 0 : offset),
                                       task->row.z + (axis ? offset : 0));
            if (r->row_in_slot[task->slot[axis][KC_HALO + offset]] != row ||
                (row == GHOST && request->in_place && phase != 1)) {
                ck_abort_msg("row (%d, %d) reads the wrong slot", task->row.y, task->row.z);
            }
        }
    }
    r->visits[row_number(request, task->row.y, task->row.z)]++;
}

static void play(const kc_plan_request *request, bool backwards) {
    kc_plan plan;
    kc_error error;
    KC_ASSERT_OK(kc_plan_make(request, &plan, &error), &error);
    ck_assert_int_le(plan.threads, request->threads);
    ck_assert_int_le(plan.slot_count, MOST_SLOTS);
    rehearsal r = {.request = request};
    for (int slot = 0; slot < MOST_SLOTS; slot++) {
        r.row_in_slot[slot] = request->ghosts && slot < 2 * KC_HALO * request->ny ? GHOST : -1;
    }
    for (size_t k = 0; k < plan.early_count; k++) {
        play_load(&r, &plan.early[k]);
    }
    for (int turn = 0; turn < KC_PHASES * plan.threads; turn++) {
        const int phase = turn / plan.threads, thread = turn % plan.threads;
        const kc_route *route = &plan.routes[backwards ? plan.threads - 1 - thread : thread];
        const kc_load *load = route->loads + route->first_load[phase];
        for (size_t k = route->first_task[phase]; k < route->first_task[phase + 1]; k++) {
            for (int l = 0; l < route->tasks[k].loads; l++) {
                play_load(&r, load++);
            }
            play_task(&r, &route->tasks[k], phase);
        }
    }
    int visited_once = 0;
    for (int row = 0; row < request->ny * request->nz; row++) {
        visited_once += r.visits[row] == 1;
    }
    ck_assert_int_eq(visited_once, request->ny * request->nz);
    kc_plan_free(&plan);
}

START_TEST(every_task_reads_old_moments) {
    static const int sizes[][2] = {{1, 1}, {1, 7}, {9, 1}, {2, 3}, {5, 4}, {17, 19}};
    static const int threads[] = {1, 2, 3, 6, 64};
    for (int k = 0; k < 6 * 5 * 4 * 2 * 2; k++) {
        const int *size = sizes[k % 6];
        const uint8_t depth = (uint8_t)(k / 30 % 4);
        const bool in_place = k / 120 % 2, ghosts = k / 240;
        if (ghosts && size[1] < KC_HALO) {
            continue;
        }
        kc_plan_request request = {.ny = size[0],
                                   .nz = size[1],
                                   .z_count = size[1],
                                   .threads = in_place ? threads[k / 6 % 5] : 1 + k / 6 % 5,
                                   .tile = 4,
                                   .march = in_place ? KC_MARCH_ALONG_Z : KC_MARCH_ALONG_Y,
                                   .in_place = in_place,
                                   .ghosts = ghosts,
                                   .ghost_depth = in_place && ghosts ? depth : 0,
                                   .reach = {{{depth, depth}, {depth, depth}}}};
        play(&request, false);
        play(&request, true);
        if (in_place) {
            request.march = KC_MARCH_DIAGONALLY;
            play(&request, false);
            play(&request, true);
        }
    }
}
END_TEST

static kc_plan plan_of_cube(int n, int tile, kc_march march) {
    const kc_plan_request request = {.ny = n,
                                     .nz = n,
                                     .z_count = n,
                                     .threads = 1,
                                     .tile = tile,
                                     .march = march,
                                     .in_place = true,
                                     .reach = {{{1, 1}, {1, 1}}}};
    kc_plan plan;
    kc_error error;
    KC_ASSERT_OK(kc_plan_make(&request, &plan, &error), &error);
    return plan;
}

START_TEST(a_step_holds_a_few_planes_and_loads_each_row_once) {
    kc_plan plan = plan_of_cube(64, 8, KC_MARCH_ALONG_Z);
    ck_assert_int_eq(plan.routes[0].first_load[KC_PHASES], 64 * 64);
    // Two rows per plane on the wrap in y and two on the seam between tiles, and a tile's window.
    ck_assert_int_le(plan.slot_count, 4 * 64 + 5 * (8 + 2));
    kc_plan_free(&plan);
}
END_TEST

// Beyond the one fetch that every row needs.
static int rows_fetched_again(kc_march march) {
    kc_plan plan = plan_of_cube(128, 4, march);
    int fetches = 0;
    for (int k = 0; k < 128 * 128; k++) {
        fetches += plan.routes[0].tasks[k].fetches;
    }
    kc_plan_free(&plan);
    return fetches - 128 * 128;
}

START_TEST(diagonal_strips_have_half_the_seams_of_tiles) {
    ck_assert_double_eq_tol(rows_fetched_again(KC_MARCH_ALONG_Z) / (128.0 * 128), 1.0 / 4, 0.02);
    ck_assert_double_eq_tol(rows_fetched_again(KC_MARCH_DIAGONALLY) / (128.0 * 128), 1.0 / 8, 0.02);
}
END_TEST

Suite *kc_test_suite(void) {
    return kc_test_suite_of("cpu_plan",
                            (const TTest *[]){every_task_reads_old_moments,
                                              a_step_holds_a_few_planes_and_loads_each_row_once,
                                              diagonal_strips_have_half_the_seams_of_tiles, NULL});
}
