"""A rack's angles in the transverse section. A spur gear has β = 0."""

import math
from functools import lru_cache

import numpy as np

from gearlib.model.arrays import Array, Real
from gearlib.model.involute import inv, tan_from_inv


class Helix:
    """The normal pressure angle and the helix angle, in radians, and what follows from them.

    >>> helix = Helix(math.radians(20), math.radians(20))
    >>> print(f"{np.degrees(helix.alpha_t):.4f} {np.degrees(np.arccos(helix.cos_beta_b)):.4f}")
    21.1728 18.7472
    """

    def __init__(self, alpha_n: float, beta: Real) -> None:
        self.alpha_n, self.beta = alpha_n, beta
        self.spur = not np.any(beta)  # then the formulas can leave out their helical terms
        self.tan_alpha_n = math.tan(alpha_n)
        self.cos_beta: Real = np.cos(beta)
        self.tan_alpha_t: Real = self.tan_alpha_n / self.cos_beta
        self.alpha_t: Real = np.arctan(self.tan_alpha_t)
        self.cos_alpha_t: Real = 1 / np.sqrt(1 + self.tan_alpha_t * self.tan_alpha_t)
        self.sin_alpha_t: Real = self.tan_alpha_t * self.cos_alpha_t
        self.inv_alpha_t: Real = self.tan_alpha_t - self.alpha_t
        self.cos_beta_b: Real = 1 / np.hypot(1, np.tan(beta) * self.cos_alpha_t)
        self.m_t: Real = 1 / self.cos_beta  # the transverse module, in normal modules

    def working_angle(self, teeth_sum: Real, shift_sum: Real) -> Array:
        """tan α_wt of a pair without backlash.

        >>> print(f"{np.degrees(np.arctan(helix_of(20, 0).working_angle(36, 0.96))):.3f}")
        26.089
        """
        return tan_from_inv(self.inv_alpha_t + 2 * self.tan_alpha_n * shift_sum / teeth_sum)

    def angle_at(self, teeth_sum: Real, center_distance: Real) -> Array:
        """tan α_wt at a centre distance in modules; NaN where the base circles would overlap."""
        secant = 2 * center_distance / (teeth_sum * self.m_t * self.cos_alpha_t)
        return np.sqrt(np.where(secant > 1, secant * secant - 1, np.nan))

    def shift_sum(self, teeth_sum: Real, center_distance: Real) -> Array:
        """x1 + x2 for a centre distance in modules.

        >>> print(f"{helix_of(20, 0).shift_sum(36, 56.5 / 3):.3f}")
        0.960
        """
        gain = inv(self.angle_at(teeth_sum, center_distance)) - self.inv_alpha_t
        return gain * teeth_sum / (2 * self.tan_alpha_n)

    def virtual_teeth(self, z: Array) -> Array:
        """z_n, the teeth of the spur gear that matches the normal section.

        >>> print(f"{helix_of(20, 14).virtual_teeth(27):.3f}")
        29.343
        """
        return z / (self.cos_beta_b * self.cos_beta_b * self.cos_beta)


def helix_of(pressure_angle: float, helix_angle: Real) -> Helix:
    """The helix of angles in degrees."""
    if np.any(helix_angle):
        return Helix(math.radians(pressure_angle), np.radians(helix_angle))
    return _straight(pressure_angle)


@lru_cache(maxsize=64)
def _straight(pressure_angle: float) -> Helix:
    return Helix(math.radians(pressure_angle), 0.0)
