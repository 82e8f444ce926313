"""The K factors of ISO 6336-1 method B, put together from stiffness, deviations and load."""

from functools import cached_property

import numpy as np

from gearlib.case.schema import Case
from gearlib.model import dynamics, misalignment, sharing, stiffness, tolerances
from gearlib.model.arrays import Array, Real, given, per_gear
from gearlib.model.blanks import Blanks
from gearlib.model.forces import Forces
from gearlib.model.geometry import Mesh
from gearlib.model.treatments import running_in


class Load:
    """How the load is raised and spread. Loads are in N/mm and deviations in µm."""

    def __init__(self, case: Case, mesh: Mesh, blanks: Blanks, forces: Forces) -> None:
        self._case, self._mesh, self._blanks, self._forces = case, mesh, blanks, forces
        self.K_A = forces.duty.application_factor
        self.line_load = self.K_A * forces.tangential_force / blanks.face_width
        self.unit_load = self.line_load  # what the K factors take it as
        if case.factors.least_line_load:
            self.unit_load = np.maximum(self.line_load, case.factors.least_line_load)
        self._find_stiffness()
        self._find_deviations()
        self._find_dynamic_factor()
        self._find_misalignment()
        self._find_face_factors()
        self._find_transverse_factors()

    def _run_in(self, deviation: Real, scale: float = 1) -> Real:
        steels, speed = self._case.material.steels, self._forces.pitch_line_speed
        return deviation - running_in(steels, deviation, speed, scale)

    def _find_stiffness(self) -> None:
        rack, mesh = self._case.rack, self._mesh
        z_n, x = mesh.helix.virtual_teeth(mesh.by_size(mesh.teeth)), mesh.by_size(mesh.shift)
        q = stiffness.flexibility(z_n[0], z_n[1], x[0], x[1])
        C_B = stiffness.rack_factor(sum(rack.dedendum) / 2, rack.pressure_angle)
        C_E = stiffness.material_factor(*self._case.material.youngs_modulus)
        factors = (self._case.factors.C_R or 1) * C_B * C_E * mesh.helix.cos_beta
        self.single_stiffness = stiffness.single_stiffness(q, factors, self.unit_load)
        self.mesh_stiffness = stiffness.mesh_stiffness(
            self.single_stiffness, self._blanks.eps_alpha
        )

    def _find_deviations(self) -> None:
        """As measured, or else the tolerances of the worse gear."""
        mesh, made = self._mesh, self._case.manufacture
        f_p = tolerances.single_pitch(mesh.reference_diameter, mesh.module, per_gear(made.classes))
        self.f_pb: Real = np.maximum(f_p[0], f_p[1]) * mesh.helix.cos_alpha_t
        self.f_falpha: Real = tolerances.profile_form(mesh.module, max(made.classes))
        if made.base_pitch_deviation is not None:
            self.f_pb = made.base_pitch_deviation
        if made.profile_form_deviation is not None:
            self.f_falpha = made.profile_form_deviation
        self._f_pb_eff, self._f_falpha_eff = self._run_in(self.f_pb), self._run_in(self.f_falpha)

    def _find_dynamic_factor(self) -> None:
        case, mesh, m_red = self._case, self._mesh, self._blanks.reduced_mass
        speed = self._forces.duty.speed
        N = dynamics.resonance_ratio(mesh.teeth[0], speed, self.mesh_stiffness, m_red)
        per_micron = self.single_stiffness / self.unit_load
        B_p, B_f = per_micron * self._f_pb_eff, per_micron * self._f_falpha_eff
        B_k: Real = 1.0
        if max(case.manufacture.classes) <= 5:  # on coarser gears a tip relief does not count
            C_a = min(dynamics.tip_relief(case, designed=True))
            B_k = np.abs(1 - per_micron * C_a)
        N_S = dynamics.resonance_start(self.unit_load)
        self.resonance_ratio = N
        K_v = dynamics.dynamic_factor(N, N_S, self._blanks.eps_gamma, B_p, B_f, B_k)
        self.K_v = given(case, "K_v", K_v)
        self.mean_load = self.unit_load * self.K_v  # F_m/b

    def _find_misalignment(self) -> None:
        measured = self._case.manufacture.mesh_misalignment
        self.mesh_misalignment = self._estimated_misalignment() if measured is None else measured
        self.effective_misalignment = self._run_in(self.mesh_misalignment, scale=2)

    def _helix_slope(self, quality: Real) -> Array:
        d, b = self._mesh.reference_diameter, self._blanks.face_width
        return tolerances.helix_slope(d, b, quality)

    @cached_property
    def _f_Hbeta(self) -> Array:
        return self._helix_slope(per_gear(self._case.manufacture.classes))

    @property
    def shaft_deflection(self) -> Real:
        case, d1 = self._case, self._mesh.by_size(self._mesh.reference_diameter)[0]
        bending = misalignment.bending_term(case.shaft, d1, case.factors.K_prime)
        return misalignment.shaft_deflection(self.mean_load, self._blanks.face_width, d1, bending)

    @property
    def least_misalignment(self) -> Real:
        return misalignment.least_misalignment(self.mean_load, np.maximum(*self._f_Hbeta))

    def _estimated_misalignment(self) -> Real:
        made, f_sh = self._case.manufacture, self.shaft_deflection
        if made.contact_pattern_checked:
            f_Hbeta5 = np.maximum(*self._helix_slope(5))
            F_betax = misalignment.checked_misalignment(f_sh, f_Hbeta5, made.lead_correction)
        else:
            pinion, wheel = self._f_Hbeta
            f_ma = np.sqrt(pinion * pinion + wheel * wheel)
            F_betax = misalignment.unchecked_misalignment(f_sh, f_ma, made.lead_correction)
        return np.maximum(F_betax, self.least_misalignment)

    def _find_face_factors(self) -> None:
        case, mesh, F_betay = self._case, self._mesh, self.effective_misalignment
        K_Hbeta = misalignment.face_load_factor(F_betay, 0.85 * self.mesh_stiffness, self.mean_load)
        self.K_Hbeta = given(case, "K_Hbeta", K_Hbeta)
        h_b = mesh.tooth_depth / self._blanks.root_width
        K_Fbeta = misalignment.root_face_load_factor(self.K_Hbeta, np.maximum(h_b[0], h_b[1]))
        self.K_Fbeta = given(case, "K_Fbeta", K_Fbeta)

    def _find_transverse_factors(self) -> None:
        case, blanks, c_gamma = self._case, self._blanks, self.mesh_stiffness
        Z_eps = sharing.contact_ratio_factor(blanks.eps_alpha, blanks.eps_beta)
        self.Z_eps = given(case, "Z_eps", Z_eps)
        f_eff, load = np.maximum(self._f_pb_eff, self._f_falpha_eff), self.mean_load * self.K_Hbeta
        K = sharing.transverse_load_factor(blanks.eps_gamma, c_gamma, f_eff, load)
        Z_eps = np.minimum(Z_eps, self.Z_eps)  # a given one must not tighten the limit
        flank, root = sharing.transverse_limits(blanks.eps_alpha, blanks.eps_gamma, Z_eps)
        self.K_Halpha = given(case, "K_Halpha", np.minimum(K, flank))
        self.K_Falpha = given(case, "K_Falpha", np.minimum(K, root))
