"""The library from Python: python3 vortex.py build/libkclbm.so cases/taylor-green.ini"""

import ctypes as c
import sys

import numpy as np

kclbm = c.CDLL(sys.argv[1])
kclbm.kclbm_error.restype = c.c_char_p
doubles = np.ctypeslib.ndpointer(np.float64, flags="C")
kclbm.kclbm_step.argtypes = [c.c_void_p, c.c_int64]
kclbm.kclbm_read_field.argtypes = [c.c_void_p, c.c_char_p, doubles, c.c_size_t]


def check(status: int) -> None:
    if status != 0:
        raise RuntimeError(kclbm.kclbm_error().decode())


simulation = c.c_void_p()
overrides = (c.c_char_p * 2)(b"grid.nx=16", None)
check(kclbm.kclbm_create(sys.argv[2].encode(), overrides, None, c.byref(simulation)))
check(kclbm.kclbm_step(simulation, 20))
velocity = np.empty((16, 16, 16, 3))
check(kclbm.kclbm_read_field(simulation, b"velocity", velocity, velocity.size))
print("largest speed", np.linalg.norm(velocity, axis=-1).max())
kclbm.kclbm_destroy(simulation)
