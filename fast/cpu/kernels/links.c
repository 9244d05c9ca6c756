// Links. What returns is worked out while the row is in the cache, and stored once every row has
// collided, since it goes where another row's populations leave.
#include "fast/cpu/kernels/nodes.h"

void kc_save_links(const kc_engine *engine, const kc_row *row) {
    const kc_numbers *numbers = engine->numbers;
    const size_t *first = engine->geometry.first_link + row->index;
    for (size_t l = first[0]; numbers->saves_links && l < first[1]; l++) {
        kc_link_record *link = &numbers->links[l];
        kc_fetch_ahead(link);
        link->returning = kc_unpack(*kc_streamed(engine, row, link->x, link->rule.population));
    }
}

// What node x has just sent out is already with its neighbours along x.
KC_INLINE void aim_at_collided(const kc_engine *engine, int x, kc_view *view) {
    const int last = engine->layout.nx - 1, parity = !engine->clock.parity;
    view->at[0] = kc_scalar_in_row(engine, parity, x == 0 ? last : x - 1, 0);
    view->at[1] = kc_scalar_in_row(engine, parity, x, 1);
    view->at[2] = kc_scalar_in_row(engine, parity, x == last ? 0 : x + 1, 2);
}

void kc_gather_links(const kc_engine *engine, const kc_row *row) {
    const kc_numbers *numbers = engine->numbers;
    const size_t *first = engine->geometry.first_link + row->index;
    kc_view post = kc_streamed_view(engine, row, 0);
    kc_moments node = {0};
    int aimed_at = -1;
    int summed_at = -1;
    for (size_t l = first[0], end = first[1]; l < end; l++) {
        kc_link_record *link = &numbers->links[l];
        kc_fetch_ahead(link);
        if (link->x != aimed_at) {
            aim_at_collided(engine, aimed_at = link->x, &post);
        }
        const int i = link->rule.population;
        link->leaving = kc_deviation_at(&post, i);
        if (link->rule.form == KC_FORM_PASSIVE) {
            continue;
        }
        if (link->rule.form >= KC_FORM_MOVING && link->x != summed_at) {
            node = kc_link_node(&numbers->model, &post);
            summed_at = link->x;
        }
        const real other = link->rule.form == KC_FORM_FLAT ? kc_deviation_at(&post, link->rule.twin)
                                                           : link->returning;
        link->returning = kc_link_return(&link->rule, &node, link->leaving, other);
    }
}

void kc_scatter_links(const kc_engine *engine, const kc_row *row) {
    const kc_numbers *numbers = engine->numbers;
    const size_t *first = engine->geometry.first_link + row->index;
    for (size_t l = first[0], end = first[1]; l < end; l++) {
        kc_link_record *link = &numbers->links[l];
        kc_fetch_ahead(link);
        stored *opposite = kc_streamed(engine, row, link->x, kc_opposite(link->rule.population));
        if (link->rule.form == KC_FORM_PASSIVE) {
            link->returning = kc_unpack(*opposite);
        } else {
            *opposite = kc_pack(link->returning);
        }
    }
}

void kc_get_link_momentum(const kc_engine *engine, double *momentum) {
    const kc_numbers *numbers = engine->numbers;
    for (size_t l = 0; l < engine->problem->link_count; l++) {
        momentum[l] =
            kc_export(numbers->links[l].leaving + kc_as_stored(numbers->links[l].returning));
    }
}
