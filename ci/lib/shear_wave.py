"""The flow of `kclbm bench`: a shear wave that travels along a periodic cube's diagonal."""

from typing import Protocol

import numpy as np

VISCOSITY = 0.1
STREAM = np.array([0.03, 0.01, 0.02])
SWING = np.array([0.004, -0.008, 0.004])
WARM_UP_STEPS = 6


class Solver(Protocol):
    def start(self) -> None:
        """Sets the wave, and takes the warm-up steps."""

    def advance(self, steps: int) -> tuple[float, float]:
        """Takes an even number of steps. Returns the seconds in the kernel, and those in all."""

    def swing(self) -> np.ndarray:
        """The flow along SWING at each node, in any units."""


def phases(n: int) -> np.ndarray:
    """By x + y + z."""
    return 2 * np.pi / n * np.arange(3 * n)


def amplitude(solver: Solver) -> complex:
    field = solver.swing()
    wave = np.exp(-1j * phases(len(field))[: len(field)])
    return complex(np.array([wave @ plane @ wave for plane in field]) @ wave)


def errors(n: int, steps: int, before: complex, after: complex) -> tuple[float, float]:
    """Relative errors of the viscosity and the speed of the wave."""
    rate, k = -np.log(after / before) / steps, 2 * np.pi / n
    return rate.real / (3 * VISCOSITY * k**2) - 1, rate.imag / (k * STREAM.sum()) - 1


def tolerance(n: int) -> float:
    return 0.01 + (2 * np.pi / n) ** 2


def lifetime(n: int) -> int:
    """The steps in which the wave neither fades nor turns so far that its rate is lost."""
    k = 2 * np.pi / n
    return int(1 / max(3 * VISCOSITY * k**2, k * STREAM.sum()))
