"""Dew points of flue gas in K, from partial pressures in Pa. NaN marks one that does not exist."""

import numpy as np

from correlations.arrays import Array, Values
from correlations.water_tables import CRITICAL_TEMPERATURE, MIN_TEMPERATURE, SATURATION_NODES, water_tables

WATER_SOURCE = "IAPWS-IF97 saturation at the vapour's partial pressure"
ACID_SOURCES = {"okkes": "Okkes, second-hand", "verhoff-banchero": "Verhoff and Banchero, second-hand"}
ACID_NAMES = {"okkes": "Okkes", "verhoff-banchero": "Verhoff–Banchero"}

_ATMOSPHERE = 101_325.0
_MM_HG = _ATMOSPHERE / 760
_TEMPERATURES = np.linspace(MIN_TEMPERATURE, CRITICAL_TEMPERATURE, SATURATION_NODES)  # of the line


def _log(values: Values) -> Array:
    logarithm: Array = np.log(np.where(np.greater(values, 0), values, np.nan))
    return logarithm


def water_dew_point(water_pressure: Values) -> Array:
    """Water dew point in K, at the vapour's partial pressure in Pa.

    It inverts the vapour-pressure line, since `water.saturation` stops at 0.02 bar, which is 17.5 °C.

    Range: from 611 Pa; NaN below that, where the vapour would settle as frost.
    Source: the saturation line of IAPWS-IF97, from CoolProp.
    """
    line = water_tables()["log_saturation_pressure"][0]
    return np.asarray(np.interp(_log(water_pressure), line, _TEMPERATURES, left=np.nan))


def okkes(water_pressure: Values, so3_pressure: Values) -> Array:
    """Sulphuric acid dew point in K, from the partial pressures of H₂O and SO₃ in Pa.

    t = 203.25 + 27.6·log pH₂O + 10.83·log pSO₃ + 1.06·(log pSO₃ + 8)^2.19, in °C and atm.

    Range: unconfirmed. NaN under 1e-8 atm of SO₃, where the last term is the power of a negative number.
    Source: Okkes, second-hand.
    """
    water, so3 = (_log(each / _ATMOSPHERE) / np.log(10) for each in (water_pressure, so3_pressure))
    excess = np.where(so3 + 8 > -1e-12, np.abs(so3 + 8), np.nan)
    dew_point: Array = MIN_TEMPERATURE + 203.25 + 27.6 * water + 10.83 * so3 + 1.06 * excess**2.19
    return dew_point


def verhoff_banchero(water_pressure: Values, so3_pressure: Values) -> Array:
    """Sulphuric acid dew point in K, from the partial pressures of H₂O and SO₃ in Pa.

    1000/T = 2.276 − 0.02943·ln pH₂O − 0.0858·ln pSO₃ + 0.0062·ln pH₂O·ln pSO₃, in K and mmHg.

    Range: unconfirmed. NaN with no water or no SO₃.
    Source: Verhoff and Banchero, second-hand.
    """
    water, so3 = _log(water_pressure / _MM_HG), _log(so3_pressure / _MM_HG)
    dew_point: Array = 1000 / (2.276 - 0.02943 * water - 0.0858 * so3 + 0.0062 * water * so3)
    return dew_point
