"""Times closures, precisions, sizes and walls, each in short turns with kc-rr in a periodic box."""

import argparse
import math
import os
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import numpy as np
from loaded_kclbm import Simulation, periodic_box
from spread import spread

CASES = Path(__file__).resolve().parents[2] / "cases"
CLOSURES = ("kc-rb", "kc-rb-raw", "kc-mp", "kc-mrt", "hrr", "smag-fd", "smag-naive", "rr", "bgk")
GROUPS = ("closures", "precision", "sizes", "walls")
WALLED_CASES = {"cavity": ["grid.nx=128"], "cylinder": []}
CUBE = (256, 256, 256)
UPDATES_PER_TURN = 16e6


def speed(simulation: Simulation) -> float:
    nodes = math.prod(simulation.size)
    steps = math.ceil(UPDATES_PER_TURN / nodes)
    return nodes * steps / 1e6 / simulation.time_steps(steps)


def compare(name: str, subject: Simulation, box: Simulation, rounds: int) -> None:
    warm_up = 1
    turns = [(speed(subject), speed(box)) for _ in range(warm_up + rounds)]
    ours, boxes = np.array(turns[warm_up:]).T
    print(f"{name:20}{np.median(ours):8.1f}{np.median(boxes):8.1f}   {spread(ours / boxes, 2)}")


def cube_variants(groups: list[str]) -> list[tuple[str, str, str]]:
    """Each is a name, a case and a precision."""
    variants = {
        "closures": [(name, periodic_box(CUBE, name), "f32") for name in CLOSURES],
        "precision": [("double precision", periodic_box(CUBE, "kc-rr"), "f64")],
        "sizes": [(f"{n}^3", periodic_box((n, n, n), "kc-rr"), "f32") for n in (64, 250, 384)],
    }
    return [variant for group in groups for variant in variants.get(group, [])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kclbm", type=Path, help="the program, with libkclbm.so beside it")
    parser.add_argument("--only", nargs="+", choices=GROUPS, default=GROUPS)
    parser.add_argument("--rounds", type=int, default=11)
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds must be positive")

    def start(
        case: str, precision: str = "f32", overrides: Sequence[str] = ()
    ) -> closing[Simulation]:
        return closing(Simulation(options.kclbm, case, options.threads, precision, overrides))

    print(f"{'':20}{'MLUPS':>8}{'the box':>8}   ratio: median (quartiles)")
    if variants := cube_variants(options.only):
        with start(periodic_box(CUBE, "kc-rr")) as box:
            for name, case, precision in variants:
                with start(case, precision) as subject:
                    compare(name, subject, box, options.rounds)
    if "walls" in options.only:
        for name, overrides in WALLED_CASES.items():
            with (
                start((CASES / f"{name}.ini").read_text(), overrides=overrides) as subject,
                start(periodic_box(subject.size, "kc-rr")) as box,
            ):
                compare(f"{name} {'x'.join(map(str, subject.size))}", subject, box, options.rounds)


if __name__ == "__main__":
    main()
