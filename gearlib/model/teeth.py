"""The tooth that a rack cuts: involute flank, trochoid fillet and undercut."""

import math
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from gearlib.model.arrays import Array, Mask, Real
from gearlib.model.involute import inv


@dataclass
class Teeth:
    """Teeth of unit module. A point of the flank is named by its roll length from the base circle.

    A half angle is measured at the gear's axis, from the tooth's centre line.
    """

    z: Array
    x_E: Array  # generating shift: the profile shift less the thickness allowance
    h_fP: Real  # dedendum of the basic rack
    rho_fP: Real  # root radius of the basic rack
    alpha: float

    def __post_init__(self) -> None:
        sin, cos, tan = math.sin(self.alpha), math.cos(self.alpha), math.tan(self.alpha)
        self.r_b = self.z * (cos / 2)
        self.r_f = self.z / 2 + (self.x_E - self.h_fP)
        # The centre of the tool's tip rounding: E beside the tool's centre line, G above the
        # line that rolls on the reference circle.
        self.E = math.pi / 4 - self.h_fP * tan - self.rho_fP * (1 - sin) / cos
        self.G = self.x_E + (self.rho_fP - self.h_fP)
        self.base_half_angle = (math.pi / 2 + 2 * tan * self.x_E) / self.z + (tan - self.alpha)
        # Where the tool's straight flank ends. Below zero it has passed the base circle: undercut.
        self.tool_roll = self.z * (sin / 2) + (self.G - self.rho_fP * sin) / sin

    def __getitem__(self, chosen: Mask | tuple[int, int]) -> "Teeth":
        values = (getattr(self, field.name) for field in fields(self)[:-1])
        z, x_E, h_fP, rho_fP = (np.broadcast_to(v, self.z.shape)[chosen] for v in values)
        return Teeth(z, x_E, h_fP, rho_fP, self.alpha)

    def flank_half_angle(self, roll: Real) -> Array:
        """The half angle of the involute at a roll length."""
        return self.base_half_angle - inv(roll / self.r_b)

    def roll_at(self, radius: Real) -> Array:
        """The roll length at a radius; zero inside the base circle."""
        return np.sqrt(np.maximum(radius * radius - self.r_b * self.r_b, 0))

    def fillet(self, theta: Real) -> tuple[Array, Array]:
        """Radius and half angle of the fillet point that the tool's rounding cuts.

        theta is the angle of the rounding's normal from the tool's centre line: 0 at the root
        circle, 90° − alpha at the straight flank. In contact, that normal meets the pitch point.
        """
        r, tan_theta = self.z / 2, np.tan(theta)
        depth = self.rho_fP * np.cos(theta) - self.G
        across, up = depth * tan_theta, r - depth
        from_gap = np.arctan2(across, up) + (self.E + self.G * tan_theta) / r
        return np.hypot(across, up), math.pi / self.z - from_gap

    @cached_property
    def fillet_end(self) -> Array:
        """The theta at which the fillet joins the involute or, with undercut, crosses it."""
        low, step = np.zeros_like(self.tool_roll), math.pi / 2 - self.alpha
        tangent = low + step
        for _ in range(36):
            step /= 2
            radius, half_angle = self.fillet(low + step)
            cuts = (radius < self.r_b) | (half_angle < self.flank_half_angle(self.roll_at(radius)))
            low = low + step * cuts
        return np.where(self.tool_roll < 0, low + step, tangent)

    @cached_property
    def form_roll(self) -> Array:
        """The roll length at which the true involute begins."""
        crossing = self.roll_at(self.fillet(self.fillet_end)[0])
        return np.where(self.tool_roll < 0, crossing, self.tool_roll)

    def usable(self, roll: Array) -> Array:
        """The lowest roll length at or above this one that lies on the true involute."""
        usable = np.maximum(roll, self.tool_roll)
        # Undercut takes away less of the involute than the tool overshoots the base circle, so
        # the slow search for the crossing is rarely needed.
        in_doubt = usable < -self.tool_roll
        if in_doubt.any():
            usable[in_doubt] = np.maximum(roll[in_doubt], self[in_doubt].form_roll)
        return np.maximum(usable, 1e-6)
