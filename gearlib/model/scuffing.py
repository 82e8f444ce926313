"""Safety against scuffing by the integral temperature of ISO/TS 6336-21. Temperatures in °C."""

import numpy as np

from gearlib.case.schema import Case
from gearlib.model import dynamics, flash, oil
from gearlib.model.arrays import Real, given
from gearlib.model.blanks import Blanks
from gearlib.model.forces import Forces
from gearlib.model.geometry import Mesh
from gearlib.model.load import Load

COARSEST_RELIEVED = 6  # in a coarser quality class, errors swamp a designed tip relief
_SUPPLY = {"bath": 1.0, "spray": 1.2}  # X_S


def fzg_torque(stage: int) -> float:
    """T_1T, the pinion's torque in N·m at a load stage of the FZG test A/8.3/90.

    It grows nearly as the stage squared, and is known for stages 6, 12 and 14.

    >>> print(*(f"{fzg_torque(stage):.1f}" for stage in (6, 9, 12)))
    135.3 302.5 534.5
    """
    stages, torques = np.array([6, 12, 14]), np.array([135.3, 534.5, 714.2])
    return stage**2 * float(np.interp(stage, stages, torques / stages**2))


def scuffing_temperature(torque: float, nu_40: float, X_L: float, X_W: float) -> float:
    """θ_intS, the integral temperature at which the oil fails; in N·m and mm²/s.

    >>> print(f"{scuffing_temperature(714.2, 220, 1, 1):.1f}")
    455.2
    """
    bulk = 80 + 0.23 * torque * X_L
    mean_flash = 0.2 * torque * (100 / nu_40) ** 0.02 * X_L
    return bulk + 1.5 * X_W * mean_flash


def integral_temperature(oil_temperature: float, mean_flash: Real, X_S: float) -> Real:
    """θ_int: the teeth's bulk temperature, and 1.5 times the mean flash temperature.

    >>> print(f"{integral_temperature(80, 10.58, 1):.2f}")
    103.28
    """
    bulk = oil_temperature + 0.7 * X_S * mean_flash
    return bulk + 1.5 * mean_flash


class Scuffing:
    """The flanks' integral temperature, and its safety."""

    def __init__(self, case: Case, mesh: Mesh, blanks: Blanks, forces: Forces, load: Load) -> None:
        self._case, self._mesh, self._blanks = case, mesh, blanks
        self._forces, self._load = forces, load
        self._find_path()
        self._find_friction()
        self._find_flash()
        lubricant = case.lubricant
        self.integral_temperature = integral_temperature(
            lubricant.temperature, self.mean_flash, _SUPPLY[lubricant.supply]
        )
        X_W = 1.5 if all(steel.treatment == "nitrided" for steel in case.material.steels) else 1
        torque, X_L = fzg_torque(lubricant.scuffing_stage), oil.FRICTION[lubricant.kind]
        self.scuffing_temperature = scuffing_temperature(torque, lubricant.viscosity, X_L, X_W)
        # A ratio of degrees Celsius has no meaning near zero, so we take at least 20 °C.
        self.scuffing_safety = self.scuffing_temperature / np.maximum(self.integral_temperature, 20)

    def _find_path(self) -> None:
        """The addendum contact ratios; kept above zero, where X_BE X_ε has a finite limit."""
        mesh = self._mesh
        addenda = (mesh.pitch_roll - mesh.start_roll)[::-1] / mesh.p_b
        addenda = np.maximum(addenda, 1e-3)
        self._recess, self._approach = addenda  # on the driving and the driven gear's addendum
        self._eps_1, self._eps_2 = mesh.by_size(addenda)

    def _find_friction(self) -> None:
        case, mesh, load = self._case, self._mesh, self._load
        self.w_Bt = load.line_load * load.K_v * load.K_Hbeta * load.K_Halpha
        self.K_Bgamma = flash.helical_load_factor(self._blanks.eps_gamma)
        friction = flash.scuffing_friction(
            np.maximum(self.w_Bt, 150) * self.K_Bgamma,
            self._forces.sum_speed,
            mesh.normal_curvature_radius,
            oil.dynamic_viscosity(case.lubricant),
            sum(case.manufacture.Ra) / 2,
        )
        self.mu_mC = friction * oil.FRICTION[case.lubricant.kind]

    def _find_flash(self) -> None:
        case, mesh, material = self._case, self._mesh, self._case.material
        rho_1 = mesh.by_size(mesh.pitch_roll)[0] + self._eps_1 * mesh.p_b
        u = np.maximum(mesh.ratio, 1 / mesh.ratio)
        self.X_BE = flash.tip_geometry_factor(rho_1, mesh.line_of_action - rho_1, u)
        self.X_alphabeta = flash.angle_factor(mesh.helix, np.arctan(mesh.tan_alpha_w))
        self.X_eps = flash.mean_over_path(self._eps_1, self._eps_2)
        self.X_Ca = given(case, "X_Ca", self._relief_factor())
        self.X_E = given(case, "X_E", 1.0)  # run in
        X_M = flash.thermal_flash_factor(
            sum(material.youngs_modulus) / 2, sum(material.poisson_ratio) / 2
        )
        X_Q = flash.approach_factor(self._approach, self._recess)
        X = X_M * self.X_BE * self.X_alphabeta * self.X_E / (X_Q * self.X_Ca)
        heat = (self.K_Bgamma * self.w_Bt) ** 0.75 * np.sqrt(self._forces.pitch_line_speed)
        at_tip = self.mu_mC * X * heat / mesh.center_distance**0.25
        self.mean_flash = at_tip * self.X_eps

    def _relief_factor(self) -> Real:
        case, load, recess, approach = self._case, self._load, self._recess, self._approach
        reliefs = dynamics.tip_relief(case, max(case.manufacture.classes) <= COARSEST_RELIEVED)
        # The driven gear's tip strikes first, so its relief counts unless the recess is long.
        C_a = np.where(recess > 1.5 * approach, *reliefs)
        c, c_gamma = load.single_stiffness, load.mesh_stiffness
        C_eff = load.unit_load / (c + (c_gamma - c) * self._blanks.eps_beta)
        return flash.tip_relief_factor(C_a, C_eff, np.maximum(recess, approach))
