"""Vibration of a tube bank in cross-flow, and of the gas in its duct. SI; frequencies in Hz."""

from functools import cache
from math import ceil, pi

import numpy as np

from correlations.arrays import Array, Indices, Values
from correlations.geometry import BankGeometry
from correlations.roots import find_root

FREQUENCY_SOURCE = (
    "Beam and standing-wave frequencies as in Hicks, Handbook of Energy Engineering Calculations"
)
STROUHAL_SOURCE = "Owen (1965), second-hand"
FLUID_ELASTIC_SOURCE = "Connors (1970), unconfirmed, with an assumed constant of 3 and log decrement of 0.03"

# Assumed: about the pitches over the diameter that TEMA's Strouhal charts span.
OWEN_TRANSVERSE_RATIOS, OWEN_LONGITUDINAL_RATIOS = (1.1, 4.0), (0.6, 4.0)
LONE_CYLINDER_STROUHAL = 0.2
CONNORS_CONSTANT = 3.0
LOG_DECREMENT = 0.03
_CLAMPED_ROOT = 4.730040745  # of cos λ·cosh λ = 1
CLAMPED = _CLAMPED_ROOT**2
_SPANS_AT_ONCE = 64  # a batch costs no more than one root


def first_mode_constant(spans: int | Indices) -> Values:
    """Frequency constant C = λ², dimensionless, of the first mode of a beam on equal spans.

    λ solves (sin λ·cosh λ − cos λ·sinh λ)/(sinh λ − sin λ) = cos(π/spans). The beam has one mode for each
    span between this C and `CLAMPED`.

    Range: one span or more, clamped at the two ends and pinned between.
    Source: Euler–Bernoulli beam theory.

    >>> round(first_mode_constant(1), 2), round(first_mode_constant(2), 2)
    (22.37, 15.42)
    """
    constants = _first_mode_constants(_SPANS_AT_ONCE * ceil(int(np.asarray(spans).max()) / _SPANS_AT_ONCE))
    return constants[spans - 1] if isinstance(spans, np.ndarray) else float(constants[spans - 1])


@cache
def _first_mode_constants(max_spans: int) -> Array:
    phase = np.cos(pi / np.arange(1, max_spans + 1))

    def frequency_equation(x: Array) -> Array:
        ratio: Array = (np.sin(x) * np.cosh(x) - np.cos(x) * np.sinh(x)) / (np.sinh(x) - np.sin(x))
        return ratio - phase

    # One span has its root at the clamped beam's, so the bracket ends a little beyond that.
    return find_root(frequency_equation, pi, _CLAMPED_ROOT + 0.01).value ** 2


def tube_frequency(
    constant: Values, span: Values, outside_diameter: Values, bore: Values, modulus: Values, mass: Values
) -> Values:
    """Natural frequency of a tube in Hz: f = C/(2π·L²)·√(E·I/m), with I = π·(d⁴ − dᵢ⁴)/64.

    Range: a straight tube with no axial load. Lengths in m, E in Pa, and the mass m in kg/m.
    Source: Hicks, Handbook of Energy Engineering Calculations, second-hand.
    """
    inertia = pi / 64 * (outside_diameter**4 - bore**4)
    frequency: Values = constant / (2 * pi * span**2) * (modulus * inertia / mass) ** 0.5
    return frequency


def owen_strouhal(transverse_ratio: Values, longitudinal_ratio: Values) -> Values:
    """Strouhal number of a bank's dominant frequency: St = [3.05·(1 − 1/Xt)² + 0.28]/(Xt·Xl).

    Xt and Xl are the transverse pitch and the row-to-row pitch over the diameter. St is on the velocity in
    the gaps within a row, even where the diagonal gaps are narrower. Owen took this peak for turbulent
    buffeting; it stands here for the shedding.

    Range: gas across staggered or in-line banks of bare tubes; the pitch ratios above are assumed.
    Source: Owen (1965), as TEMA 9th edition V-12.3, second-hand (github.com/Arken-AI/hx_design_engine).

    >>> round(owen_strouhal(2.0, 2.0), 4)
    0.2606
    """
    return (3.05 * (1 - 1 / transverse_ratio) ** 2 + 0.28) / (transverse_ratio * longitudinal_ratio)


def strouhal_number(geometry: BankGeometry) -> Values:
    """Owen's, put on the velocity in the bank's narrowest gaps and on the width that a tube blocks.

    A single row has no row pitch, and is assumed to shed as a lone cylinder does.

    Range: that of `owen_strouhal`, which `strouhal_in_range` tests.
    Source: that of `owen_strouhal`; its use on the width that a finned tube blocks is assumed.
    """
    across, along = _pitch_ratios(geometry)
    within_row = np.where(geometry.rows > 1, owen_strouhal(across, along), LONE_CYLINDER_STROUHAL)
    return within_row * geometry.free_area_ratio / (1 - 1 / across)


def strouhal_in_range(geometry: BankGeometry) -> bool:
    """Whether one bank's pitches are within the range taken for Owen's equation.

    Range: any bank. A single row is always within it.
    Source: the limits are assumed.
    """
    ratios = zip(_pitch_ratios(geometry), (OWEN_TRANSVERSE_RATIOS, OWEN_LONGITUDINAL_RATIOS), strict=True)
    return bool(geometry.rows == 1) or all(low <= ratio <= high for ratio, (low, high) in ratios)


def _pitch_ratios(geometry: BankGeometry) -> tuple[Values, Values]:
    width = geometry.blocked_width
    return geometry.transverse_pitch / width, geometry.longitudinal_pitch / width


def shedding_frequency(strouhal: Values, velocity: Values, diameter: Values) -> Values:
    """Vortex-shedding frequency in Hz: f = St·V/d, with V in m/s between the tubes and d in m.

    Range: that of the Strouhal number. For a finned tube, d is the width that it blocks.
    Source: Hicks, Handbook of Energy Engineering Calculations, second-hand.
    """
    return strouhal * velocity / diameter


def speed_of_sound(specific_heat: Values, gas_constant: Values, temperature: Values) -> Values:
    """Speed of sound in m/s: c = √(γ·R·T), with γ = cp/(cp − R), cp and R in J/(kg·K), and T in K.

    Range: an ideal gas, with no allowance for the tubes.
    Source: the isentropic compressibility of an ideal gas.
    """
    speed: Values = (specific_heat / (specific_heat - gas_constant) * gas_constant * temperature) ** 0.5
    return speed


def acoustic_frequency(sound_speed: Values, width: Values) -> Values:
    """Lowest acoustic resonance between two walls w metres apart, in Hz: f = c/(2·w).

    Range: rigid, parallel walls. The higher modes are its multiples.
    Source: Hicks, Handbook of Energy Engineering Calculations, second-hand.
    """
    return sound_speed / (2 * width)


def connors_velocity(frequency: Values, mass: Values, gas_density: Values) -> Values:
    """Critical velocity for fluid-elastic instability, in m/s between the tubes.

    V = K·f·d·√(m·δ/(ρ·d²)), with the mass m in kg/m and ρ in kg/m³. The diameter cancels.

    Range: tube banks in a gas. K = 3 and the logarithmic decrement δ = 0.03 are assumed.
    Source: Connors (1970), unconfirmed.
    """
    velocity: Values = CONNORS_CONSTANT * frequency * (mass * LOG_DECREMENT / gas_density) ** 0.5
    return velocity
