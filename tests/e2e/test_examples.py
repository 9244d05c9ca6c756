"""The examples in docs/examples."""

import os
import re
import subprocess
import sys

import numpy as np
import pytest
from folders import arrays, vortex


def output_of(command, folder):
    environment = os.environ | {"OMP_NUM_THREADS": "1"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_c_example(program, tmp_path):
    lines = output_of([program.parent / "example-vortex"], tmp_path).splitlines()
    energies = [float(re.search(r"energy = (.*)", line)[1]) for line in lines]
    assert energies[0] == 0.125
    assert energies[2] < energies[0]
    assert lines[3] == lines[1] != lines[2]
    assert arrays(tmp_path / "vortex.vtkhdf")["vorticity"].shape == (16, 16, 16, 3)


def test_python_example_agrees_with_the_program(kclbm, program, root, tmp_path):
    if kclbm.has("sanitizers"):
        pytest.skip("Python cannot load a library that was built with the sanitizers")
    script = [sys.executable, root / "docs/examples/vortex.py", program.parent / "libkclbm.so"]
    speed = float(output_of([*script, root / "cases/taylor-green.ini"], tmp_path).split()[-1])
    kclbm(*vortex(16), "--steps", 20, "--out", "out")
    velocity = arrays(tmp_path / "out/fields-000000020.vtkhdf")["velocity"]
    assert speed == pytest.approx(np.linalg.norm(velocity, axis=-1).max(), rel=1e-6)
