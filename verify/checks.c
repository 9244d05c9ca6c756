#include "verify/checks.h"

#include <strings.h>

#include "solver/text/suggest.h"
#include "verify/closures/theory.h"
#include "verify/gates/gates.h"

static bool all(kc_closure_id closure) {
    (void)closure;
    return true;
}

static bool kinetic(kc_closure_id closure) {
    return kc_closure_has(closure, KC_KINETIC);
}

static bool adjustable(kc_closure_id closure) {
    return kc_theory_of(closure)->limits != NULL;
}

static bool valid(kc_closure_id closure) {
    return kc_closure_has(closure, KC_CLAIMS_VALIDITY);
}

// A wall layer changes the rule for curved links.
static bool one_per_link_rule(kc_closure_id closure) {
    return closure == KC_KC_RB || kc_closure_has(closure, KC_WALL_LAYER);
}

// clang-format off
const kc_check kc_checks[] = {
    {"collision",    KC_KIND_ULP,         all,        NULL,                 "one collision against the oracle"},
    {"step",         KC_KIND_ULP,         all,        NULL,                 "each time step in periodic boxes against the oracle"},
    {"boundary",     KC_KIND_ULP,         all,        NULL,                 "each time step with boundaries against the oracle"},
    {"fields",       KC_KIND_ULP,         all,        NULL,                 "output fields and plane sums against the oracle"},
    {"bits",         KC_KIND_BITS,        all,        NULL,                 "identical bits over backends, threads, schedules, restarts"},
    {"basis",        KC_KIND_ORACLE_GATE, NULL,       kc_gate_basis,        "the 27 modes are orthogonal and complete"},
    {"equilibrium",  KC_KIND_NODE_GATE,   NULL,       kc_gate_equilibrium,  "its moments are Maxwell's, by Gauss-Hermite quadrature"},
    {"conservation", KC_KIND_NODE_GATE,   all,        kc_gate_conservation, "mass and momentum per collision; kc-rb-raw's defect"},
    {"limits",       KC_KIND_NODE_GATE,   adjustable, kc_gate_limits,       "closures reduce to BGK, rr or kc-rr where they must"},
    {"manifold",     KC_KIND_NODE_GATE,   kinetic,    kc_gate_manifold,     "no carrier on the closure's Chapman-Enskog manifold"},
    {"relaxation",   KC_KIND_NODE_GATE,   all,        kc_gate_relaxation,   "each part of f - f0 relaxes at its own rate"},
    {"filtering",    KC_KIND_NODE_GATE,   kinetic,    kc_gate_filtering,    "a filtered equilibrium's residual is the carrier"},
    {"symmetry",     KC_KIND_NODE_GATE,   all,        kc_gate_symmetry,     "the 48 symmetries of the cube"},
    {"bias",         KC_KIND_FLOW_GATE,   all,        kc_gate_bias,         "rounding neither drives nor brakes the flow"},
    {"long-run",     KC_KIND_FLOW_GATE,   all,        kc_gate_long_run,     "mass and momentum over many steps"},
    {"shear-wave",   KC_KIND_FLOW_GATE,   all,        kc_gate_shear_wave,   "viscosity, stress and their order in three shear waves"},
    {"sound",        KC_KIND_FLOW_GATE,   all,        kc_gate_sound,        "speed and damping of sound"},
    {"galilean",     KC_KIND_FLOW_GATE,   all,        kc_gate_galilean,     "the viscosity's error is of second order in the mean flow"},
    {"unclipped",    KC_KIND_FLOW_GATE,   kinetic,    kc_gate_unclipped,    "with the limiter inactive the viscosity is nu, not nu_t"},
    {"acceleration", KC_KIND_FLOW_GATE,   all,        kc_gate_acceleration, "a body force accelerates the fluid and leaves no stress"},
    {"couette",      KC_KIND_FLOW_GATE,   all,        kc_gate_couette,      "second order, with walls on and between nodes"},
    {"poiseuille",   KC_KIND_FLOW_GATE,   all,        kc_gate_poiseuille,   "second order, with walls on and between nodes"},
    {"wall-force",   KC_KIND_FLOW_GATE,   all,        kc_gate_wall_force,   "the force on the walls balances the body force"},
    {"wall-stress",  KC_KIND_FLOW_GATE,   all,        kc_gate_wall_stress,  "a sliding wall feels the viscous stress"},
    {"rest",         KC_KIND_FLOW_GATE,   all,        kc_gate_rest,         "an obstacle in fluid at rest feels no force"},
    {"throughflow",  KC_KIND_FLOW_GATE,   all,        kc_gate_throughflow,  "inlets, outlets and porous walls pass a uniform flow"},
    {"outlet",       KC_KIND_FLOW_GATE,   NULL,       kc_gate_outlet,       "sound leaves, and the pressure level returns"},
    {"convection",   KC_KIND_FLOW_GATE,   NULL,       kc_gate_convection,   "an outlet carries sound and shear out at their own speeds"},
    {"flux",         KC_KIND_FLOW_GATE,   NULL,       kc_gate_flux,         "an inlet between walls passes just the mass that it is given"},
    {"hydrostatic",  KC_KIND_FLOW_GATE,   NULL,       kc_gate_hydrostatic,  "fluid under its weight stays at rest at walls and outlets"},
    {"mirror",       KC_KIND_FLOW_GATE,   all,        kc_gate_mirror,       "symmetry faces give the whole box, and half a channel"},
    {"pressure",     KC_KIND_FLOW_GATE,   NULL,       kc_gate_pressure,     "Poiseuille flow between pressure faces, at second order"},
    {"womersley",    KC_KIND_FLOW_GATE,   NULL,       kc_gate_womersley,    "flow under an oscillating force, at second order"},
    {"gliding",      KC_KIND_FLOW_GATE,   one_per_link_rule, kc_gate_gliding, "a surface that moves with a dense fluid leaves it alone"},
    {"curved",       KC_KIND_FLOW_GATE,   one_per_link_rule, kc_gate_curved, "a linear profile meets a wall at any distance from the nodes"},
    {"torque",       KC_KIND_FLOW_GATE,   one_per_link_rule, kc_gate_torque, "the torque between rotating cylinders"},
    {"derivatives",  KC_KIND_FLOW_GATE,   NULL,       kc_gate_derivatives,  "vorticity and Q of known fields"},
    {"unphysical",   KC_KIND_FLOW_GATE,   NULL,       kc_gate_unphysical,   "NaNs and impossible states are counted"},
    {"echo",         KC_KIND_FLOW_GATE,   all,        kc_gate_echo,         "walls do not amplify sound"},
    {"stagger",      KC_KIND_FLOW_GATE,   one_per_link_rule, kc_gate_stagger, "the wall model damps the wave that alternates from node to node"},
    {"vortex",       KC_KIND_TURBULENCE,  valid,      kc_gate_vortex,       "the coarse vortex's score, whatever the Mach number"},
    {"sliding-wall", KC_KIND_TURBULENCE,  valid,      kc_gate_sliding_wall, "no wave grows beside a fast sliding wall"},
    {"log-law",      KC_KIND_TURBULENCE,  valid,      kc_gate_log_law,      "the flow rate of coarse turbulent channels"},
};
// clang-format on

bool kc_check_bears_packing(const kc_check *check) {
    return !check->gate || check->gate == kc_gate_vortex || check->gate == kc_gate_log_law;
}

kc_status kc_checks_find(const char *name, uint64_t *mask, kc_error *error) {
    const char *names[KC_CHECK_COUNT + 3] = {"differential", "properties", "turbulence"};
    *mask = 0;
    for (int check = 0; check < KC_CHECK_COUNT; check++) {
        names[check + 3] = kc_checks[check].name;
        const bool turbulent = kc_checks[check].kind == KC_KIND_TURBULENCE;
        const char *family = names[turbulent ? 2 : kc_checks[check].gate != NULL];
        if (strcasecmp(name, kc_checks[check].name) == 0 || strcasecmp(name, family) == 0) {
            *mask |= UINT64_C(1) << check;
        }
    }
    if (*mask != 0) {
        return KC_OK;
    }
    const char *nearest = kc_nearest_word(name, names, KC_CHECK_COUNT + 3);
    if (nearest) {
        return KC_FAIL(error, KC_BAD_INPUT, "unknown check '%s'; did you mean '%s'?", name,
                       nearest);
    }
    return KC_FAIL(error, KC_BAD_INPUT, "unknown check '%s'; 'kclbm verify --list' names them",
                   name);
}
