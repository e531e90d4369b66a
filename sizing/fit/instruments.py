"""How far each reading, and each input, may be trusted. Every default here is assumed, and is for 95 %."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from correlations.arrays import Array
from sizing.case.case import CaseModel
from sizing.fit.model import Steps
from sizing.fit.readings import Observations, Tolerance
from sizing.input_names import input_name
from sizing.units import ZERO_CELSIUS, Kind

COVERAGE = 1.96  # standard deviations in a 95 % interval


class Default(NamedTuple):
    systematic: Tolerance
    random: Tolerance


# One or a few thermocouples in a duct: mostly the gas's own unevenness, not the sensor's error.
_GAS_TEMPERATURE = Default(Tolerance(3.0, 0.01), Tolerance(2.0))
_FLUID_TEMPERATURE = Default(Tolerance(1.0, 0.005), Tolerance(1.0))
_METAL_TEMPERATURE = Default(Tolerance(15.0), Tolerance(2.0))
_FLOW = Default(Tolerance(share=0.02), Tolerance(share=0.01))
_GAS_FLOW = Default(Tolerance(share=0.03), Tolerance(share=0.01))
_SMALL_FLOW = Default(Tolerance(share=0.05), Tolerance(share=0.03))
_PRESSURE = Default(Tolerance(share=0.01), Tolerance(share=0.005))
_HEAT = Default(Tolerance(share=0.03), Tolerance(share=0.015))
# With the error of the correlation, which no factor takes up.
_PRESSURE_DROP = Default(Tolerance(share=0.3), Tolerance(share=0.03))
_SHARE = Default(Tolerance(0.02), Tolerance(0.01))
_OTHER = Default(Tolerance(share=0.05), Tolerance(share=0.02))

_BY_KIND = {
    Kind.TEMPERATURE: _FLUID_TEMPERATURE,
    Kind.TEMPERATURE_DIFFERENCE: Default(Tolerance(3.0), Tolerance(2.0)),
    Kind.MASS_FLOW: _FLOW,
    Kind.PRESSURE: _PRESSURE,
    Kind.POWER: _HEAT,
    Kind.GAS_PRESSURE_DROP: _PRESSURE_DROP,
    Kind.FLUID_PRESSURE_DROP: _PRESSURE_DROP,
}
_BY_NAME = (
    (r"(gas_in|gas_out|stack_temperature|firing_temperature)$", _GAS_TEMPERATURE),
    (r"^(gas\.temperature|burner\.inlet_temperature)$", _GAS_TEMPERATURE),
    (r"(tube|tip|midwall|wetted|film)_temperature$", _METAL_TEMPERATURE),
    (r"(gas[._]flow|stack_flow|^gas\.bypass_flow|slipstream)$", _GAS_FLOW),
    (r"(spray_flow|blowdown_flow|pegging_flow|condensate)$", _SMALL_FLOW),
)  # fmt: skip

# The inputs whose errors move the results: path, kind, instrument, and the ± of a value that is not read.
_INPUTS: tuple[tuple[str, Kind, Default, Tolerance], ...] = (
    (r"gas\.temperature|burner\.outlet_temperature", Kind.TEMPERATURE, _GAS_TEMPERATURE, Tolerance(15.0)),
    (r"gas\.flow", Kind.MASS_FLOW, _GAS_FLOW, _GAS_FLOW.systematic),
    (r"gas\.heat_loss", Kind.FRACTION, _SHARE, Tolerance(0.005)),
    (r"gas\.composition\.H2O", Kind.FRACTION, _OTHER, Tolerance(share=0.1)),
    (r"(circuit\..+|consumer)\.inlet_temperature", Kind.TEMPERATURE, _FLUID_TEMPERATURE, Tolerance(5.0)),
    (r"(loop|deaerator|consumer)\.\w+_temperature", Kind.TEMPERATURE, _FLUID_TEMPERATURE, Tolerance(5.0)),
    (r"(circuit\..+|deaerator)\.pressure", Kind.PRESSURE, _PRESSURE, Tolerance(share=0.03)),
    (
        r"(circuit\..+|consumer)\.flow|(burner|bypass)\.steam_flow",
        Kind.MASS_FLOW,
        _FLOW,
        Tolerance(share=0.1),
    ),
    (r"circuit\..+\.drum_extraction", Kind.MASS_FLOW, _SMALL_FLOW, Tolerance(share=0.2)),
    (r"circuit\..+\.blowdown", Kind.FRACTION, _SHARE, Tolerance(0.01)),
    (r"burner\.heat_input|consumer\.duty", Kind.POWER, _HEAT, Tolerance(share=0.1)),
    (r"(bypass\.share|section\..+\.bypass)", Kind.FRACTION, _SHARE, Tolerance(0.05)),
    (r"section\..+\.outlet_temperature", Kind.TEMPERATURE, _FLUID_TEMPERATURE, Tolerance(5.0)),
)
_RESULT_WORDS = {
    "gas_in": "gas temperature ahead of",
    "gas_out": "gas temperature behind",
    "fluid_in": "temperature in the tubes entering",
    "fluid_out": "temperature in the tubes leaving",
}


@dataclass(frozen=True)
class Instrument:
    header: str
    path: str
    label: str
    role: Literal["measured", "input", "held"]
    kind: Kind
    systematic: Tolerance
    random: Tolerance
    assumed: bool = True
    steps: Steps = ()

    @property
    def name(self) -> str:
        """As a sentence calls it."""
        return f"{self.header} ({self.label})" if self.header else f"the {self.label}"

    @property
    def difference_kind(self) -> Kind:
        return difference_kind(self.kind)

    def deviation(self, tolerance: Tolerance, values: Array) -> Array:
        """One standard deviation at each value: the larger of the amount and the share.

        A temperature's share is of its value in °C. A meter keeps a part of its error as its reading falls
        to zero, so a share is taken of no less than a fifth of the largest value.
        """
        size = np.abs(np.nan_to_num(values - ZERO_CELSIUS if self.kind is Kind.TEMPERATURE else values))
        size = np.maximum(size, size.max(initial=0.0) / 5)
        deviation: Array = np.maximum(tolerance.amount, tolerance.share * size) / COVERAGE
        return deviation


def difference_kind(kind: Kind) -> Kind:
    """Of an error in a value of this kind."""
    kinds = {Kind.TEMPERATURE: Kind.TEMPERATURE_DIFFERENCE, Kind.PRESSURE: Kind.FLUID_PRESSURE_DROP}
    return kinds.get(kind, kind)


def result_instrument(steps: Steps, kind: Kind, header: str = "") -> Instrument:
    path = ".".join(steps)
    default = next((each for name, each in _BY_NAME if re.search(name, path)), _BY_KIND.get(kind, _OTHER))
    return Instrument(header, path, _label(steps), "measured", kind, *default, steps=steps)


def _label(steps: Steps) -> str:
    words = steps[-1].replace("_", " ")
    if steps[0] in ("sections", "circuits"):
        return f'{_RESULT_WORDS.get(steps[-1], f"{words} of")} "{steps[1]}"'
    return words if steps[0] == "summary" else " ".join(steps).replace("_", " ")


def instruments_of(readings: Observations) -> tuple[list[Instrument], list[Instrument]]:
    """Those of the measured results, and those of the inputs, with the user's uncertainties over ours."""
    measured = [result_instrument(each.steps, each.kind, each.header) for each in readings.measured]
    inputs = list(_input_instruments(readings))

    def as_stated(each: Instrument) -> Instrument:
        name = each.header or each.path
        return replace(
            each,
            systematic=readings.systematic.get(name, each.systematic),
            random=readings.random.get(name, each.random),
            assumed=name not in readings.systematic,
        )

    return list(map(as_stated, measured)), list(map(as_stated, inputs))


def instrument_kinds(readings: Observations) -> dict[str, Kind]:
    """By the name under which the user may state an uncertainty."""
    return {each.header or each.path: each.kind for part in instruments_of(readings) for each in part}


def _input_instruments(readings: Observations) -> Iterator[Instrument]:
    for path in dict.fromkeys(_input_paths(readings.points.case)):
        _, kind, default, unread = next(each for each in _INPUTS if re.fullmatch(each[0], path))
        if header := readings.input_headers.get(path, ""):
            yield Instrument(header, path, input_name(path), "input", kind, *default)
        else:
            yield Instrument("", path, input_name(path), "held", kind, unread, Tolerance())


def _input_paths(case: CaseModel) -> Iterator[str]:
    yield from ("gas.flow", "gas.temperature", "gas.heat_loss")
    paths = ["gas.composition.H2O", "burner.outlet_temperature", "burner.heat_input", "burner.steam_flow"]
    paths += ["bypass.share", "bypass.steam_flow", "loop.supply_temperature"]
    paths += [f"deaerator.{key}" for key in ("pressure", "makeup_temperature", "condensate_temperature")]
    paths += [f"consumer.{key}" for key in ("flow", "duty", "inlet_temperature", "outlet_temperature")]
    for circuit in case.circuit:
        keys = ["inlet_temperature", "flow", "drum_extraction"]
        keys += ["pressure"] * case.delivers_steam(circuit.name) + ["blowdown"] * case.has_drum(circuit.name)
        paths += [f"circuit.{circuit.name}.{key}" for key in keys]
    sprayed = {each.circuit for each in case.tube_sections if each.spray}
    for section in case.tube_sections:
        paths.append(f"section.{section.name}.bypass")
        if section.circuit in sprayed and section.superheats:
            paths.append(f"section.{section.name}.outlet_temperature")
    yield from (path for path in paths if case.value(path))


def further_instruments(case: CaseModel) -> Iterator[Instrument]:
    """What a plant could reasonably be asked to measure."""
    yield result_instrument(("summary", "stack_temperature"), Kind.TEMPERATURE)
    for circuit in case.circuit:
        yield result_instrument(("circuits", circuit.name, "outlet_temperature"), Kind.TEMPERATURE)
        for key in ("flow", "spray_flow"):
            yield result_instrument(("circuits", circuit.name, key), Kind.MASS_FLOW)
    for section in case.tube_sections:
        for key in ("gas_out",) if section.boils else ("fluid_out", "gas_out"):
            yield result_instrument(("sections", section.name, key), Kind.TEMPERATURE)
    if case.burner is not None:
        yield result_instrument(("burner", "fuel_flow"), Kind.MASS_FLOW)
