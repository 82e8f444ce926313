"""How far pairs are from the limits of a requirement. A margin of zero or more passes."""

from functools import reduce

import numpy as np

from gearlib.case.tables import Requirement
from gearlib.model.arrays import Array, Mask
from gearlib.model.evaluation import Evaluation, quietly
from gearlib.model.geometry import Mesh


def _worse(both: Array) -> Array:
    return np.minimum(both[0], both[1])


@quietly
def geometric_margins(mesh: Mesh, requirement: Requirement) -> dict[str, Array]:
    """The contact ratio's margin as a fraction of its limit, the others in modules."""
    return {
        "min_contact_ratio": mesh.usable_contact_ratio / requirement.min_contact_ratio - 1,
        "min_tip_thickness": _worse(mesh.s_a) - requirement.min_tip_thickness,
        "undercut": _worse(mesh.form.tool_roll) * mesh.helix.sin_alpha_t,
        "interference": _worse(mesh.reached_roll - np.maximum(mesh.form.tool_roll, 0)),
    }


def strength_margins(evaluation: Evaluation) -> dict[str, Array]:
    """The margins of the safeties, as fractions of their limits. None without a load."""
    if not evaluation.loaded:
        return {}
    limits = evaluation.case.requirement
    found = {
        "min_flank_safety": _worse(evaluation.flank.flank_safety) / limits.min_flank_safety - 1,
        "min_root_safety": _worse(evaluation.root.root_safety) / limits.min_root_safety - 1,
    }
    if least_safety := limits.min_scuffing_safety:
        found["min_scuffing_safety"] = evaluation.scuffing.scuffing_safety / least_safety - 1
    return found


def margins(evaluation: Evaluation) -> dict[str, Array]:
    """The margin to every limit."""
    geometric = geometric_margins(evaluation.mesh, evaluation.case.requirement)
    return strength_margins(evaluation) | geometric


def least(margins: dict[str, Array]) -> Array:
    """The smallest of several margins."""
    return reduce(np.minimum, margins.values())


def passes(evaluation: Evaluation) -> Mask:
    """Which pairs exist and meet every limit."""
    return evaluation.exists & (least(margins(evaluation)) >= 0)
