"""The oil at its working temperature."""

import math

from gearlib.case.tables import Lubricant

# X_L: the friction of each kind of oil, over that of mineral oil.
FRICTION = {"mineral": 1.0, "polyalphaolefin": 0.8, "polyglycol": 0.7}
# A usual oil of each kind: ν₁₀₀ of its grade VG 46, and the power by which that grows with ν₄₀.
_USUAL = {"mineral": (6.8, 0.655), "polyalphaolefin": (7.9, 0.78), "polyglycol": (9.5, 0.88)}


def viscosity_100(oil: Lubricant) -> float:
    """ν₁₀₀ in mm²/s: as given, or that of a usual oil of its kind.

    >>> round(viscosity_100(Lubricant(viscosity=220)))
    19
    """
    at_46, power = _USUAL[oil.kind]
    return oil.viscosity_100 or max(at_46 * (oil.viscosity / 46) ** power, 0.5)


def kinematic_viscosity(nu_40: float, nu_100: float, temperature: float) -> float:
    """ν in mm²/s at a temperature in °C, on Walther's line through the two given points.

    >>> print(*(f"{kinematic_viscosity(220, 19, t):.1f}" for t in (40, 80, 100)))
    220.0 35.6 19.0
    """
    cold, hot = (math.log(math.log(nu + 0.7)) for nu in (nu_40, nu_100))
    share = math.log((temperature + 273.15) / 313.15) / math.log(373.15 / 313.15)
    return math.exp(math.exp(min(cold + share * (hot - cold), 3))) - 0.7  # at most that of tar


def dynamic_viscosity(oil: Lubricant) -> float:
    """η in mPa·s at the oil's temperature, with the density of a mineral oil.

    >>> round(dynamic_viscosity(Lubricant(viscosity=220, viscosity_100=19, temperature=80)), 1)
    30.1
    """
    density = 0.89 - 0.0007 * (oil.temperature - 15)
    return density * kinematic_viscosity(oil.viscosity, viscosity_100(oil), oil.temperature)
