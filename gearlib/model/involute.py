"""The involute function, and how centre distance and profile shift depend on each other."""

import math

import numpy as np

from gearlib.model.arrays import Array, Real


def inv(tan_angle: Real) -> Array:
    """The involute function of the angle with this tangent.

    >>> print(f"{inv(math.tan(math.radians(20))):.6f}")
    0.014904
    """
    return tan_angle - np.arctan(tan_angle)


def tan_from_inv(value: Real) -> Array:
    """The tangent of the angle whose involute function has this value; NaN below zero.

    A series and one Halley step give it to 1e-11 up to 55°. The number of steps is fixed, so that
    an element's result does not depend on the others.

    >>> print(f"{math.degrees(math.atan(tan_from_inv(0.014904384))):.5f}")
    20.00000
    """
    q = np.cbrt(3 * np.where(value > 0, value, np.nan))
    q2 = q * q
    t = q * (1 + q2 * (0.2 + q2 * (3 / 175) / (1 + (2 / 27) * q2)))
    error, t2 = inv(t) - value, t * t
    return t - error * t * (1 + t2) / (t2 * t - error)


def shift_sum(teeth_sum: Real, module: Real, center_distance: Real, alpha: float) -> Array:
    """x1 + x2 for a centre distance; NaN where the base circles would overlap.

    >>> print(f"{shift_sum(36, 3, 56.5, math.radians(20)):.3f}")
    0.960
    """
    secant = np.asarray(2 * center_distance / (teeth_sum * module * math.cos(alpha)))
    tan_alpha_w = np.sqrt(np.where(secant > 1, secant * secant - 1, np.nan))
    return (inv(tan_alpha_w) - inv(math.tan(alpha))) * teeth_sum / (2 * math.tan(alpha))
