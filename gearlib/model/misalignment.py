"""Misalignment in µm, and the face load factors of ISO 6336-1 that follow from it."""

import numpy as np

from gearlib.model.arrays import Real


def shaft_deflection(unit_load: Real, b: Real, d1: Real) -> Real:
    """f_sh of a pinion midway between its bearings. In N/mm and mm.

    >>> print(f"{shaft_deflection(400, 50, 100):.2f}")
    2.30
    """
    return 0.023 * unit_load * (b / d1) ** 2


def mesh_misalignment(f_sh: Real, f_ma: Real, unit_load: Real) -> Real:
    """F_βx with no helix modification; the load in N/mm.

    >>> print(f"{mesh_misalignment(3, 10, 400):.2f}")
    13.99
    """
    return np.maximum(1.33 * f_sh + f_ma, 0.005 * unit_load)


def face_load_factor(F_betay: Real, c_gamma_beta: Real, unit_load: Real) -> Real:
    """K_Hβ, from µm, N/(mm·µm) and N/mm. Above 2, the contact no longer spans the face.

    >>> print(face_load_factor(10, 20, 400), face_load_factor(90, 20, 400))
    1.25 3.0
    """
    wedge = F_betay * c_gamma_beta / (2 * unit_load)
    return np.where(wedge < 1, 1 + wedge, 2 * np.sqrt(wedge))[()]


def root_face_load_factor(K_Hbeta: Real, depth_over_width: Real) -> Real:
    """K_Fβ.

    >>> print(f"{root_face_load_factor(1.296, 3.363 / 20):.3f}")
    1.242
    """
    h_b = np.minimum(depth_over_width, 1 / 3)
    return K_Hbeta ** (1 / (1 + h_b * (1 + h_b)))
