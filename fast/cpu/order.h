// Which rows each thread visits, and in what order.
#ifndef KC_FAST_CPU_ORDER_H
#define KC_FAST_CPU_ORDER_H

#include "fast/cpu/route.h"

// Fills in plan->threads and, in new routes, the tasks' rows, times and first_task. False without
// memory.
bool kc_order_rows(const kc_plan_request *request, kc_plan *plan);

void kc_sort_turns(kc_turn *turns, size_t count);

#endif
