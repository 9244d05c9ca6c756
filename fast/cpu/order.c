#include "fast/cpu/order.h"

#include <stdlib.h>

typedef struct {
    int begin, end;
} span;

static span part_of(span whole, int part, int parts) {
    const int64_t length = whole.end - whole.begin;
    return (span){whole.begin + (int)(length * part / parts),
                  whole.begin + (int)(length * (part + 1) / parts)};
}

static int rounded_up(int count, int parts) {
    return (count + parts - 1) / parts;
}

// The grid of threads whose largest block, with the rows on its seams, is smallest.
static void divide_among_threads(const kc_plan_request *request, int *along_y, int *along_z) {
    int64_t least = INT64_MAX;
    *along_y = *along_z = 1;
    for (int y = 1; y <= request->threads && y <= (request->whole_planes ? 1 : request->ny); y++) {
        const int z =
            request->threads / y < request->z_count ? request->threads / y : request->z_count;
        const int64_t cost = (int64_t)(rounded_up(request->ny, y) + (y > 1)) *
                             (rounded_up(request->z_count, z) + (z > 1));
        if (cost < least) {
            least = cost;
            *along_y = y;
            *along_z = z;
        }
    }
}

// A strip at 45° to the axes, taken one front y + z = constant at a time. A row's neighbours lie on
// the fronts before and after its own, as in a tile; but the strip is twice as wide as a front is
// long, so half as many rows lie on a seam and are read from memory twice.
static size_t add_strip(span y, span z, span lean, kc_task *tasks) {
    size_t count = 0;
    for (int front = 0; front < y.end - y.begin + z.end - z.begin; front++) {
        for (int d = lean.begin + ((lean.begin + front) & 1); d < lean.end; d += 2) {
            const kc_place row = {y.begin + (front + d) / 2, z.begin + (front - d) / 2};
            if (row.y >= y.begin && row.y < y.end && row.z >= z.begin && row.z < z.end) {
                tasks[count++].row = row;
            }
        }
    }
    return count;
}

static size_t add_strips(const kc_plan_request *request, span y, span z, kc_task *tasks) {
    size_t count = 0;
    for (int lean = 1 - (z.end - z.begin); lean < y.end - y.begin; lean += 2 * request->tile) {
        count += add_strip(y, z, (span){lean, lean + 2 * request->tile}, tasks + count);
    }
    return count;
}

static size_t add_block(const kc_plan_request *request, span y, span z, kc_task *tasks) {
    if (request->march == KC_MARCH_DIAGONALLY) {
        return add_strips(request, y, z, tasks);
    }
    const bool march_z = request->march == KC_MARCH_ALONG_Z;
    const span across = march_z ? y : z, along = march_z ? z : y;
    const int tiles = rounded_up(across.end - across.begin, request->tile);
    size_t count = 0;
    for (int t = 0; t < tiles; t++) {
        const span tile = part_of(across, t, tiles);
        for (int a = along.begin; a < along.end; a++) {
            for (int b = tile.begin; b < tile.end; b++) {
                tasks[count++].row = march_z ? (kc_place){b, a} : (kc_place){a, b};
            }
        }
    }
    return count;
}

static int clamped(int value, span limits) {
    return value < limits.begin ? limits.begin : value > limits.end ? limits.end : value;
}

// Each of the step's two exchanges gets half of the inner planes to hide behind.
static void add_phases(const kc_plan_request *request, span y, span z, kc_route *route) {
    size_t *first = route->first_task;
    if (request->ghost_depth == 0) {
        first[1] = first[2] = first[3] = add_block(request, y, z, route->tasks);
        return;
    }
    span inner = {clamped(request->ghost_depth, z), z.end};
    inner.end = clamped(request->nz - request->ghost_depth, inner);
    size_t count = first[1] = add_block(request, y, part_of(inner, 0, 2), route->tasks);
    count += add_block(request, y, (span){z.begin, inner.begin}, route->tasks + count);
    count += add_block(request, y, (span){inner.end, z.end}, route->tasks + count);
    first[2] = count;
    first[3] = count + add_block(request, y, part_of(inner, 1, 2), route->tasks + count);
}

static int compare_turns(const void *first, const void *second) {
    const kc_turn *a = first, *b = second;
    return a->ready != b->ready ? (a->ready > b->ready) - (a->ready < b->ready) : a->rank - b->rank;
}

void kc_sort_turns(kc_turn *turns, size_t count) {
    qsort(turns, count, sizeof *turns, compare_turns);
}

// A later step takes each row as soon as it can, and so trails the first.
static bool set_times(const kc_plan_request *request, kc_route *route) {
    const size_t count = route->first_task[KC_PHASES];
    if (!request->ready) {
        for (size_t k = 0; k < count; k++) {
            route->tasks[k].ready = (int)k + 1;
        }
        return true;
    }
    kc_turn *turns = malloc((count + 1) * sizeof *turns);
    if (!turns) {
        return false;
    }
    for (size_t k = 0; k < count; k++) {
        const kc_place row = route->tasks[k].row;
        turns[k] = (kc_turn){row, request->ready[(size_t)row.z * request->ny + row.y], (int)k};
        route->first_task[1] -= turns[k].ready == KC_AFTER_PASS;
    }
    kc_sort_turns(turns, count);
    for (size_t k = 0; k < count; k++) {
        route->tasks[k] = (kc_task){.row = turns[k].row, .ready = turns[k].ready};
    }
    free(turns);
    return true;
}

bool kc_order_rows(const kc_plan_request *request, kc_plan *plan) {
    int along_y;
    int along_z;
    divide_among_threads(request, &along_y, &along_z);
    plan->routes = calloc((size_t)along_y * (size_t)along_z, sizeof *plan->routes);
    if (!plan->routes) {
        return false;
    }
    plan->threads = along_y * along_z;
    const span planes = {request->z_begin, request->z_begin + request->z_count};
    for (int t = 0; t < plan->threads; t++) {
        const span y = part_of((span){0, request->ny}, t % along_y, along_y);
        const span z = part_of(planes, t / along_y, along_z);
        kc_route *route = &plan->routes[t];
        route->tasks =
            calloc((size_t)(y.end - y.begin) * (size_t)(z.end - z.begin), sizeof *route->tasks);
        if (!route->tasks) {
            return false;
        }
        add_phases(request, y, z, route);
        if (!set_times(request, route)) {
            return false;
        }
    }
    return true;
}
