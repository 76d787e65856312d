"""Closed forms and quadratures of diffusion, in mm and years. They use no code of coverlife."""

import numpy as np
from scipy import integrate, optimize, special


def time_when(share_at, share, latest=400):
    return optimize.brentq(lambda time: share_at(time) - share, 1e-3, latest, xtol=1e-10)


def step(depth, exposure):
    return special.erfc(depth / (2 * np.sqrt(exposure)))


def ramp(depth, rate, rise, time):
    def endless(t):
        z = depth / (2 * np.sqrt(rate * t))
        return t * ((1 + 2 * z * z) * special.erfc(z) - 2 * z * np.exp(-z * z) / np.sqrt(np.pi))

    return (endless(time) - (endless(time - rise) if time > rise else 0)) / rise


def below_a_layer(depth, thickness, outer, inner, time):
    """By images, for a depth in the inner material."""
    k, n = np.sqrt(outer / inner), np.arange(400)
    paths = (2 * n + 1) * thickness + k * (depth - thickness)
    return 2 * k / (k + 1) * (((1 - k) / (1 + k)) ** n * step(paths, outer * time)).sum()


def cylinder(depth, radius, exposure):
    roots = special.jn_zeros(0, 2000)
    shapes = special.j0(roots * (1 - depth / radius)) / (roots * special.j1(roots))
    return 1 - 2 * (shapes * np.exp(-exposure * (roots / radius) ** 2)).sum()


def from_profile(profile, depth, exposure):
    """What a starting profile leaves at a depth, if the face is held at 0."""

    def kernel(y):
        near, far = (np.exp(-((depth + sign * y) ** 2) / (4 * exposure)) for sign in (-1, 1))
        return profile(y) * (near - far) / np.sqrt(4 * np.pi * exposure)

    return integrate.quad(kernel, 0, depth + 12 * exposure**0.5, points=[20, depth], limit=200)[0]


def bound_front(total_of, surface, level):
    """Depth over sqrt(D t) of a free chloride level, by Philip's iteration on Boltzmann's form."""
    free = surface * np.linspace(0, 1, 20_001) ** 4
    total, place = total_of(free), 1 - free / surface
    for _ in range(200):
        flux = integrate.cumulative_trapezoid(place, total, initial=0) / 2
        slowness = np.append(1 / flux[1], 1 / flux[1:])
        deeper = -integrate.cumulative_trapezoid(slowness[::-1], free[::-1], initial=0)[::-1]
        place = (place + deeper) / 2
    return np.interp(level, free, place)
