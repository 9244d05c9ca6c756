"""Inlets, outlets, symmetry and pressure faces, and a body force that varies in time."""

import numpy as np
import pytest
from flows import Flow, body, case_text, faces
from folders import assert_same_results, settings

F64 = ("--precision", "f64")

ENTRANCE = {
    "domain.size": (2, 1, 0),
    "flow.reynolds": 20,
    "flow.mach": 0.03,
    "flow.outlet_sigma": 1,
    "time.end": 3,
    "initial.ux": 1,
    **faces("inlet", "x_min", ux=1),
    **faces("outlet", "x_max"),
}
BACKWARDS = {"x_min.type": "outlet", "x_min.ux": "", "initial.ux": -1} | faces(
    "inlet", "x_max", ux=-1
)
DUCT = {"domain.size": (1.25, 1, 1), "time.end": 1.5}
TIGHT = DUCT | faces("bounce-back", "y", "z") | {"body.pipe.center": (0, 0.5, 0.5)}
NOZZLE = {"domain.size": (0.375, 2, 2), "time.end": 1} | body(
    "nozzle", "sphere", center=(-0.5, 1, 1), diameter=2, invert="true"
)


def pipe(diameter):
    keys = body(
        "pipe", "cylinder", center=(0, 0.6, 0.6), diameter=diameter, axis="x", invert="true"
    )
    return DUCT | {"domain.size": (1.25, 1.25, 1.25)} | keys


# The settings, how often they are turned, and the flux with its tolerance. In a duct or pipe the
# sum over the nodes is itself half a per cent off.
INLETS = {
    "bounce-back": (faces("bounce-back", "y"), 0, 1, 0.005),
    "wall": (faces("wall", "y"), 1, 1, 0.005),
    "backwards": (faces("bounce-back", "y") | BACKWARDS, 2, -1, 0.005),
    "sliding": (faces("wall", "y", ux=0.5), 0, 1, 0.005),
    "half": (faces("bounce-back", "y_min") | faces("symmetry", "y_max"), 0, 1, 0.005),
    "duct": (DUCT | faces("bounce-back", "y") | faces("wall", "z"), 0, 1, 0.01),
    "pipe": (pipe(1), 1, np.pi / 4, 0.015),
    "narrower pipe": (pipe(0.93), 0, np.pi / 4 * 0.93**2, 0.015),
    "nozzle": (NOZZLE, 0, np.pi * (1 - 0.5**2), 0.015),
    "pipe in a tight box": (pipe(0.95) | TIGHT, 0, np.pi / 4 * 0.95**2, 0.015),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", INLETS)
def test_a_uniform_inlet_delivers_its_flux(kclbm, name):
    keys, turns, exact, tolerance = INLETS[name]
    flow = Flow(kclbm, ENTRANCE | keys, 1 / 16, turns)
    flux = flow.field("density") * flow.field("velocity")[..., 0]
    section = flux[len(flux) * (3 if exact > 0 else 1) // 4]
    if name == "sliding":
        section[[0, -1]] /= 2
    area = 1 / 16 if section.shape[1] == 1 else 1 / 16**2
    assert section.sum() * area == pytest.approx(exact, rel=tolerance)


@pytest.mark.parametrize("turns, gravity", [(0, -0.5), (1, 0.5), (2, "-0.5 * tanh(t)")])
def test_a_stream_under_gravity_stays_uniform(kclbm, turns, gravity):
    keys = ENTRANCE | faces("bounce-back", "y", ux=1)
    keys |= {"domain.size": (3, 2, 0), "flow.acceleration": (0, gravity, 0), "time.end": 12}
    flow = Flow(kclbm, keys | {"flow.mach": 0.1}, 1 / 6, turns)
    assert flow.field("velocity")[..., 0] == pytest.approx(1, abs=0.005)


def test_a_force_along_a_periodic_axis_leaves_the_outlet_level(kclbm):
    keys = ENTRANCE | {"flow.acceleration": (0, 0.5, 0), "flow.mach": 0.1, "time.end": 1}
    assert np.ptp(Flow(kclbm, keys, 1 / 4).field("density")[-1]) == 0


def test_an_outlet_agrees_with_a_pressure_face_above_it(kclbm):
    keys = {"domain.size": (1, 1, 0), "flow.reynolds": 5, "flow.acceleration": (0, -1, 0)}
    keys |= (
        faces("bounce-back", "x_min", "y_min")
        | faces("outlet", "x_max")
        | faces("pressure", "y_max")
    )
    keys |= {"grid.ny": 8, "time.end": 5, "initial.pressure": "ly - y", "flow.mach": 0.05}
    assert np.abs(Flow(kclbm, keys, 1 / 7.5).field("velocity")).max() < 0.02


WAKE = {
    "domain.origin": (-1.5, -1.25, -1),
    "domain.size": (4, 2.5, 2),
    "flow.reynolds": 300,
    "time.end": 1.5,
    "initial.ux": 1,
    "initial.uy": "0.2 * y * cos(3 * z)",
    "output.fields": "density, velocity, vorticity",
    "statistics.every": 5,
    "probe.axis.at": (1, 0.05, -0.02),
    **faces("inlet", "x_min", ux=1),
    **faces("outlet", "x_max"),
    **faces("wall", "y", force="true"),
    **faces("bounce-back", "z", ux=0.5),
    **body("ball", "sphere", center=(0, 0, 0), diameter=1.1, uy="0.3 * y", uz="-0.2 * z"),
}
QUARTER = {"domain.origin": (-1.5, 0, -1), "domain.size": (4, 1.125, 1)}


@pytest.mark.parametrize("turns", [0, 1, 2])
def test_a_quarter_between_symmetry_faces_is_the_whole(kclbm, turns):
    wake = WAKE | {"domain.origin": (-1.5, -1.125, -1), "domain.size": (4, 2.25, 2)}
    whole = Flow(kclbm, wake, 1 / 4, turns, F64)
    mirrors = faces("symmetry", "y_min", force="") | faces("symmetry", "z_max", ux="")
    part = Flow(kclbm, wake | QUARTER | mirrors, 1 / 4, turns, F64)
    for name in ("density", "velocity", "vorticity"):
        assert part.field(name) == pytest.approx(whole.field(name)[:, 5:, :4], abs=1e-6)
    assert part.history("probe-axis", "u") == pytest.approx(
        whole.history("probe-axis", "u"), abs=1e-9
    )
    assert 4 * part.force("ball")[0] == pytest.approx(whole.force("ball")[0], rel=1e-9)
    wall = "xyz"[(1 + turns) % 3] + "_max"
    assert 2 * part.force(wall)[:2] == pytest.approx(whole.force(wall)[:2], rel=1e-9)


def test_a_body_is_judged_together_with_its_image(kclbm):
    """It is 8 spacings across, of which the box holds 4."""
    keys = ENTRANCE | faces("symmetry", "y") | body("rod", "cylinder", center=(3, 0, 0), diameter=1)
    flow = Flow(kclbm, keys | {"domain.size": (7, 5, 0), "time.end": "2 steps"}, 1 / 8)
    assert [warning["code"] for warning in flow.summary["warnings"]] == ["outlet-near"]


def test_a_cavity_may_bury_a_symmetry_face(kclbm):
    keys = {"domain.size": (0.25, 1.25, 1.25), "flow.reynolds": 5, "time.end": 0.1}
    keys |= body("pipe", "cylinder", center=(0, 0, 0), diameter=2, axis="x", invert="true")
    flow = Flow(
        kclbm,
        keys | faces("symmetry", "y", "z") | {"flow.acceleration": (0.8, 0, 0), "time.end": 12},
        1 / 8,
    )
    assert flow.field("velocity")[0, 0, 0, 0] == pytest.approx(1, rel=0.02)


CHANNEL = {
    "domain.origin": (0, -1, 0),
    "domain.size": (2, 2, 0),
    "flow.reynolds": 2,
    "time.end": 8,
    "output.fields": "velocity, pressure",
}


@pytest.mark.parametrize("walls, turns", [("bounce-back", 0), ("wall", 1), ("bounce-back", 2)])
def test_pressure_faces_drive_poiseuille_flow(kclbm, walls, turns):
    ends = faces("pressure", "x_min", pressure=1, ramp=0.5) | faces(
        "pressure", "x_max", pressure=-1
    )
    flow = Flow(kclbm, CHANNEL | ends | faces(walls, "y") | {"flow.mach": 0.03}, 1 / 8, turns)
    u = flow.field("velocity")[:, :, 0, 0]
    y = (np.arange(u.shape[1]) - (u.shape[1] - 1) / 2) / 8
    assert u - (1 - y**2) == pytest.approx(0, abs=0.015)
    assert flow.field("pressure")[:, 8, 0] == pytest.approx(np.linspace(1, -1, 17), abs=0.015)


def womersley(y, t):
    """Under the acceleration 4 cos(4t), with the viscosity 1/2."""
    k = np.sqrt(8j)
    return np.real(-1j * (1 - np.cosh(k * y) / np.cosh(k)) * np.exp(4j * t))


DRIVES = {
    "force": {"flow.acceleration": ("4 * cos(4*t)", 0, 0)},
    "pressure": faces("pressure", "x", pressure="-4 * x * cos(4*t)"),
}


@pytest.mark.slow
@pytest.mark.parametrize("drive, fine", [("force", 16), ("pressure", 32)])
def test_womersley_flow_converges_at_second_order(kclbm, drive, fine):
    errors = []
    for n in (8, fine):
        keys = CHANNEL | faces("bounce-back", "y") | DRIVES[drive] | {"closure.wall_layer": "true"}
        keys |= {
            "domain.size": (0.5, 2, 0),
            "flow.mach": 0.2 / n,
            "probe.middle.at": (0.25, 0.25, 0),
        }
        flow = Flow(kclbm, keys, 1 / n, options=F64)
        t = flow.times("probe-middle")
        error = flow.history("probe-middle", "u")[:, 0] - womersley(0.25, t)
        errors.append(np.abs(error[t > 6.4]).max())
    assert errors[0] < 0.01
    assert errors[1] < errors[0] / (fine / 8) ** 1.8


@pytest.mark.parametrize(
    "given, reported",
    [
        (("1/2", 0, "-2 * nu"), [0.5, 0, -1]),
        (("0.5 * sin(t)", 0, "min(t, 1)"), "0.5 * sin(t), 0, min(t, 1)"),
    ],
)
def test_only_an_acceleration_that_varies_is_reported_as_formulas(kclbm, given, reported):
    flow = Flow(kclbm, CHANNEL | {"flow.acceleration": given, "time.end": 0.1}, 1 / 2)
    assert flow.summary["case"]["flow"]["acceleration"] == reported


@pytest.mark.parametrize("peak, codes", [(1e-6, ["precision"]), (1, [])])
def test_an_acceleration_that_varies_needs_the_precision_for_its_peak(kclbm, peak, codes):
    keys = {"flow.acceleration": (f"{peak} * sin(t)", 0, 0), "initial.ux": 1, "time.end": 1}
    flow = Flow(kclbm, CHANNEL | keys | {"flow.reynolds": 20}, 1 / 2)
    assert [warning["code"] for warning in flow.summary["warnings"]] == codes


@pytest.mark.parametrize(
    "setting, message",
    [
        ("flow.acceleration=x, 0, 0", "it may use t, u0"),
        ("flow.acceleration=sin(t), 0", "needs three values"),
        ("flow.acceleration=0, 1/t, 0", "at t = 0 it is not a finite number"),
        ("flow.acceleration=0,0,1e3 * t", "in lattice units"),
        ("x_min.pressure=101325", "pressures are differences from the ambient"),
        ("x_min.pressure=sqrt(y)", "x_min: the pressure"),
        ("x_min.ux=1", "has no meaning where type is pressure"),
        ("y_min.force=true", "has no meaning where type is symmetry"),
        ("y_max.pressure=1", "has no meaning where type is symmetry"),
        ("mass.correction=true", "pressure faces"),
    ],
)
def test_what_cannot_be_is_refused(kclbm, tmp_path, setting, message):
    keys = CHANNEL | faces("pressure", "x") | faces("symmetry", "y")
    (tmp_path / "case.ini").write_text(case_text(keys, 1 / 4))
    assert message in kclbm("run", "case.ini", *settings(setting), expect=2).stderr


# Bodies lie in the seams and meet moving faces, and every kind of forcing varies.
EVERYTHING = {
    "domain.size": (2.25, 1.875, 3),
    "flow.reynolds": 100,
    "flow.acceleration": ("0.3 * sin(5 * t)", "-t", 0.1),
    "time.end": "12 steps",
    "output.series_every": 3,
    "output.report": "false",
    "initial.ux": 0.5,
    "initial.noise": 0.05,
    **faces("inlet", "x_min", ux="0.5 + t"),
    **faces("outlet", "x_max"),
    **faces("wall", "y_min", ux="0.5 * cos(t)", force="true"),
    **faces("symmetry", "y_max", "z_min"),
    **faces("bounce-back", "z_max", ux=0.4, force="true"),
    **body("ball", "sphere", center=(1, 1.8, 2.4), diameter=1.2, uy="x - 1"),
    **body("rod", "cylinder", center=(0.2, 0.4, 0), diameter=0.9),
}
PRESSED = (
    EVERYTHING
    | {"domain.size": (2.25, 1.875, 3.125)}
    | faces("pressure", "x_max", "z_min", pressure="t * y")
)


@pytest.mark.parametrize("backend", ["cpu", "cuda-host"])
@pytest.mark.parametrize("keys", [EVERYTHING, PRESSED], ids=["outlet", "pressure"])
def test_ranks_and_checkpoints_change_no_result(kclbm, tmp_path, keys, backend):
    (tmp_path / "case.ini").write_text(case_text(keys, 1 / 4))
    kclbm("run", "case.ini", "--backend", "cpu", "--out", "whole")
    run = ("run", "case.ini", "--backend", backend, "--out", "legs", "--resume")
    kclbm(*run, "--steps", 5, ranks=3)
    kclbm(*run)
    assert_same_results(tmp_path / "whole", tmp_path / "legs")


@pytest.mark.parametrize("keys", [EVERYTHING, PRESSED], ids=["outlet", "pressure"])
def test_the_oracle_gives_the_same_flow_and_forces(kclbm, keys):
    oracle = Flow(kclbm, keys, 1 / 4, options=("--backend", "reference"))
    fast = Flow(kclbm, keys, 1 / 4, options=F64)
    assert fast.field("velocity") == pytest.approx(oracle.field("velocity"), abs=1e-6)
    for name in ("ball", "rod", "y_min"):
        assert fast.force(name) == pytest.approx(oracle.force(name), abs=1e-8)
        assert fast.torque(name) == pytest.approx(oracle.torque(name), abs=1e-8)
