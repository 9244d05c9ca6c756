// Output fields and their sums, from the flow that kc_reference_find_flow has found.
#ifndef KC_REFERENCE_FIELDS_H
#define KC_REFERENCE_FIELDS_H

#include "common/backend.h"
#include "reference/grid.h"

// Fills fields[field][y][x].
void kc_reference_plane_fields(const kc_oracle *oracle, int z, int field_count, double *fields);

kc_plane_sums kc_reference_plane_sums(const kc_oracle *oracle, int z);

#endif
