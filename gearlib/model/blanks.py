"""The gears' bodies, and what else depends on the face width but not on the load."""

import math
from functools import cached_property

import numpy as np

from gearlib.case.schema import Case
from gearlib.model.arrays import Array, Real, own_or, per_gear
from gearlib.model.design import Design
from gearlib.model.geometry import Mesh
from gearlib.model.helix import helix_of


def disc_mass(radius: Array, width: Real, density: Real, hole_radius: Real = 0.0) -> Array:
    """A disc's mass in kg. In mm and kg/m³.

    >>> print(f"{disc_mass(100, 10, 8000):.3f}")
    2.513
    """
    return (math.pi * 1e-9) * density * width * (radius * radius - hole_radius * hole_radius)


def overlap_ratio(b: Real, beta: Real, module: Real) -> Real:
    """ε_β; lengths in mm and the angle in radians.

    >>> print(f"{overlap_ratio(50, math.radians(20), 5):.3f}")
    1.089
    """
    return b * np.sin(beta) / (math.pi * module)


def pair_mass(case: Case, design: Design, widths: Real | None = None, bore: Real = 0.0) -> Array:
    """The mass of pairs in kg, as two discs of radius r + x m; solid and alike wide by default."""
    m_t = helix_of(case.rack.pressure_angle, design.helix_angle).m_t
    radius = (design.teeth * (m_t / 2) + design.shift) * design.module
    widths, density = design.face_width if widths is None else widths, case.material.density
    discs = disc_mass(radius, widths, per_gear(density), bore / 2)
    return discs[0] + discs[1]


def mass_on_line_of_action(r_m: Array, r_i: Real, r_b: Real, density: Real) -> Array:
    """m* in kg per mm of width: a disc's inertia over r_b². In mm and kg/m³.

    The disc reaches from its bore r_i to r_m, the middle of the teeth.

    >>> print(f"{mass_on_line_of_action(100, 0, 100, 8000):.4f}")  # half of the disc's mass
    0.1257
    """
    r_m2 = r_m * r_m
    return (math.pi / 2 * 1e-9) * density * (r_m2 * r_m2 - r_i**4) / (r_b * r_b)


class Blanks:
    """The bodies of pairs in mesh."""

    def __init__(self, case: Case, design: Design, mesh: Mesh) -> None:
        self._case, self._design, self._mesh = case, design, mesh
        self.face_width = design.face_width
        self.overlap_ratio: Real = 0.0
        if not mesh.helix.spur:
            self.overlap_ratio = overlap_ratio(design.face_width, mesh.helix.beta, design.module)
        self.total_contact_ratio = mesh.contact_ratio + self.overlap_ratio
        # The contact ratios in the formulas of strength: on true involute, and at least 1 in all.
        self.eps_beta = np.minimum(self.overlap_ratio, 1)
        self.eps_alpha = np.maximum(mesh.usable_contact_ratio, 1 - self.eps_beta)
        self.eps_gamma = self.eps_alpha + self.overlap_ratio
        self._find_own_sizes()

    def _find_own_sizes(self) -> None:
        gears, own, b = self._case.gears, self._mesh.own, self.face_width
        self.bore: Real = 0.0
        self.widths: Real = b
        self.root_width: Real = b
        if gears and own is not None:
            self.bore = own_or(own, gears.bore, 0.0)
            self.widths = own_or(own & (b == min(gears.face_width)), gears.face_width, b)
            # A wider gear's root carries up to one module beyond each end of the narrower.
            self.root_width = np.minimum(self.widths, b + 2 * self._mesh.module)
        self.bored = bool(np.any(self.bore))

    @cached_property
    def rim(self) -> Array:
        """s_R/h, the rim below the teeth in tooth depths; infinite without a bore."""
        thickness = (self._mesh.root_diameter - self.bore) / 2
        return np.where(self.bore > 0, thickness / self._mesh.tooth_depth, np.inf)

    @cached_property
    def mass(self) -> Array:
        return pair_mass(self._case, self._design, self.widths, self.bore)

    @cached_property
    def reduced_mass(self) -> Array:
        mesh, density = self._mesh, per_gear(self._case.material.density)
        r_m = mesh.r_a * mesh.module - mesh.tooth_depth / 2
        masses = mass_on_line_of_action(r_m, self.bore / 2, mesh.form.r_b * mesh.module, density)
        return masses[0] * masses[1] / (masses[0] + masses[1])
