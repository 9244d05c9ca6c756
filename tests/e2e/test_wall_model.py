"""The default closure, its start, the wall model, and what a run says of its walls."""

import numpy as np
import pytest
from folders import FIXTURES, arrays, assert_same_results, settings, summary, table, vortex

QUIET = ("output.report=false", "output.fields=velocity, y_plus, wall_stress")


def run(kclbm, folder, case, *pairs, steps=None, more=(), **options):
    length = ["--steps", steps] if steps is not None else []
    kclbm("run", case, *settings(*QUIET, *pairs), *length, *more, "--out", folder, **options)
    return kclbm.folder / folder


def last_fields(folder):
    return arrays(sorted(folder.glob("fields-*.vtkhdf"))[-1])


def codes(folder):
    return [warning["code"] for warning in summary(folder)["warnings"]]


@pytest.mark.parametrize(
    ("pairs", "closure", "start"),
    [
        ((), "kc-cm", "consistent"),
        (("closure.coefficient=0.03",), "kc-rr", "equilibrium"),
        (("closure.model=rr",), "rr", "equilibrium"),
        (("closure.model=rr", "initial.start=consistent"), "rr", "consistent"),
    ],
)
def test_the_default_closure_and_its_start(kclbm, pairs, closure, start):
    found = summary(run(kclbm, "out", "couette", *pairs, steps=0))
    assert (found["closure"], found["case"]["initial"]["start"]) == (closure, start)


@pytest.mark.parametrize(("reynolds", "layer"), [(450, False), (500, True)])
def test_the_wall_layer_follows_the_cell_reynolds_number(kclbm, reynolds, layer):
    case = plates(kclbm, "y", "x", 0, reynolds)
    hashes = [
        summary(run(kclbm, f"out{k}", case, f"closure.wall_layer={value}", steps=5))["state_hash"]
        for k, value in enumerate(("", layer, not layer))
    ]
    assert hashes[0] == hashes[1] != hashes[2]
    done = kclbm("run", case, "--closure", "rr", "--set", "closure.wall_layer=true", expect=2)
    assert "rr has no wall layer" in done.stderr


def test_a_consistent_start_does_not_ring(kclbm):
    ratios = {}
    for start in ("consistent", "equilibrium"):
        kclbm(*vortex(32, f"initial.start={start}"), "--steps", 60, "--out", start)
        rows = table(kclbm.folder / start / "series.csv")
        ratios[start] = abs(rows["dissipation"] / rows["viscous_dissipation"] - 1).max()
    assert ratios["consistent"] < 0.2
    assert ratios["equilibrium"] > 5


def plates(kclbm, normal, along, wall_speed, reynolds):
    """A uniform stream between two modelled walls, 16 spacings apart."""
    size = ", ".join("1" if axis == normal else "0.25" for axis in "xyz")
    faces = "".join(
        f"[{normal}_{end}]\ntype = bounce-back\nwall_model = true\nforce = true\n"
        f"u{along} = {wall_speed}\n"
        for end in ("min", "max")
    )
    case = kclbm.folder / "plates.ini"
    case.write_text(
        f"[grid]\nnx = {16 if normal == 'x' else 4}\n[domain]\nsize = {size}\n"
        f"[flow]\nreynolds = {reynolds}\n[time]\nend = 1\n[output]\nseries_every = 1\n"
        f"[initial]\nu{along} = {1 + wall_speed}\nstart = equilibrium\n{faces}"
    )
    return case


def reichardt_friction(reynolds_of_sample):
    """The stress over the density and the sample's speed squared."""
    y = np.geomspace(1, 1e7, 100001)
    u = np.log1p(0.41 * y) / 0.41 + 8.2 * (1 - np.exp(-y / 11) - y / 11 * np.exp(-y / 3))
    u -= 0.8 * y**2 / (y**2 + 60**2)
    return np.interp(reynolds_of_sample, u * y, u) ** -2


@pytest.mark.parametrize(
    ("normal", "along", "wall_speed", "reynolds"),
    [("y", "x", 0, 1e4), ("x", "z", 0, 1e7), ("z", "y", -1, 1e5), ("y", "z", 0.5, 2e3)],
)
def test_the_force_is_that_of_the_law_of_the_wall(kclbm, normal, along, wall_speed, reynolds):
    out = run(kclbm, "out", plates(kclbm, normal, along, wall_speed, reynolds), steps=1)
    stress = reichardt_friction(reynolds * 2.5 / 16)
    for end in ("min", "max"):
        force = table(out / f"force-{normal}_{end}.csv")[0]
        assert force[f"f{along}"] == pytest.approx(stress * 0.25**2, rel=2e-3)
        wall = summary(out)["walls"][f"{normal}_{end}"]
        assert wall["wall_stress"] == pytest.approx(stress, rel=1e-4)
        assert wall["y_plus_mean"] == pytest.approx(stress**0.5 * reynolds / 32, rel=1e-4)
    fields = last_fields(out)
    across = np.moveaxis(fields["wall_stress"][..., "xyz".index(along)], "zyx".index(normal), 0)
    assert across[[0, -1]] == pytest.approx(stress, rel=1e-4)
    assert not across[1:-1].any()
    assert fields["y_plus"].max() == pytest.approx(wall["y_plus_max"], rel=1e-6)


def test_a_resolved_wall_has_no_slip(kclbm):
    case = plates(kclbm, "y", "x", 0, 100)
    modelled = run(kclbm, "modelled", case)
    plain = run(kclbm, "plain", case, "y_min.wall_model=false", "y_max.wall_model=false")
    assert_same_results(plain, modelled)


# Any slip of second order is of first order in the slope, which is up to 0.4 / 16 here.
@pytest.mark.parametrize("kind", ["wall", "bounce-back"])
def test_the_stress_on_a_resolved_wall_balances_the_drive(kclbm, kind):
    keys = [f"y_{end}.{key}" for end in ("min", "max") for key in (f"type={kind}", "ux=0")]
    drive = ("flow.reynolds=10", "flow.acceleration=0.4, 0, 0", "time.end=12", "initial.ux=0")
    case = plates(kclbm, "y", "x", 0, 10)
    out = run(kclbm, "out", case, *keys, *drive, "output.series_every=500")
    assert summary(out)["walls"]["y_max"]["wall_stress"] == pytest.approx(0.2, rel=0.025)
    assert codes(out) == []


def pipe(kclbm, folder, *pairs, **options):
    keys = ("grid.nx=10", "domain.size=0.5, 1.2, 1.2", "domain.origin=0, -0.6, -0.6")
    return run(kclbm, folder, "pipe", *keys, "statistics.enabled=false", *pairs, **options)


def test_a_modelled_pipe_keeps_its_mass(kclbm):
    out = pipe(kclbm, "out", "mass.correction=false", steps=300)
    assert table(out / "series.csv")["mass"] == pytest.approx(1, abs=2e-5)


def test_the_mass_is_corrected_where_the_models_share_varies(kclbm):
    case = plates(kclbm, "y", "x", 0, 170)
    keys = ("initial.noise=0.2", "mass.every=200", "output.series_every=201")
    drifts = [
        abs(table(run(kclbm, name, case, *keys, *more, steps=201) / "series.csv")["mass"][-1] - 1)
        for name, more in (("default", ()), ("free", ("mass.correction=false",)))
    ]
    assert drifts[0] < drifts[1] / 10


def test_a_modelled_pipe_resumes_with_the_same_bits(kclbm):
    whole = pipe(kclbm, "whole", steps=41)
    pipe(kclbm, "parts", steps=17)
    assert_same_results(whole, pipe(kclbm, "parts", steps=41, more=["--resume"]))


@pytest.mark.parametrize("ranks", [2, 5])
def test_ranks_agree_on_the_walls(kclbm, ranks):
    alone = pipe(kclbm, "alone", steps=20)
    shared = pipe(kclbm, "shared", steps=20, ranks=ranks)
    assert_same_results(alone, shared)
    assert summary(alone)["walls"] == summary(shared)["walls"]
    assert summary(alone)["walls"]["pipe"]["y_plus_mean"] > 20


def test_an_unresolved_wall_is_warned_of_until_it_has_a_model(kclbm):
    case = FIXTURES / "flows/coarse-channel.ini"
    keys = ("grid.nx=12", "domain.size=1.5, 2, 1", "flow.viscosity=1/2000")
    plain = run(kclbm, "plain", case, *keys, steps=300)
    message = {w["code"]: w["message"] for w in summary(plain)["warnings"]}["wall-unresolved"]
    assert "the limit is 2.5," in message
    assert "set wall_model = true" in message
    models = ("y_min.wall_model=true", "y_max.wall_model=true")
    assert "wall-unresolved" not in codes(run(kclbm, "modelled", case, *keys, *models, steps=300))


def test_slip_across_the_flow_meets_a_viscous_friction(kclbm):
    reynolds, slip = 2e3, 0.05
    first_nodes_only = f"initial.uz={slip} * exp(-40 * (16*y - 0.5)^2)"
    case = plates(kclbm, "y", "x", 0, reynolds)
    out = run(kclbm, "out", case, first_nodes_only, "closure.model=bgk", steps=1)
    viscosity = summary(out)["lattice"]["viscosity"]
    slip_length = (1 / 6 + 3 * viscosity) / 16
    force = table(out / "force-y_min.csv")[0]
    assert force["fz"] == pytest.approx(slip / slip_length / reynolds * 0.25**2, rel=0.02)
    assert force["fx"] == pytest.approx(reichardt_friction(reynolds * 2.5 / 16) / 16, rel=2e-3)


@pytest.mark.parametrize("body", [False, True])
def test_stripes_decay_beside_a_modelled_wall(kclbm, body):
    if body:
        out = pipe(kclbm, "out", "initial.ux=1 + 0.01 * (cos(20*pi*x) + sin(20*pi*x))", steps=1000)
    else:
        case = plates(kclbm, "y", "x", 0, 1e4)
        stripes = "initial.ux=1 + 0.01 * cos(16*pi*x)"
        out = run(kclbm, "out", case, stripes, "time.end=100", steps=1000)
    speed = last_fields(out)["velocity"][..., 0]
    along = speed.sum(axis=(0, 1)) / (speed[..., 0] != 0).sum()
    assert abs((along[::2] - along[1::2]).mean() / 2) < 0.0095


def flat_case(kclbm, text):
    case = kclbm.folder / "flat.ini"
    case.write_text(text)
    return case


# On 384 nodes a side the energy at t = 40 is 0.0155. A layer at tau = 1 gives a third more.
@pytest.mark.slow
def test_the_wall_layer_does_not_overdrive_a_cavity(kclbm):
    walls = "".join(f"[{face}]\ntype = wall\n" for face in ("x_min", "x_max", "y_min", "y_max"))
    case = flat_case(
        kclbm,
        "[grid]\nnx = 64\n[domain]\norigin = -1, -1, 0\nsize = 2, 2, 0\n[flow]\nreynolds = 6000\n"
        f"[time]\nend = 40\n{walls}ux = (1 - x^18)^2\n",
    )
    energy = table(run(kclbm, "out", case) / "series.csv")["kinetic_energy"][-1]
    assert energy == pytest.approx(0.0155, rel=0.1)


@pytest.mark.slow
def test_no_wave_grows_beside_a_wall_at_a_cell_reynolds_number_of_400(kclbm):
    case = FIXTURES / "flows/couette-re12000.ini"
    out = run(kclbm, "out", case, "flow.reynolds=25000", "time.end=40")
    assert abs(last_fields(out)["velocity"][..., 1]).max() < 1e-4


@pytest.mark.slow
@pytest.mark.parametrize("gap", [0.01, 0.2, 0.8, 0.9, 0.99])
def test_a_flat_surface_between_the_nodes_only_brakes_the_flow(kclbm, gap):
    case = flat_case(
        kclbm,
        "[grid]\nnx = 40\n[domain]\nsize = 40, 32, 0\n[flow]\nlength = 32\nreynolds = 1e5\n"
        "mach = 0.2\n[time]\nend = 100\n[initial]\nux = 1\nnoise = 0.05\n"
        f"[body.plate]\nshape = box\ncenter = 20, 16, 0\nsize = 100, {6 - 2 * gap}, 10\n",
    )
    out = run(kclbm, "out", case, "output.series_every=2000")
    assert (np.diff(table(out / "series.csv")["kinetic_energy"]) < 0).all()
    assert not {"density", "mass-drift"} & set(codes(out))


def test_the_corners_of_a_duct_between_the_nodes_are_stable(kclbm):
    case = flat_case(
        kclbm,
        "[grid]\nnx = 4\n[domain]\nsize = 4, 24, 24\n[flow]\nlength = 24\nreynolds = 2e4\n"
        "mach = 0.2\n[time]\nend = 100\n[initial]\nux = 1\nnoise = 0.05\n"
        "[body.duct]\nshape = box\ninvert = true\ncenter = 2, 12, 12\nsize = 100, 18.2, 18.8\n",
    )
    out = run(kclbm, "out", case, "output.series_every=2000")
    assert (np.diff(table(out / "series.csv")["kinetic_energy"]) < 0).all()
    assert not {"density", "mass-drift"} & set(codes(out))


# Its lattice is large enough for the CPU to take several steps in each pass through memory.
@pytest.mark.slow
def test_a_large_channel_does_not_depend_on_the_steps_between_outputs(kclbm):
    case = FIXTURES / "flows/coarse-channel.ini"
    keys = ("grid.nx=160", "domain.size=2, 2, 2.5", "flow.viscosity=1/2000", "output.fields=none")
    keys += ("y_min.wall_model=true", "y_max.wall_model=true", "checkpoint.enabled=false")
    hashes = [
        summary(run(kclbm, f"out{n}", case, *keys, f"output.series_every={n}", steps=7))[
            "state_hash"
        ]
        for n in (1, 7)
    ]
    assert hashes[0] == hashes[1]


def test_a_model_that_cannot_act_is_warned_of(kclbm):
    ball = ("body.pipe.shape=sphere", "body.pipe.diameter=0.45", "body.pipe.invert=false")
    out = pipe(kclbm, "out", *ball, "body.pipe.center=0.25, 0, 0", "initial.ux=1", steps=50)
    message = {w["code"]: w["message"] for w in summary(out)["warnings"]}["wall-unresolved"]
    assert "runs along the grid" in message


@pytest.mark.slow
@pytest.mark.parametrize("gate", ["vortex", "sliding-wall"])
def test_the_papers_closure_fails_the_turbulence_gates(kclbm, gate):
    done = kclbm("verify", "--check", gate, "--closure", "kc-rr", "--backend", "cpu", expect=1)
    assert "0 passed, 1 failed" in done.stdout
