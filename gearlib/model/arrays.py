"""Bringing a case's values into the model's array shapes."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from gearlib.case.schema import Case

Array = np.ndarray[Any, Any]
Real = Any  # a float or an array of floats

Selection = Array | slice | list[int]

GEARS = ("pinion", "wheel")


def per_gear(values: Iterable[Any]) -> Real:
    """A column of (pinion, wheel), or just the number when they agree, which is faster."""
    pinion, wheel = values
    return float(pinion) if pinion == wheel else np.array([[pinion], [wheel]], dtype=float)


def given(case: Case, factor: str, computed: Real) -> Real:
    """The factor from the case's [factors] if it is there, or else the computed one."""
    value = getattr(case.factors, factor)
    if value is None:
        return computed
    return per_gear(value) if isinstance(value, tuple) else value


def clamp(value: Real, low: Real, high: Real) -> Real:
    """As numpy.clip, without its overhead on small arrays."""
    return np.minimum(np.maximum(value, low), high)
