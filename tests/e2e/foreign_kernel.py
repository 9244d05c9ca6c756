"""Someone else's collision kernel, for the audit to judge: the closures in their closed form, from
derivatives of the product equilibrium, with switches for other conventions and for mistakes.
It shares nothing with the oracle or with verify/audit/.
"""

import itertools

import numpy as np

XI = np.array(list(itertools.product((-1, 0, 1), repeat=3)))
W = np.prod(np.where(XI == 0, 2 / 3, 1 / 6), axis=1)
THETA = 1 / 3
DEFAULTS = {"kc-rb": 0.02, "kc-mp": 0.035, "kc-rr": 0.02, "hrr": 0.97}
DEFAULTS |= {"smag-fd": 0.11, "smag-naive": 0.11, "bgk": 0, "rr": 0}


def hermite(powers):
    return np.prod([(XI[:, a] ** 0, XI[:, a], XI[:, a] ** 2 - THETA)[n] for a, n in powers], axis=0)


POWERS = XI + 1
BASIS = np.array([W * hermite(enumerate(powers)) / THETA ** sum(powers) for powers in POWERS])


def product_form(u, derivatives=(), order=6):
    """The equilibrium at unit density, or a derivative of it, up to an order in the modes."""
    left = POWERS - [derivatives.count(axis) for axis in range(3)]
    taylor = np.prod(u ** np.maximum(left, 0) / np.maximum(left, 1) * (left >= 0), axis=1)
    return (taylor * (POWERS.sum(axis=1) <= order)) @ BASIS


def rebuild(seed, u, order):
    pairs = itertools.combinations_with_replacement(range(3), 2)
    return sum(seed[a, b] * product_form(u, (a, b), order) / (1 + (a == b)) for a, b in pairs)


def deviator(tensor):
    return tensor - np.trace(tensor) / 3 * np.eye(3)


def magnitude(tensor):
    return np.sqrt(2 * np.sum(tensor**2))


def cut_off(name, switches):
    return next((n for n in (2, 3, 4) if f"{name}-{n}" in switches), 6)


def relax(f, neq, rho, u, nu, strain, closure, c, switches):
    tau = nu / THETA + 0.5
    order = cut_off("recursion", switches)
    m = np.einsum("i,ia,ib->ab", neq, XI, XI)
    m_ce = -2 * rho * THETA * (tau - 0.5 if "unshifted-tau" in switches else tau) * strain
    if closure == "bgk":
        return f - neq / tau
    if closure in ("rr", "hrr"):
        seed = m if closure == "rr" else c * m + (1 - c) * m_ce
        return f - neq + (1 - 1 / tau) * rebuild(seed, u, order)
    if closure == "smag-fd":
        return f - neq / (tau + c**2 * magnitude(strain) / THETA)
    if closure == "smag-naive":
        stress = magnitude(m if "stress-with-trace" in switches else deviator(m))
        stress /= 1 if "stress-without-density" in switches else rho
        return f - neq * 2 / (tau + np.sqrt(tau**2 + 18 * c**2 * stress))

    nu_t = c * np.sqrt(abs(np.trace(m - m_ce)) / 2 / (rho if "local-density" in switches else 1))
    if "added-viscosity" in switches:
        nu_t += nu
    elif "no-limiter" not in switches:
        nu_t = max(nu, nu_t)
    rate = 1 / (nu_t / THETA + 0.5)
    if closure == "kc-mp":
        return f - neq / tau + (1 / tau - rate) * rebuild(m - m_ce, u, 2)
    return f - rate * neq + (rate - 1 / tau) * rebuild(m_ce, u, order if closure == "kc-rr" else 2)


def collide(line, closure, coefficient=None, switches=()):
    nu, gradient, f = line[0], line[1:10].reshape(3, 3), line[10:]
    strain = (gradient + gradient.T) / (1 if "doubled-strain" in switches else 2)
    strain = deviator(strain) if "traceless-strain" in switches else strain
    strain = -strain if "negated-strain" in switches else strain
    rho = f.sum()
    u = f @ XI / rho
    neq = f - rho * product_form(u, order=cut_off("equilibrium", switches))
    c = DEFAULTS[closure] if coefficient is None else coefficient
    post = relax(f, neq, rho, u, nu, strain, closure, c, switches)
    return post - (W if "deviations" in switches else 0) - (f if "increment" in switches else 0)
