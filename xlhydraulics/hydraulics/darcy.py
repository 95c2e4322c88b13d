"""Darcy-Weisbach friction in US units, for antifreeze and other liquids. Unchecked; works on numpy arrays."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

DARCY_CONSTANT = 0.000216
REYNOLDS_CONSTANT = 50.6
ANTIFREEZE_K_CONSTANT = 7.94
LAMINAR_BELOW = 2000.0
TURBULENT_ABOVE = 2300.0


def reynolds(flow_gpm: ArrayLike, bore_in: ArrayLike, density_lb_ft3: float, viscosity_cp: float) -> Floats:
    """Re = 50.6 |Q| ρ / (d μ)."""
    return np.asarray(REYNOLDS_CONSTANT * np.abs(flow_gpm) * density_lb_ft3 / np.multiply(bore_in, viscosity_cp))


def friction_factor(reynolds_number: ArrayLike, relative_roughness: ArrayLike) -> Floats:
    """Darcy's f for Re above zero: 64/Re up to 2,000, Colebrook from 2,300, and a straight blend of the two between.

    The blend keeps the loss continuous, without which a loop may have no solution.

    >>> float(friction_factor(1000, 0.001))
    0.064
    """
    number = np.asarray(reynolds_number, dtype=float)
    turbulent_share = np.clip((number - LAMINAR_BELOW) / (TURBULENT_ABOVE - LAMINAR_BELOW), 0, 1)
    turbulent = _colebrook(np.maximum(number, LAMINAR_BELOW), np.asarray(relative_roughness, dtype=float))
    return np.asarray((1 - turbulent_share) * 64 / number + turbulent_share * turbulent)


def friction_rate(
    flow_gpm: ArrayLike, bore_in: ArrayLike, roughness_in: ArrayLike, density_lb_ft3: float, viscosity_cp: float
) -> Floats:
    """Friction loss in psi/ft, 0.000216 f ρ Q² / d⁵, with the sign of the flow."""
    flow, bore = np.asarray(flow_gpm, dtype=float), np.asarray(bore_in, dtype=float)
    number = np.maximum(reynolds(flow, bore, density_lb_ft3, viscosity_cp), 1e-100)
    factor = friction_factor(number, np.divide(roughness_in, bore))
    return np.asarray(DARCY_CONSTANT * factor * density_lb_ft3 * flow * np.abs(flow) / bore**5)


def psi_per_foot(density_lb_ft3: float) -> float:
    """Elevation pressure of a liquid, ρ / 144."""
    return density_lb_ft3 / 144


def k_multiplier(density_lb_ft3: float) -> float:
    """What a K-factor for water is multiplied by for antifreeze, 7.94 / √ρ."""
    return float(ANTIFREEZE_K_CONSTANT / density_lb_ft3**0.5)


def _colebrook(number: Floats, relative_roughness: Floats) -> Floats:
    """Solve x = -2 log10(ε/3.7d + 2.51 x / Re) for x = 1/√f. Five Newton steps reach a float's precision."""
    wall, viscous = relative_roughness / 3.7, 2.51 / number
    x = -2 * np.log10(wall + 7 * viscous)
    for _ in range(5):
        inner = wall + viscous * x
        x = x - (x + 2 * np.log10(inner)) / (1 + 2 / np.log(10) * viscous / inner)
    return np.asarray(1 / x**2)
