// What the files that build a scene share.
#ifndef KC_SOLVER_GEOMETRY_PARTS_H
#define KC_SOLVER_GEOMETRY_PARTS_H

#include "solver/case/formula.h"
#include "solver/geometry/scene.h"
#include "solver/geometry/shape.h"
#include "solver/text/array.h"

enum {
    KC_NO_OWNER = UINT8_MAX
};

// A boundary node or link whose velocity comes from formulas.
typedef struct {
    size_t index;
    bool is_link;
    int boundary;
    double position[3];    // in nodes
    double velocity[3];    // before the ramp
    double disturbance[3]; // at its height
} kc_site;

typedef struct {
    kc_formula *formulas[3]; // NULL where the boundary is at rest
    bool depends_on_time;
    int64_t steady_from; // step
} kc_drive;

struct kc_scene {
    const kc_case *flow_case;
    kc_problem problem;
    uint8_t *kind_planes; // problem.kinds, and one more plane at each end
    kc_array sites;
    kc_shape shapes[KC_MAX_BODIES];
    kc_boundary boundaries[KC_MAX_BOUNDARIES];
    kc_drive drives[KC_MAX_BOUNDARIES];
    kc_census census;
    int64_t step; // whose velocities stand in the problem
    struct kc_initial *initial;
};

// Plane z of the box: the boundary that each node belongs to, or KC_NO_OWNER. False when memory
// runs out.
bool kc_find_owners(const kc_scene *scene, int z, uint8_t *owners);
kc_node_kind kc_kind_of_owner(const kc_case *flow_case, int owner);

// Each fills its part of the problem and of the census. `owners` is laid out like problem.kinds.
kc_status kc_place_nodes(kc_scene *scene, uint8_t *owners, kc_error *error);
kc_status kc_place_links(kc_scene *scene, const uint8_t *owners, kc_error *error);

bool kc_boundary_moves(const kc_case *flow_case, int boundary);
// Does nothing for a boundary at rest. False when memory runs out.
bool kc_add_site(kc_scene *scene, int boundary, bool is_link, size_t index,
                 const double position[3]);
kc_status kc_start_motion(kc_scene *scene, kc_error *error);

// Refuses a velocity in lattice units that is not finite or not below the speed of sound.
kc_status kc_check_speed(const kc_case *flow_case, const char *what, const double position[3],
                         const double velocity[3], kc_error *error);

void kc_initial_free(struct kc_initial *initial); // accepts NULL

static inline kc_status kc_no_room_for_geometry(kc_error *error) {
    return KC_FAIL(error, KC_ENVIRONMENT, "out of memory for the geometry");
}

#endif
