#include "solver/geometry/shape.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// In spacings. STL coordinates have seven digits, and a face meant to lie on or halfway between
// nodes must not miss by round-off.
#define SNAP 1e-4

enum {
    SILHOUETTE_RAYS = 1 << 15
};

static double snap(double coordinate) {
    const double nearest = round(2 * coordinate) / 2;
    return fabs(coordinate - nearest) < SNAP ? nearest : coordinate;
}

static double to_node(const kc_case *flow_case, int axis, double position) {
    return snap((position - flow_case->lattice.first_node[axis]) / flow_case->to_case.length);
}

static void place_vertex(const kc_case *flow_case, const kc_body *body, double vertex[3]) {
    for (int axis = 0; axis < 3; axis++) {
        const double angle = body->rotate[axis] * M_PI / 180;
        const double a = vertex[(axis + 1) % 3];
        const double b = vertex[(axis + 2) % 3];
        vertex[(axis + 1) % 3] = a * cos(angle) - b * sin(angle);
        vertex[(axis + 2) % 3] = a * sin(angle) + b * cos(angle);
    }
    for (int axis = 0; axis < 3; axis++) {
        const double node =
            to_node(flow_case, axis, body->scale * vertex[axis] + body->translate[axis]);
        vertex[axis] = fmax(-KC_FARTHEST, fmin(node, KC_FARTHEST));
    }
}

static kc_status place_mesh(const kc_case *flow_case, kc_shape *shape, kc_error *error) {
    kc_surface *surface = &shape->mesh.surface;
    KC_TRY(kc_stl_load(shape->body->file, surface, error));
    for (size_t k = 0; k < surface->count; k++) {
        for (int n = 0; n < 3; n++) {
            place_vertex(flow_case, shape->body, surface->triangles[k].vertex[n]);
        }
    }
    if (!kc_mesh_index(&shape->mesh)) {
        return KC_FAIL(error, KC_ENVIRONMENT, "out of memory for %s", shape->body->file);
    }
    shape->bounds = shape->mesh.tree[1];
    for (int axis = 0; axis < 3; axis++) {
        shape->center[axis] = (shape->bounds.low[axis] + shape->bounds.high[axis]) / 2;
        shape->radius = fmax(shape->radius, shape->bounds.high[axis] - shape->center[axis]);
    }
    return KC_OK;
}

// Each is the part of a box that lies within `radius` of the centre along its curved axes.
static void place_primitive(const kc_case *flow_case, kc_shape *shape) {
    const kc_body *body = shape->body;
    const double spacing = flow_case->to_case.length;
    const double largest_side = fmax(body->size[0], fmax(body->size[1], body->size[2]));
    shape->radius = snap(fmax(body->diameter, largest_side) / 2 / spacing);
    for (int axis = 0; axis < 3; axis++) {
        shape->center[axis] = to_node(flow_case, axis, body->center[axis]);
        shape->curves[axis] = body->shape == KC_SHAPE_SPHERE ||
                              (body->shape == KC_SHAPE_CYLINDER && axis != body->axis);
        const double side = body->shape == KC_SHAPE_BOX ? body->size[axis] : body->length;
        if (shape->curves[axis]) {
            shape->bounds.low[axis] = shape->center[axis] - shape->radius;
            shape->bounds.high[axis] = shape->center[axis] + shape->radius;
        } else if (side > 0) {
            shape->bounds.low[axis] = to_node(flow_case, axis, body->center[axis] - side / 2);
            shape->bounds.high[axis] = to_node(flow_case, axis, body->center[axis] + side / 2);
        } else {
            shape->bounds.low[axis] = -KC_FARTHEST;
            shape->bounds.high[axis] = KC_FARTHEST;
        }
    }
}

// A body that reaches past both ends of an axis is cut off there, and not repeated.
static bool has_image(const kc_shape *shape, const kc_lattice *lattice, int axis, int period) {
    const int size = lattice->size[axis];
    const double low = shape->bounds.low[axis];
    const double high = shape->bounds.high[axis];
    if (!(high >= -1 && low <= size)) {
        return false;
    }
    return period == 0 || (lattice->periodic[axis] && size > 1 && (low > -1 || high < size) &&
                           high + period * size >= -1 && low + period * size <= size);
}

kc_status kc_shape_create(const kc_case *flow_case, const kc_body *body, kc_shape *shape,
                          kc_error *error) {
    *shape = (kc_shape){.body = body};
    if (body->shape == KC_SHAPE_STL) {
        KC_TRY(place_mesh(flow_case, shape, error));
    } else {
        place_primitive(flow_case, shape);
    }
    for (int k = 0; k < 27; k++) {
        const int period[3] = {k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1};
        bool present = true;
        for (int axis = 0; axis < 3; axis++) {
            present &= has_image(shape, &flow_case->lattice, axis, period[axis]);
            shape->images[shape->image_count][axis] = period[axis] * flow_case->lattice.size[axis];
        }
        shape->image_count += present;
    }
    return KC_OK;
}

void kc_shape_free(kc_shape *shape) {
    kc_mesh_free(&shape->mesh);
}

// For a point within the bounds.
static bool primitive_holds(const kc_shape *shape, const double point[3]) {
    double square = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double offset = point[axis] - shape->center[axis];
        square += shape->curves[axis] ? offset * offset : 0;
    }
    return sqrt(square) <= shape->radius + KC_ON_SURFACE;
}

static bool mark_image(const kc_shape *shape, const int shift[3], const int size[3], int z,
                       uint8_t mark, uint8_t *owners) {
    int first[3];
    int count[3];
    for (int axis = 0; axis < 3; axis++) {
        const double low = ceil(shape->bounds.low[axis] + shift[axis] - KC_ON_SURFACE);
        const double high = floor(shape->bounds.high[axis] + shift[axis] + KC_ON_SURFACE);
        first[axis] = (int)fmax(low, 0);
        count[axis] = (int)fmin(high, size[axis] - 1) - first[axis] + 1;
    }
    if (count[0] <= 0 || count[1] <= 0 || z < first[2] || z >= first[2] + count[2]) {
        return true;
    }
    const double corner[3] = {first[0] - shift[0], first[1] - shift[1], z - shift[2]};
    int *inside = NULL;
    if (shape->mesh.tree) {
        if (!(inside = malloc((size_t)count[0] * (size_t)count[1] * sizeof *inside))) {
            return false;
        }
        kc_mesh_cut(&shape->mesh, corner, count[0], count[1], inside);
    }
    for (int y = 0; y < count[1]; y++) {
        for (int x = 0; x < count[0]; x++) {
            const double point[3] = {corner[0] + x, corner[1] + y, corner[2]};
            if (inside ? inside[y * count[0] + x] : primitive_holds(shape, point)) {
                owners[(first[1] + y) * size[0] + first[0] + x] = mark;
            }
        }
    }
    free(inside);
    return true;
}

bool kc_shape_mark(const kc_shape *shape, const int size[3], int z, uint8_t mark, uint8_t *owners) {
    for (int k = 0; k < shape->image_count; k++) {
        if (!mark_image(shape, shape->images[k], size, z, mark, owners)) {
            return false;
        }
    }
    return true;
}

// Narrows the stretch of the segment that lies inside, by each pair of flat sides and the curved
// one.
static double primitive_hit(const kc_shape *shape, const double from[3], const double step[3]) {
    double enter = 0;
    double leave = 1;
    double a = 0;
    double b = 0;
    double c = -shape->radius * shape->radius;
    for (int axis = 0; axis < 3; axis++) {
        const double below = shape->bounds.low[axis] - from[axis];
        const double above = shape->bounds.high[axis] - from[axis];
        if (shape->curves[axis]) {
            const double offset = from[axis] - shape->center[axis];
            a += step[axis] * step[axis];
            b += step[axis] * offset;
            c += offset * offset;
        } else if (step[axis] != 0) {
            enter = fmax(enter, fmin(below / step[axis], above / step[axis]));
            leave = fmin(leave, fmax(below / step[axis], above / step[axis]));
        } else if (below > KC_ON_SURFACE || above < -KC_ON_SURFACE) {
            return KC_NO_HIT;
        }
    }
    const double slack = 2 * shape->radius * KC_ON_SURFACE; // of c, for a node on the surface
    if (a > 0 ? b * b - a * (c - slack) < 0 : c > slack) {
        return KC_NO_HIT;
    }
    if (a > 0) {
        const double root = sqrt(fmax(0, b * b - a * c));
        enter = fmax(enter, (-b - root) / a);
        leave = fmin(leave, (-b + root) / a);
    }
    return enter <= leave + SNAP ? fmin(enter, 1) : KC_NO_HIT;
}

double kc_shape_hit(const kc_shape *shape, const double from[3], const double step[3],
                    double point[3]) {
    double first = KC_NO_HIT;
    for (int k = 0; k < shape->image_count; k++) {
        double start[3];
        for (int axis = 0; axis < 3; axis++) {
            start[axis] = from[axis] - shape->images[k][axis];
        }
        const double q = shape->mesh.tree ? kc_mesh_hit(&shape->mesh, start, step)
                                          : primitive_hit(shape, start, step);
        for (int axis = 0; axis < 3 && q < first; axis++) {
            point[axis] = start[axis] + q * step[axis];
        }
        first = fmin(first, q);
    }
    return first;
}

// The part of the rectangle in y and z that the mesh hides, by rays on a Fibonacci-like lattice,
// whose rows line up with no edge.
static double shadow(const kc_shape *shape, const double low[3], const double width[3]) {
    const int rays = SILHOUETTE_RAYS;
    const double step[3] = {shape->bounds.high[0] - shape->bounds.low[0] + 2, 0, 0};
    int hidden = 0;
    for (int k = 0; k < rays; k++) {
        const double from[3] = {shape->bounds.low[0] - 1, low[1] + width[1] * (k + 0.5) / rays,
                                low[2] + width[2] * fmod((k + 0.5) * 0.6180339887498949, 1)};
        hidden += kc_mesh_hit(&shape->mesh, from, step) < KC_NO_HIT;
    }
    return (double)hidden / rays;
}

double kc_shape_frontal_area(const kc_shape *shape, const kc_case *flow_case) {
    const kc_lattice *lattice = &flow_case->lattice;
    double low[3] = {0};
    double width[3] = {0};
    double area = 1;
    for (int axis = 1; axis < 3; axis++) {
        if (lattice->size[axis] == 1 && lattice->periodic[axis]) {
            continue;
        }
        const double start = to_node(flow_case, axis, flow_case->domain.origin[axis]);
        const double extent = snap(lattice->extent[axis] / flow_case->to_case.length);
        const double whole = shape->bounds.high[axis] - shape->bounds.low[axis];
        const bool uncut = shape->curves[axis] || (lattice->periodic[axis] && whole <= extent);
        low[axis] = uncut ? shape->bounds.low[axis] : fmax(shape->bounds.low[axis], start);
        width[axis] = uncut ? whole : fmin(shape->bounds.high[axis], start + extent) - low[axis];
        area *= width[axis];
    }
    if (shape->mesh.tree) {
        return area * shadow(shape, low, width);
    }
    const bool disc = shape->curves[1] && shape->curves[2] && !kc_case_is_flat(flow_case);
    return disc ? area * M_PI / 4 : area;
}
