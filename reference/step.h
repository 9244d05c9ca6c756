// The time step of docs/boundaries.md.
#ifndef KC_REFERENCE_STEP_H
#define KC_REFERENCE_STEP_H

#include "reference/collision.h"
#include "reference/grid.h"

// Step 1: fills `oracle->flow` from the state.
void kc_reference_find_flow(kc_oracle *oracle);

// Steps 2 and 3 at a node that is not solid. `post` includes the body force; `c->post` lacks its
// second half.
void kc_reference_collide_node(const kc_oracle *oracle, kc_node node, kc_collision *c,
                               double post[KC_Q]);

void kc_reference_step(kc_oracle *oracle);

#endif
