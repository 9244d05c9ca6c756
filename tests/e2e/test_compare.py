"""kclbm compare. Expected norms are worked out by hand or with numpy."""

import json

import numpy as np
import pytest
from results import Page, make_run, read_rows, write_table


@pytest.fixture
def compare(kclbm):
    def norms(*arguments, expect=0):
        kclbm("compare", *arguments, "--json", "norms.json", expect=expect)
        return json.loads((kclbm.folder / "norms.json").read_text())[0]

    return norms


@pytest.fixture
def run(tmp_path):
    """Energy 4, 3, 2, 1 at t = 0, 1, 2, 3; and in ref.csv 5, 3, 4, 1."""
    write_table(tmp_path / "ref.csv", time=[0, 1, 2, 3], e=[5, 3, 4, 1])
    return make_run(tmp_path / "run")


def test_every_norm(compare, run):
    norms = compare(run, "ref.csv") | {"rms_log": compare(run, "ref.csv", "--log")["rms_log"]}
    expected = {
        "points": 4,
        "rms": np.sqrt(5 / 4),
        "mean": 3 / 4,
        "max": 2,
        "max_at": 2,
        "relative_l2": np.sqrt(5 / 51),
        "max_relative": 1 / 2,
        "score": np.sqrt(5 / 4) / 5,
        "rms_log": np.hypot(np.log10(0.8), np.log10(0.5)) / 2,
    }
    assert {name: norms[name] for name in expected} == pytest.approx(expected, rel=1e-14)
    assert {"kc-rr", "ref.csv"} <= set(Page(run / "compare.html").labels("kinetic_energy"))


@pytest.mark.parametrize("at", [None, "run", "reference"])
def test_interpolation_agrees_with_numpy(compare, tmp_path, at):
    random = np.random.default_rng(1)
    t, x = np.sort(random.uniform(0, 8, 30)), random.uniform(2, 10, 200)
    run = make_run(tmp_path / "run", np.sin(t), t)
    write_table(tmp_path / "ref.csv", x=x, y=np.cos(x))
    x.sort()
    points = x if at == "reference" else t
    points = points[(points >= x[0]) & (points <= t[-1])]
    difference = np.interp(points, t, np.sin(t)) - np.interp(points, x, np.cos(x))
    norms = compare(run, "ref.csv", *(["--at", at] if at else []))
    assert norms["points"] == len(points)
    assert norms["rms"] == pytest.approx(np.sqrt(np.mean(difference**2)), rel=1e-12)


SHAPES = {
    "comments": "# N - 512*512\n# Time - Energy - Rate (-dE/dt)\n0 5 9\n1 3 9\n2 4 9\n3 1 9\n",
    "bare CR": "0 5\r1 3\r2 4\r3 1\r",
    "digitiser, unsorted, no last newline": "x, y\n2, 4\n0, 5\n3, 1\n1, 3",
    "semicolons": "0.0; 5.0\n1.0; 3.0\n2.0; 4.0\n3.0; 1.0\n",
    "decimal commas": "\ufeffA title\r\nt;E\r\n0,0;5,0\r\n1,0;3,0\r\n2,0;4,0\r\n3,0;1,0\r\n",
    "Fortran": "  0.0E+00  0.5D+01\n  0.1E+01  0.3D+01\n  0.2E+01  0.4D+01\n  0.3E+01  0.1D+01\n",
    "synonyms": "rate,Energy,Time\n9,5,0\n9,3,1\n9,4,2\n9,1,3\n",
    "time second": "value,t\n5,0\n3,1\n4,2\n1,3\n",
    "named, with a gap": "Kinetic_Energy,z,T\n5,0,0\n,0,0.5\n3,0,1\n4,0,2\n1,0,3\n",
}


@pytest.mark.parametrize("shape", SHAPES)
def test_shapes_of_published_data(compare, run, shape):
    (run.parent / "data.txt").write_bytes(SHAPES[shape].encode())
    assert compare(run, "data.txt") == compare(run, "ref.csv")


def test_a_profile_in_another_frame(compare, run):
    y = np.linspace(-1, 1, 9)
    write_table(run / "profile-mid.csv", s=y + 1, x=0, y=y, z=0, ux=0, mean_ux=2 * y, rms_ux=y + 3)
    theirs = np.array([-0.5, -0.1, 0.3, 0.5])  # y = -2 theirs
    write_table(run.parent / "ref.csv", x=10 * (3 - 2 * theirs) - 1, y=theirs, u=-4 * theirs)
    frame = [run, "ref.csv", "--table", "profile-mid", "--ref-x", "2", "--ref-x-scale", "-2"]
    assert compare(*frame, "--ref-y", "u")["max"] < 1e-14
    stress = ["--y", "rms_ux", "--ref-y", "1"]
    for scaling in (
        ["--ref-y-scale", "0.1", "--ref-y-offset", "0.1"],
        ["--y-scale", "10", "--y-offset", "-1"],
    ):
        norms = compare(*frame, *stress, *scaling)
        assert (norms["points"], norms["max"]) == (4, pytest.approx(0, abs=1e-13))
    moved = ["--x-scale", "2", "--x-offset", "3", "--ref-x-scale", "-4", "--ref-x-offset", "3"]
    norms = compare(*frame[:6], "--ref-y", "u", *moved)
    assert (norms["from"], norms["to"], norms["max"]) == pytest.approx((1, 5, 0), abs=1e-14)


def test_spectra_are_chosen_by_time_and_interpolated_as_power_laws(compare, kclbm, run):
    k = np.arange(1.0, 9)
    write_table(run / "spectrum-000000100.csv", t=1.004, k=k, energy=k**-2)
    write_table(run / "spectrum-000000200.csv", t=2.008, k=k, energy=10 * k**-2)
    write_table(run.parent / "ref.csv", x=[1.5, 2.5, 7.5], y=np.array([1.5, 2.5, 7.5]) ** -2)
    assert compare(run, "ref.csv", "--table", "spectrum@1")["max"] < 1e-15
    assert compare(run, "ref.csv", "--table", "spectrum")["rms_log"] == pytest.approx(1)
    refusal = kclbm("compare", run, "ref.csv", "--table", "spectrum@1.5", expect=2)
    assert "spectrum-000000200" in refusal.stderr


def test_two_runs_by_folder_or_file(compare, run):
    other = make_run(run.parent / "other", [4, 2.4, 2, 1])
    for pair in ((run, other), (run / "series.csv", other / "series.csv")):
        norms = compare(*pair, "--y", "enstrophy")
        assert (norms["max_relative"], norms["max"]) == pytest.approx((0.25, 0.3))


def test_a_score_on_logarithmic_axes_is_refused_not_failed(kclbm, run):
    options = ["--log", "--norm", "score", "--tolerance", "1e9"]
    assert "linear axes" in kclbm("compare", run, "ref.csv", *options, expect=2).stderr


def test_the_tolerance_sets_the_exit_code(compare, run):
    assert compare(run, "ref.csv", "--norm", "max", "--tolerance", "2")["check"] == "passed"
    assert compare(run, "ref.csv", "--norm=max", "--tolerance=1.99", expect=1)["check"] == "failed"
    assert (
        compare(run, "ref.csv", "--from", "0.5", "--to", "1.5", "--tolerance", "0")["points"] == 1
    )


@pytest.mark.parametrize(
    ("flaw", "options"),
    [
        ({"energy": [5, 3, np.nan, 1]}, []),
        ({"energy": [5, 3], "status": "diverged"}, []),
        ({"energy": [5, 3], "status": "diverged"}, ["--table", "spectrum"]),
        ({"energy": [5, 3]}, ["--to", "3"]),
    ],
)
def test_a_flawed_run_never_passes(compare, run, flaw, options):
    flawed = make_run(run.parent / "flawed", **flaw)
    norms = compare(flawed, "ref.csv", "--norm", "max", "--tolerance", "1e9", *options, expect=1)
    assert norms["check"] == "failed"


def test_several_runs_and_their_names_in_csv(kclbm, run):
    other = make_run(run.parent / '=1+1,"x"', [5, 3, 4, 1])
    kclbm("compare", run, other, "ref.csv", "--csv", "n.csv", "--html", "n.html")
    rows = read_rows(run.parent / "n.csv")
    assert [(row["run"], row["max"]) for row in rows] == [("run", "2"), ('\'=1+1,"x"', "0")]
    assert len(Page(run.parent / "n.html").curves("kinetic_energy")) == 2


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--y", "enstropy"], "enstrophy"),
        (["--y", "enstrophy"], "--ref-y"),
        (["--ref-y", "7"], "wide.csv"),
        (["--table", "profile-x"], "it has series"),
        (["--ref-x-offset", "100"], "no points to compare"),
        (["--to", "30"], "does not cover"),
        (["--from", "2", "--to", "1"], "lies beyond"),
        (["--norm", "l7"], "unknown norm"),
        (["--at", "both"], "run or reference"),
    ],
)
def test_mistakes_are_named(kclbm, run, options, words):
    (run.parent / "wide.csv").write_text("0,1,2\n3,4,5\n")
    assert words in kclbm("compare", run, "wide.csv", *options, expect=2).stderr
