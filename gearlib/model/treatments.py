"""What ISO 6336 makes depend on the heat treatment."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from gearlib.case.schema import Case
from gearlib.case.steels import Steel
from gearlib.model.arrays import Array, Real, clamp, per_gear


@dataclass(frozen=True)
class LifeCurve:
    """A life factor: `peak` up to `static` cycles, 1 at `knee`, and the floor from 1e10."""

    peak: float
    static: float
    knee: float


@dataclass(frozen=True)
class Treatment:
    """The rules of one heat treatment."""

    flank_life: LifeCurve
    root_life: LifeCurve
    size: tuple[float, float]  # Y_X falls from 1 at module 5 by [0] a mm, down to [1]
    surface: tuple[float, float, float, float]  # Y_RrelT = [0] − [1] (Rz + 1)^[2]; [3] if Rz < 1
    flank_strengths: tuple[float, float]  # the span of ISO 6336-5, grades ML to ME
    root_strengths: tuple[float, float]


_FLANK = LifeCurve(1.6, 1e5, 5e7)
_ROOT = LifeCurve(2.5, 1e3, 3e6)
_SURFACE = (1.674, 0.529, 0.1, 1.12)
RULES = {
    "case_hardened": Treatment(_FLANK, _ROOT, (0.01, 0.8), _SURFACE, (1300, 1650), (310, 525)),
    "induction_hardened": Treatment(_FLANK, _ROOT, (0.01, 0.8), _SURFACE, (950, 1350), (220, 405)),
    "through_hardened": Treatment(
        _FLANK, LifeCurve(2.5, 1e4, 3e6), (0.006, 0.85), _SURFACE, (300, 1130), (110, 375)
    ),
    "nitrided": Treatment(
        LifeCurve(1.3, 1e5, 2e6),
        LifeCurve(1.6, 1e3, 3e6),
        (0.01, 0.8),
        (4.299, 3.259, 0.0058, 1.025),
        (650, 1450),
        (220, 470),
    ),
}


def by_steel(case: Case, value: Callable[[Steel], float]) -> Real:
    """A value of each gear's steel, in the model's shape."""
    return per_gear(map(value, case.material.steels))


class Life:
    """Where each gear's number of load cycles lies on its life curve.

    Between the static strength and the knee, the permissible stress is a straight line on
    logarithmic axes. So each of its factors passes from its static to its long-life value.
    """

    def __init__(
        self, case: Case, log_cycles: Array, curve: Callable[[Treatment], LifeCurve]
    ) -> None:
        curves = [curve(RULES[steel.treatment]) for steel in case.material.steels]
        knee = per_gear(math.log(c.knee) for c in curves)
        static = per_gear(math.log(c.static) for c in curves)
        log_floor = per_gear(map(math.log, case.material.life_factor_floor))
        past_knee = log_cycles - knee
        long_life = np.exp(log_floor * clamp(past_knee / (math.log(1e10) - knee), 0, 1))
        self.limited = bool((past_knee < 0).any())
        self._static_share = clamp(past_knee / (static - knee), 0, 1) if self.limited else 0.0
        self.factor = self.blend(long_life, per_gear(c.peak for c in curves))

    def blend(self, long_life: Real, static: Real = 1.0) -> Real:
        """A factor at these numbers of cycles."""
        if not self.limited:
            return long_life
        return long_life * np.exp(self._static_share * np.log(static / long_life))


def running_in(steels: Sequence[Steel], deviation: Real, speed: Array, scale: float = 1) -> Real:
    """How much of a deviation wears off, in µm, as the mean of both gears; speed in m/s.

    With scale 1 this is y_α. Misalignment wears off twice as much: scale 2 gives y_β.
    """

    def worn(steel: Steel) -> Real:
        if steel.treatment != "through_hardened":
            return np.minimum(0.075 * scale * deviation, 3 * scale)
        share = 160 * scale / steel.flank_strength
        most = share * np.where(speed > 10, 40, np.where(speed > 5, 80, np.inf))
        return np.minimum(min(share, 1) * deviation, most)

    pinion, wheel = steels
    return worn(pinion) if pinion == wheel else (worn(pinion) + worn(wheel)) / 2


def slip_layer(steel: Steel) -> float:
    """ρ′, the thickness in mm over which a steel evens out a stress peak."""
    if steel.treatment == "through_hardened":
        strengths, layers = (500, 600, 800, 1000), (0.0281, 0.0194, 0.0064, 0.0014)
        return float(np.interp(steel.yield_strength or math.nan, strengths, layers))
    return 0.1005 if steel.treatment == "nitrided" else 0.003


def static_notch_line(steel: Steel) -> tuple[float, float]:
    """Slope and intercept of the static Y_δrelT as a function of Y_S."""
    if steel.treatment == "through_hardened":
        support = 0.82 * (300 / (steel.yield_strength or math.nan)) ** 0.25
        return support / (1 + support), (1 - support) / (1 + support)
    return (0.2, 0.6) if steel.treatment == "nitrided" else (0.44, 0.12)
