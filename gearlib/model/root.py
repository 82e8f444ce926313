"""Root stress and safety against tooth breakage by ISO 6336-3, method B."""

import math

import numpy as np

from gearlib.case.schema import Case
from gearlib.model.arrays import Array, Real, clamp, given, per_gear
from gearlib.model.blanks import Blanks
from gearlib.model.forces import Forces
from gearlib.model.geometry import Mesh
from gearlib.model.helix import Helix
from gearlib.model.load import Load
from gearlib.model.sharing import load_distribution_factor
from gearlib.model.teeth import Teeth
from gearlib.model.treatments import RULES, Life, by_steel, slip_layer, static_notch_line

Y_ST = 2.0  # stress correction factor of the test gears on which σ_Flim is measured
REVERSING = 0.7  # what is left of the root's strength when both flanks are loaded


def critical_section(form: Teeth) -> tuple[Array, Array, Array]:
    """Chord s_Fn, fillet radius ρ_F and distance from the axis, where the fillet slopes at 30°.

    In modules. NaN where the fillet has no such point.
    """
    z, G = form.z, form.G
    slope, start = 2 * G / z, math.pi / 3 - (math.pi - 2 * form.E) / z
    # Solve θ = slope·tan θ + start for t = tan θ: a fixed number of Halley steps from the
    # tangent of `start`, which a Padé fraction gives well enough.
    square = start * start
    t = start * (15 - square) / (15 - 6 * square)
    for _ in range(2):
        error = np.arctan(t) - slope * t - start
        cos2 = 1 / (1 + t * t)
        gradient = cos2 - slope
        step = error * gradient / (gradient * gradient + error * t * cos2 * cos2)
        t = t - step
    sec = np.sqrt(np.where((np.abs(step) < 0.03) & (gradient > 0), 1 + t * t, np.nan))
    depth = G * sec - form.rho_fP
    # z·sin(60° − θ) and z·cos(60° − θ), written in tan θ.
    half = z / (2 * sec)
    s_Fn = half * (math.sqrt(3) - t) + math.sqrt(3) * depth
    height = (half * (1 + math.sqrt(3) * t) + depth) / 2
    rho_F = form.rho_fP + 2 * G * G * sec / (z / (sec * sec) - 2 * G)
    return s_Fn, rho_F, height


def form_factor(h_Fe: Real, s_Fn: Real, cos_alpha_Fen: Real, alpha_n: float) -> Real:
    """Y_F. Lengths are in modules, and the angle in radians.

    >>> print(f"{form_factor(1.0, 2.0, math.cos(0.35), 0.35):.3f}")
    1.500
    """
    return 6 / math.cos(alpha_n) * h_Fe * cos_alpha_Fen / (s_Fn * s_Fn)


def root_helix_factor(beta: Real, eps_beta: Real, edition: int) -> Real:
    """Y_β; the angle in radians, and ε_β up to 1.

    >>> print(*(f"{root_helix_factor(math.radians(29), 1, year):.3f}" for year in (2006, 2019)))
    0.758 1.133
    """
    factor = 1 - eps_beta * np.minimum(np.degrees(beta), 30) / 120
    return factor / np.cos(beta) ** 3 if edition == 2019 else factor


def rim_factor(rim: Real) -> Real:
    """Y_B, from the rim's thickness in tooth depths, which is at least 0.5.

    >>> print(*(f"{rim_factor(rim):.2f}" for rim in (0.5, 1.12, 1.2, 5)))
    2.40 1.11 1.00 1.00
    """
    return np.maximum(1.6 * np.log(2.242 / np.minimum(rim, 2)), 1)


def virtual_spur_gears(mesh: Mesh) -> tuple[Teeth, Array]:
    """The spur teeth that match the normal section, and their outer point of single contact."""
    form, helix = mesh.form, mesh.helix
    if helix.spur:
        return form, mesh.single_roll
    straight = Helix(helix.alpha_n, 0.0)
    virtual = Teeth(helix.virtual_teeth(form.z), form.x_E, form.h_fP, form.rho_fP, straight)
    addendum = np.hypot(form.r_b, mesh.line_of_action - mesh.start_roll[::-1]) - form.r
    eps_alpha_n = mesh.usable_contact_ratio / helix.cos_beta_b**2
    double_contact = np.maximum(eps_alpha_n - 1, 0) * math.pi * math.cos(helix.alpha_n)
    return virtual, virtual.roll_at(virtual.r + addendum) - double_contact


def stress_correction(s_Fn: Real, h_Fe: Real, q_s: Real) -> Real:
    """Y_S, from two lengths in one unit and the notch parameter.

    >>> print(f"{stress_correction(12.708, 5.605, 2.1533):.3f}")
    2.110
    """
    L = s_Fn / h_Fe
    return (1.2 + 0.13 * L) * np.exp(np.log(q_s) / (1.21 + 2.3 / L))


def notch_sensitivity(q_s: Real, slip: Real) -> Real:
    """Y_δrelT for long life: the notch support of this fillet over the test gear's (q_s = 2.5).

    The slip layer is in mm.

    >>> print(f"{notch_sensitivity(1.929, 0.003):.4f}")
    0.9943
    """
    return (1 + np.sqrt(slip / 5 + 0.4 * slip * q_s)) / (1 + (1.2 * slip) ** 0.5)


def surface_factor(treatment: str, Rz: float) -> float:
    """Y_RrelT for long life; Rz in µm.

    >>> round(surface_factor("case_hardened", 20), 4)
    0.9567
    """
    base, drop, exponent, polished = RULES[treatment].surface
    return polished if Rz < 1 else base - drop * (Rz + 1) ** exponent


def size_factor(treatment: str, module: Real) -> Real:
    """Y_X for long life; the module in mm.

    >>> print(f"{size_factor('case_hardened', 14):.2f}")
    0.91
    """
    fall, floor = RULES[treatment].size
    return clamp(1 - fall * (module - 5), floor, 1)


class Root:
    """The roots of both gears; stresses in MPa."""

    def __init__(self, case: Case, mesh: Mesh, blanks: Blanks, forces: Forces, load: Load) -> None:
        self._case, self._mesh, self._blanks, self._forces = case, mesh, blanks, forces
        self._find_form()
        self._find_stress(load)
        self._find_limit()
        self.root_safety = self.root_stress_limit / self.root_stress

    def _find_form(self) -> None:
        case, helix, blanks = self._case, self._mesh.helix, self._blanks
        form, load_roll = virtual_spur_gears(self._mesh)
        self.s_Fn, self.rho_F, height = critical_section(form)
        cos_load = np.cos(load_roll / form.r_b - form.base_half_angle)
        self.h_Fe = form.r_b / cos_load - height
        self.q_s = self.s_Fn / (2 * self.rho_F)
        Y_F = form_factor(self.h_Fe, self.s_Fn, cos_load, helix.alpha_n)
        if case.edition == 2019 and not helix.spur:
            Y_F *= load_distribution_factor(blanks.eps_alpha / helix.cos_beta_b**2, blanks.eps_beta)
        self.Y_F = given(case, "Y_F", Y_F)
        Y_beta = root_helix_factor(helix.beta, blanks.eps_beta, case.edition)
        self.Y_beta = given(case, "Y_beta", Y_beta)
        self.Y_S = given(case, "Y_S", stress_correction(self.s_Fn, self.h_Fe, self.q_s))

    def _find_stress(self, load: Load) -> None:
        blanks = self._blanks
        self.Y_B = given(self._case, "Y_B", rim_factor(blanks.rim) if blanks.bored else 1.0)
        area = blanks.root_width * self._mesh.module
        Y = self.Y_F * self.Y_S * (self.Y_beta * self.Y_B)
        self.nominal_root_stress = self._forces.tangential_force / area * Y
        K = load.K_A * load.K_v * load.K_Fbeta * load.K_Falpha
        self.root_stress = self.nominal_root_stress * K

    def _find_limit(self) -> None:
        case = self._case
        life = Life(case, self._forces.log_cycles, lambda rules: rules.root_life)
        notch = notch_sensitivity(self.q_s, by_steel(case, slip_layer))
        if life.limited:
            slope, intercept = zip(*map(static_notch_line, case.material.steels), strict=True)
            notch = life.blend(notch, per_gear(slope) * self.Y_S + per_gear(intercept))
        treatments = [steel.treatment for steel in case.material.steels]
        surface = per_gear(map(surface_factor, treatments, case.manufacture.root_roughness))
        size = np.array([size_factor(name, self._mesh.module) for name in treatments])
        self.Y_NT = given(case, "Y_NT", life.factor)
        self.Y_deltarelT = given(case, "Y_deltarelT", notch)
        self.Y_RrelT = given(case, "Y_RrelT", life.blend(surface))
        self.Y_X = given(case, "Y_X", life.blend(size))
        strength = Y_ST * by_steel(case, lambda steel: steel.root_strength) * self.Y_RrelT
        reversing = self._forces.duty.reversing
        strength = strength * per_gear(REVERSING if both else 1 for both in reversing)
        self.root_stress_limit = strength * self.Y_X * self.Y_NT * self.Y_deltarelT

    @property
    def root_chord(self) -> Array:
        return self.s_Fn * self._mesh.module

    @property
    def bending_arm(self) -> Array:
        return self.h_Fe * self._mesh.module

    @property
    def fillet_radius(self) -> Array:
        return self.rho_F * self._mesh.module
