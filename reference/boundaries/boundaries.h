// Walls, inlets, outlets and links, as docs/boundaries.md defines them.
#ifndef KC_REFERENCE_BOUNDARIES_H
#define KC_REFERENCE_BOUNDARIES_H

#include "common/backend.h"
#include "reference/grid.h"
#include "reference/wall_law.h"

static inline int kc_reference_face_axis(int face) {
    return face / 2;
}

// The outward normal along that axis.
static inline int kc_reference_face_normal(int face) {
    return face % 2 == 0 ? -1 : 1;
}

// wall.c
double kc_reference_wall_density(const kc_oracle *oracle, const kc_boundary_node *wall);
void kc_reference_impose_continuity(const kc_problem *problem, kc_node node, double gradient[3][3]);

// Sets input->f to f⁰ + f¹, from the input's viscosity and gradient.
void kc_reference_skordos(const kc_flow *flow, kc_node_input *input);

// inlet.c
void kc_reference_inlet_densities(const kc_oracle *oracle, double density[KC_FACE_COUNT]);

// outlet.c
kc_flow kc_reference_outlet_flow(const kc_boundary_node *outlet, const double state[4]);
void kc_reference_start_outlets(kc_oracle *oracle, const double (*state)[4]); // NULL: from donors
void kc_reference_advance_outlets(kc_oracle *oracle);

// links.c
void kc_reference_reflect_links(kc_oracle *oracle); // between collision and streaming
void kc_reference_apply_links(kc_oracle *oracle);   // after streaming

// mirror.c
// What left the node at +t along the mirror image of the link.
double kc_reference_mirrored(const kc_oracle *oracle, const kc_link *link);

// wall_model.c
kc_wall_friction kc_reference_patch_friction(const kc_oracle *oracle, const kc_wall_patch *patch);
// The model's share in what the links return. The rest is no slip.
double kc_reference_patch_share(const kc_oracle *oracle, const kc_wall_friction *friction);
void kc_reference_model_walls(kc_oracle *oracle); // changes what the links have reflected

#endif
