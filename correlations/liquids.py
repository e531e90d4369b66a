"""Thermal oils and glycols: properties from CoolProp's incompressibles, and the limits of their use.

SI units. Properties do not depend on pressure. Enthalpy is ∫cp·dT, and like entropy is zero at the cold end
of the range. Past either end a lookup holds that end's properties, so that a solver's trial can come back.

Range: each liquid's `temperature_range`; a glycol's starts at its freezing point, and ends at 100 °C.
Source: CoolProp's fits to makers' data for oils, and to Melinder's and ASHRAE's for glycols.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from correlations import water
from correlations.arrays import Array, Indices, Mask, Values, clipped
from correlations.bank_flow import FluidState
from correlations.caching import cached_property
from correlations.fluid import WATER, Isobar, TubeFluid

Basis = Literal["mass", "volume"]

GLYCOL_SHARES = (0.1, 0.6)  # that CoolProp has on both bases

_ZERO = 273.15
_NODES = 1024
_ABOVE_BOILING = 1e7  # Pa: CoolProp gives no properties of a liquid that would boil
_ATMOSPHERE = 101_325.0
_WATER_MOLAR_MASS = 18.015


class MakersLimits(NamedTuple):
    """The highest temperatures in K that a maker recommends, in the bulk and at the wall."""

    bulk: float
    film: float
    source: str


class _Table(NamedTuple):
    """Nodes are evenly spaced in enthalpy."""

    enthalpy: Array
    states: Array  # rows in the order of FluidState's fields
    steps: Array  # from each node of `states` to the next
    entropy: Array


@dataclass(frozen=True)
class Liquid(TubeFluid, Isobar):
    """A heat-transfer liquid that is not let boil."""

    name: str
    description: str  # in full, for a datasheet
    family: Literal["oil", "glycol"]
    coolprop_name: str
    limits: MakersLimits | None = None

    @property
    def source(self) -> str:
        """Of its properties."""
        return f"CoolProp's incompressible {self.coolprop_name}, tabulated"

    @property
    def freezing_point(self) -> float | None:
        """In K; None for an oil that only thickens."""
        raise NotImplementedError

    def vapour_pressure(self, temperature: Values) -> Array:
        """In Pa, at a temperature in K."""
        raise NotImplementedError

    @cached_property
    def temperature_range(self) -> tuple[float, float]:  # type: ignore[override]
        """In K: that of CoolProp's data, and not below freezing."""
        return max(self._constant("Tmin"), self.freezing_point or 0.0), self._constant("Tmax")

    def at(self, pressure: Values) -> Isobar:
        """Itself, at any pressure."""
        return self

    def enthalpy(self, temperature: Values, vapour: bool = False) -> Array:
        """In J/kg, at a temperature in K."""
        nodes, specific_heat = self._table.states[:2]
        below, above = np.minimum(temperature - nodes[0], 0.0), np.maximum(temperature - nodes[-1], 0.0)
        within = np.interp(temperature, nodes, self._table.enthalpy)
        return np.asarray(within + below * specific_heat[0] + above * specific_heat[-1])

    def entropy(self, enthalpy: Values) -> Array:
        """In J/(kg·K): ∫dh/T."""
        return np.asarray(np.interp(enthalpy, self._table.enthalpy, self._table.entropy))

    def state(self, enthalpy: Values, vapour: bool | Mask = False) -> FluidState:
        """Temperature and transport properties, at an enthalpy in J/kg."""
        table = self._table
        node, share, beyond = self._place(enthalpy)
        found: Array = table.states.take(node, axis=1) + share * table.steps.take(node, axis=1)
        temperature, *others = found
        return FluidState(temperature + beyond / others[0], *others)

    def phase_temperature(self, enthalpy: Values, vapour: bool | Mask) -> Array:
        """The temperature of `state` alone, in K."""
        nodes, specific_heat = self._table.states[:2]
        node, share, beyond = self._place(enthalpy)
        within = nodes[node] + share * self._table.steps[0][node]
        return np.asarray(within + beyond / np.where(beyond < 0, specific_heat[0], specific_heat[-1]))

    def viscosity(self, temperature: Values) -> Array:
        """In Pa·s, at a temperature in K."""
        return np.asarray(np.interp(temperature, self._table.states[0], self._table.states[3]))

    def max_viscosity(self, temperature: Array) -> Array:
        """In Pa·s: the viscosity itself, since it falls as the liquid warms."""
        return self.viscosity(temperature)

    def _place(self, enthalpy: Values) -> tuple[Indices, Array, Array]:
        """The node below, the share of the way to the next, and any enthalpy beyond the table."""
        top = self._table.enthalpy[-1]
        held = clipped(enthalpy, 0.0, top)
        position = held * ((_NODES - 1) / top)
        node = np.fmin(position, _NODES - 2).astype(np.intp)  # fmin gives NaN a node too
        return node, position - node, enthalpy - held

    @cached_property
    def _table(self) -> _Table:
        fine = np.linspace(*self.temperature_range, _NODES)
        specific_heat = self._property("C", fine)
        gained = _running_sum((specific_heat[1:] + specific_heat[:-1]) / 2 * np.diff(fine))
        enthalpy = np.linspace(0.0, gained[-1], _NODES)
        temperature = np.interp(enthalpy, gained, fine)
        states = np.array([temperature, *(self._property(key, temperature) for key in "CDVL")])
        if not np.isfinite(states).all():
            raise RuntimeError(f"CoolProp gave no properties of {self.description}. Upgrade CoolProp.")
        entropy = _running_sum(np.diff(enthalpy) * 2 / (temperature[1:] + temperature[:-1]))
        return _Table(enthalpy, states, np.diff(states), entropy)

    def _property(self, key: str, temperature: Array) -> Array:
        """At one atmosphere, where it is the fit to the maker's data. From CoolProp 8.2, cp varies with p."""
        from CoolProp.CoolProp import PropsSI

        once, twice = (
            np.asarray(PropsSI(key, "T", temperature, "P", pressure, f"INCOMP::{self.coolprop_name}"))
            for pressure in (_ABOVE_BOILING, 2 * _ABOVE_BOILING)
        )
        return np.asarray(once + (once - twice) * (1 - _ATMOSPHERE / _ABOVE_BOILING))

    def _constant(self, key: str) -> float:
        from CoolProp.CoolProp import PropsSI

        return float(PropsSI(key, f"INCOMP::{self.coolprop_name}"))


def _running_sum(steps: Array) -> Array:
    return np.concatenate([[0.0], np.cumsum(steps)])


@dataclass(frozen=True)
class _Oil(Liquid):
    crystallizes_at: float | None = None

    @property
    def freezing_point(self) -> float | None:
        return self.crystallizes_at

    def vapour_pressure(self, temperature: Values) -> Array:
        """CoolProp's, in Pa. Past either end of its data, ln p runs on straight against 1/T (Clapeyron)."""
        nodes, log_pressure = self._vapour_curve
        at = -1 / np.asarray(temperature)
        slopes = np.diff(log_pressure) / np.diff(nodes)
        ends = np.minimum(at - nodes[0], 0.0) * slopes[0] + np.maximum(at - nodes[-1], 0.0) * slopes[-1]
        return np.asarray(np.exp(np.interp(at, nodes, log_pressure) + ends))

    @cached_property
    def _vapour_curve(self) -> tuple[Array, Array]:
        """−1/T and ln p, where CoolProp has a vapour pressure."""
        from CoolProp.CoolProp import PropsSI

        temperature = np.linspace(*self.temperature_range, 128)
        pressure = np.asarray(PropsSI("P", "T", temperature, "Q", 0, f"INCOMP::{self.coolprop_name}"))
        known = np.isfinite(pressure) & (pressure > 0)
        return -1 / temperature[known], np.log(pressure[known])


@dataclass(frozen=True)
class _GlycolSolution(Liquid):
    water_mole_fraction: float = 1.0

    @cached_property
    def freezing_point(self) -> float | None:
        return self._constant("T_freeze")

    def vapour_pressure(self, temperature: Values) -> Array:
        """That of its water, by Raoult's law, in Pa. The glycol's own is left out."""
        held = np.clip(temperature, water.MIN_TEMPERATURE, water.CRITICAL_TEMPERATURE - 1)
        return np.asarray(self.water_mole_fraction * water.saturation_pressure(held))


_VP1_LIMITS = MakersLimits(_ZERO + 400, _ZERO + 425, "Solutia's bulletin 7239115B")
_VP1_CRYSTALLIZES = _ZERO + 12  # the same bulletin's lowest temperature of use
_T66_LIMITS = MakersLimits(_ZERO + 345, _ZERO + 374, "Solutia's figure, second-hand")
_DOWFROST_LIMITS = MakersLimits(_ZERO + 121, _ZERO + 149, "Dow's figure for Dowfrost, second-hand")


def _oil(name: str, code: str, limits: MakersLimits | None = None, crystallizes: float | None = None) -> _Oil:
    return _Oil(name, name, "oil", code, limits, crystallizes)


OILS: dict[str, Liquid] = {
    "therminol-66": _oil("Therminol 66", "T66", _T66_LIMITS),
    "therminol-72": _oil("Therminol 72", "T72"),
    "therminol-vp1": _oil("Therminol VP-1", "TVP1", _VP1_LIMITS, _VP1_CRYSTALLIZES),
    "therminol-d12": _oil("Therminol D-12", "TD12"),
    # The same eutectic of biphenyl and diphenyl oxide as VP-1.
    "dowtherm-a": _oil("Dowtherm A", "TVP1", None, _VP1_CRYSTALLIZES),
    "dowtherm-j": _oil("Dowtherm J", "DowJ"),
    "dowtherm-q": _oil("Dowtherm Q", "DowQ"),
    "syltherm-800": _oil("Syltherm 800", "S800"),
    "paratherm-glt": _oil("Paratherm GLT", "PGLT"),
    "paratherm-he": _oil("Paratherm HE", "PHE"),
    "paratherm-hr": _oil("Paratherm HR", "PHR"),
    "paratherm-lr": _oil("Paratherm LR", "PLR"),
    "paratherm-mr": _oil("Paratherm MR", "PMR"),
    "paratherm-nf": _oil("Paratherm NF", "PNF"),
    "texatherm-22": _oil("Texatherm 22", "TX22"),
}


class _Glycol(NamedTuple):
    codes: dict[Basis, str]  # CoolProp's: Melinder's data by mass, ASHRAE's by volume
    molar_mass: float  # g/mol
    specific_gravity: float  # at 20 °C; it serves only the vapour pressure
    limits: MakersLimits | None


GLYCOLS = {
    "ethylene-glycol": _Glycol({"mass": "MEG", "volume": "AEG"}, 62.07, 1.115, None),
    "propylene-glycol": _Glycol({"mass": "MPG", "volume": "APG"}, 76.09, 1.038, _DOWFROST_LIMITS),
}


def glycol_key(glycol: str, share: float, basis: Basis) -> str:
    """A solution's name as a case holds it.

    >>> glycol_key("ethylene-glycol", 0.4, "mass")
    'ethylene-glycol 40 % by mass'
    """
    return f"{glycol} {100 * share:g} % by {basis}"


@lru_cache(maxsize=256)
def named_fluid(key: str) -> TubeFluid:
    """The fluid of "water", of a key of `OILS`, or of a `glycol_key`."""
    if key == "water":
        return WATER
    if key in OILS:
        return OILS[key]
    name, percent, *_, basis = key.split()
    glycol, share = GLYCOLS[name], float(percent) / 100
    moles = share * (glycol.specific_gravity if basis == "volume" else 1.0) / glycol.molar_mass
    water_moles = (1 - share) / _WATER_MOLAR_MASS
    code = glycol.codes["volume" if basis == "volume" else "mass"]
    return _GlycolSolution(
        name="glycol",
        description=key.replace("-", " "),
        family="glycol",
        coolprop_name=f"{code}[{share:g}]",
        limits=glycol.limits,
        water_mole_fraction=water_moles / (water_moles + moles),
    )
