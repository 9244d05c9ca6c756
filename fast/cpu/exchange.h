// What crosses the seams between ranks: velocities before a sweep, populations after a step.
#ifndef KC_FAST_CPU_EXCHANGE_H
#define KC_FAST_CPU_EXCHANGE_H

#include "fast/cpu/engine.h"

// The size of each of the four buffers in engine->messages.
size_t kc_message_bytes(const kc_layout *layout);

// Of the outermost `depth` planes, into the neighbours' ghost slots.
void kc_begin_velocity_exchange(const kc_engine *engine, int depth);
void kc_finish_velocity_exchange(const kc_engine *engine, int depth);

// Streaming wraps round the slab; this replaces what wrapped by what left the neighbours. Begin
// once the outermost planes have collided, and finish before the clock moves.
void kc_begin_population_exchange(const kc_engine *engine);
void kc_finish_population_exchange(const kc_engine *engine);

#endif
