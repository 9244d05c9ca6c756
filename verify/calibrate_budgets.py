"""Measures the fast kernels against the oracle over many seeds, and prints data/ulp-budgets.csv.

    python3 verify/calibrate_budgets.py build/kclbm > budgets.csv

A large distance is a fault to be found, not a reason for a new budget: read the difference from
the present file before replacing it.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

LARGEST_COLLISION_BUDGET = 32
# Many more collisions than steps are sampled, so their worst is nearer to the true bound.
HEADROOM = {"collision": 1.5, "step": 2.0, "boundary": 2.0, "fields": 2.5}


def measure(program: str, seed: int, backend: str, folder: Path) -> dict[tuple[str, ...], float]:
    report = folder / "verify.json"
    command = [program, "verify", f"--seed={seed}", f"--backend={backend}", f"--json={report}"]
    status = subprocess.run(
        [*command, "--check=" + ",".join(HEADROOM)], stdout=subprocess.DEVNULL, check=False
    ).returncode
    if status not in (0, 1):
        sys.exit(f"kclbm verify exited with {status} at seed {seed}")
    worst: dict[tuple[str, ...], float] = {}
    for result in json.loads(report.read_text())["results"]:
        if result["status"] == "skipped":
            continue
        if result["value"] is None or result["value"] > 4 * LARGEST_COLLISION_BUDGET:
            sys.exit(f"this is not rounding: {result['detail']}\n{result['replay']}")
        key = (result["check"], result["closure"], result["precision"])
        worst[key] = max(worst.get(key, 0), result["value"])
    return worst


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("program")
    parser.add_argument("--seeds", type=int, default=30)
    parser.add_argument("--backend", default="cpu", help="any fast one: they give the same bits")
    arguments = parser.parse_args()

    worst: dict[tuple[str, ...], float] = {}
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(1, arguments.seeds + 1):
            seen = measure(arguments.program, seed, arguments.backend, Path(folder))
            worst = {key: max(value, worst.get(key, 0)) for key, value in seen.items()}

    print(f"# Worst ULP from the oracle over seeds 1 to {arguments.seeds}, and the budgets that follow.")
    print("# Made by verify/calibrate_budgets.py; see docs/verification.md.")
    print("check,closure,precision,worst_seen,budget")
    for key, value in worst.items():
        budget = math.ceil(10 * HEADROOM[key[0]] * value) / 10
        if key[0] == "collision":
            budget = min(budget, LARGEST_COLLISION_BUDGET)
        print(",".join(key), f"{value:.2f}", f"{budget:g}", sep=",")


if __name__ == "__main__":
    main()
