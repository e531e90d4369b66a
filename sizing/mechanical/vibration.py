"""The tube supports and the acoustic baffles that keep a bank from vibrating."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from correlations import vibration
from correlations.arrays import Array, Mask, Values
from correlations.caching import cached_property
from correlations.fluid import TubeFluid
from correlations.gas import FlueGas
from correlations.gas_tables import GAS_CONSTANT
from correlations.materials import MATERIALS
from sizing.case.hardware import Bank
from sizing.case.plant import BankSpec
from sizing.mechanical.weights import fin_mass_per_length, tube_mass_per_length
from sizing.results.mechanical import Vibration
from sizing.results.plant import SectionResult

# Assumed: supports stand no closer than this, in m, and baffles no closer than so many tubes.
SHORTEST_SPAN = 0.5
FEWEST_TUBES_BETWEEN_BAFFLES = 2


@dataclass(frozen=True, kw_only=True)
class Crossflow:
    """A bank and the gas at its hot face, between the tubes. SI; arrays are (operating cases, points).

    Counts of supports or baffles may stand on a further, leading axis.
    """

    bank: Bank
    strouhal: float
    velocity: Array
    density: Array
    sound_speed: Array
    velocity_ratio: Array  # at the cold face over that at the hot one
    modulus: Array
    mass: Array  # per length of tube, with its fins and its water

    @cached_property
    def shedding_frequency(self) -> Values:
        return vibration.shedding_frequency(self.strouhal, self.velocity, self.bank.geometry.blocked_width)

    def natural_frequency(self, supports: Any, constant: Values | None = None) -> Values:
        """Of the tube's first mode, unless the `constant` of another is given."""
        tube = self.bank.geometry
        if constant is None:
            constant = vibration.first_mode_constant(supports + 1)
        span = tube.tube_length / (supports + 1)
        return vibration.tube_frequency(constant, span, tube.tube_od, tube.tube_id, self.modulus, self.mass)

    def separation(self, supports: Any, lowest: Values) -> Array:
        """The gap from the shedding of any row to the tube's first modes, as a share of that shedding."""
        shedding = self.shedding_frequency
        slowest, fastest = (shedding * pick(self.velocity_ratio, 1.0) for pick in (np.minimum, np.maximum))
        highest = self.natural_frequency(supports, vibration.CLAMPED)
        gap: Array = np.maximum(np.maximum(lowest / fastest - 1, 1 - highest / slowest), 0.0)
        return gap

    def critical_velocity(self, frequency: Values) -> Values:
        """For fluid-elastic instability."""
        return vibration.connors_velocity(frequency, self.mass, self.density)

    def acoustic_frequency(self, baffles: Any) -> Values:
        """That of the widest lane, since a baffle stands between two tubes."""
        tubes = -(-self.bank.tubes_per_row // (baffles + 1))
        return vibration.acoustic_frequency(self.sound_speed, tubes * self.bank.transverse_pitch)


def crossflow(
    sections: Sequence[SectionResult[Any]], gases: Sequence[FlueGas], spec: BankSpec, fluid: TubeFluid
) -> Crossflow:
    """`sections` are one section's results, and `gases` the gas that crosses it, in each operating case."""
    bank = sections[0].bank
    assert bank is not None
    tube = bank.geometry
    metal = tube_mass_per_length(tube, bank.tube_material) + fin_mass_per_length(tube, bank.fin_material)

    def figures(section: SectionResult[Any], gas: FlueGas) -> list[Any]:
        assert section.transfer is not None
        velocity, shape = section.transfer.gas_velocity, np.shape(section.gas_in)
        specific_heat = gas.state(np.atleast_1d(section.gas_in), 1e5).specific_heat
        sound = vibration.speed_of_sound(specific_heat, GAS_CONSTANT / gas.molar_mass, section.gas_in)
        return [
            velocity,
            section.transfer.bank_gas_flow / (tube.free_area * velocity),
            np.reshape(sound, shape),
            section.gas_out / section.gas_in,
            MATERIALS[bank.tube_material].modulus(section.transfer.max_midwall_temperature),
            metal + _fluid_density(section, fluid) * tube.bore_area + np.zeros(shape),
        ]

    velocity, density, sound, ratio, modulus, mass = np.array(list(map(figures, sections, gases))).swapaxes(
        0, 1
    )
    return Crossflow(
        bank=bank,
        strouhal=spec.strouhal_number or float(vibration.strouhal_number(tube)),
        velocity=velocity,
        density=density,
        sound_speed=sound,
        velocity_ratio=ratio,
        modulus=modulus,
        mass=mass,
    )


def _fluid_density(section: SectionResult[Any], fluid: TubeFluid) -> Values:
    """Steam weighs next to nothing, and an evaporator's tubes are taken to be full."""
    if section.superheats:
        return 0.0
    isobar = fluid.at(section.fluid_pressure)
    # The still water of a dry circuit has no temperature of its own, and is taken as boiling.
    inlet = np.array(section.fluid_in, dtype=float)
    return isobar.state_at_temperature(np.where(np.isnan(inlet), isobar.boiling_point, inlet)).density


def check_vibration(flow: Crossflow, spec: BankSpec, margin: float) -> Vibration:
    """The bank with the supports and baffles that it is given, or else the fewest that serve every case."""
    bank, shedding, axes = flow.bank, flow.shedding_frequency, (-1,) + (1,) * flow.velocity.ndim
    most_supports = max(int(bank.tube_length / SHORTEST_SPAN) - 1, 0)
    most_baffles = max(bank.tubes_per_row // FEWEST_TUBES_BETWEEN_BAFFLES - 1, 0)
    # Every count that may be chosen, and last the one that is given.
    support_counts = np.array([*range(most_supports + 1), spec.tube_supports or 0]).reshape(axes)
    frequencies = flow.natural_frequency(support_counts)
    separations, criticals = flow.separation(support_counts, frequencies), flow.critical_velocity(frequencies)
    is_steady = (separations >= max(margin, 1e-9)) & (flow.velocity <= (1 - margin) * criticals)
    supports_needed = _fewest(is_steady[:-1])
    baffle_counts = np.arange(most_baffles + 1).reshape(axes)
    baffles_needed = _fewest(
        np.greater_equal(flow.acoustic_frequency(baffle_counts), (1 + margin) * shedding)
    )
    supports = _fitted(spec.tube_supports, supports_needed, most_supports)
    baffles = _fitted(spec.baffles, baffles_needed, most_baffles)

    fitted = supports if spec.tube_supports is None else -1
    frequency, separation, critical = (
        np.asarray(each)[fitted] for each in (frequencies, separations, criticals)
    )
    resonant, unstable = separation.argmin(axis=0), (flow.velocity / critical).argmax(axis=0)
    loudest = (shedding / flow.sound_speed).argmax(axis=0)
    return Vibration(
        strouhal_number=flow.strouhal,
        tube_supports=supports,
        tube_supports_needed=supports_needed,
        span=bank.tube_length / (supports + 1),
        natural_frequency=_in_case(frequency, resonant),
        shedding_frequency=_in_case(shedding, resonant),
        tube_separation=_in_case(separation, resonant),
        gas_velocity=_in_case(flow.velocity, unstable),
        whirling_velocity=_in_case(critical, unstable),
        baffles=baffles,
        baffles_needed=baffles_needed,
        acoustic_frequency=_in_case(flow.acoustic_frequency(baffles), loudest),
        acoustic_shedding_frequency=_in_case(shedding, loudest),
    )


def _fewest(enough: Mask) -> Any:
    """The lowest count that is enough in every case; None, or in a batch NaN, if there is none."""
    serves = enough.all(axis=1)
    if serves.ndim > 1:
        return np.where(serves.any(axis=0), serves.argmax(axis=0), np.nan)
    return int(serves.argmax()) if serves.any() else None


def _fitted(given: int | None, needed: int | None, most: int) -> int:
    return next(number for number in (given, needed, most) if number is not None)


def _in_case(values: Any, case: Any) -> Any:
    return np.take_along_axis(values, case[None], 0)[0] if values.ndim > 1 else values.item(case)
