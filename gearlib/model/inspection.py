"""What a drawing needs: span over k teeth, size over pins or balls and chord, all as cut."""

import math

import numpy as np

from gearlib.case.schema import Case
from gearlib.model.arrays import Array, Real, clamp, per_gear
from gearlib.model.blanks import Blanks
from gearlib.model.geometry import Mesh
from gearlib.model.involute import tan_from_inv


def face_for_span(span: Real, cos_beta_b: Real) -> Array:
    """The face width that measuring a span needs, in mm: the anvils lie askew by β_b.

    >>> print(f"{face_for_span(100, 0.8):.1f}")
    60.0
    """
    return span * np.sqrt(1 - cos_beta_b * cos_beta_b)


def chord(arc: Real, diameter: Real) -> tuple[Array, Array]:
    """The chord of an arc, and how far the arc rises above it.

    >>> print(*(f"{length:.4f}" for length in chord(math.pi / 2, 20)))
    1.5692 0.0308
    """
    return diameter * np.sin(arc / diameter), diameter / 2 * (1 - np.cos(arc / diameter))


class Inspection:
    """Inspection sizes in mm, with the thickness allowance in them."""

    def __init__(self, case: Case, mesh: Mesh, blanks: Blanks) -> None:
        self._mesh, form = mesh, mesh.form
        self._half_gap = math.pi / mesh.teeth - form.base_half_angle
        # Aim the anvils and the pins at the middle of the working depth.
        self._aim = clamp(form.roll_at(form.r + mesh.shift), form.form_roll, mesh.tip_roll)
        self._find_span(blanks.face_width)
        pins = case.manufacture.pin_diameter
        self.pin_diameter = per_gear(pins) if pins else self._suitable_pin()
        self._find_size_over_pins()
        self._find_chord()

    def _find_chord(self) -> None:
        """For a tooth caliper, at the reference circle in the normal section."""
        mesh, form, d = self._mesh, self._mesh.form, self._mesh.reference_diameter
        self.chordal_thickness, rise = chord(mesh.tooth_thickness, d / mesh.helix.cos_beta**2)
        self.chordal_height = (mesh.tip_diameter - d) / 2 + rise
        self.chord_on_flank = (form.form_roll <= form.roll_at(form.r)) & (form.r < mesh.r_a)

    def _find_span(self, face_width: Array) -> None:
        mesh, form, cos_beta_b = self._mesh, self._mesh.form, self._mesh.helix.cos_beta_b
        s_b = 2 * form.r_b * form.base_half_angle

        def teeth_touching_at(roll: Array) -> Array:
            return (2 * roll / cos_beta_b**2 - s_b) / mesh.p_b + 1

        fewest = np.ceil(teeth_touching_at(form.form_roll))
        most = np.floor(teeth_touching_at(mesh.tip_roll))
        self.span_teeth = clamp(np.rint(teeth_touching_at(self._aim)), fewest, most)
        self.span = ((self.span_teeth - 1) * mesh.p_b + s_b) * cos_beta_b * mesh.module
        self.span_on_flank = (fewest <= most) & (self.span_teeth >= 2)
        self.face_for_span = face_for_span(self.span, cos_beta_b)
        self.span_on_face = self.face_for_span < face_width

    def _suitable_pin(self) -> Array:
        """The diameter that touches where we aim, rounded up to two figures."""
        r_b, cos = self._mesh.form.r_b, self._mesh.helix.cos_beta_b
        radius = np.zeros_like(r_b)
        for _ in range(4):  # Newton's method; for a spur gear its first step is exact
            tan = np.tan((self._aim - radius * (1 / cos - cos)) / r_b + self._half_gap)
            radius += (r_b * tan - self._aim - radius * cos) / (
                1 / cos + tan * tan * (1 / cos - cos)
            )
        ideal = 2 * radius * self._mesh.module
        step = 10 ** (np.floor(np.log10(ideal)) - 1)
        return np.round(np.ceil(ideal / step) * step, 6)

    def _find_size_over_pins(self) -> None:
        """A pin's centre lies on the involute that is half a pin away from the flank."""
        mesh, form, cos_beta_b = self._mesh, self._mesh.form, self._mesh.helix.cos_beta_b
        radius = self.pin_diameter / (2 * mesh.module)
        centre_roll = form.r_b * tan_from_inv(radius / (form.r_b * cos_beta_b) - self._half_gap)
        centre = np.hypot(form.r_b, centre_roll)
        odd = np.where(mesh.teeth % 2 == 1, np.cos(math.pi / (2 * mesh.teeth)), 1)
        self.size_over_pins = 2 * (centre * odd + radius) * mesh.module
        touch = centre_roll - radius * cos_beta_b
        self.pins_on_flank = (
            (form.form_roll <= touch)
            & (touch <= mesh.tip_roll)
            & (centre + radius > mesh.r_a)
            & (centre - radius > form.r_f)
        )
