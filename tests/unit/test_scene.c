#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/lattice.h"
#include "tests/support/scenes.h"
#include "tests/support/test.h"

#define WALLS(axis, type) "[" axis "_min]\ntype = " type "\n[" axis "_max]\ntype = " type "\n"
#define CAVITY KC_TEST_BOX WALLS("x", "wall") WALLS("z", "wall") WALLS("y", "wall") "ux = 1\n"

enum {
    PLANE_VALUES = 12 * 12 * KC_Q
};

static kc_error error;

START_TEST(a_cavity_has_donors_on_its_edges_and_a_lid_inside_them) {
    kc_test_scene test = kc_test_scene_of(0, 0, CAVITY);
    ck_assert_uint_eq(test.problem->boundary_node_count, 12 * 12 * 12 - 10 * 10 * 10);
    ck_assert_uint_eq(test.problem->link_count, 0);
    int donors = 0;
    int moving = 0;
    for (size_t k = 0; k < test.problem->boundary_node_count; k++) {
        const kc_boundary_node *node = &test.problem->boundary_nodes[k];
        donors += node->donor != KC_NO_DONOR;
        moving += node->velocity[0] != 0;
        ck_assert(node->velocity[0] == 0 || node->face == 3);
    }
    ck_assert(donors == 12 * 10 + 8 && moving == 100);
    ck_assert_int_eq(test.problem->boundary_nodes[0].donor, 1 + 12 + 144);
    kc_test_scene_free(&test);

    test = kc_test_scene_of(0, 0, CAVITY "force = true");
    ck_assert_uint_eq(test.problem->link_count, 28 * 28);
    ck_assert(test.problem->links[0].kind == KC_LINK_PASSIVE && test.problem->links[0].body == 3);
    kc_test_scene_free(&test);
}
END_TEST

START_TEST(an_outlet_node_behind_a_body_becomes_solid) {
    kc_test_scene test = kc_test_scene_of(
        0, 0,
        "[grid]\nnx = 6\n[domain]\nsize = 5 4 0\n[flow]\nreynolds = 1\n[time]\nend = 1\n"
        "[x_min]\ntype = inlet\n[x_max]\ntype = outlet\n[body.b]\nshape = box\ncenter = 3 2 "
        "0\nsize = 2.5 0.5 1");
    const kc_problem *problem = test.problem;
    ck_assert_int_eq(kc_kind_of(problem, 5 + 6 * 2), KC_NODE_SOLID);
    const kc_node donors[] = {2, 4, 8, 10, KC_NO_DONOR, 20, 22};
    ck_assert_uint_eq(problem->boundary_node_count, 7);
    for (size_t k = 0; k < 7; k++) {
        ck_assert_int_eq(problem->boundary_nodes[k].donor, donors[k]);
    }
    for (size_t k = 0; k < problem->link_count; k++) {
        const kc_link *link = &problem->links[k];
        const bool curved =
            kc_kind_of(problem, link->node) == KC_NODE_FLUID && link->body == KC_FACE_COUNT;
        ck_assert_int_eq(link->kind, curved ? KC_LINK_CURVED : KC_LINK_HALFWAY);
    }
    char *text = NULL;
    KC_ASSERT_OK(kc_scene_draw_text(test.scene, &text, &error), &error);
    ck_assert_ptr_nonnull(strstr(text, "  I.@@@O\n  I....O\n"));
    free(text);
    KC_ASSERT_OK(kc_scene_draw_png(test.scene, kc_test_path("g.png"), &error), &error);
    ck_assert_mem_eq(kc_test_read(kc_test_path("g.png")), "\x89PNG", 4);
    KC_ASSERT_FAILS(kc_scene_draw_png(test.scene, kc_test_path("no/g.png"), &error), KC_ENVIRONMENT,
                    &error, "cannot write");
    kc_test_scene_free(&test);
}
END_TEST

static void assert_part_of(const kc_problem *whole, const kc_problem *slab, size_t *node,
                           size_t *link) {
    const kc_node shift = slab->z_begin * (kc_node)kc_plane_nodes(slab);
    ck_assert_mem_eq(slab->kinds, whole->kinds + shift,
                     kc_slab_nodes(slab) + 2 * kc_plane_nodes(slab) * KC_HALO);
    for (size_t k = 0; k < slab->boundary_node_count; k++) {
        const kc_boundary_node *a = &slab->boundary_nodes[k];
        const kc_boundary_node *b = &whole->boundary_nodes[(*node)++];
        ck_assert(a->node + shift == b->node && a->face == b->face &&
                  a->velocity[2] == b->velocity[2]);
        ck_assert(b->donor == (a->donor == KC_NO_DONOR ? KC_NO_DONOR : a->donor + shift));
        ck_assert(a->donor >= KC_NO_DONOR && a->donor < (kc_node)kc_slab_nodes(slab));
    }
    for (size_t k = 0; k < slab->link_count; k++) {
        const kc_link *a = &slab->links[k];
        const kc_link *b = &whole->links[(*link)++];
        ck_assert(a->node + shift == b->node && a->population == b->population &&
                  a->kind == b->kind);
        ck_assert(a->fraction == b->fraction && a->body == b->body &&
                  a->velocity[0] == b->velocity[0]);
    }
}

START_TEST(the_split_into_slabs_changes_nothing) {
    const char *common = KC_TEST_BOX "[grid]\nny = 12\nnz = 12\n" WALLS(
        "y", "bounce-back") "ux = z / 12\n"
                            "[initial]\nspectrum = exp(-k)\nrms = 0.1\nuz = sin(z)\n"
                            "[body.b]\nshape = stl\nfile = cases/meshes/sphere.stl\nscale = "
                            "6\ntranslate = 3 2 9.5\nux = z / 12\n";
    const char *const faces[] = {
        "", WALLS("x", "wall") "force = true\n[z_min]\ntype = inlet\nuz = x / 12\n"
                               "[z_max]\ntype = outlet"};
    const int cuts[] = {0, 3, 9, 12};
    static double planes[2][PLANE_VALUES];
    for (int k = 0; k < 2; k++) {
        kc_test_scene whole = kc_test_scene_of(0, 0, "%s%s", common, faces[k]);
        size_t nodes = 0;
        size_t links = 0;
        for (int rank = 0; rank < 3; rank++) {
            kc_test_scene part =
                kc_test_scene_of(cuts[rank], cuts[rank + 1] - cuts[rank], "%s%s", common, faces[k]);
            assert_part_of(whole.problem, part.problem, &nodes, &links);
            for (int z = 0; z < part.problem->z_count; z++) {
                KC_ASSERT_OK(kc_scene_initial_plane(part.scene, z, planes[0], &error), &error);
                KC_ASSERT_OK(kc_scene_initial_plane(whole.scene, cuts[rank] + z, planes[1], &error),
                             &error);
                ck_assert_mem_eq(planes[0], planes[1], sizeof planes[0]);
            }
            kc_test_scene_free(&part);
        }
        ck_assert(nodes == whole.problem->boundary_node_count &&
                  links == whole.problem->link_count);
        kc_scene *thin = NULL;
        KC_ASSERT_FAILS(kc_scene_create(whole.flow_case, 0, 2, &thin, &error), KC_BAD_INPUT, &error,
                        "at least 3");
        kc_test_scene_free(&whole);
    }
}
END_TEST

START_TEST(ramps_end_and_formulas_of_time_do_not) {
    const double u0 = 0.1 / sqrt(3);
    const char *duct = KC_TEST_BOX "[x_max]\ntype = outlet\n[x_min]\ntype = inlet\n";
    kc_test_scene test = kc_test_scene_of(0, 0, "%sux = 2\nramp = 10 steps", duct);
    static const struct {
        int64_t step, valid_until;
        bool changed;
        double speed;
    } steps[] = {{0, 1, false, 0},
                 {5, 6, true, 1},
                 {50, KC_LAST_STEP, true, 2},
                 {60, KC_LAST_STEP, false, 2}};
    kc_scene_update update;
    for (int k = 0; k < 4; k++) {
        KC_ASSERT_OK(kc_scene_set_step(test.scene, steps[k].step, &update, &error), &error);
        ck_assert(update.changed == steps[k].changed && update.valid_until == steps[k].valid_until);
        ck_assert_double_eq_tol(test.problem->boundary_nodes[0].velocity[0], steps[k].speed * u0,
                                1e-16);
    }
    kc_test_scene_free(&test);

    test = kc_test_scene_of(0, 0, "%sux = T", duct);
    KC_ASSERT_OK(kc_scene_set_step(test.scene, 7, &update, &error), &error);
    ck_assert(update.changed && update.valid_until == 8);
    ck_assert_double_eq_tol(test.problem->boundary_nodes[0].velocity[0], 7 * (12.0 / 11 * u0) * u0,
                            1e-16);
    KC_ASSERT_FAILS(kc_scene_set_step(test.scene, 700, &update, &error), KC_BAD_INPUT, &error,
                    "Mach 4.41");
    kc_test_scene_free(&test);

    kc_test_scene_refused("x_min: the velocity at (0, 0, 0) is Mach 2", "%sux = 20\nramp = 5",
                          duct);
    kc_test_scene_refused("not a finite number", "%sux = 1 / y", duct);
}
END_TEST

START_TEST(the_disturbance_slides_along_the_surface_and_ends) {
    kc_test_scene test = kc_test_scene_of(
        0, 0,
        KC_TEST_BOX "[body.b]\nshape = cylinder\ncenter = 6 6 0\n"
                    "diameter = 5\ndisturbance = 0.1\ndisturbance_until = 10 steps");
    kc_scene_update update;
    KC_ASSERT_OK(kc_scene_set_step(test.scene, 5, &update, &error), &error);
    double slowest = INFINITY;
    double fastest = 0;
    for (size_t k = 0; k < test.problem->link_count; k++) {
        const kc_link *link = &test.problem->links[k];
        const double x =
            (double)(link->node % 12 - 6) + link->fraction * kc_xi(link->population, 0);
        const double y =
            (double)(link->node / 12 % 12 - 6) + link->fraction * kc_xi(link->population, 1);
        ck_assert_double_eq_tol(x * link->velocity[0] + y * link->velocity[1], 0, 1e-16);
        const double speed =
            hypot(link->velocity[0], link->velocity[1]) / test.flow_case->lattice.velocity;
        slowest = fmin(slowest, speed);
        fastest = fmax(fastest, speed);
    }
    ck_assert(fastest <= 0.1 && fastest > 1.5 * slowest);
    KC_ASSERT_OK(kc_scene_set_step(test.scene, 10, &update, &error), &error);
    ck_assert(update.valid_until == KC_LAST_STEP && test.problem->links[0].velocity[0] == 0);
    kc_test_scene_free(&test);
}
END_TEST

START_TEST(the_initial_populations_have_the_moments_of_the_formulas) {
    kc_test_scene test =
        kc_test_scene_of(0, 0,
                         KC_TEST_BOX "[flow]\nacceleration = 0 3 0\n"
                                     "[initial]\nuy = (x + 2 * y) / LX\npressure = z");
    static double plane[12][12][KC_Q];
    KC_ASSERT_OK(kc_scene_initial_plane(test.scene, 5, plane[0][0], &error), &error);
    double density = 1;
    double momentum = 0;
    for (int i = 0; i < KC_Q; i++) {
        density += plane[4][1][i];
        momentum += plane[4][1][i] * kc_xi(i, 1);
    }
    ck_assert_double_eq_tol(density, 1 + 5 * 0.1 * 0.1, 1e-15);
    ck_assert_double_eq_tol(momentum / density + test.problem->acceleration[1] / 2,
                            0.75 * 0.1 / sqrt(3), 1e-15);
    kc_test_scene_free(&test);

    kc_test_scene_refused("differences from the ambient",
                          KC_TEST_BOX "[initial]\npressure = 101325");
    kc_test_scene_refused("initial: the velocity at (11, 0, 0)",
                          KC_TEST_BOX "[initial]\nux = 0.95 * x");
    kc_test_scene_refused("not negative", KC_TEST_BOX "[initial]\nspectrum = 1 - k");
    kc_test_scene_refused("no energy", KC_TEST_BOX "[initial]\nspectrum = k > 9");
    kc_test_scene_refused("two dimensions",
                          KC_TEST_BOX "[grid]\nny = 1\nnz = 1\n[initial]\nspectrum = 1");
}
END_TEST

Suite *kc_test_suite(void) {
    const TTest *const tests[] = {a_cavity_has_donors_on_its_edges_and_a_lid_inside_them,
                                  an_outlet_node_behind_a_body_becomes_solid,
                                  the_split_into_slabs_changes_nothing,
                                  ramps_end_and_formulas_of_time_do_not,
                                  the_disturbance_slides_along_the_surface_and_ends,
                                  the_initial_populations_have_the_moments_of_the_formulas,
                                  NULL};
    return kc_test_suite_of("scene", tests);
}
