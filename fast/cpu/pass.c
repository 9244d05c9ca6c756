#include "fast/cpu/pass.h"

#include <stdlib.h>

#include "fast/cpu/order.h"

// Each array has an entry per row. The times are those of one step.
typedef struct {
    const kc_plan_request *request;
    kc_linked_rows linked;
    int *owner;
    int *collided;
    int *returned; // its links
    int *readable; // for the next step
    int *ready;    // to collide in the next step
} timetable;

static size_t row_beside(const timetable *t, kc_place row, int along_y, int along_z) {
    const int y = kc_wrapped(row.y + along_y, t->request->ny);
    return (size_t)kc_wrapped(row.z + along_z, t->request->nz) * (size_t)t->request->ny + (size_t)y;
}

static void delay(int *time, int until) {
    *time = *time > until ? *time : until;
}

// When the rows within `reach` have collided.
static int last_collision(const timetable *t, kc_place row, int reach) {
    const int owner = t->owner[row_beside(t, row, 0, 0)];
    int time = 0;
    for (int z = -reach; z <= reach; z++) {
        for (int y = -reach; y <= reach; y++) {
            const size_t other = row_beside(t, row, y, z);
            delay(&time, t->owner[other] == owner ? t->collided[other] : KC_AFTER_PASS);
        }
    }
    return time;
}

// A row that collides again overwrites its notes, so it waits for the links that read them.
static void wait_for_links(const timetable *t, kc_place row) {
    const size_t own = row_beside(t, row, 0, 0);
    const int reach = t->linked.reach;
    delay(&t->readable[own], last_collision(t, row, reach));
    t->returned[own] = t->readable[own];
    for (int z = -reach; z <= reach; z++) {
        for (int y = -reach; y <= reach; y++) {
            delay(&t->ready[row_beside(t, row, y, z)], t->returned[own]);
        }
    }
}

static void wait_for_stencil(const timetable *t, kc_place row) {
    const size_t own = row_beside(t, row, 0, 0);
    const kc_reach reach = kc_reach_of(t->request, row);
    for (int axis = 0; axis < 2; axis++) {
        for (int offset = -reach.depth[axis][0]; offset <= reach.depth[axis][1]; offset++) {
            const size_t other = row_beside(t, row, axis ? 0 : offset, axis ? offset : 0);
            delay(&t->ready[own],
                  t->owner[other] == t->owner[own] ? t->readable[other] : KC_AFTER_PASS);
        }
    }
}

static void find_times(const timetable *t, const kc_plan *before) {
    const int ny = t->request->ny, nz = t->request->nz;
    for (int thread = 0; thread < before->threads; thread++) {
        const kc_route *route = &before->routes[thread];
        for (size_t k = 0; k < route->first_task[KC_PHASES]; k++) {
            const size_t row = row_beside(t, route->tasks[k].row, 0, 0);
            t->owner[row] = thread;
            t->collided[row] = route->tasks[k].ready;
            t->ready[row] = 0;
        }
    }
    for (int row = 0; row < ny * nz; row++) {
        t->readable[row] = last_collision(t, (kc_place){row % ny, row / ny}, 1);
    }
    for (size_t k = 0; k < t->linked.count; k++) {
        wait_for_links(t, t->linked.rows[k]);
    }
    for (size_t k = 0; k < before->early_count; k++) { // the same rows in every step
        t->readable[row_beside(t, before->early[k].row, 0, 0)] = KC_AFTER_PASS;
    }
    for (int row = 0; row < ny * nz; row++) {
        wait_for_stencil(t, (kc_place){row % ny, row / ny});
    }
}

static int thread_that_returns(const timetable *t, size_t row, int threads) {
    return t->returned[row] == KC_AFTER_PASS ? threads : t->owner[row];
}

static bool list_returns(const timetable *t, int threads, kc_later_step *step) {
    size_t *first = step->first_return = calloc((size_t)threads + 2, sizeof *first);
    step->returns = calloc(t->linked.count + 1, sizeof *step->returns);
    if (!first || !step->returns) {
        return false;
    }
    for (size_t k = 0; k < t->linked.count; k++) {
        first[thread_that_returns(t, row_beside(t, t->linked.rows[k], 0, 0), threads)]++;
    }
    for (int thread = 0; thread <= threads; thread++) {
        first[thread + 1] += first[thread];
    }
    for (size_t k = 0; k < t->linked.count; k++) {
        const size_t row = row_beside(t, t->linked.rows[k], 0, 0);
        step->returns[--first[thread_that_returns(t, row, threads)]] =
            (kc_turn){t->linked.rows[k], t->returned[row], (int)k};
    }
    for (int thread = 0; thread <= threads; thread++) {
        kc_sort_turns(step->returns + first[thread], first[thread + 1] - first[thread]);
    }
    return true;
}

static bool plan_later_steps(const timetable *t, const kc_plan *before, kc_pass *pass) {
    for (kc_later_step *step = pass->later; step < pass->later + KC_LATER_STEPS; step++) {
        find_times(t, before);
        kc_plan_request request = *t->request;
        request.ready = t->ready;
        request.first_slot = before->slot_count;
        if (!list_returns(t, before->threads, step) ||
            kc_plan_make(&request, &step->plan, NULL) != KC_OK) {
            return false;
        }
        before = &step->plan;
    }
    return true;
}

kc_status kc_pass_make(const kc_plan_request *request, const kc_plan *first, kc_linked_rows linked,
                       kc_pass *pass, kc_error *error) {
    *pass = (kc_pass){.count = KC_LATER_STEPS};
    const size_t rows = (size_t)request->ny * (size_t)request->nz;
    int *table = calloc(5 * rows, sizeof *table);
    const bool made = table && plan_later_steps(&(timetable){request, linked, table, table + rows,
                                                             table + 2 * rows, table + 3 * rows,
                                                             table + 4 * rows},
                                                first, pass);
    free(table);
    if (!made) {
        kc_pass_free(pass);
        return KC_FAIL(error, KC_ENVIRONMENT, "out of memory while planning the sweep");
    }
    return KC_OK;
}

void kc_pass_free(kc_pass *pass) {
    for (int k = 0; k < KC_LATER_STEPS; k++) {
        free(pass->later[k].returns);
        free(pass->later[k].first_return);
        kc_plan_free(&pass->later[k].plan);
    }
    *pass = (kc_pass){0};
}
