// Links that trade their populations: those of symmetry faces, and of the wall model.
#include "fast/cpu/kernels/nodes.h"

enum {
    FEW_MIRRORS = 4096 // not worth waking the threads for
};

const kc_link_record *kc_find_partner(const kc_engine *engine, const kc_link *link) {
    const kc_problem *problem = engine->problem;
    const int planes = problem->z_count;
    int at[3];
    kc_offset_position(problem, link->node, link->slide, at);
    if (engine->ring && (at[2] < 0 || at[2] >= planes)) {
        return NULL;
    }
    const kc_node row = at[1] + (kc_node)problem->size[1] * ((at[2] + planes) % planes);
    const kc_node node = at[0] + problem->size[0] * row;
    size_t l = engine->geometry.first_link[row];
    for (size_t end = engine->geometry.first_link[row + 1]; l < end;) {
        const size_t middle = (l + end) / 2;
        if (problem->links[middle].node < node) {
            l = middle + 1;
        } else {
            end = middle;
        }
    }
    while (problem->links[l].population != kc_partner_of(link)) {
        l++;
    }
    return &((const kc_numbers *)engine->numbers)->links[l];
}

// What another rank's node sent has streamed into the solid, or round the box, in the link's plane.
real kc_from_other_rank(const kc_engine *engine, const kc_link *link) {
    int inward[3];
    int at[3];
    for (int a = 0; a < 3; a++) {
        inward[a] = kc_xi(link->population, a) - link->slide[a];
    }
    kc_offset_position(engine->problem, link->node, inward, at);
    kc_row row;
    kc_locate_row(engine, (kc_place){at[1], at[2]}, &row);
    return kc_unpack(*kc_streamed(engine, &row, at[0], kc_partner_of(link)));
}

void kc_set_up_mirrors(kc_engine *engine) {
    const kc_problem *problem = engine->problem;
    kc_numbers *numbers = engine->numbers;
    for (size_t l = 0; l < problem->link_count; l++) {
        if (problem->links[l].kind == KC_LINK_MIRROR) {
            numbers->mirrors[numbers->mirror_count++] =
                (kc_mirror_record){&numbers->links[l], kc_find_partner(engine, &problem->links[l])};
        }
    }
}

void kc_mirror_links(const kc_engine *engine) {
    const kc_numbers *numbers = engine->numbers;
    const size_t count = numbers->mirror_count;
#pragma omp parallel for num_threads(engine->threads) schedule(static) if (count > FEW_MIRRORS)
    for (size_t k = 0; k < count; k++) {
        const kc_mirror_record *mirror = &numbers->mirrors[k];
        const kc_link *link = engine->problem->links + (mirror->link - numbers->links);
        mirror->link->returning =
            mirror->partner ? mirror->partner->leaving : kc_from_other_rank(engine, link);
    }
}
