// A closed surface in node coordinates: which nodes it holds, and where segments meet it.
#ifndef KC_SOLVER_GEOMETRY_MESH_H
#define KC_SOLVER_GEOMETRY_MESH_H

#include "solver/geometry/stl.h"

// In spacings. A node this close to a surface lies on it, and is solid.
#define KC_ON_SURFACE 1e-8
#define KC_NO_HIT 2.0

typedef struct {
    double low[3], high[3];
} kc_bounds;

typedef struct {
    kc_surface surface;
    kc_bounds *tree; // a binary heap over halves of the triangles; [1] bounds them all
} kc_mesh;

// Builds the tree, which reorders the triangles. False when memory runs out.
bool kc_mesh_index(kc_mesh *mesh);
void kc_mesh_free(kc_mesh *mesh);

// The least q in [0, 1] at which from + q step lies on the surface, or KC_NO_HIT.
double kc_mesh_hit(const kc_mesh *mesh, const double from[3], const double step[3]);

// For the nodes corner + (x, y, 0) of a rectangle, makes inside[y][x] non-zero if they lie in or
// on the surface, and zero otherwise.
void kc_mesh_cut(const kc_mesh *mesh, const double corner[3], int width, int height, int *inside);

#endif
