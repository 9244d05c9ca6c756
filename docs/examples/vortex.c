// Runs a small Taylor-Green vortex, and shows that a checkpoint takes it back in time.
#include <kclbm.h>
#include <stdio.h>
#include <stdlib.h>

static const char vortex[] = "[grid]\n nx = 16\n"
                             "[domain]\n size = 2*pi, 2*pi, 2*pi\n"
                             "[flow]\n reynolds = 1600\n mach = 0.2\n"
                             "[time]\n end = 2\n"
                             "[initial]\n"
                             "ux = sin(x) * cos(y) * cos(z)\n"
                             "uy = -cos(x) * sin(y) * cos(z)\n";

static void check(kclbm_status status) {
    if (status != KCLBM_OK) {
        fprintf(stderr, "vortex: %s\n", kclbm_error());
        exit((int)status);
    }
}

static void show(kclbm_simulation *simulation) {
    kclbm_info info;
    kclbm_means means;
    check(kclbm_get_info(simulation, &info));
    check(kclbm_measure(simulation, &means));
    printf("t = %.3f  energy = %.6f\n", info.time, means.kinetic_energy);
}

int main(void) {
    const char *const overrides[] = {"closure.model=kc-rr", NULL};
    const kclbm_options options = {.precision = "f64"};
    kclbm_simulation *simulation = NULL;
    check(kclbm_create_from_text(vortex, overrides, &options, &simulation));
    show(simulation);

    check(kclbm_step(simulation, 10));
    check(kclbm_save_checkpoint(simulation, "vortex.h5"));
    show(simulation);

    check(kclbm_step(simulation, 10));
    check(kclbm_save_fields(simulation, "vortex.vtkhdf"));
    show(simulation);

    check(kclbm_load_checkpoint(simulation, "vortex.h5"));
    show(simulation);
    kclbm_destroy(simulation);
    return 0;
}
