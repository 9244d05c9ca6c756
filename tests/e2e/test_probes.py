"""Probes and profiles beside surfaces, in flows whose exact velocity is known."""

import numpy as np
import pytest
from folders import assert_same_results, settings, table

BELT = """
[grid]
nx = 8
[domain]
size = 0.5, 1.5, 0
[flow]
reynolds = 10
mach = 0.05
[time]
end = 15
[y_min]
type = bounce-back
[y_max]
type = bounce-back
[body.belt]
shape = box
center = 0.25, 1.125, 0
size = 3, 0.25, 3
ux = 1
[statistics]
start = 14
[probe.near]
at = 0.2, 0.99, 0
[profile.across]
from = 0.2, 0, 0
to = 0.2, 1, 0
points = 201
"""

ROTOR = """
[grid]
nx = 48
[domain]
origin = -1.5, -1.5, 0
size = 3, 3, 0
[flow]
reynolds = 5
[time]
end = 8
[body.rotor]
shape = cylinder
center = 0.02, 0.03, 0
diameter = 1
ux = -2*(y-0.03)
uy = 2*(x-0.02)
"""


def run(kclbm, text, *pairs, out="out", **options):
    (kclbm.folder / "case.ini").write_text(text)
    kclbm("run", "case.ini", *settings(*pairs), "--out", out, **options)
    return kclbm.folder / out


# The surface lies halfway between nodes, on them, and close to the last fluid node.
@pytest.mark.parametrize("gap", [1, 1 + 1 / 32, 0.975])
@pytest.mark.parametrize("floor, belt", [(0, 1), (1, 0), (-1, 1)])
def test_couette_flow_is_linear_up_to_both_surfaces(kclbm, gap, floor, belt):
    place = f"body.belt.center=0.25, {gap + 0.125}, 0", "body.belt.size=3, 0.25, 3"
    line = f"profile.across.to=0.2, {gap}, 0", f"probe.near.at=0.2, {0.99 * gap}, 0"
    folder = run(kclbm, BELT, *place, *line, f"y_min.ux={floor}", f"body.belt.ux={belt}")
    profile = table(folder / "profile-across.csv")
    exact = floor + (belt - floor) * profile["y"] / gap
    assert profile["ux"] == pytest.approx(exact, abs=2e-3)
    assert profile["mean_ux"] == pytest.approx(exact, abs=2e-3)
    near = table(folder / "probe-near.csv")["ux"][-1]
    assert near == pytest.approx(floor + (belt - floor) * 0.99, abs=2e-3)


def test_thin_layer_on_a_sliding_face_ends_at_the_velocity_of_the_face(kclbm):
    early = "time.end=40 steps", "statistics.enabled=false", "y_min.ux=1 + x"
    profile = table(run(kclbm, BELT, *early) / "profile-across.csv")
    assert profile["ux"][0] == pytest.approx(1.2, abs=1e-6)
    assert (np.diff(profile["ux"][:20]) < 0).all()


def test_points_round_a_spinning_cylinder_move_with_its_surface(kclbm):
    angles = np.linspace(0, 2 * np.pi, 23, endpoint=False)
    places = [(0.02 + 0.505 * np.cos(a), 0.03 + 0.505 * np.sin(a)) for a in angles]
    folder = run(kclbm, ROTOR, *(f"probe.p{k}.at={x}, {y}, 0" for k, (x, y) in enumerate(places)))
    for k, angle in enumerate(angles):
        last = table(folder / f"probe-p{k}.csv")[-1]
        exact = np.array([-np.sin(angle), np.cos(angle)]) * 0.5 / 0.505
        assert [last["ux"], last["uy"]] == pytest.approx(exact, abs=0.03)


def test_mean_beside_an_oscillating_surface_is_not_its_last_velocity(kclbm):
    swing = "body.belt.ux=cos(2*pi*t)", "time.end=4", "statistics.start=2", "statistics.every=5"
    surface = table(run(kclbm, BELT, *swing) / "profile-across.csv")[-1]
    assert surface["ux"] == pytest.approx(1, abs=1e-3)
    assert surface["mean_ux"] == pytest.approx(0, abs=0.02)


@pytest.mark.slow
def test_surface_normal_to_z_averaged_and_across_ranks(kclbm):
    turned = BELT.replace("y_m", "z_m")
    box = "domain.size=0.25, 0.25, 2", "grid.nx=4", "body.belt.center=0, 0, 1.25"
    box += "body.belt.size=3, 3, 0.5", "probe.near.at=0.1, 0.22, 0.99"
    box += "profile.across.to=0.2, 0, 1", "profile.across.average=x, y"
    alone = run(kclbm, turned, *box)
    profile = table(alone / "profile-across.csv")
    assert profile["mean_ux"] == pytest.approx(profile["z"], abs=2e-3)
    assert table(alone / "probe-near.csv")["ux"][-1] == pytest.approx(0.99, abs=2e-3)
    assert_same_results(alone, run(kclbm, turned, *box, out="split", ranks=2))
