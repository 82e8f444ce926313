"""Why a pair cannot exist."""

import numpy as np

from gearlib.case.fields import UNSUPPORTED
from gearlib.case.tables import MAX_HELIX_ANGLE, MAX_TEETH, MIN_TEETH
from gearlib.model.arrays import GEARS
from gearlib.model.evaluation import Evaluation, quietly

_FAULTS = {
    "internal": f"teeth: the {{gear}} is an internal gear, which is {UNSUPPORTED}",
    "teeth": f"teeth: the {{gear}} needs a whole number from {MIN_TEETH} to {MAX_TEETH}",
    "module": "module: must be finite and greater than zero",
    "face_width": "face_width: must be finite and greater than zero",
    "helix_angle": f"helix_angle: must be from 0 to {MAX_HELIX_ANGLE}°",
    "shift": "shift: the {gear}'s must be a finite number",
    "no_pressure_angle": "shift: the pair cannot mesh, as shifts this far below zero leave no "
    "working pressure angle",
    "low_tip": "{key}: the {gear}'s tip lies inside its base circle",
    "pointed": "{key}: the {gear}'s teeth are pointed, as the flanks meet below the tip; lower its "
    "shift, tip diameter or thickness allowance",
    "no_clearance": "{key}: the pair cannot mesh, as the {gear}'s tips hit the mating roots",
    "no_contact": "{key}: the pair cannot mesh, as its contact ratio is {eps:.3f}, below 1; it "
    "needs less shift, more teeth, or higher tips (rack.addendum)",
    "thin_rim": "gears.bore: the {gear}'s leaves a rim of less than half the tooth depth, which "
    "ISO 6336 does not rate; make it smaller",
    "cut_away": "shift: the pair cannot mesh, as undercut leaves too little of its teeth",
    "beyond_formulas": "shift: the {gear}'s tooth form is beyond the formulas of ISO 6336",
}


@quietly
def why_not(pair: Evaluation) -> str:
    """Why the first pair cannot exist."""
    fault, sound = next((f, s) for f, s in pair.conditions() if not s[..., 0].all())
    gears = pair.case.gears
    return _FAULTS[fault].format(
        key="tip_diameter" if pair.is_own and gears and gears.tip_diameter else "shift",
        gear=GEARS[pair.mesh.order()[int(np.argmin(sound[..., 0]))]],
        eps=pair.blanks.total_contact_ratio[0],
    )
