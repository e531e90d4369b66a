"""Minimum required thickness under internal pressure: a screening check, not a code calculation.

P is the gauge design pressure and S or f the allowable stress, in Pa. D is the outside diameter, in m.
Corrosion allowance and mill tolerance are the caller's.
"""

import numpy as np

from correlations.arrays import Mask, Values

TUBE_SOURCE = "ASME BPVC Section I, PG-27.2.1 (second-hand)"
SHELL_SOURCE = "ASME BPVC Section I, PG-27.2.2 (second-hand, unconfirmed)"
SOURCE = "ASME BPVC Section I, PG-27.2 (second-hand)"
EN_SOURCE = "EN 12952-3 (second-hand, unconfirmed)"

# PG-27.2.1 is for tubing up to this outside diameter, in m.
MAX_TUBE_DIAMETER = 0.125
# A tube that absorbs heat takes its stress at no less than 700 °F (unconfirmed).
MIN_HEATED_TUBE_TEMPERATURE = 371.0 + 273.15
# EN 12952-3 takes a tube heated by convection as so much hotter than its fluid, in K (unconfirmed).
EN_STEAM_ALLOWANCE, EN_WATER_ALLOWANCE = 35.0, 25.0


def asme_tube_wall(gauge_pressure: Values, outside_diameter: Values, stress: Values) -> Values:
    """Minimum required thickness of a tube, in m: t = P·D/(2S + P) + 0.005·D.

    Range: seamless tubes with welded ends, up to 125 mm outside diameter.
    Source: ASME BPVC Section I, PG-27.2.1, second-hand.

    >>> round(asme_tube_wall(10e6, 0.05, 95e6), 6)
    0.00275
    """
    return gauge_pressure * outside_diameter / (2 * stress + gauge_pressure) + 0.005 * outside_diameter


def asme_shell_wall(
    gauge_pressure: Values,
    outside_diameter: Values,
    stress: Values,
    efficiency: Values = 1.0,
    y: Values = 0.4,
) -> Values:
    """Minimum required thickness of a drum, header or pipe, in m: t = P·D/(2S·E + 2y·P).

    E is the weld or ligament efficiency.

    Range: y is 0.4 up to 482 °C; it rises above that, so 0.4 errs thick.
    Source: ASME BPVC Section I, PG-27.2.2, second-hand and unconfirmed.
    """
    return gauge_pressure * outside_diameter / (2 * (stress * efficiency + y * gauge_pressure))


def asme_tube_or_pipe_wall(gauge_pressure: Values, outside_diameter: Values, stress: Values) -> Values:
    """Minimum required thickness of a seamless tube of any size, in m: above 125 mm it counts as pipe.

    Range: that of `asme_tube_wall` up to 125 mm, and of `asme_shell_wall` above.
    Source: ASME BPVC Section I, PG-27.2.1 and PG-27.2.2, second-hand.
    """
    tube = asme_tube_wall(gauge_pressure, outside_diameter, stress)
    if not np.count_nonzero(large := is_pipe_size(outside_diameter)):
        return tube
    return np.where(large, asme_shell_wall(gauge_pressure, outside_diameter, stress), tube)


def is_pipe_size(outside_diameter: Values) -> Mask:
    """Whether a tube is too large for PG-27.2.1, beyond the rounding of a change of units.

    Range: any outside diameter, in m.
    Source: ASME BPVC Section I, PG-27.2.1, second-hand.
    """
    return np.greater(outside_diameter, MAX_TUBE_DIAMETER * (1 + 1e-9))


def en_wall(
    gauge_pressure: Values, outside_diameter: Values, stress: Values, efficiency: Values = 1.0
) -> Values:
    """Minimum required thickness of a tube, drum or header, in m: e = P·D/((2f − P)·v + 2P).

    v is the weld or ligament efficiency. At v = 1 it is P·D/(2f + P).

    Range: straight cylinders; the code's own limits are unconfirmed.
    Source: EN 12952-3, second-hand and unconfirmed.

    >>> round(en_wall(10e6, 0.05, 95e6), 6)
    0.0025
    """
    pressure = gauge_pressure
    return pressure * outside_diameter / ((2 * stress - pressure) * efficiency + 2 * pressure)


def en_design_stress(tensile: Values, proof: Values, rupture: Values) -> Values:
    """Design stress in Pa: f = min(Rm/2.4, Rp0.2/1.5, 200,000 h rupture strength/1.25).

    Range: Rm is at 20 °C, and the others at the metal's temperature. A NaN does not count.
    Source: EN 12952-3, second-hand and unconfirmed.
    """
    return np.fmin(tensile / 2.4, np.fmin(proof / 1.5, rupture / 1.25))
