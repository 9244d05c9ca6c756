// Nodes that are not fluid: their populations are replaced before an ordinary collision.
#ifndef KC_FAST_NODE_REBUILD_H
#define KC_FAST_NODE_REBUILD_H

#include "fast/node/closures.h"
#include "fast/node/codes.h"

// `node` holds the density and velocity that the node's kind gives it: zeros if it is solid. Sets
// h to f⁰ + f¹ (wall, outlet), f⁰ (inlet) or w (solid), and the rest of `node` to match. A fluid
// node is left as it is.
KC_INLINE void kc_rebuild(const kc_model *model, bool forced, integer kind, kc_node_state *node,
                          const kc_view *h) {
    const mask fluid = kind == KC_NODE_FLUID, solid = kind == KC_NODE_SOLID;
    const mask strained = (kind == KC_NODE_WALL) | (kind == KC_NODE_OUTLET);
    const real scale = choose(strained, kc_viscous_scale(model, node), KC_REAL(0));
    kc_moments *moments = &node->moments;
    node->mobility = choose(solid, KC_REAL(0), KC_REAL(1));
    KC_UNROLL
    for (int k = 0; k < KC_COMPONENTS; k++) {
        node->deformation.c[k] = choose(solid, KC_REAL(0), node->deformation.c[k]);
        moments->stress.c[k] = choose(fluid, moments->stress.c[k], scale * node->deformation.c[k]);
    }
    moments->trace = choose(fluid, moments->trace, scale * kc_trace(&node->deformation));

    // Rate 1 forgets the old populations; in fluid lanes every term is zero and they are kept.
    kc_update update = kc_relaxation(moments, choose(fluid, KC_REAL(0), KC_REAL(1)));
    kc_add_plain(&update, scale, &node->deformation);
    if (forced) { // the collision adds G/2 first, which these nodes must not get
        kc_add_force(model, node, -update.rate, &update);
    }
    kc_apply_update(&update, h, h);
}

#endif
