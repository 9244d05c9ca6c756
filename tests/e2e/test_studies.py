"""The commands in cases/studies, cut down to a few steps, with made-up reference data."""

import os
import re
import subprocess

import numpy as np
import pytest
from results import read_rows, write_table

BRIEFLY = [
    word
    for setting in ("time.end=1", "statistics.start=0", "statistics.end=1", "flow.reynolds=20")
    for word in ("--set", setting)
]


@pytest.fixture
def study(root, program, tmp_path):
    def run(name, *arguments, expect=0):
        environment = os.environ | {"KCLBM": str(program), "OMP_NUM_THREADS": "1"}
        command = [root / "cases/studies" / name, *arguments]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False
        )
        assert done.returncode == expect, done.stderr
        return done

    return run


@pytest.fixture
def data(root, tmp_path):
    """A file under each name that the manual lists."""
    folder = tmp_path / "my data/nested"
    folder.mkdir(parents=True)
    manual = (root / "docs/studies.md").read_text().split("### Reference data")[1]
    x = np.linspace(-1, 21, 89)
    for name in re.findall(r"`(\w+\.\w+)`", manual):
        more = {"c": 1, "d": 2} if name.endswith(".gdiag") else {}
        write_table(folder / name, a=x, b=x + 1.25, **more)
    return folder.parent


def test_taylor_green(study, data, tmp_path):
    study("taylor-green", data, "--grids=8", "--closures", "rr,hrr")
    out = tmp_path / "studies/taylor-green"
    assert all(float(row["score"]) > 0 for row in read_rows(out / "sweep.csv"))
    for name in ("dissipation", "enstrophy", "spectrum"):
        assert [row["run"] for row in read_rows(out / f"{name}.csv")] == ["rr", "hrr"]
    assert "running" not in study("taylor-green", "--grids=8", "--closures=rr").stderr


def test_raw_against_hermite(study, tmp_path):
    study("raw-against-hermite", "--grids", "8", "--set", "time.end=3", "--out", "o")
    rows = read_rows(tmp_path / "o/enstrophy.csv")
    assert [row["run"] for row in rows] == ["kc-rb-raw", "kc-rr"]
    assert all(float(row["max_relative"]) > 0 for row in rows)


def test_lid_wave(study, tmp_path):
    study("lid-wave", "--closures=bgk,hrr", "--out", "o")
    wave = {row["run"]: float(row["max"]) for row in read_rows(tmp_path / "o/wave.csv")}
    noise = 1e-6
    assert wave["hrr"] < noise
    assert wave["bgk"] > 100 * noise


def test_calibration(study):
    members = study("calibration", "--dry-run").stdout.split()
    assert members[:2] == ["kc-rb-raw_n32_c0.02", "kc-rb-raw_n32_c0.015"]
    assert "smag-fd_n32_c0.105" in members


@pytest.mark.parametrize(("name", "grid", "comparisons"), [("cavity", 12, 6), ("cylinder", 80, 5)])
def test_walled_flows(study, data, tmp_path, name, grid, comparisons):
    study(name, data, "--closures=rr", f"--grids={grid}", *BRIEFLY, "--out", "o")
    tables = [read_rows(path) for path in tmp_path.glob("o/*.csv") if path.name != "sweep.csv"]
    assert len(tables) == comparisons
    assert all(int(row["points"]) > 0 for (row,) in tables)


def test_gaps_in_the_measured_wake_are_not_filled(study, data, tmp_path):
    # More points than the run has, so that compare would not choose them by itself.
    y = np.concatenate([np.linspace(-1, -0.5, 200), np.linspace(0.5, 1, 200)])
    write_table(data / "nested/parnaudeau_piv_uu_x154.dat", a=y, b=y + 1.25)
    study("cylinder", data, "--closures=rr", "--grids=80", *BRIEFLY, "--out", "o")
    (row,) = read_rows(tmp_path / "o/wake-variance.csv")
    assert int(row["points"]) == len(y)


def test_missing_data_shows_before_anything_runs(study, tmp_path):
    assert "no ux_cy_10000_1.csv" in study("cavity", ".", expect=2).stderr
    assert not (tmp_path / "studies").exists()
    assert "Prasad" in study("cavity", "--help").stdout
