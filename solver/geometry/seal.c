// Whether a heap of triangles is a closed surface.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/geometry/stl.h"

// Of the surface's size: a few units in the last place of single precision.
#define WELDING_TOLERANCE 1e-6

typedef struct {
    double height; // along a direction that no CAD model favours
    size_t corner; // 3 triangle + vertex
} corner_key;

typedef struct {
    size_t low, high; // corners that stand for its ends
    int direction;
} edge;

static double *position_of(const kc_surface *surface, size_t corner) {
    return surface->triangles[corner / 3].vertex[corner % 3];
}

static int compare_sizes(size_t a, size_t b) {
    return (a > b) - (a < b);
}

static int by_height(const void *a, const void *b) {
    const corner_key *first = a;
    const corner_key *second = b;
    const int order = (first->height > second->height) - (first->height < second->height);
    return order ? order : compare_sizes(first->corner, second->corner);
}

static int by_ends(const void *a, const void *b) {
    const edge *first = a;
    const edge *second = b;
    const int order = compare_sizes(first->low, second->low);
    return order ? order : compare_sizes(first->high, second->high);
}

static double distance(const double a[3], const double b[3]) {
    return fmax(fabs(a[0] - b[0]), fmax(fabs(a[1] - b[1]), fabs(a[2] - b[2])));
}

// Gives each corner its `twin`: the one that stands for all corners in the same place.
static void weld(const kc_surface *surface, corner_key *keys, size_t *twin) {
    const size_t corners = 3 * surface->count;
    double size = 0;
    for (size_t corner = 0; corner < corners; corner++) {
        const double *p = position_of(surface, corner);
        keys[corner] = (corner_key){0.4371 * p[0] + 0.3253 * p[1] + 0.2371 * p[2], corner};
        size = fmax(size, distance(p, position_of(surface, 0)));
    }
    const double tolerance = WELDING_TOLERANCE * size;
    qsort(keys, corners, sizeof *keys, by_height);
    for (size_t k = 0; k < corners; k++) {
        const size_t corner = keys[k].corner;
        double *position = position_of(surface, corner);
        twin[corner] = corner;
        for (size_t j = k; j-- > 0 && keys[k].height - keys[j].height <= tolerance;) {
            if (distance(position, position_of(surface, keys[j].corner)) <= tolerance) {
                twin[corner] = twin[keys[j].corner];
                memcpy(position, position_of(surface, twin[corner]), 3 * sizeof *position);
                break;
            }
        }
    }
}

static bool has_collapsed(const size_t twin[3]) {
    return twin[0] == twin[1] || twin[1] == twin[2] || twin[2] == twin[0];
}

static size_t list_edges(size_t triangles, const size_t *twin, edge *edges) {
    size_t count = 0;
    for (size_t k = 0; k < triangles; k++, twin += 3) {
        for (int n = 0; n < 3 && !has_collapsed(twin); n++) {
            const size_t from = twin[n];
            const size_t to = twin[(n + 1) % 3];
            edges[count++] = from < to ? (edge){from, to, 1} : (edge){to, from, -1};
        }
    }
    qsort(edges, count, sizeof *edges, by_ends);
    return count;
}

static kc_status check_edges(kc_surface *surface, const edge *edges, size_t count, const char *name,
                             kc_error *error) {
    size_t open = 0;
    const double *example = NULL;
    surface->oriented = true;
    for (size_t first = 0, last = 0; first < count; first = last) {
        long balance = 0;
        for (; last < count && by_ends(&edges[first], &edges[last]) == 0; last++) {
            balance += edges[last].direction;
        }
        surface->oriented &= balance == 0;
        if ((last - first) % 2) {
            open++;
            example = position_of(surface, edges[first].low);
        }
    }
    if (example) {
        return KC_FAIL(
            error, KC_BAD_INPUT,
            "%s is an open mesh: %zu edges have no neighbouring triangle, one of them at "
            "(%g, %g, %g). Only a closed (watertight) surface has an inside",
            name, open, example[0], example[1], example[2]);
    }
    return count ? KC_OK : KC_FAIL(error, KC_BAD_INPUT, "%s holds no triangles", name);
}

kc_status kc_surface_seal(kc_surface *surface, const char *name, kc_error *error) {
    const size_t corners = 3 * surface->count;
    corner_key *keys = calloc(corners + 1, sizeof *keys);
    size_t *twin = calloc(corners + 1, sizeof *twin);
    edge *edges = calloc(corners + 1, sizeof *edges);
    kc_status status = KC_OK;
    if (keys && twin && edges) {
        weld(surface, keys, twin);
        status = check_edges(surface, edges, list_edges(surface->count, twin, edges), name, error);
        size_t kept = 0;
        for (size_t k = 0; k < surface->count; k++) {
            if (!has_collapsed(twin + 3 * k)) {
                surface->triangles[kept++] = surface->triangles[k];
            }
        }
        surface->count = kept;
    } else {
        status = KC_FAIL(error, KC_ENVIRONMENT, "out of memory reading %s", name);
    }
    free(keys);
    free(twin);
    free(edges);
    return status;
}
