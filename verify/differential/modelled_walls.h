// The wall model in a scene.
#ifndef KC_VERIFY_DIFFERENTIAL_MODELLED_WALLS_H
#define KC_VERIFY_DIFFERENTIAL_MODELLED_WALLS_H

#include "common/precision.h"
#include "reference/grid.h"

// Adds to the allowance of each population that a sliding link returns.
void kc_allow_for_wall_model(const kc_oracle *oracle, kc_precision precision,
                             double (*allowance)[KC_Q]);

#endif
