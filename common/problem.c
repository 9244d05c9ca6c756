#include "common/problem.h"

kc_problem kc_problem_periodic(int nx, int ny, int nz, kc_closure closure, double viscosity) {
    return (kc_problem){.size = {nx, ny, nz},
                        .periodic = {true, true, true},
                        .z_count = nz,
                        .closure = closure,
                        .viscosity = viscosity};
}
