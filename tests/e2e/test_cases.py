"""Case files through the program: the shipped ones, and initial fields."""

import json
import re
from pathlib import Path

import h5py
import numpy as np
import pytest
from folders import arrays, settings, table

CASES = sorted((Path(__file__).resolve().parents[2] / "cases").glob("*.ini"))

BOX = """
[grid]
nx = 12
[domain]
size = 3, 2, 1.25
[flow]
velocity = 4
density = 1000
reynolds = 100
[time]
end = 0
[output]
report = false
"""


def run(kclbm, case, *settings, out="out", expect=0):
    options = [word for setting in settings for word in ("--set", setting)]
    return kclbm("run", case, "--out", out, "--precision", "f64", *options, expect=expect)


def box(kclbm):
    (kclbm.folder / "box.ini").write_text(BOX)
    return "box.ini"


def first_field(folder, name):
    with h5py.File(folder / "fields-000000000.vtkhdf") as file:
        return file["VTKHDF/PointData"][name][:].astype(float)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_every_shipped_case_runs_when_coarsened(kclbm, case):
    nx = {"cylinder": 96, "schaefer-turek-2d1": 111, "schaefer-turek-2d2": 111}.get(case.stem, 24)
    nx = {"sphere": 37, "stl-body": 49}.get(case.stem, nx)
    kclbm(
        *("run", case, "--out", "out", "--steps", 30, "--set", f"grid.nx={nx}"),
        *("--set", "output.report=false", "--set", "checkpoint.enabled=false"),
    )
    summary = json.loads((kclbm.folder / "out/summary.json").read_text())
    assert (summary["status"], summary["steps"]) == ("completed", 30)
    assert summary["final"]["kinetic_energy"] > 0
    assert summary["final"]["mass"] == pytest.approx(1, abs=0.05)


def test_the_example_of_the_manual_is_drawn(kclbm, root):
    manual = (root / "docs/case-files.md").read_text()
    (kclbm.folder / "rod.ini").write_text(re.search(r"```ini\n(.*?)```", manual, re.S)[1])
    result = kclbm("run", "rod.ini", "--dry-run")
    text = result.stdout + result.stderr
    assert "241 x 160 x 1" in text
    assert "inlet, 160 nodes" in text
    assert "cylinder, 317 nodes" in text  # the whole points within a circle of radius 10
    assert re.search(r"I\.+@+\.+O", text)


def test_the_vortex_starts_as_in_the_paper(kclbm, root):
    settings = ("grid.nx=16", "time.end=0", "output.report=false")
    run(kclbm, root / "cases/taylor-green.ini", *settings)
    z, y, x = np.meshgrid(*3 * [2 * np.pi * np.arange(16) / 16], indexing="ij")
    density = 1 + 0.2**2 / 16 * (np.cos(2 * x) + np.cos(2 * y)) * (np.cos(2 * z) + 2)
    u = np.sin(x) * np.cos(y) * np.cos(z)
    v = -np.cos(x) * np.sin(y) * np.cos(z)
    out = kclbm.folder / "out"
    assert np.allclose(first_field(out, "density"), density, rtol=0, atol=1e-7)
    assert np.allclose(first_field(out, "velocity"), np.stack([u, v, 0 * u], -1), atol=1e-7)
    energy = json.loads((out / "summary.json").read_text())["final"]["kinetic_energy"]
    assert energy == pytest.approx(np.mean(density * (u**2 + v**2)) / 2, rel=1e-13)


def test_a_random_field_is_solenoidal_with_the_given_spectrum(kclbm):
    def modes(out, *settings):
        run(kclbm, box(kclbm), "domain.size=pi pi pi", "initial.spectrum=1/k^2", *settings, out=out)
        velocity = first_field(kclbm.folder / out, "velocity")
        return np.fft.fftn(velocity, axes=(0, 1, 2), norm="forward")

    coarse = modes("coarse")
    kz, ky, kx = np.meshgrid(*3 * [np.fft.fftfreq(12, 1 / 24)], indexing="ij")
    assert np.abs(kx * coarse[..., 0] + ky * coarse[..., 1] + kz * coarse[..., 2]).max() < 1e-6
    shells = np.rint(np.sqrt(kx**2 + ky**2 + kz**2) / 2).astype(int)
    energy = np.bincount(shells.ravel(), (np.abs(coarse) ** 2).sum(-1).ravel() / 2)
    expected = [0, *(2 / (2 * shell) ** 2 for shell in range(1, 6)), 0]
    assert energy[:7] == pytest.approx(expected, abs=1e-7)

    assert np.allclose(modes("fine", "grid.nx=17")[:3, :3, :3], coarse[:3, :3, :3], atol=1e-7)
    assert np.abs(modes("other", "initial.seed=2") - coarse).max() > 0.05
    assert (np.abs(modes("scaled", "initial.rms=2")) ** 2).sum() == pytest.approx(3 * 2**2)


@pytest.mark.parametrize("nz", [5, 1])
def test_initial_fields_come_from_plain_hdf5_and_from_our_own_files(kclbm, nz):
    random = np.random.default_rng(1)
    velocity = random.normal(size=(nz, 8, 12, 3))
    pressure = 1e4 * random.normal(size=(nz, 8, 12))
    with h5py.File(kclbm.folder / "plain.h5", "w") as file:
        file["velocity"] = velocity.astype(">f4")
        file["pressure"] = pressure
    grid = f"grid.nz={nz}"
    run(kclbm, box(kclbm), grid, "initial.file=plain.h5", out="first")
    again = "initial.file=first/fields-000000000.vtkhdf"
    run(kclbm, "box.ini", grid, again, "initial.ux=1", out="second")
    for out, added in (("first", [0, 0, 0]), ("second", [1, 0, 0])):
        found = first_field(kclbm.folder / out, "velocity").reshape(velocity.shape)
        assert np.allclose(found, velocity + added, rtol=0, atol=1e-6)
        found = first_field(kclbm.folder / out, "density").reshape(pressure.shape)
        assert np.allclose(found, 1000 + pressure / (4 / 0.1) ** 2, rtol=0, atol=1e-3)


@pytest.mark.parametrize(
    ("datasets", "words"),
    [
        (None, "not an HDF5 file"),
        ({"speed": np.zeros(3)}, "no dataset /velocity"),
        ({"velocity": np.zeros((12, 8, 5, 3))}, "(12, 8, 5, 3), but the grid needs (5, 8, 12, 3)"),
        ({"velocity": np.zeros((5, 8, 12))}, "has the shape (5, 8, 12)"),
        ({"velocity": np.zeros((5, 8, 12, 3)), "density": np.zeros((5, 8))}, "density in"),
        ({"velocity": np.zeros((5, 8, 12, 3), "S4")}, "cannot be read as numbers"),
        ({"velocity": np.full((5, 8, 12, 3), np.nan)}, "not a finite number"),
    ],
)
def test_unfit_initial_files_are_refused(kclbm, datasets, words):
    path = kclbm.folder / "start.h5"
    if datasets is None:
        path.write_text("1, 2, 3\n")
    else:
        with h5py.File(path, "w") as file:
            file.update(datasets)
    result = run(kclbm, box(kclbm), "initial.file=start.h5", expect=2)
    assert words in result.stderr
    assert "HDF5-DIAG" not in result.stderr


def test_noise_is_uniform_within_its_amplitude_and_follows_the_seed(kclbm):
    for seed in (1, 2):
        run(kclbm, box(kclbm), "initial.noise=0.01", f"initial.seed={seed}", out=str(seed))
    first, second = (first_field(kclbm.folder / seed, "velocity").ravel() for seed in "12")
    assert 0.039 < np.abs(first).max() <= 0.04
    assert first.std() == pytest.approx(0.04 / 3**0.5, rel=0.05)
    assert abs(first.mean()) < 0.002
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.1


@pytest.mark.parametrize("quiet", [False, True])
def test_the_cavity_is_not_held_to_its_mirror_symmetry(kclbm, root, quiet):
    short = ["grid.nx=9", "time.end=1", "output.fields_at=end"]
    options = settings(*short, *["initial.noise=0"] * quiet)
    kclbm("run", root / "cases/cavity.ini", "--out", "out", *options)
    velocity = arrays(next((kclbm.folder / "out").glob("fields-*.vtkhdf")))["velocity"]
    assert np.array_equal(velocity[::-1] * [1, 1, -1], velocity) == quiet


@pytest.mark.slow
def test_kc_mrt_stays_quiet_under_the_lid(kclbm, root):
    """A wave two nodes long grows there unless the trace is damped; it doubles the enstrophy."""
    flat = ["domain.size=2,2,0", "domain.origin=-1,-1,0", "y_max.ux=(1 - x^18)^2"]
    flat += ["z_min.type=periodic", "z_max.type=periodic"]
    short = ["time.end=24", "statistics.enabled=false", "output.fields_at=none"]
    run(kclbm, root / "cases/cavity.ini", "closure.model=kc-mrt", *flat, *short)
    series = table(kclbm.folder / "out/series.csv")
    assert series["enstrophy"][series["t"] > 2].max() < 11
