"""What the gearbox around a pair does to its rating, against hand values."""

import pytest
from conftest import gears_case
from pytest import approx

from gearlib import rate

# 400 N/mm on a pinion of 100 mm, 25 mm wide. At class 5, f_Hβ is 6.25 µm, and the wheel's 6.75 µm.
LOADED = gears_case(
    (20, 80),
    5,
    (0, 0),
    25,
    duty={"power": None, "torque": 500, "application_factor": 1},
    manufacture={"quality": 5},
    factors={"K_v": 1},
)
CENTRED = 0.023 * 400 / 16
F_MA = (6.25**2 + 6.75**2) ** 0.5


@pytest.mark.parametrize(
    ("offset", "K_prime", "term"),
    [
        (0, None, 1),
        (25, None, 7.6),  # l s d²/d_sh⁴ = 8, and K′ = −1 is the worse side
        (25, 0.48, 4.84),
        (5, None, 2.28),  # here K′ = 0.8 is
        (150, None, 64.84),  # overhung
    ],
)
def test_shaft_deflection(offset, K_prime, term):
    shaft = {"bearing_span": 200, "offset": offset, "diameter": 50}
    rating = rate(LOADED.replace(shaft=shaft, factors={"K_prime": K_prime}))
    assert rating.shaft_deflection == approx(CENTRED * term)
    assert rating.mesh_misalignment == approx(1.33 * CENTRED * term + F_MA)
    assert (rating.flank_safety < rate(LOADED).flank_safety) == (offset > 0)


@pytest.mark.parametrize(
    ("correction", "checked", "F_betax"),
    [
        ("end_relief", False, 0.7 * (1.33 * CENTRED + F_MA)),
        ("crowning", False, 0.5 * (1.33 * CENTRED + F_MA)),
        ("helix_correction", False, 0.133 * CENTRED + F_MA),
        ("helix_correction_and_crowning", False, 0.133 * CENTRED + 0.5 * F_MA),
        ("none", True, 6.75 - 1.33 * CENTRED),
    ],
)
def test_lead_correction(correction, checked, F_betax):
    made = {"lead_correction": correction, "contact_pattern_checked": checked}
    assert rate(LOADED.replace(manufacture=made)).mesh_misalignment == approx(F_betax)


def test_an_estimate_has_a_floor_and_a_given_misalignment_has_none():
    checked = LOADED.replace(manufacture={"contact_pattern_checked": True})
    assert rate(checked.replace(manufacture={"quality": 9})).mesh_misalignment == approx(13.5)
    assert rate(checked.replace(duty={"torque": 2500})).mesh_misalignment == approx(10)
    assert rate(LOADED.replace(manufacture={"mesh_misalignment": 2})).mesh_misalignment == 2
