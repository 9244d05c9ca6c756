"""Times closures, precisions, sizes and walls, each in short turns with kc-cm in a periodic box."""

import argparse
import math
import os
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from loaded_kclbm import Simulation, periodic_box
from spread import spread

CASES = Path(__file__).resolve().parents[2] / "cases"
BASE = "kc-cm"
KINETIC = ("kc-rr", "kc-rb", "kc-rb-raw", "kc-mp", "kc-mrt")
CLOSURES = (*KINETIC, "hrr", "smag-fd", "smag-naive", "rr", "bgk")
ISAS = ("auto", "avx2")
CUBE = (256, 256, 256)
UPDATES_PER_TURN = 64e6
STEPS_PER_PASS = 4

# Speed does not depend on the flow, so the cases start in the way that is quickest to set up.
PLAIN = [f"closure.model={BASE}", "initial.start=equilibrium", "statistics.enabled=false"]
CHANNEL = """
[flow]
velocity = 22
viscosity = 1/2000
acceleration = 1, 0, 0
mach = 0.15
[time]
end = 1
[initial]
ux = 22
[y_min]
type = bounce-back
wall_model = true
[y_max]
type = bounce-back
wall_model = true
"""


@dataclass
class Subject:
    name: str
    case: str
    precision: str = "f32"
    overrides: Sequence[str] = field(default_factory=list)


def walled(name: str, case: str, *overrides: str) -> Subject:
    return Subject(name, case, overrides=[*PLAIN, *overrides])


def subjects_by_group() -> dict[str, list[Subject]]:
    cube = periodic_box(CUBE, BASE)
    cavity, cylinder = ((CASES / f"{name}.ini").read_text() for name in ("cavity", "cylinder"))
    cylinder_in_cube = (
        "grid.nx=256",
        "domain.origin=-60/19.2, -127/19.2, 0",
        "domain.size=255/19.2, 256/19.2, 256/19.2",
    )
    return {
        "precision": [Subject(precision, cube, precision) for precision in ("f16", "f64")],
        "walls": [
            Subject("body force", cube, overrides=["flow.acceleration=1e-4, 0, 0"]),
            walled("channel", CHANNEL, "grid.nx=256", "domain.size=2, 2, 2"),
            walled("cylinder", cylinder, *cylinder_in_cube),
            walled("channel", CHANNEL, "grid.nx=192", "domain.size=6, 2, 3"),
            walled("cylinder", cylinder),
            walled("cavity", cavity, "grid.nx=128"),
        ],
        "closures": [Subject(name, periodic_box(CUBE, name)) for name in CLOSURES],
        "sizes": [Subject("box", periodic_box((n, n, n), BASE)) for n in (64, 250, 384)],
    }


def speed(simulation: Simulation) -> float:
    nodes = math.prod(simulation.size)
    steps = STEPS_PER_PASS * math.ceil(UPDATES_PER_TURN / nodes / STEPS_PER_PASS)
    return nodes * steps / 1e6 / simulation.time_steps(steps)


def compare(name: str, subject: Simulation, box: Simulation, rounds: int) -> None:
    warm_up = 1
    turns = [(speed(subject), speed(box)) for _ in range(warm_up + rounds)]
    ours, boxes = np.array(turns[warm_up:]).T
    title = f"{name}, {'x'.join(map(str, subject.size))}"
    ratio = spread(ours / boxes, 2)
    print(f"{title:34}{np.median(ours):8.1f}{np.median(boxes):8.1f}   {ratio}", flush=True)


def main() -> None:
    groups = subjects_by_group()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kclbm", type=Path, help="the program, with libkclbm.so beside it")
    parser.add_argument("--only", nargs="+", choices=groups, default=list(groups))
    parser.add_argument("--isas", nargs="+", choices=ISAS, default=ISAS, help="auto is the widest")
    parser.add_argument("--rounds", type=int, default=11)
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds must be positive")

    def start(subject: Subject, isa: str) -> closing[Simulation]:
        settings = (options.threads, subject.precision, subject.overrides, isa)
        return closing(Simulation(options.kclbm, subject.case, *settings))

    print(f"{'':34}{'MLUPS':>8}{'the box':>8}   ratio: median (quartiles)")
    for isa in options.isas:
        with start(Subject("box", periodic_box(CUBE, BASE)), isa) as box:
            for subject in (subject for group in options.only for subject in groups[group]):
                with start(subject, isa) as simulation:
                    compare(f"{isa}: {subject.name}", simulation, box, options.rounds)


if __name__ == "__main__":
    main()
