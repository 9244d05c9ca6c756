"""A collision of many nodes at once, in which a test can replace any stage by a mistake.

Each stage is a function of the node `n`, whose attributes are the stages' results. It shares
nothing with the oracle or with verify/audit/.
"""

import numpy as np
from foreign_kernel import POWERS, THETA, XI, W, hermite

HERMITE = np.array([hermite(enumerate(powers)) for powers in POWERS])
NORMS = HERMITE**2 @ W
ORDERS = POWERS.sum(axis=1)
EYE = np.eye(3)
COEFFICIENTS = {"kc-rb": [0.02], "kc-rb-raw": [0.02], "kc-mp": [0.035], "kc-rr": [0.02]}
COEFFICIENTS |= {"kc-mrt": [0.005, 0.2, 0.055], "kc-cm": [1, 0.6, 0.05], "hrr": [0.97]}
COEFFICIENTS |= {"smag-fd": [0.11], "smag-naive": [0.11], "bgk": [], "rr": []}


def mode(name):
    return next(k for k, p in enumerate(POWERS) if list(p) == [name.count(a) for a in "xyz"])


def per_node(values):
    return values[:, None, None]


def trace(tensor):
    return np.trace(tensor, axis1=1, axis2=2)


def deviator(tensor):
    return tensor - per_node(trace(tensor)) / 3 * EYE


def square(tensor):
    return np.sum(tensor**2, axis=(1, 2))


def stress_of(f):
    return np.einsum("ni,ia,ib->nab", f, XI, XI)


def populations(modes):
    return (modes / NORMS) @ HERMITE * W


def shift(modes, u):
    """The Hermite modes of a distribution that is moved by u."""
    cube = modes.reshape(-1, 3, 3, 3).copy()
    for axis in range(3):
        a = np.moveaxis(cube, axis + 1, 0)
        v = per_node(u[:, axis])
        a[2] += 2 * v * a[1] + v**2 * a[0]
        a[1] += v * a[0]
    return cube.reshape(-1, 27)


def seed_modes(stress):
    modes = np.zeros((len(stress), 27))
    for a, b in zip(*np.triu_indices(3), strict=True):
        modes[:, mode("xyz"[a] + "xyz"[b])] = stress[:, a, b]
    return modes


def equilibrium(rho, u):
    return populations(shift(rho[:, None] * (ORDERS == 0), u))


def rate(viscosity):
    return 1 / (viscosity / THETA + 0.5)


def eddy_viscosity(n):
    if n.closure == "smag-fd":
        return n.c**2 * np.sqrt(2 * square(n.strain))[:, None]
    if n.closure == "smag-naive":
        tau = np.sqrt(n.tau**2 + 18 * n.c**2 * np.sqrt(2 * square(deviator(n.m))) / n.rho)
        return THETA * (tau - n.tau)[:, None] / 2
    if n.closure == "kc-cm":
        return np.column_stack([n.c * n.amplitude[:, None], n.c[2] * n.surplus])
    return n.c * n.amplitude[:, None]


def floors(n):
    """The least viscosities of kc-cm's three groups, and of the carrier's deviator."""
    groups = np.column_stack([0 * n.nu + 0.01 / 3, 0 * n.nu, np.minimum(5.2 * n.nu, 1 / 120)])
    damped = np.clip(15 * n.nu, 1 / 60, 1 / 6)
    layer = np.column_stack([0 * n.nu + 1 / 6, damped, damped])
    return np.column_stack([np.where(n.in_wall_layer[:, None], layer, groups), n.nu_layer])


def amplitude(n):
    if n.closure == "kc-cm":
        return np.sqrt(square(deviator(n.m_sgs)))
    return np.sqrt(abs(trace(n.m_sgs)) / 2)


def subgrid_rate(n):
    if n.closure.startswith("smag"):
        return 1 / (n.tau[:, None] + n.nu_t / THETA)
    least = np.maximum(n.nu[:, None], n.floors) if n.closure == "kc-cm" else n.nu[:, None]
    return rate(np.maximum(least, n.nu_t))


def resolved(n):
    if n.closure == "kc-rb-raw":
        return W * np.einsum("nab,ia,ib->ni", n.m_ce, XI, XI) / (2 * THETA**2)
    return populations(seed_modes(n.m_ce)) if n.closure == "kc-rb" else n.rebuild(n.m_ce)


def kept(n):
    """f_post - f0."""
    molecular = 1 - n.omega[:, None]
    if n.closure == "bgk":
        return molecular * n.neq
    if n.closure in ("rr", "hrr"):
        return molecular * n.rebuild(n.seed)
    subgrid = 1 - n.omega_sgs
    if n.closure.startswith("smag"):
        return subgrid * n.neq
    if n.closure == "kc-mp":
        carrier = populations(seed_modes(n.m_sgs))
        return molecular * (n.neq - carrier) + subgrid * carrier
    if len(n.c) == 1:
        return molecular * n.f1 + subgrid * (n.neq - n.f1)
    shear, bulk = n.rebuild(deviator(n.m_sgs)), n.rebuild(n.m_sgs - deviator(n.m_sgs))
    if n.closure == "kc-mrt":
        parts, in_layer = [shear, bulk, n.higher], 0
    else:
        parts = [bulk, n.third, n.higher - n.third, shear]
        slower = np.where(n.nu_layer > n.nu, n.omega - rate(n.nu_layer), 0)
        in_layer = slower[:, None] * n.rebuild(deviator(n.m_ce))
    return molecular * n.f1 + in_layer + sum(subgrid[:, [g]] * p for g, p in enumerate(parts))


STAGES = {
    "nu": lambda n: n.given_nu,
    "rho": lambda n: n.f.sum(axis=1),
    "u": lambda n: n.f @ XI / n.rho[:, None],
    "f0": lambda n: equilibrium(n.rho, n.u),
    "neq": lambda n: n.f - n.f0,
    "m": lambda n: stress_of(n.neq),
    "tau": lambda n: n.nu / THETA + 0.5,
    "omega": lambda n: 1 / n.tau,
    "strain": lambda n: (n.grad + n.grad.swapaxes(1, 2)) / 2,
    "m_ce": lambda n: -2 * THETA * per_node(n.rho * n.tau) * n.strain,
    "recursion": lambda n: lambda stress: shift(seed_modes(stress), n.u),
    "rebuild": lambda n: lambda stress: populations(n.recursion(stress)),
    "seed": lambda n: n.m if n.closure == "rr" else n.c * n.m + (1 - n.c) * n.m_ce,
    "f1": resolved,
    "m_sgs": lambda n: n.m - (stress_of(n.f1) if "rb" in n.closure else n.m_ce),
    "c": lambda n: np.array(COEFFICIENTS[n.closure]),
    "amplitude": amplitude,
    "surplus": lambda n: n.amplitude - 4 * np.sqrt(square(n.m_ce)),
    "in_wall_layer": lambda n: np.zeros(len(n.f), bool),
    "nu_layer": lambda n: n.in_wall_layer * 0.01 * np.sqrt(2 * square(n.strain)),
    "floors": floors,
    "nu_t": eddy_viscosity,
    "omega_sgs": subgrid_rate,
    "higher": lambda n: n.neq - n.rebuild(n.m),
    "third": lambda n: populations(shift((ORDERS == 3) * shift(n.higher @ HERMITE.T, -n.u), n.u)),
    "kept": kept,
    "post": lambda n: n.f0 + n.kept,
}


class Nodes:
    def __init__(self, closure, f, grad, nu, mistakes):
        self.closure, self.mistakes = closure, mistakes
        self.f, self.grad, self.given_nu = f, grad, nu

    def right(self, stage):
        """What the stage should make of the results before it."""
        return STAGES[stage](self)

    def __getattr__(self, stage):
        setattr(self, stage, (STAGES | self.mistakes)[stage](self))
        return getattr(self, stage)


def collide(closure, f, grad, nu, /, **mistakes):
    return Nodes(closure, f, grad, np.broadcast_to(nu, len(f)), mistakes).post
