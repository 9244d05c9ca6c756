// A body of a case in node coordinates, with its periodic images.
#ifndef KC_SOLVER_GEOMETRY_SHAPE_H
#define KC_SOLVER_GEOMETRY_SHAPE_H

#include "solver/case/case.h"
#include "solver/geometry/mesh.h"

#define KC_FARTHEST 1e9 // in spacings: the ends of an endless cylinder

typedef struct {
    const kc_body *body;
    kc_bounds bounds;
    double center[3];
    double radius;  // half the diameter, or half the largest side
    bool curves[3]; // the axes along which the distance from the centre counts
    kc_mesh mesh;
    int image_count;
    int images[27][3]; // shifts; none if the body lies outside the box
} kc_shape;

// Call kc_shape_free even after a failure.
kc_status kc_shape_create(const kc_case *flow_case, const kc_body *body, kc_shape *shape,
                          kc_error *error);
void kc_shape_free(kc_shape *shape);

// Sets owners[y][x] to `mark` at the nodes of plane z that lie in or on the body. False when
// memory runs out.
bool kc_shape_mark(const kc_shape *shape, const int size[3], int z, uint8_t mark, uint8_t *owners);

// The least q in [0, 1] at which from + q step lies on any image, or KC_NO_HIT. `point` is then
// that place on the body itself.
double kc_shape_hit(const kc_shape *shape, const double from[3], const double step[3],
                    double point[3]);

// What the body shows to a flow along x, within the box.
double kc_shape_frontal_area(const kc_shape *shape, const kc_case *flow_case);

#endif
