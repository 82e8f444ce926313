"""Contact stress and safety against pitting by ISO 6336-2, method B."""

import math

import numpy as np

from gearlib.case.schema import Case
from gearlib.model.arrays import Array, Real, clamp, given
from gearlib.model.blanks import Blanks
from gearlib.model.forces import Forces
from gearlib.model.geometry import Mesh
from gearlib.model.load import Load
from gearlib.model.treatments import Life, by_steel

UNMODIFIED = 1.2  # f_ZCa of helical flanks without modifications


def elasticity_factor(E: tuple[float, float], nu: tuple[float, float]) -> float:
    """Z_E in √MPa.

    >>> round(elasticity_factor((206_000, 206_000), (0.3, 0.3)), 3)
    189.812
    """
    return (math.pi * ((1 - nu[0] ** 2) / E[0] + (1 - nu[1] ** 2) / E[1])) ** -0.5


def zone_factor(cos_beta_b: Real, cos_alpha_t: Real, tan_alpha_wt: Real) -> Real:
    """Z_H.

    >>> print(f"{zone_factor(1, math.cos(math.radians(20)), math.tan(math.radians(20))):.4f}")
    2.4946
    """
    return np.sqrt(2 * cos_beta_b / (cos_alpha_t * cos_alpha_t) / tan_alpha_wt)


def flank_helix_factor(cos_beta: Real) -> Real:
    """Z_β.

    >>> print(f"{flank_helix_factor(math.cos(math.radians(15.8))):.5f}")
    1.01944
    """
    return 1 / np.sqrt(cos_beta)


def single_contact_factor(M: Array, eps_beta: Real, f_ZCa: float) -> Array:
    """Z_B or Z_D, from M₁ or M₂. The 2006 edition has no f_ZCa, which is then 1.

    >>> print(*(f"{single_contact_factor(1.2, eps_beta, 1.21):.2f}" for eps_beta in (0, 0.5, 1)))
    1.20 1.15 1.10
    """
    return np.maximum(M, 1) * (1 - eps_beta) + eps_beta * math.sqrt(f_ZCa)


def curvature_gain(roll: Array, line_of_action: Real, rho_C: Real) -> Array:
    """Hertzian pressure at a roll length over that at the pitch point, under one load.

    At a flank's inner point of single contact this is M₁ or M₂. The lengths are in any one unit.

    >>> print(f"{curvature_gain(2, 10, 2.5):.2f}")
    1.25
    """
    return np.sqrt(rho_C * line_of_action / (roll * (line_of_action - roll)))


def film_factors(
    sigma_Hlim: float, viscosity: float, speed: Real, Rz: float, rho_red: Real
) -> tuple[Real, Real, Real]:
    """Z_L, Z_v and Z_R for long life, from the weaker flank's strength and the mean roughness.

    >>> print(*(f"{Z:.4f}" for Z in film_factors(1500, 220, 3.462, 4.8, 19.302)))
    1.0200 0.9742 0.9801
    """
    strength = min(max(sigma_Hlim, 850), 1200)
    C_ZL = 0.83 + 0.08 * (strength - 850) / 350
    C_Zv = C_ZL + 0.02
    C_ZR = 0.32 - 0.0002 * strength
    Z_L = C_ZL + 4 * (1 - C_ZL) / (1.2 + 134 / viscosity) ** 2
    Z_v = C_Zv + 2 * (1 - C_Zv) / np.sqrt(0.8 + 32 / speed)
    Z_R = np.exp(C_ZR / 3 * np.log((3 / Rz) ** 3 / 10 * rho_red))
    return Z_L, Z_v, Z_R


def hardness_ratio_factor(HB_pinion: float, HB_wheel: float, u: Real) -> Real:
    """Z_W of a through-hardened wheel against a through-hardened pinion.

    >>> print(f"{hardness_ratio_factor(300, 200, 5):.4f}")
    1.0207
    """
    ratio = HB_pinion / HB_wheel
    A = min(0.00898 * ratio - 0.00829, 0.00698) if ratio >= 1.2 else 0
    return 1 + A * (np.minimum(u, 20) - 1)


def hard_mate_factor(HB: float, Rz_soft: float, Rz_hard: float, film: Real) -> tuple[Real, float]:
    """Z_W for long life and for static load, against a surface-hardened mate.

    Roughness is in µm, and `film` is ρ_red ν₄₀ v in mm, mm²/s and m/s.

    >>> print(*(f"{Z:.3f}" for Z in hard_mate_factor(240, 8, 4.8, 159.4 * 220 * 1.6)))
    1.135 1.034
    """
    Rz_H = clamp(Rz_hard * (Rz_hard / Rz_soft) ** 0.66 / (film / 15_000) ** 0.33, 3, 16)
    above_130 = min(max(HB, 130), 470) - 130
    return np.maximum((1.2 - above_130 / 1700) * (3 / Rz_H) ** 0.15, 1), 1.05 - above_130 / 6800


def work_hardening(case: Case, u: Array, speed: Array, rho_red: Array) -> tuple[Real, Real]:
    """Z_W of both gears for long life and for static load."""
    steels, Rz = case.material.steels, case.manufacture.flank_roughness
    soft = [i for i, steel in enumerate(steels) if steel.treatment == "through_hardened"]
    if not soft:
        return 1.0, 1.0
    HB = [steel.hardness or math.nan for steel in steels]
    long_life, static = np.ones((2, len(u))), np.ones((2, 1))
    if len(soft) == 2:
        long_life[0] = np.where(u < 1, hardness_ratio_factor(HB[1], HB[0], 1 / u), 1)
        long_life[1] = np.where(u < 1, 1, hardness_ratio_factor(HB[0], HB[1], u))
    else:
        (gear,), film = soft, rho_red * case.lubricant.viscosity * speed
        long_life[gear], static[gear] = hard_mate_factor(HB[gear], Rz[gear], Rz[1 - gear], film)
    return long_life, static


class Flank:
    """The flanks of both gears; stresses in MPa."""

    def __init__(self, case: Case, mesh: Mesh, blanks: Blanks, forces: Forces, load: Load) -> None:
        self._case, self._mesh, self._blanks, self._forces = case, mesh, blanks, forces
        self._find_geometry_factors()
        self._find_stress(load)
        self._find_limit()
        self.flank_safety = self.contact_stress_limit / self.contact_stress

    def _find_geometry_factors(self) -> None:
        case, mesh, material = self._case, self._mesh, self._case.material
        Z_H = zone_factor(mesh.helix.cos_beta_b, mesh.helix.cos_alpha_t, mesh.tan_alpha_w)
        self.Z_H = given(case, "Z_H", Z_H)
        self.Z_beta = given(case, "Z_beta", flank_helix_factor(mesh.helix.cos_beta))
        Z_E = elasticity_factor(material.youngs_modulus, material.poisson_ratio)
        self.Z_E = given(case, "Z_E", Z_E)
        # A flank's inner point of single contact is the outer point of its mate.
        M = curvature_gain(mesh.single_roll[::-1], mesh.line_of_action, mesh.rho_C)
        f_ZCa = case.factors.f_ZCa or (UNMODIFIED if case.edition == 2019 else 1.0)
        Z_BD = single_contact_factor(mesh.by_size(M), self._blanks.eps_beta, f_ZCa)
        Z_BD[0] = self.Z_B = given(case, "Z_B", Z_BD[0])
        Z_BD[1] = self.Z_D = given(case, "Z_D", Z_BD[1])
        self._Z_BD = mesh.by_size(Z_BD)

    def _find_stress(self, load: Load) -> None:
        d1, u, b = self._mesh.reference_diameter[0], self._mesh.ratio, self._blanks.face_width
        pressure = self._forces.tangential_force / (d1 * b) * (u + 1) / u
        Z = self.Z_E * self.Z_beta * self.Z_H * load.Z_eps
        self.nominal_contact_stress = Z * np.sqrt(pressure)
        K = load.K_A * load.K_v * load.K_Hbeta * load.K_Halpha
        self.pitch_stress = self.nominal_contact_stress * np.sqrt(K)
        self.contact_stress = self._Z_BD * self.pitch_stress

    def _find_limit(self) -> None:
        case, mesh, v = self._case, self._mesh, self._forces.pitch_line_speed
        life = Life(case, self._forces.log_cycles, lambda rules: rules.flank_life)
        rho_red = mesh.rho_C * mesh.module
        weaker = min(steel.flank_strength for steel in case.material.steels)
        Rz = sum(case.manufacture.flank_roughness) / 2
        Z_L, Z_v, Z_R = film_factors(weaker, case.lubricant.viscosity, v, Rz, rho_red)
        self.Z_NT = given(case, "Z_NT", life.factor)
        self.Z_L = given(case, "Z_L", life.blend(Z_L))
        self.Z_v = given(case, "Z_v", life.blend(Z_v))
        self.Z_R = given(case, "Z_R", life.blend(Z_R))
        self.Z_W = given(case, "Z_W", life.blend(*work_hardening(case, mesh.ratio, v, rho_red)))
        self.Z_X = given(case, "Z_X", 1.0)  # as ISO 6336-2 has it for every treatment
        strength = by_steel(case, lambda steel: steel.flank_strength) * self.Z_X * self.Z_W
        self.contact_stress_limit = strength * self.Z_L * self.Z_v * self.Z_R * self.Z_NT

    def stress_along(self, roll: Array) -> Array:
        """Contact stress of one pair at the first gear's roll lengths, sharing the load equally.

        On helical teeth the lines of contact cover the whole path at once, which evens it out.
        """
        mesh = self._mesh
        behind, ahead = roll - mesh.start_roll[0], mesh.line_of_action - mesh.start_roll[1] - roll
        pairs = 1 + np.abs(behind) // mesh.p_b + np.abs(ahead) // mesh.p_b
        share = (1 - self._blanks.eps_beta) / pairs + self._blanks.eps_beta
        gain = curvature_gain(roll, mesh.line_of_action, mesh.rho_C)
        return self.pitch_stress * gain * np.sqrt(share)
