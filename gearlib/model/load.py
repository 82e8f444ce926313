"""Forces, mesh stiffness and the K factors of ISO 6336-1, method B."""

import math

import numpy as np

from gearlib.case.schema import Case
from gearlib.model import tolerances
from gearlib.model.arrays import Array, Real, clamp, given, per_gear
from gearlib.model.geometry import Mesh
from gearlib.model.treatments import running_in


def mass(case: Case, z: Array, x: Array, m: Array, b: Array) -> Array:
    """The mass of pairs in kg, as two discs of radius r + x m."""
    radius = z / 2 + x
    discs = per_gear(case.material.density) * radius * radius
    return (math.pi * 1e-9) * b * m * m * (discs[0] + discs[1])


def flexibility(z1: Real, z2: Real, x1: Real, x2: Real) -> Real:
    """q′, the least flexibility of a pair of solid steel teeth, in mm·µm/N.

    >>> print(f"{1 / flexibility(25, 76, 0.2485, -0.2485):.2f}")
    17.92
    """
    return (
        0.04723
        + (0.15551 - 0.11654 * x1) / z1
        + (0.25791 - 0.24188 * x2) / z2
        + x1 * (0.00529 * x1 - 0.00635)
        + x2 * (0.00182 * x2 - 0.00193)
    )


def resonance_start(unit_load: Real) -> Real:
    """N_S, the resonance ratio at which the main resonance range begins.

    >>> resonance_start(np.array([25, 300]))
    array([0.675, 0.85 ])
    """
    return 0.5 + 0.035 * np.sqrt(np.minimum(unit_load, 100))


def dynamic_factor(N: Real, N_S: Real, eps: Real, B_p: Real, B_f: Real, B_k: Real) -> Real:
    """K_v below, in, just above and well above the main resonance.

    >>> dynamic_factor(np.array([0.5, 1.0, 1.325, 2.0]), 0.85, 1.5, 0.5, 0.5, 1.0)
    array([1.28 , 2.23 , 1.725, 1.22 ])
    """
    up_to_two: tuple[Real, ...] = (0.34, 0.23, 0.90, 0.47)
    C_v2, C_v3, C_v4, C_v6 = up_to_two
    high = eps > 2
    if np.any(high):
        C_v2 = np.where(high, 0.57 / (eps - 0.3), C_v2)
        C_v3 = np.where(high, 0.096 / (eps - 1.56), C_v3)
        C_v4 = np.where(high, (0.57 - 0.05 * eps) / (eps - 1.44), C_v4)
        C_v6 = np.where(high, 0.12 / (eps - 1.74), C_v6)
    deviations = 0.32 * B_p + C_v2 * B_f
    subcritical = 1 + N * (deviations + C_v3 * B_k)
    if not np.any(N > N_S):
        return subcritical
    C_v7 = 0.875 + 0.125 * np.sin(math.pi * (clamp(eps, 1.5, 2.5) - 2))
    resonant = 1 + deviations + C_v4 * B_k
    supercritical = 0.47 * B_p + C_v6 * B_f + C_v7
    above = supercritical + (resonant - supercritical) * clamp((1.5 - N) / 0.35, 0, 1)
    return np.where(N > N_S, above, subcritical)


def face_load_factor(F_betay: Real, c_gamma_beta: Real, unit_load: Real) -> Real:
    """K_Hβ. Above 2, the contact no longer spans the face.

    >>> print(face_load_factor(10, 20, 400), face_load_factor(90, 20, 400))
    1.25 3.0
    """
    wedge = F_betay * c_gamma_beta / (2 * unit_load)
    return np.where(wedge < 1, 1 + wedge, 2 * np.sqrt(wedge))[()]


def transverse_load_factor(eps: Real, c_gamma_alpha: Real, f_eff: Real, unit_load: Real) -> Real:
    """K_Hα and K_Fα before their limits.

    >>> print(f"{transverse_load_factor(1.6, 20, 10, 100):.2f}")
    1.36
    """
    spread = 0.4 * c_gamma_alpha * f_eff / unit_load
    factor = eps / 2 * (0.9 + spread)
    if np.any(eps > 2):
        factor = np.where(eps > 2, 0.9 + np.sqrt(2 * (eps - 1) / eps) * spread, factor)
    return factor


def estimated_misalignment(unit_load: Array, b: Array, d: Array, quality: Real) -> Array:
    """F_βx in µm for a pinion midway between its bearings, with no helix modification."""
    f_Hbeta = tolerances.helix_slope(d, b, quality)
    f_ma = np.sqrt(f_Hbeta[0] * f_Hbeta[0] + f_Hbeta[1] * f_Hbeta[1])
    f_sh = 0.023 * unit_load * (b / d[0]) ** 2
    return np.maximum(1.33 * f_sh + f_ma, 0.005 * unit_load)


class Load:
    """The load on pairs of face width b. Forces in N, stiffness in N/(mm·µm), deviations in µm."""

    def __init__(self, case: Case, mesh: Mesh, b: Array) -> None:
        duty, material, quality = case.duty, case.material, case.manufacture.quality
        z, m, eps, form = mesh.teeth, mesh.module, mesh.eps, mesh.form
        d = mesh.reference_diameter
        self._mesh, self._duty = mesh, duty
        self.face_width = b
        self.K_A = duty.application_factor
        self.tangential_force = 2000 * duty.pinion_torque / d[0]
        self.pitch_line_speed = v = d[0] * (math.pi * duty.speed / 60_000)
        self.unit_load = w = self.K_A * self.tangential_force / b
        self.log_cycles = np.full_like(z, math.log(60 * duty.speed * duty.life))
        self.log_cycles[1] -= np.log(mesh.ratio)

        self.mass = mass(case, z, mesh.shift, m, b)

        E1, E2 = material.youngs_modulus
        C_M, C_E = 0.8, 2 * E1 * E2 / (E1 + E2) / 206_000
        C_B = (1.6 - sum(case.rack.dedendum) / 4) * (0.6 + 0.02 * case.rack.pressure_angle)
        light_load = np.sqrt(np.sqrt(np.minimum(w / 100, 1)))
        c = C_M * C_B * C_E * light_load / flexibility(z[0], z[1], mesh.shift[0], mesh.shift[1])
        self.single_stiffness = c
        self.mesh_stiffness = c_gamma = c * (0.75 * eps + 0.25)

        # Each gear is a solid disc out to the middle of its teeth; masses are per mm of width.
        r_m = (mesh.r_a + form.r_f) / 2
        inverse = (form.r_b / (r_m * r_m)) ** 2 / per_gear(material.density)
        self.reduced_mass = (math.pi / 2 * 1e-9) * m * m / (inverse[0] + inverse[1])
        N = z[0] * (math.pi * duty.speed / 30_000) * np.sqrt(self.reduced_mass / c_gamma)
        self.resonance_ratio = N

        f_p = tolerances.single_pitch(d[1], m, quality[1])
        if quality[0] > quality[1]:
            f_p = np.maximum(f_p, tolerances.single_pitch(d[0], m, quality[0]))
        self.f_pb = f_pb = f_p * math.cos(form.alpha)
        self.f_falpha = f_falpha = tolerances.profile_form(m, max(quality))
        f_pb_eff = f_pb - running_in(material.steels, f_pb, v)
        f_falpha_eff = f_falpha - running_in(material.steels, f_falpha, v)

        # Running-in leaves a slight tip relief C_ay, which counts on gears of quality 5 or finer.
        C_ay = sum((s.flank_strength / 97 - 18.45) ** 2 / 18 + 1.5 for s in material.steels) / 2
        per_micron = c / w
        B_k = np.abs(1 - per_micron * C_ay) if max(quality) <= 5 else 1.0
        B_p, B_f = per_micron * f_pb_eff, per_micron * f_falpha_eff
        self.K_v = given(case, "K_v", dynamic_factor(N, resonance_start(w), eps, B_p, B_f, B_k))

        w_m = w * self.K_v
        F_betax: Real = case.manufacture.mesh_misalignment
        if F_betax is None:
            F_betax = estimated_misalignment(w_m, b, d, per_gear(quality))
        self.mesh_misalignment = F_betax
        self.effective_misalignment = F_betax - running_in(material.steels, F_betax, v, scale=2)
        K_Hbeta = face_load_factor(self.effective_misalignment, 0.85 * c_gamma, w_m)
        self.K_Hbeta = given(case, "K_Hbeta", K_Hbeta)
        depth = mesh.r_a - form.r_f
        h_b = np.minimum(np.maximum(depth[0], depth[1]) * m / b, 1 / 3)
        self.K_Fbeta = given(case, "K_Fbeta", self.K_Hbeta ** (1 / (1 + h_b * (1 + h_b))))

        f_eff = np.maximum(f_pb_eff, f_falpha_eff)
        K_alpha = np.maximum(transverse_load_factor(eps, c_gamma, f_eff, w_m * self.K_Hbeta), 1)
        self.K_Halpha = given(case, "K_Halpha", np.minimum(K_alpha, 3 / (4 - eps)))
        self.K_Falpha = given(case, "K_Falpha", np.minimum(K_alpha, eps / (0.25 * eps + 0.75)))

    @property
    def normal_force(self) -> Array:
        return self.tangential_force / math.cos(self._mesh.form.alpha)

    @property
    def radial_force(self) -> Array:
        return self.normal_force * self._mesh.tan_alpha_w / self._mesh.sec_alpha_w

    @property
    def torque(self) -> Array:
        return self._duty.pinion_torque * self._mesh.teeth / self._mesh.teeth[0]

    @property
    def speed(self) -> Array:
        return self._duty.speed * self._mesh.teeth[0] / self._mesh.teeth

    @property
    def power(self) -> float:
        return self._duty.pinion_torque * self._duty.speed * math.pi / 30_000

    @property
    def load_cycles(self) -> Array:
        return 60 * self._duty.life * self.speed
