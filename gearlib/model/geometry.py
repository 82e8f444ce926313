"""Geometry of an external pair in mesh, and what follows from geometry alone."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearlib.case.schema import Case
from gearlib.model.arrays import Array, Real, per_gear
from gearlib.model.design import Design, Own
from gearlib.model.helix import helix_of
from gearlib.model.involute import inv
from gearlib.model.teeth import Teeth


def default_allowance(center_distance: Real, module: Real, alpha: float) -> Real:
    """A_sn of each gear for the least backlash of ISO/TR 10064-2; at most 0.1 modules.

    Lengths are in mm, and the normal pressure angle in radians.

    >>> print(f"{default_allowance(200, 5, math.radians(20)):.3f}")
    -0.110
    """
    backlash = 2 / 3 * (0.06 + 0.0005 * center_distance + 0.03 * module)
    return -np.minimum(backlash / (2 * math.cos(alpha)), 0.1 * module)


def shared_sliding(start: Array, contact_ratio: Array) -> Array:
    """The integral of |s| / (pairs in mesh) over the path of contact.

    s is the distance from the pitch point in base pitches, and the path begins at s = start. With
    n whole pitches in the path, n + 1 pairs share the load on the first part of each pitch and
    n pairs on the rest.

    >>> shared_sliding(np.array([-0.75]), np.array([1.5]))  # (1 - 1.5 + 2 * 0.75**2) / 2
    array([0.3125])
    """

    def between(low: Array, length: Array) -> Array:
        high = low + length
        return (high * np.abs(high) - low * np.abs(low)) / 2

    n = np.floor(contact_ratio)
    rest = contact_ratio - n
    crowded = between(start, rest) + between(start + 1, rest)
    for pitch in range(2, 8):
        if not (n >= pitch).any():
            break
        crowded = crowded + (n >= pitch) * between(start + pitch, rest)
    return (between(start, contact_ratio) - crowded / (n + 1)) / n


class Mesh:
    """Pairs in mesh, in their transverse section.

    Symbols are lengths in normal modules; names in words are in mm and degrees. Values of both
    gears have the shape (2, n), with the driving gear first.
    """

    def __init__(self, case: Case, design: Design, own: Own | None = None) -> None:
        self._case = case
        self.own = own.pairs if own else None
        self.mounted_at = own.mounted_at if own else None
        self.teeth, self.shift, self.module = design.teeth, design.shift, design.module
        self.ratio, self.helix_angle = design.z2 / design.z1, design.helix_angle
        self.wheel_drives = design.z1 > design.z2
        self._any_wheel_drives = bool(self.wheel_drives.any())
        self.helix = helix_of(case.rack.pressure_angle, design.helix_angle)
        self.reference_diameter = self.teeth * (design.module * self.helix.m_t)
        self._place()
        self._cut()
        self._engage()

    def by_size(self, both: NDArray[Any]) -> NDArray[Any]:
        """Values of both gears, with the pinion's first. Done twice, it undoes itself."""
        return np.where(self.wheel_drives, both[::-1], both) if self._any_wheel_drives else both

    def order(self) -> tuple[int, int]:
        """Where the first pair's pinion and wheel are among values of both gears."""
        return (1, 0) if self.wheel_drives[0] else (0, 1)

    def _place(self) -> None:
        """The centre distance: that of the shifts, unless the gears are mounted at another."""
        helix, m = self.helix, self.module
        z_sum, x_sum = self.teeth[0] + self.teeth[1], self.shift[0] + self.shift[1]
        radii = z_sum * (helix.m_t / 2)
        base_radii = radii * helix.cos_alpha_t
        self.tan_alpha_w = tight = helix.working_angle(z_sum, x_sum)
        self.sec_alpha_w = np.sqrt(1 + tight * tight)
        self.a_w = base_radii * self.sec_alpha_w
        self.nominal_distance = self.a_w * m
        # Tips are shortened by k, so that the clearance stays that of the rack.
        self._k = x_sum - self.a_w + radii
        self._play: Real = 0.0  # the normal backlash that the mounting adds, in mm
        if self.own is not None and self.mounted_at:
            self.tan_alpha_w = np.where(self.own, helix.angle_at(z_sum, self.mounted_at / m), tight)
            self.sec_alpha_w = np.sqrt(1 + self.tan_alpha_w * self.tan_alpha_w)
            self.a_w = base_radii * self.sec_alpha_w
            opened = inv(self.tan_alpha_w) - inv(tight)
            self._play = 2 * base_radii * m * opened * helix.cos_beta_b
        self.center_distance = self.a_w * m
        self.line_of_action = base_radii * self.tan_alpha_w  # from base circle to base circle

    def _allowance(self) -> Real:
        """A_sn in mm: as given, or half of a given backlash on each gear, or the default."""
        made, helix = self._case.manufacture, self.helix
        if made.thickness_allowance:
            return per_gear(made.thickness_allowance)
        if made.backlash is not None:
            normal_backlash = made.backlash * helix.cos_beta_b / self.sec_alpha_w
            return (self._play - normal_backlash) / (2 * math.cos(helix.alpha_n))
        return default_allowance(self.nominal_distance, self.module, helix.alpha_n)

    def _cut(self) -> None:
        """The teeth, thinned by the allowance."""
        rack, helix, x, m = self._case.rack, self.helix, self.shift, self.module
        self.thickness_allowance = self._allowance()
        x_E = x + self.thickness_allowance / (m * (2 * helix.tan_alpha_n))
        self.form = Teeth(self.teeth, x_E, per_gear(rack.dedendum), per_gear(rack.fillet), helix)
        self.r_a = self.form.r + x + (per_gear(rack.addendum) - self._k)
        gears = self._case.gears
        if self.own is not None and gears and gears.tip_diameter:
            self.r_a = np.where(self.own, per_gear(gears.tip_diameter) / (2 * m), self.r_a)
        self.tip_roll = self.form.roll_at(self.r_a)
        self.s_a = 2 * self.r_a * self.form.flank_half_angle(self.tip_roll)
        if not helix.spur:  # the tip's thickness counts in the normal section
            self.s_a /= np.hypot(1, np.tan(helix.beta) * self.r_a / self.form.r)

    def _engage(self) -> None:
        """The path of contact."""
        self.p_b = math.pi * self.helix.m_t * self.helix.cos_alpha_t
        self.pitch_roll = self.form.r_b * self.tan_alpha_w
        self.rho_C = self.pitch_roll[0] * self.pitch_roll[1] / self.line_of_action
        self.reached_roll = self.line_of_action - self.tip_roll[::-1]  # by the mating tip
        self.contact_ratio = (self.tip_roll[0] - self.reached_roll[0]) / self.p_b

        # Only true involute carries load: undercut or interference shortens the path.
        self.start_roll = self.form.usable(self.reached_roll)
        path = self.line_of_action - self.start_roll[0] - self.start_roll[1]
        self.usable_contact_ratio = path / self.p_b
        self.eps = np.maximum(self.usable_contact_ratio, 1)
        # The outer point of single contact, where each root is loaded most.
        self.single_roll = self.start_roll + np.minimum(path, self.p_b)

    @cached_property
    def loss_factor(self) -> Array:
        start = (self.start_roll[0] - self.pitch_roll[0]) / self.p_b
        z1, z2 = self.teeth
        sliding = shared_sliding(start, self.eps) / self.helix.cos_beta_b
        return 2 * math.pi * (1 / z1 + 1 / z2) * sliding

    @cached_property
    def specific_sliding(self) -> Array:
        return self.sliding_at(self.start_roll)

    @property
    def sliding_difference(self) -> Array:
        magnitude = np.abs(self.specific_sliding)
        return np.abs(magnitude[0] - magnitude[1])

    def sliding_at(self, roll: Array) -> Array:
        """The specific sliding of each gear's flank at its own roll length."""
        return 1 - (self.line_of_action - roll) * self.teeth / (roll * self.teeth[::-1])

    @cached_property
    def tooth_depth(self) -> Array:
        """h in mm: the nominal depth, without what the thickness allowance adds."""
        return (self.r_a - self.form.r - self.shift + self.form.h_fP) * self.module

    @cached_property
    def clearance(self) -> Array:
        """From each gear's tip circle to the mating root circle, in modules."""
        return self.a_w - self.r_a - self.form.r_f[::-1]

    @property
    def normal_backlash(self) -> Array:
        thinning = -np.broadcast_to(self.thickness_allowance, self.teeth.shape).sum(axis=0)
        return thinning * math.cos(self.helix.alpha_n) + self._play

    @property
    def backlash(self) -> Array:
        return self.normal_backlash * self.sec_alpha_w / self.helix.cos_beta_b

    @property
    def normal_curvature_radius(self) -> Array:
        """ρ_redC in mm: the relative radius at the pitch point, in the normal section."""
        return self.rho_C * self.module / self.helix.cos_beta_b

    @property
    def transverse_pressure_angle(self) -> Real:
        return np.degrees(self.helix.alpha_t)

    @property
    def lead(self) -> Array:
        """The length of one turn of the helix; infinite for a spur gear."""
        return math.pi * self.reference_diameter / np.abs(np.tan(self.helix.beta))

    @property
    def working_pressure_angle(self) -> Array:
        return np.degrees(np.arctan(self.tan_alpha_w))

    @property
    def base_diameter(self) -> Array:
        return 2 * self.form.r_b * self.module

    @property
    def working_diameter(self) -> Array:
        return self.base_diameter * self.sec_alpha_w

    @property
    def tip_diameter(self) -> Array:
        return 2 * self.r_a * self.module

    @property
    def root_diameter(self) -> Array:
        return 2 * self.form.r_f * self.module

    @property
    def form_diameter(self) -> Array:
        return 2 * np.hypot(self.form.r_b, self.form.form_roll) * self.module

    @property
    def active_root_diameter(self) -> Array:
        return 2 * np.hypot(self.form.r_b, self.start_roll) * self.module

    @property
    def tooth_thickness(self) -> Array:
        return (math.pi / 2 + 2 * self.form.x_E * self.helix.tan_alpha_n) * self.module

    @property
    def tip_thickness(self) -> Array:
        return self.s_a * self.module

    @property
    def tip_clearance(self) -> Array:
        return self.clearance * self.module
