// A flow problem in lattice units, as one rank sees it: plain data that every backend reads.
// docs/boundaries.md defines what a time step does with it.
#ifndef KC_COMMON_PROBLEM_H
#define KC_COMMON_PROBLEM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/closure.h"

#ifdef __cplusplus
extern "C" {
#endif

enum {
    KC_HALO = 3,         // reach of the widest stencil, and the fewest planes a rank may own
    KC_LAYER_DEPTH = 3,  // of the wall layer, in nodes along an axis
    KC_SAMPLE_REACH = 2, // of a patch's sample, likewise
    KC_FACE_COUNT = 6,   // face = 2 axis + (0 at the low end, 1 at the high end)
    KC_NO_DONOR = -1
};

typedef enum {
    KC_NODE_FLUID,
    KC_NODE_SOLID,
    KC_NODE_WALL,  // Skordos: the velocity is given, and may have a normal part
    KC_NODE_INLET, // equilibrium: the velocity is given
    KC_NODE_OUTLET // characteristic and convective
} kc_node_kind;

// Nodes are numbered within the rank's slab: x + nx (y + ny (z - z_begin)).
typedef int64_t kc_node;

// A wall, inlet or outlet node. It lies on an outermost plane of the box.
typedef struct {
    kc_node node;
    // A fluid node of the same slab, or KC_NO_DONOR. A wall with a donor (an edge or a corner)
    // takes its density; an inlet takes the mean density of all donors of its face; an outlet
    // always has one, a neighbour further in.
    kc_node donor;
    double velocity[3];    // not read for outlets
    double excess_density; // the ρ − 1 that the node aims at
    int face;
    // A held outlet has that density at every step. A held wall passes the mass that its velocity
    // would carry at that density, whatever its own.
    bool held;
} kc_boundary_node;

typedef enum {
    KC_LINK_HALFWAY,
    KC_LINK_CURVED,  // Filippova–Hänel; starts at a fluid node
    KC_LINK_PASSIVE, // changes nothing: measures the momentum handed to a wall node
    KC_LINK_MIRROR   // through symmetry faces, to the image of a node that is not solid
} kc_link_kind;

// A lattice link from a node that is not solid, along ξ_population, into a solid node or out of
// the box (or, if passive, to a wall node).
typedef struct {
    kc_node node;
    double fraction;    // the part q of the link that lies in the fluid, in [0, 1]
    double velocity[3]; // of the surface
    int population;
    kc_link_kind kind;
    // Under the wall model: the part t of ξ that runs along the surface. The link then trades its
    // population with the mirrored link of the node at +t. All zero if it has no such partner.
    // A mirror always trades, with itself if t is zero.
    int slide[3];
    // Backends read neither of these.
    int body;        // whose force it adds to
    double point[3]; // where it meets the surface, in nodes; never on a periodic image of a body
} kc_link;

// Values of u y / ν at a patch's sample. Up to the first there is no slip, and from the second on
// the law of the wall holds alone. Beyond the third the friction coefficient stays as it is.
#define KC_RESOLVED_REYNOLDS 25.0
#define KC_MODELLED_REYNOLDS 160.0
#define KC_LARGEST_WALL_REYNOLDS 1e9

// The same for the part of the sample's u² that lies along the axes on which the patch slides.
#define KC_CROSSING_FLOW 0.5
#define KC_ALIGNED_FLOW 0.75

// In spacings. Across the sampled flow the surface has this slip length: free slip would strengthen
// the vortices that a fine grid resolves beside it. Along the flow the slip length is this too
// halfway between the two Reynolds numbers above, and rises from zero to infinity between them.
#define KC_SLIP_LENGTH (1.0 / 6)

// The friction arrives a step after its sample was taken. That would feed a wave which alternates
// from node to node and from step to step, and which no collision damps. So the velocity that the
// friction opposes is lessened by this many times the node's zigzag, and the wave decays instead.
#define KC_ZIGZAG_GAIN 4.0

// The links of one node to one surface that has a wall model. common/wall_patch.h works out
// all that follows the normal.
typedef struct {
    kc_node node;
    size_t first_link;
    uint32_t links;   // bit k stands for first_link + k; none is passive
    double normal[3]; // a unit vector into the fluid
    // Those that the model changes: all that slide, and curved ones, which it makes halfway. Beside
    // a mirror their interpolation would lose mass.
    uint32_t modelled;
    double area;
    double own_distance; // of the node from the surface
    bool slides[3];      // the axes along which some link does
    double
        traction[3]; // a link hands over the stress τ_a along such an axis as w t_a τ_a times this
    // θ over the weight of the links that slide along this axis alone, which turns a sum over them
    // into a velocity. Zero where the surface ends on one side.
    double gauge[3];
    int sample[3];   // from the node to the one whose velocity gives the friction; not solid
    double distance; // of that node from the surface
} kc_wall_patch;

typedef struct {
    int size[3]; // of the whole box
    bool periodic[3];
    bool symmetric[KC_FACE_COUNT];
    int z_begin, z_count; // the planes this rank owns

    kc_closure closure;
    bool without_wall_layer; // even if the closure has one
    double viscosity;
    double acceleration[3];   // uniform body force per unit mass
    double outlet_relaxation; // per step; pulls an outlet's density towards its aim

    // A kc_node_kind per node of the planes z_begin - KC_HALO to z_begin + z_count + KC_HALO - 1,
    // taken modulo size[2]. NULL when all nodes are fluid.
    uint8_t *kinds;
    kc_boundary_node *boundary_nodes; // by rising node, one for each wall, inlet and outlet node
    size_t boundary_node_count;
    kc_link *links; // by rising node
    size_t link_count;
    kc_wall_patch *patches; // by rising node
    size_t patch_count;
} kc_problem;

size_t kc_mirror_link_count(const kc_problem *problem);

// A periodic box of fluid on one rank.
kc_problem kc_problem_periodic(int nx, int ny, int nz, kc_closure closure, double viscosity);

static inline size_t kc_plane_nodes(const kc_problem *problem) {
    return (size_t)problem->size[0] * (size_t)problem->size[1];
}

static inline size_t kc_slab_nodes(const kc_problem *problem) {
    return kc_plane_nodes(problem) * (size_t)problem->z_count;
}

// x, y and z of a node of the slab, within the whole box.
static inline void kc_position_in_box(const kc_problem *problem, kc_node node, int position[3]) {
    const kc_node row = node / problem->size[0];
    position[0] = (int)(node % problem->size[0]);
    position[1] = (int)(row % problem->size[1]);
    position[2] = (int)(row / problem->size[1]) + problem->z_begin;
}

// The inverse. x and y may lie up to a period outside, and z in the halo, which has wrapped
// already.
static inline kc_node kc_node_at(const kc_problem *problem, const int position[3]) {
    const int *size = problem->size;
    const kc_node plane = position[2] - problem->z_begin;
    const kc_node row = (position[1] + size[1]) % size[1] + size[1] * plane;
    return (position[0] + size[0]) % size[0] + size[0] * row;
}

static inline bool kc_link_meets_solid(const kc_link *link) {
    return link->kind == KC_LINK_HALFWAY || link->kind == KC_LINK_CURVED;
}

static inline bool kc_has_wall_layer(const kc_problem *problem) {
    return kc_closure_has(problem->closure.id, KC_WALL_LAYER) && !problem->without_wall_layer;
}

// Under the wall model.
static inline bool kc_link_slides(const kc_link *link) {
    return kc_link_meets_solid(link) && (link->slide[0] || link->slide[1] || link->slide[2]);
}

// `node` may lie up to KC_HALO planes outside the slab.
static inline kc_node_kind kc_kind_of(const kc_problem *problem, kc_node node) {
    if (!problem->kinds) {
        return KC_NODE_FLUID;
    }
    return (kc_node_kind)problem->kinds[node + KC_HALO * (kc_node)kc_plane_nodes(problem)];
}

#ifdef __cplusplus
}
#endif

#endif
