"""Times kclbm and lbmpy in short turns, and fails if either computes the wrong flow."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import loaded_kclbm
import numpy as np
import shear_wave
import tuned_lbmpy
from spread import spread

RIVALS = {"kc-rr": "Smagorinsky", "kc-cm": "cumulant", "bgk": "BGK"}
ISAS = ("auto", "avx2")
TRIAL_TURNS = 3


@dataclass
class Race:
    """MLUPS, round by round."""

    ours: np.ndarray
    their_kernel: np.ndarray
    their_step: np.ndarray


def bandwidth_limit(options: argparse.Namespace) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "bench.json"
        command = [options.kclbm, "bench", "--backend=cpu", "--closure=bgk", "--n=64"]
        command += [f"--threads={options.threads}", f"--json={path}"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return json.loads(path.read_text())["limit_mlups"]


def take_turns(
    solvers: dict[str, shear_wave.Solver], options: argparse.Namespace, rounds: int
) -> np.ndarray:
    """Returns seconds by round, solver, and kernel or whole step."""
    for solver in solvers.values():
        solver.start()
    before = {name: shear_wave.amplitude(solver) for name, solver in solvers.items()}
    seconds = [[each.advance(options.steps) for each in solvers.values()] for _ in range(rounds)]
    for name, solver in solvers.items():
        after = shear_wave.amplitude(solver)
        errors = shear_wave.errors(options.n, rounds * options.steps, before[name], after)
        print(f"{name}: viscosity {errors[0]:+.3%}, speed {errors[1]:+.3%}", file=sys.stderr)
        if not all(abs(error) <= shear_wave.tolerance(options.n) for error in errors):
            sys.exit(f"{name} computed the wrong flow")
    return np.array(seconds)


def race(solvers: dict[str, shear_wave.Solver], options: argparse.Namespace) -> Race:
    per_wave = max(1, shear_wave.lifetime(options.n) // options.steps)
    counts = [min(per_wave, left) for left in range(options.rounds, 0, -per_wave)]
    seconds = np.concatenate([take_turns(solvers, options, rounds) for rounds in counts])
    mlups = options.n**3 * options.steps / 1e6 / seconds
    return Race(ours=mlups[:, 0, 1], their_kernel=mlups[:, 1, 0], their_step=mlups[:, 1, 1])


def fastest(rivals: list[tuned_lbmpy.Solver], steps: int) -> tuned_lbmpy.Solver:
    """By the best of a few turns, in fluid at rest."""
    rivals[0].lattice[...] = 0
    seconds = [[rival.advance(steps)[0] for rival in rivals] for _ in range(TRIAL_TURNS)]
    return rivals[int(np.min(seconds, axis=0).argmin())]


def print_race(title: str, result: Race) -> None:
    """Of the half of the rounds in which lbmpy's kernel was faster."""
    fast = result.their_kernel >= np.median(result.their_kernel)
    ours, kernel, step = result.ours[fast], result.their_kernel[fast], result.their_step[fast]
    print(
        f"{title:40}{np.median(ours):7.1f}{np.median(kernel):7.1f}   "
        f"{spread(ours / kernel, 2):23}{np.median(ours / step):.2f}",
        flush=True,
    )


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kclbm", type=Path, help="the program, with libkclbm.so beside it")
    parser.add_argument("--n", type=int, default=256, help="nodes along a side")
    parser.add_argument("--steps", type=int, default=4, help="per turn; even")
    parser.add_argument("--rounds", type=int, default=20)
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--patterns", nargs="+", default=["aa", "esotwist", "esopull"])
    parser.add_argument("--isas", nargs="+", choices=ISAS, default=ISAS, help="auto is the widest")
    options = parser.parse_args()
    if options.steps < 2 or options.steps % 2 or options.rounds < 1:
        parser.error("--steps must be even, and both it and --rounds positive")
    return options


def main() -> None:
    options = read_options()
    lattice = tuned_lbmpy.padded_lattice(options.n)
    rivals = {
        (isa, closure): [
            tuned_lbmpy.Solver(lattice, method, pattern, isa, options.threads)
            for pattern in options.patterns
        ]
        for isa in options.isas
        for closure, method in RIVALS.items()
    }
    print(f"bandwidth limit {bandwidth_limit(options):.1f} MLUPS")
    print(f"{'MLUPS':40}{'kclbm':>7}{'lbmpy':>7}   {'ratio (quartiles)':23}over its whole step")
    for (isa, closure), candidates in rivals.items():
        theirs = fastest(candidates, options.steps)
        name = f"{RIVALS[closure]}, {theirs.pattern}"
        ours = loaded_kclbm.Solver(options.kclbm, options.n, closure, isa, options.threads)
        result = race({f"kclbm {closure}": ours, f"lbmpy {name}": theirs}, options)
        ours.close()
        print_race(f"{isa}: {closure} over {name}", result)


if __name__ == "__main__":
    main()
