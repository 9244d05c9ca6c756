"""Times kclbm and lbmpy in turns, and fails if either computes the wrong flow."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import median

from tuned_lbmpy import Solver, padded_lattice

RIVALS = {"kc-rr": "Smagorinsky", "bgk": "BGK"}
Samples = dict[str, list[float]]


def time_kclbm(options: argparse.Namespace, closure: str, samples: Samples) -> float:
    """Returns the tolerance to which kclbm's flow was held."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "bench.json"
        command = [options.kclbm, "bench", "--backend=cpu", "--rounds=1", f"--json={path}"]
        command += [f"--closure={closure}", f"--n={options.n}", f"--steps={options.steps}"]
        subprocess.run([*command, f"--threads={options.threads}"], check=True, stdout=sys.stderr)
        report = json.loads(path.read_text())
    samples["bandwidth limit"].append(report["limit_mlups"])
    samples[f"kclbm {closure}"].append(report["results"][0]["mlups"])
    return report["results"][0]["tolerance"]


def time_lbmpy(name: str, solver: Solver, steps: int, tolerance: float, samples: Samples) -> None:
    solver.start()
    before = solver.amplitude()
    kernel_seconds, seconds = solver.advance(steps)
    errors = solver.errors(steps, before, solver.amplitude())
    print(f"{name}: viscosity {errors[0]:+.3%}, speed {errors[1]:+.3%}\n", file=sys.stderr)
    if not all(abs(error) <= tolerance for error in errors):
        sys.exit(f"{name} computed the wrong flow")
    updates = solver.n**3 * steps / 1e6
    samples[name].append(updates / kernel_seconds)
    samples[f"{name}, with its periodic copies"].append(updates / seconds)


def print_table(samples: Samples, patterns: list[str]) -> None:
    print(f"{'MLUPS':58}{'median':>8}{'least':>8}{'most':>8}")
    for name, values in sorted(samples.items()):
        print(f"{name:58}{median(values):8.1f}{min(values):8.1f}{max(values):8.1f}")
    for closure, rival in RIVALS.items():
        best = max((f"lbmpy {rival}, {p}" for p in patterns), key=lambda n: median(samples[n]))
        ours = samples[f"kclbm {closure}"]
        ratios = [a / b for a, b in zip(ours, samples[best], strict=True)]
        print(
            f"{closure} over {best}: {median(ratios):.2f} "
            f"({min(ratios):.2f} to {max(ratios):.2f} round by round)"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kclbm")
    parser.add_argument("--n", type=int, default=256, help="nodes along a side")
    parser.add_argument("--steps", type=int, default=10, help="per turn; even")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--patterns", nargs="+", default=["aa", "esotwist", "esopull"])
    options = parser.parse_args()
    if options.steps < 2 or options.steps % 2 or options.rounds < 1:
        parser.error("--steps must be even, and both it and --rounds positive")

    lattice = padded_lattice(options.n)
    solvers = {
        (rival, pattern): Solver(lattice, rival == "Smagorinsky", pattern, options.threads)
        for rival in RIVALS.values()
        for pattern in options.patterns
    }
    samples: Samples = defaultdict(list)
    for _ in range(options.rounds):
        for closure, rival in RIVALS.items():
            tolerance = time_kclbm(options, closure, samples)
            for pattern in options.patterns:
                name = f"lbmpy {rival}, {pattern}"
                time_lbmpy(name, solvers[rival, pattern], options.steps, tolerance, samples)
    print_table(samples, options.patterns)


if __name__ == "__main__":
    main()
