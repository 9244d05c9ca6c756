#include "fast/cpu/plan.h"

#include <stdlib.h>

#include "fast/cpu/order.h"

enum {
    NONE = -1,
    SHORT_AXIS = 16
};

typedef struct {
    int owner;     // the thread that overwrites the row
    int slot;      // while it has one
    int last_task; // of the present thread that reads its moments
    int touched;   // the last task of the present thread that read its populations
    bool pinned;   // a ghost or an early load: its slot is never given back
} row_record;

typedef struct {
    const kc_plan_request *request;
    kc_plan *plan;
    // A sweep that changes nothing loads a row again after a wrap, rather than holding it.
    bool joins_y, joins_z;
    int z_low, width; // of the table of records
    size_t record_count;
    row_record *records;
    int *free_slots;
    int free_count;
} planner;

// One of the rows that a task reads.
typedef struct {
    row_record *record;
    kc_place row;
    int axis, offset;
} neighbour;

static row_record *record_of(const planner *p, int y, int z) {
    const kc_plan_request *request = p->request;
    const bool ghost = request->ghosts && (z < 0 || z >= request->nz);
    y = p->joins_y || ghost ? kc_wrapped(y, request->ny) : y;
    z = p->joins_z ? kc_wrapped(z, request->nz) : z;
    return &p->records[(size_t)(z - p->z_low) * (size_t)p->width + (size_t)(y + KC_HALO)];
}

static int list_neighbours(const planner *p, kc_place row, neighbour list[2 * KC_STENCIL]) {
    const kc_plan_request *request = p->request;
    const kc_reach reach = kc_reach_of(request, row);
    int count = 0;
    for (int axis = 0; axis < 2; axis++) {
        for (int offset = -reach.depth[axis][0]; offset <= reach.depth[axis][1]; offset++) {
            const int y = row.y + (axis == 0 ? offset : 0), z = row.z + (axis == 1 ? offset : 0);
            const kc_place place = {kc_wrapped(y, request->ny), kc_wrapped(z, request->nz)};
            list[count++] = (neighbour){record_of(p, y, z), place, axis, offset};
        }
    }
    return count;
}

static void pin_ghosts(planner *p) {
    const kc_plan_request *request = p->request;
    const int z_high = p->z_low + (int)(p->record_count / (size_t)p->width);
    for (int z = p->z_low; z < z_high; z++) {
        for (int y = 0; y < request->ny && (z < 0 || z >= request->nz); y++) {
            row_record *record = record_of(p, y, z);
            record->pinned = true;
            record->slot = kc_ghost_slot(request->ny, z >= 0, z < 0 ? -1 - z : z - request->nz, y);
        }
    }
    p->plan->slot_count = kc_ghost_slot(request->ny, 2, 0, 0);
}

static void pin_shared_rows(planner *p) {
    kc_plan *plan = p->plan;
    for (int t = 0; t < plan->threads; t++) {
        const kc_route *route = &plan->routes[t];
        for (size_t k = 0; k < route->first_task[KC_PHASES]; k++) {
            record_of(p, route->tasks[k].row.y, route->tasks[k].row.z)->owner = t;
        }
    }
    for (int t = 0; t < plan->threads; t++) {
        const kc_route *route = &plan->routes[t];
        for (size_t k = 0; k < route->first_task[KC_PHASES]; k++) {
            neighbour list[2 * KC_STENCIL];
            const int count = list_neighbours(p, route->tasks[k].row, list);
            for (int n = 0; n < count; n++) {
                list[n].record->pinned |= list[n].record->owner != t;
            }
        }
    }
    for (int z = 0; z < p->request->nz; z++) { // in the order of memory
        for (int y = 0; y < p->request->ny; y++) {
            row_record *record = record_of(p, y, z);
            if (record->pinned) {
                record->slot = plan->slot_count++;
                plan->early[plan->early_count++] = (kc_load){{y, z}, record->slot};
            }
        }
    }
}

// Notes that task k reads the row's populations, and has the task before fetch them if need be.
static void touch(const planner *p, kc_route *route, int k, row_record *record, kc_place row) {
    const bool cached = record->touched != NONE && k - record->touched <= 2 * p->request->tile + 2;
    record->touched = k;
    if (!cached && k > 0 && route->tasks[k - 1].fetches < KC_MOST_FETCHES) {
        route->tasks[k - 1].fetch[route->tasks[k - 1].fetches++] = row;
    }
}

// Returns the number of loads.
static size_t find_last_uses(const planner *p, const kc_route *route) {
    for (size_t r = 0; r < p->record_count; r++) {
        p->records[r].last_task = p->records[r].touched = NONE;
    }
    size_t loads = 0;
    for (size_t k = 0; k < route->first_task[KC_PHASES]; k++) {
        neighbour list[2 * KC_STENCIL];
        const int count = list_neighbours(p, route->tasks[k].row, list);
        for (int n = 0; n < count; n++) {
            loads += !list[n].record->pinned && list[n].record->last_task == NONE;
            list[n].record->last_task = (int)k;
        }
    }
    return loads;
}

// Slots are reused last freed first, while they are still in cache.
static void plan_task(planner *p, kc_route *route, int k, kc_load *loads) {
    kc_task *task = &route->tasks[k];
    neighbour list[2 * KC_STENCIL];
    const int count = list_neighbours(p, task->row, list);
    for (int n = 0; n < count; n++) {
        row_record *record = list[n].record;
        if (record->slot == NONE) {
            record->slot = p->free_count ? p->free_slots[--p->free_count] : p->plan->slot_count++;
            loads[task->loads++] = (kc_load){list[n].row, record->slot};
            touch(p, route, k, record, list[n].row);
        }
    }
    row_record *own = record_of(p, task->row.y, task->row.z);
    if (p->request->in_place) {
        touch(p, route, k, own, task->row);
    }
    for (int s = 0; s < KC_STENCIL; s++) {
        task->slot[0][s] = task->slot[1][s] = own->slot;
    }
    for (int n = 0; n < count; n++) {
        task->slot[list[n].axis][KC_HALO + list[n].offset] = list[n].record->slot;
    }
    for (int n = 0; n < count; n++) {
        row_record *record = list[n].record;
        if (!record->pinned && record->last_task == k && record->slot != NONE) {
            p->free_slots[p->free_count++] = record->slot;
            record->slot = NONE;
        }
    }
}

static bool plan_route(planner *p, kc_route *route) {
    route->loads = malloc((find_last_uses(p, route) + 1) * sizeof *route->loads);
    if (!route->loads) {
        return false;
    }
    p->free_count = 0; // threads share no slots that they write
    size_t loads = 0;
    for (int phase = 0; phase < KC_PHASES; phase++) {
        for (size_t k = route->first_task[phase]; k < route->first_task[phase + 1]; k++) {
            plan_task(p, route, (int)k, route->loads + loads);
            loads += (size_t)route->tasks[k].loads;
        }
        route->first_load[phase + 1] = loads;
    }
    return true;
}

static bool plan_routes(planner *p) {
    for (size_t r = 0; r < p->record_count; r++) {
        p->records[r] = (row_record){.owner = NONE, .slot = NONE};
    }
    if (p->request->ghosts) {
        pin_ghosts(p);
    }
    if (p->request->in_place) {
        p->plan->early = malloc(p->record_count * sizeof *p->plan->early);
        if (!p->plan->early) {
            return false;
        }
        pin_shared_rows(p);
    }
    for (int t = 0; t < p->plan->threads; t++) {
        if (!plan_route(p, &p->plan->routes[t])) {
            return false;
        }
    }
    return true;
}

kc_status kc_plan_make(const kc_plan_request *request, kc_plan *plan, kc_error *error) {
    *plan = (kc_plan){.slot_count = request->first_slot};
    planner p = {.request = request,
                 .plan = plan,
                 .joins_y = request->in_place || request->ny < SHORT_AXIS,
                 .joins_z = !request->ghosts && (request->in_place || request->nz < SHORT_AXIS),
                 .width = request->ny + 2 * KC_HALO};
    p.z_low = p.joins_z ? 0 : request->z_begin - KC_HALO;
    p.record_count =
        (size_t)p.width * (size_t)(p.joins_z ? request->nz : request->z_count + 2 * KC_HALO);
    p.records = calloc(p.record_count, sizeof *p.records);
    p.free_slots = malloc(p.record_count * sizeof *p.free_slots);
    const bool made = p.records && p.free_slots && kc_order_rows(request, plan) && plan_routes(&p);
    free(p.records);
    free(p.free_slots);
    if (!made) {
        kc_plan_free(plan);
        return KC_FAIL(error, KC_ENVIRONMENT, "out of memory while planning the sweep");
    }
    return KC_OK;
}

void kc_plan_free(kc_plan *plan) {
    for (int t = 0; t < plan->threads; t++) {
        free(plan->routes[t].tasks);
        free(plan->routes[t].loads);
    }
    free(plan->routes);
    free(plan->early);
    *plan = (kc_plan){0};
}
