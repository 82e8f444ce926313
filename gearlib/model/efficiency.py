"""Power lost to friction between the teeth."""

import numpy as np

from gearlib.case.schema import Case
from gearlib.model import oil
from gearlib.model.arrays import Real
from gearlib.model.blanks import Blanks
from gearlib.model.forces import Forces
from gearlib.model.geometry import Mesh


def mean_friction(line_load: Real, sum_speed: Real, rho_red: Real, eta: float, Ra: float) -> Real:
    """Schlenk's μ_mz. In N/mm (taken as at least 150), m/s, mm, mPa·s and µm.

    >>> print(f"{mean_friction(320, 2, 5, 1, 1):.3f}")  # 0.048 * 32**0.2
    0.096
    """
    return (
        0.048 * (np.maximum(line_load, 150) / (sum_speed * rho_red)) ** 0.2 / eta**0.05 * Ra**0.25
    )


class Efficiency:
    """Mesh losses at the nominal load."""

    def __init__(self, case: Case, mesh: Mesh, blanks: Blanks, forces: Forces) -> None:
        friction = oil.FRICTION[case.lubricant.kind] * mean_friction(
            forces.transverse_force / blanks.face_width,
            forces.sum_speed,
            mesh.normal_curvature_radius,
            oil.dynamic_viscosity(case.lubricant),
            sum(case.manufacture.Ra) / 2,
        )
        # The formula grows without bound as the speed falls; dry steel does not.
        self.friction_coefficient = np.minimum(friction, 0.2)
        self.efficiency = 1 - self.friction_coefficient * mesh.loss_factor
        self.power_loss = forces.power * (1 - self.efficiency)
