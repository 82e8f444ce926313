"""The nominal forces and speeds of a duty, in N, N·m, rpm and m/s."""

import math

import numpy as np

from gearlib.case.tables import Duty
from gearlib.model.arrays import Array, per_gear
from gearlib.model.geometry import Mesh


class Forces:
    """What a duty asks of pairs."""

    def __init__(self, duty: Duty, mesh: Mesh) -> None:
        self._mesh, self.duty = mesh, duty
        d1 = mesh.reference_diameter[0]
        self.tangential_force = 2000 * duty.driving_torque / d1
        self.pitch_line_speed = d1 * (math.pi * duty.speed / 60_000)
        self.speed = duty.speed * mesh.teeth[0] / mesh.teeth
        self.load_cycles = 60 * duty.life * self.speed * per_gear(duty.cycles_per_revolution)
        self.log_cycles = np.log(self.load_cycles)

    @property
    def sum_speed(self) -> Array:
        """v_ΣC, of both flanks at the pitch point. For friction, v counts up to 50 m/s."""
        speed, mesh = np.minimum(self.pitch_line_speed, 50), self._mesh
        return 2 * speed * mesh.helix.cos_alpha_t * mesh.tan_alpha_w

    @property
    def normal_force(self) -> Array:
        return self.transverse_force / self._mesh.helix.cos_beta_b

    @property
    def transverse_force(self) -> Array:
        """F_bt, along the line of action."""
        return self.tangential_force / self._mesh.helix.cos_alpha_t

    @property
    def axial_force(self) -> Array:
        return self.tangential_force * np.tan(self._mesh.helix.beta)

    @property
    def radial_force(self) -> Array:
        return self.transverse_force * self._mesh.tan_alpha_w / self._mesh.sec_alpha_w

    @property
    def output_speed(self) -> Array:
        return self.speed[1]

    @property
    def torque(self) -> Array:
        return self.duty.driving_torque * self._mesh.teeth / self._mesh.teeth[0]

    @property
    def power(self) -> float:
        return self.duty.driving_torque * self.duty.speed * math.pi / 30_000
