"""Bringing a case's values into the model's array shapes."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from gearlib.case.schema import Case

Array = NDArray[np.float64]
Real = float | Array  # a formula takes either
Mask = NDArray[np.bool_]
Index = NDArray[np.intp]
Selection = Mask | Index | slice | list[int]

GEARS = ("pinion", "wheel")


def per_gear(values: Iterable[float]) -> Real:
    """A column of both gears' values, or just the number when they agree, which is faster."""
    first, second = values
    return float(first) if first == second else np.array([[first], [second]], dtype=float)


def given(case: Case, factor: str, computed: Real) -> Real:
    """The factor from the case's [factors] if it is there, or else the computed one."""
    value = getattr(case.factors, factor)
    if value is None:
        return computed
    return per_gear(value) if isinstance(value, tuple) else value


def own_or(own: Mask | None, values: Iterable[float] | None, usual: Real) -> Real:
    """Values from [gears] for the pairs that are the case's own, and the usual ones for others."""
    return usual if own is None or values is None else np.where(own, per_gear(values), usual)


def clamp(value: Real, low: Real, high: Real) -> Array:
    """As numpy.clip, without its overhead on small arrays."""
    return np.minimum(np.maximum(value, low), high)
