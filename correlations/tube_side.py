"""Heat transfer and friction inside a tube. SI; coefficients are on the inside area.

The diameter is the bore, in m. The mass flux is that of both phases through it, in kg/(m²·s).
"""

from functools import lru_cache

import fluids
import ht
import numpy as np

from correlations.arrays import Array, Values, clipped
from correlations.bank_flow import Fluid

SINGLE_PHASE_SOURCE = "Gnielinski (1976), joined to the laminar limit"
LIQUID_SOURCE = (
    "Hausen (1943) in laminar flow, joined to Gnielinski (1976); wall viscosity on coefficient and friction "
    "by Kays and Crawford (1993), second-hand"
)
BOILING_SOURCE = "Liu and Winterton (1991), with Cooper (1984)"
FRICTION_SOURCE = "Churchill (1977); bends by Rennels and Hudson (2012)"
TWO_PHASE_FRICTION_SOURCE = "Müller-Steinhagen and Heck (1986)"

ROUGHNESS = 4.5e-5  # m; assumed: commercial steel
# Velocity heads, from a header through a sharp edge and into a header.
ENTRY_LOSS: float = fluids.entrance_sharp(method="Crane")
EXIT_LOSS: float = fluids.exit_normal()

_LAMINAR_NUSSELT: float = ht.laminar_T_const()
_LAMINAR_LIMIT, TURBULENT_LIMIT = 2300.0, 4000.0
_FEW_QUALITIES = 128  # too few to repay finding those that are alike
_WATER_MOLAR_MASS = 18.015  # g/mol, as Cooper has it


def gnielinski(reynolds: Values, prandtl: Values) -> Values:
    """Nusselt number of developed turbulent flow in a smooth tube.

    Nu = (f/8)·(Re − 1000)·Pr / (1 + 12.7·√(f/8)·(Pr^(2/3) − 1)); f = (0.79·ln Re − 1.64)^−2.

    Range: Re 2,300 to 5×10⁶; Pr 0.5 to 2,000.
    Source: Gnielinski (1976), by `ht.turbulent_Gnielinski`.
    """
    friction = 1 / (0.79 * np.log(reynolds) - 1.64) ** 2
    nusselt: Values = ht.turbulent_Gnielinski(reynolds, prandtl, friction)
    return nusselt


def single_phase_coefficient(
    mass_flux: Values, diameter: Values, fluid: Fluid, length: Values | None = None
) -> Values:
    """Tube-side coefficient of one phase, in W/(m²·K).

    Nu = 3.66 up to Re 2,300, `gnielinski` from 4,000, and linear between. With the `length` in m of one
    straight tube, `hausen` takes the place of 3.66.

    Range: up to Re 5×10⁶, with no buoyancy or wall-viscosity correction.
    Source: the laminar limit at uniform wall temperature, and Gnielinski (1976); the join is assumed.
    """
    return _nusselts(mass_flux, diameter, fluid, length)[0] * fluid.conductivity / diameter


def turbulent_share(
    mass_flux: Values, diameter: Values, fluid: Fluid, length: Values | None = None
) -> Values:
    """Ratio of `single_phase_coefficient` to its value at Re 4,000; 1 in turbulent flow.

    Range: as `single_phase_coefficient`.
    Source: as `single_phase_coefficient`.
    """
    nusselt, turbulent = _nusselts(mass_flux, diameter, fluid, length)
    return nusselt / turbulent


def _nusselts(
    mass_flux: Values, diameter: Values, fluid: Fluid, length: Values | None
) -> tuple[Values, Values]:
    """As it is, and as it would be at a Reynolds number of 4,000 or more."""
    reynolds = mass_flux * diameter / fluid.viscosity
    prandtl = fluid.specific_heat * fluid.viscosity / fluid.conductivity
    turbulent = gnielinski(np.maximum(reynolds, TURBULENT_LIMIT), prandtl)
    laminar: Values = _LAMINAR_NUSSELT
    if length is not None:
        laminar = hausen(np.clip(reynolds, 0.0, _LAMINAR_LIMIT), prandtl, diameter, length)
    return _across_transition(reynolds, laminar, turbulent), turbulent


def _across_transition(reynolds: Values, laminar: Values, turbulent: Values) -> Values:
    progress = (reynolds - _LAMINAR_LIMIT) / (TURBULENT_LIMIT - _LAMINAR_LIMIT)
    return laminar + clipped(progress) * (turbulent - laminar)


def hausen(reynolds: Values, prandtl: Values, diameter: Values, length: Values) -> Values:
    """Mean Nusselt number of laminar flow along a heated length in m, at uniform wall temperature.

    Nu = 3.66 + 0.0668·Gz/(1 + 0.04·Gz^(2/3)); Gz = Re·Pr·d/L.

    Range: Re up to 2,300; Pr from about 5, where the velocity develops well ahead of the temperature.
    Source: Hausen (1943), by `ht.laminar_entry_thermal_Hausen`.
    """
    nusselt: Values = ht.laminar_entry_thermal_Hausen(reynolds, prandtl, length, diameter)
    return nusselt


def wall_factor_on_nusselt(reynolds: Values, viscosity_ratio: Values) -> Values:
    """A liquid's Nusselt number over that at uniform viscosity: (μ/μ_wall)^n.

    n = 0.14 in laminar flow; in turbulent flow 0.11 if the liquid is heated and 0.25 if it is cooled.

    Range: liquids. Between Re 2,300 and 4,000, n is assumed linear.
    Source: Kays and Crawford (1993), second-hand from `ht.wall_factor_Nu`.
    """
    return viscosity_ratio ** _across_transition(reynolds, 0.14, np.where(viscosity_ratio > 1, 0.11, 0.25))


def wall_factor_on_friction(reynolds: Values, viscosity_ratio: Values) -> Values:
    """A liquid's friction factor over that at uniform viscosity: (μ/μ_wall)^−m.

    m = 0.25 in turbulent flow; in laminar flow 0.58 if the liquid is heated and 0.5 if it is cooled.

    Range: liquids. Between Re 2,300 and 4,000, m is assumed linear.
    Source: Kays and Crawford (1993), second-hand from `ht.wall_factor_fd`.
    """
    return viscosity_ratio ** -_across_transition(reynolds, np.where(viscosity_ratio > 1, 0.58, 0.5), 0.25)


def cooper(heat_flux: Values, reduced_pressure: Values) -> Values:
    """Nucleate pool-boiling coefficient of water in W/(m²·K), at a heat flux q in W/m².

    h = 55·pr^0.12·(−log pr)^−0.55·M^−0.5·q^0.67, for a surface roughness of 1 µm.

    Range: below the critical pressure and the critical heat flux. Zero where the heat flows outward.
    Source: Cooper (1984), second-hand from `ht.Cooper`.
    """
    pressure_factor = reduced_pressure**0.12 * (-np.log10(reduced_pressure)) ** -0.55
    coefficient: Values = 55 * _WATER_MOLAR_MASS**-0.5 * pressure_factor * np.maximum(heat_flux, 0.0) ** 0.67
    return coefficient


def liu_winterton(
    mass_flux: Values,
    quality: Values,
    diameter: Values,
    heat_flux: Values,
    liquid: Fluid,
    vapour_density: Values,
    reduced_pressure: Values,
) -> Values:
    """Flow-boiling coefficient of water in W/(m²·K), at a heat flux in W/m².

    h² = (F·h_liquid)² + (S·h_Cooper)², where h_liquid is Dittus–Boelter's with all the flow as liquid;
    F = (1 + x·Pr·(ρl/ρv − 1))^0.35; S = 1/(1 + 0.055·F^0.1·Re^0.16).

    Range: saturated boiling, with no dry-out or stratification. The quality x is held within 0 to 1.
    Source: Liu and Winterton (1991), second-hand from `ht.Liu_Winterton`.
    """
    reynolds = mass_flux * diameter / liquid.viscosity
    prandtl = liquid.specific_heat * liquid.viscosity / liquid.conductivity
    all_liquid = ht.turbulent_Dittus_Boelter(reynolds, prandtl) * liquid.conductivity / diameter
    expansion = liquid.density / vapour_density - 1
    enhancement = (1 + clipped(quality) * prandtl * expansion) ** 0.35
    suppression = 1 / (1 + 0.055 * enhancement**0.1 * reynolds**0.16)
    coefficient: Values = np.hypot(
        enhancement * all_liquid, suppression * cooper(heat_flux, reduced_pressure)
    )
    return coefficient


def darcy_friction(reynolds: Values, relative_roughness: Values) -> Values:
    """Darcy friction factor, dimensionless: f = 8·((8/Re)^12 + (A + B)^−1.5)^(1/12).

    A = (−2.457·ln((7/Re)^0.9 + 0.27·ε/D))^16 and B = (37530/Re)^16.

    Range: laminar, transitional and turbulent flow.
    Source: Churchill (1977), second-hand from `fluids.friction.Churchill_1977`.
    """
    # Below Re 100 it is 64/Re to the last digit, and its powers would overflow on the way to zero.
    held = np.maximum(reynolds, 100.0)
    a = _fourth(_fourth(-2.457 * np.log((7 / held) ** 0.9 + 0.27 * relative_roughness)))
    b = _fourth(_fourth(37530 / held))
    laminar, beyond = _fourth(8 / held), a + b
    return 8 * (laminar * laminar * laminar + 1 / (beyond * np.sqrt(beyond))) ** (1 / 12) * held / reynolds


def _fourth(value: Values) -> Values:
    """The fourth power. On a batch, products take a fraction of the time of `**`."""
    square = value * value
    return square * square


def return_bend_loss(diameter: Values, radius: Values, friction: Values) -> Values:
    """Loss coefficient of one 180° bend in velocity heads, the friction along it included.

    K = π·f·r/D + 0.10 + 2.4·f + 13.2·f/(r/D)⁴, with r the centre line's radius in m and f Darcy's.

    Range: r/D from 0.5.
    Source: Rennels and Hudson (2012), by `fluids.bend_rounded`.
    """
    loss: Values = fluids.bend_rounded(Di=diameter, angle=180.0, fd=friction, rc=radius, method="Rennels")
    return loss


def muller_steinhagen_heck(
    mass_flux: Values, quality: Values, diameter: Values, liquid: Fluid, vapour: Fluid
) -> Values:
    """Two-phase frictional pressure gradient in Pa/m: (A + 2·(B − A)·x)·(1 − x)^(1/3) + B·x³.

    A and B are the gradients with all the flow as liquid and as vapour, by `darcy_friction`.

    Range: a quality x of 0 to 1, within which it is held.
    Source: Müller-Steinhagen and Heck (1986), second-hand from `fluids.Muller_Steinhagen_Heck`.
    """
    a = _friction_gradient(mass_flux, diameter, liquid)
    b = _friction_gradient(mass_flux, diameter, vapour)
    return _two_phase_gradient(a, b, quality)


def _two_phase_gradient(a: Values, b: Values, quality: Values) -> Values:
    x = clipped(quality)
    gradient: Values = (a + 2 * (b - a) * x) * np.cbrt(1 - x) + b * (x * x * x)
    return gradient


def mean_two_phase_gradient(
    mass_flux: Values, outlet_quality: Array, along: Array, diameter: Values, liquid: Fluid, vapour: Fluid
) -> Values:
    """Mean of `muller_steinhagen_heck` in Pa/m, over the shares `along` of the outlet's quality.

    It is linear in A and B, so their weights are worked out once for each distinct quality.

    Range: as `muller_steinhagen_heck`.
    Source: as `muller_steinhagen_heck`.
    """
    distinct, places = outlet_quality.ravel(), np.arange(outlet_quality.size)
    if distinct.size > _FEW_QUALITIES:
        distinct, places = np.unique(distinct, return_inverse=True)
    weights = _mean_weights(distinct.tobytes(), along.tobytes())
    of_liquid, of_vapour = weights.take(places.reshape(outlet_quality.shape), axis=1)
    as_liquid, as_vapour = (_friction_gradient(mass_flux, diameter, phase) for phase in (liquid, vapour))
    gradient: Array = of_liquid * as_liquid + of_vapour * as_vapour
    return gradient


@lru_cache(maxsize=8)
def _mean_weights(outlet_qualities: bytes, along: bytes) -> Array:
    """Those of A and B at each quality. The arrays come as bytes, which can be a key."""
    a, b = np.eye(2)[..., None, None]
    qualities = np.multiply.outer(np.frombuffer(outlet_qualities), np.frombuffer(along))
    weights: Array = np.mean(_two_phase_gradient(a, b, qualities), axis=-1)
    return weights


def _friction_gradient(mass_flux: Values, diameter: Values, fluid: Fluid) -> Values:
    friction = darcy_friction(mass_flux * diameter / fluid.viscosity, ROUGHNESS / diameter)
    return friction * mass_flux**2 / (2 * fluid.density * diameter)
