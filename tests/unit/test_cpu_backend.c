// What the CPU backend says about itself before it runs: its memory, and its instruction set.
#include "fast/backends.h"
#include "fast/cpu/engine.h"
#include "tests/support/test.h"

static kc_error error;

// The heap's small tables are left out.
static size_t bytes_held(const kc_engine *engine) {
    const size_t rows = (size_t)engine->layout.ny * (size_t)engine->layout.nz;
    return engine->lattice.bytes + engine->slots.bytes + engine->sums.bytes + engine->taps.bytes +
           engine->messages.bytes +
           (2 + (size_t)engine->pass.count) * rows * (sizeof(kc_task) + sizeof(kc_load));
}

START_TEST(the_stated_need_is_enough_and_not_much_more) {
    const kc_problem problem = kc_problem_periodic(16, 40, 48, kc_closure_default(KC_KC_CM), 0.01);
    for (int threads = 1; threads <= 2; threads++) {
        const kc_backend_options options = {.threads = threads};
        kc_engine *engine;
        KC_ASSERT_OK(kc_cpu_backend.create(&problem, &options, &engine, &error), &error);
        KC_ASSERT_OK(kc_cpu_backend.commit(engine, NULL, &error), &error);
        const size_t need = kc_cpu_backend.memory_need(&problem, &options).host_bytes;
        ck_assert_uint_ge(need, bytes_held(engine));
        ck_assert_uint_le(need, bytes_held(engine) / 4 * 5);
        ck_assert_uint_le(engine->lattice.bytes,
                          kc_slab_nodes(&problem) * KC_Q * sizeof(float) / 4 * 5);
        kc_cpu_backend.destroy(engine);
    }
}
END_TEST

START_TEST(large_blocks_take_passes_within_the_stated_need) {
    const kc_problem problem =
        kc_problem_periodic(192, 192, 192, kc_closure_default(KC_KC_CM), 0.01);
    for (int threads = 1; threads <= 16; threads *= 16) {
        const kc_backend_options options = {.threads = threads};
        kc_engine *engine;
        KC_ASSERT_OK(kc_cpu_backend.create(&problem, &options, &engine, &error), &error);
        KC_ASSERT_OK(kc_cpu_backend.commit(engine, NULL, &error), &error);
        ck_assert_int_eq(engine->pass.count, threads == 1 ? KC_LATER_STEPS : 0);
        const size_t need = kc_cpu_backend.memory_need(&problem, &options).host_bytes;
        ck_assert_uint_ge(need, bytes_held(engine));
        ck_assert_uint_le(need, bytes_held(engine) / 4 * 5);
        kc_cpu_backend.destroy(engine);
    }
}
END_TEST

START_TEST(the_need_counts_the_boundary_nodes) {
    kc_problem problem = kc_problem_periodic(16, 40, 48, kc_closure_default(KC_KC_CM), 0.01);
    const kc_backend_options options = {.threads = 1};
    size_t needs[2];
    size_t numbers[2];
    kc_engine *engine;
    KC_ASSERT_OK(kc_cpu_backend.create(&problem, &options, &engine, &error), &error);
    for (int k = 0; k < 2; k++) {
        problem.boundary_node_count = 1000 * (size_t)(k + 1);
        needs[k] = kc_cpu_backend.memory_need(&problem, &options).host_bytes;
        numbers[k] = engine->kernels.scalar->numbers_bytes(&problem);
    }
    ck_assert_uint_ge(needs[1] - needs[0], numbers[1] - numbers[0] + 1000 * sizeof(kc_donor));
    kc_cpu_backend.destroy(engine);
}
END_TEST

START_TEST(each_instruction_set_gives_its_own_name) {
    const char *const names[] = {
        [KC_ISA_AVX512] = "avx512", [KC_ISA_AVX2] = "avx2", [KC_ISA_GENERIC] = "generic"};
    char name[64];
    char widest[64];
    KC_ASSERT_OK(kc_cpu_backend.probe(&(kc_backend_options){0}, widest, sizeof widest, &error),
                 &error);
    int usable = 0;
    for (kc_isa isa = KC_ISA_AVX512; isa <= KC_ISA_GENERIC; isa++) {
        const kc_backend_options options = {.isa = isa};
        if (kc_cpu_backend.probe(&options, name, sizeof name, &error) == KC_OK) {
            ck_assert_str_eq(name, names[isa]);
            if (usable++ == 0) {
                ck_assert_str_eq(widest, name);
            }
        }
    }
    ck_assert_int_gt(usable, 0);
}
END_TEST

Suite *kc_test_suite(void) {
    const TTest *const tests[] = {the_stated_need_is_enough_and_not_much_more,
                                  large_blocks_take_passes_within_the_stated_need,
                                  the_need_counts_the_boundary_nodes,
                                  each_instruction_set_gives_its_own_name, NULL};
    return kc_test_suite_of("cpu_backend", tests);
}
