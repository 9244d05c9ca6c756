"""libkclbm in this process, on the shear wave."""

import ctypes as c
import time
from pathlib import Path

import numpy as np
from shear_wave import STREAM, SWING, VISCOSITY, WARM_UP_STEPS, phases

# The case's unit of length is the spacing, and its unit of speed is this many lattice units.
SPEED = 0.1


class Options(c.Structure):
    _fields_ = (
        ("backend", c.c_char_p),
        ("precision", c.c_char_p),
        ("isa", c.c_char_p),
        ("threads", c.c_int),
        ("device", c.c_int),
    )


class Solver:
    def __init__(self, library: Path, n: int, closure: str, threads: int) -> None:
        self.library, self.n, self.simulation = c.CDLL(str(library)), n, c.c_void_p()
        doubles = np.ctypeslib.ndpointer(np.float64, flags="C")
        self.library.kclbm_error.restype = c.c_char_p
        self.library.kclbm_step.argtypes = [c.c_void_p, c.c_int64]
        self.library.kclbm_read_field.argtypes = [c.c_void_p, c.c_char_p, doubles, c.c_size_t]
        self.library.kclbm_write_flow.argtypes = [c.c_void_p, c.c_void_p, doubles, c.c_size_t]
        case = (
            f"[grid]\nnx = {n}\n[domain]\nsize = {n}, {n}, {n}\n[closure]\nmodel = {closure}\n"
            f"[flow]\nreynolds = {SPEED / VISCOSITY}\nmach = {SPEED * 3**0.5}\n[time]\nend = 1\n"
        )
        options = c.byref(Options(backend=b"cpu", precision=b"f32", threads=threads))
        self.call("create_from_text", case.encode(), None, options, c.byref(self.simulation))

    def call(self, function: str, *arguments: object) -> None:
        if getattr(self.library, f"kclbm_{function}")(*arguments):
            raise SystemExit(f"kclbm: {self.library.kclbm_error().decode()}")

    def close(self) -> None:
        self.library.kclbm_destroy(self.simulation)

    def start(self) -> None:
        u = (STREAM + np.outer(np.cos(phases(self.n)), SWING)) / SPEED
        strides = (u.strides[0],) * 3 + (u.strides[1],)
        velocity = np.lib.stride_tricks.as_strided(u, (self.n,) * 3 + (3,), strides).copy()
        self.call("write_flow", self.simulation, None, velocity, velocity.size)
        self.advance(WARM_UP_STEPS)

    def advance(self, steps: int) -> tuple[float, float]:
        begin = time.perf_counter()
        self.call("step", self.simulation, steps)
        seconds = time.perf_counter() - begin
        return seconds, seconds

    def swing(self) -> np.ndarray:
        velocity = np.empty((self.n,) * 3 + (3,))
        self.call("read_field", self.simulation, b"velocity", velocity, velocity.size)
        return velocity @ SWING
