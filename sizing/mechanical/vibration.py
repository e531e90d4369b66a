"""The tube supports and the acoustic baffles that keep a bank from vibrating."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from correlations import vibration
from correlations.arrays import Array, Indices, Mask, Values
from correlations.caching import cached_by_identity, cached_property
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


class Tubes(NamedTuple):
    """Of one bank as numbers, or of several as arrays that stand against those of `Crossflow`. SI."""

    length: Any
    outside_diameter: Any
    bore: Any
    bore_area: Any
    metal: Any  # mass per length, with the fins
    blocked_width: Any
    free_area: Any
    per_row: Any
    pitch: Any
    strouhal: Any


@dataclass(frozen=True, kw_only=True)
class Crossflow:
    """Banks and the gas between their hot faces' tubes. SI; arrays are (banks, operating cases, points).

    Counts of supports or baffles may stand on a further, leading axis.
    """

    banks: Sequence[Bank]
    tubes: Tubes
    velocity: Array
    density: Array
    sound_speed: Array
    velocity_ratio: Array  # at the cold face over that at the hot one
    modulus: Array
    mass: Array  # per length of tube, with its fins and its water

    @cached_property
    def shedding_frequency(self) -> Values:
        return vibration.shedding_frequency(self.tubes.strouhal, self.velocity, self.tubes.blocked_width)

    def natural_frequency(self, supports: Any) -> Values:
        """Of the tube's first mode."""
        tubes, spans = self.tubes, supports + 1
        constant, span = vibration.first_mode_constant(spans), tubes.length / spans
        return vibration.tube_frequency(
            constant, span, tubes.outside_diameter, tubes.bore, self.modulus, self.mass
        )

    def separation(self, supports: Any, lowest: Values) -> Array:
        """The gap from the shedding of any row to the tube's first modes, as a share of that shedding."""
        shedding = self.shedding_frequency
        slowest, fastest = (shedding * pick(self.velocity_ratio, 1.0) for pick in (np.minimum, np.maximum))
        highest = lowest * (vibration.CLAMPED / vibration.first_mode_constant(supports + 1))
        gap: Array = np.maximum(np.maximum(lowest / fastest - 1, 1 - highest / slowest), 0.0)
        return gap

    def critical_velocity(self, frequency: Values) -> Values:
        """For fluid-elastic instability."""
        return vibration.connors_velocity(frequency, self.mass, self.density)

    def acoustic_frequency(self, baffles: Any) -> Values:
        """That of the widest lane, since a baffle stands between two tubes."""
        tubes = np.ceil(self.tubes.per_row / (baffles + 1))
        return vibration.acoustic_frequency(self.sound_speed, tubes * self.tubes.pitch)


@cached_by_identity
def _tubes(bank: Bank, spec: BankSpec) -> Tubes:
    tube = bank.geometry
    return Tubes(
        length=tube.tube_length,
        outside_diameter=tube.tube_od,
        bore=tube.tube_id,
        bore_area=tube.bore_area,
        metal=tube_mass_per_length(tube, bank.tube_material) + fin_mass_per_length(tube, bank.fin_material),
        blocked_width=tube.blocked_width,
        free_area=tube.free_area,
        per_row=bank.tubes_per_row,
        pitch=bank.transverse_pitch,
        strouhal=spec.strouhal_number or vibration.strouhal_number(tube),
    )


def crossflow(
    cases: Sequence[Sequence[SectionResult[Any]]], gases: Sequence[FlueGas], specs: Sequence[BankSpec]
) -> Crossflow:
    """For each operating case, the results of some sections and the one gas that crosses them all.

    A gas whose analysis differs from point to point serves one section only.
    """
    banks = [each.bank for each in cases[0] if each.bank]

    def figures(section: SectionResult[Any], bank: Bank) -> list[Any]:
        transfer = section.transfer
        assert transfer is not None
        modulus = MATERIALS[bank.tube_material].modulus(transfer.max_midwall_temperature)
        # Steam weighs next to nothing, and an evaporator's tubes are taken to be full.
        fluid = transfer.inlet_density * (not section.superheats)
        return [
            section.gas_in,
            section.gas_out,
            transfer.gas_velocity,
            transfer.bank_gas_flow,
            modulus,
            fluid,
        ]

    by_case = np.array([list(map(figures, sections, banks)) for sections in cases])
    gas_in, gas_out, velocity, flow, modulus, fluid = by_case.swapaxes(0, 2)
    sound = np.empty(gas_in.shape)
    for case, gas in enumerate(gases):
        hot = gas_in[:, case].ravel()
        speed = vibration.speed_of_sound(
            gas.state(hot, 1e5).specific_heat, GAS_CONSTANT / gas.molar_mass, hot
        )
        sound[:, case] = np.asarray(speed).reshape(sound[:, case].shape)
    numbers = np.array(list(map(_tubes, banks, specs))).T
    tubes = Tubes(*numbers.reshape(numbers.shape + (1,) * (velocity.ndim - 1)))
    return Crossflow(
        banks=banks,
        tubes=tubes,
        velocity=velocity,
        density=flow / (tubes.free_area * velocity),
        sound_speed=sound,
        velocity_ratio=gas_out / gas_in,
        modulus=modulus,
        mass=tubes.metal + fluid * tubes.bore_area,
    )


def check_vibration(flow: Crossflow, specs: Sequence[BankSpec], margin: float) -> list[Vibration]:
    """Each bank with the supports and baffles that it is given, or else the fewest that serve every case."""
    banks, shedding, shape = flow.banks, np.asarray(flow.shedding_frequency), flow.tubes.length.shape
    most_supports = [max(int(bank.tube_length / SHORTEST_SPAN) - 1, 0) for bank in banks]
    most_baffles = [max(bank.tubes_per_row // FEWEST_TUBES_BETWEEN_BAFFLES - 1, 0) for bank in banks]
    given_supports, given_baffles = [spec.tube_supports for spec in specs], [spec.baffles for spec in specs]
    support_counts = _counts(most_supports, given_supports).reshape(-1, *shape)
    frequencies = flow.natural_frequency(support_counts)
    separations, criticals = flow.separation(support_counts, frequencies), flow.critical_velocity(frequencies)
    is_steady = (separations >= max(margin, 1e-9)) & (flow.velocity <= (1 - margin) * criticals)
    acoustics = np.asarray(flow.acoustic_frequency(_counts(most_baffles, given_baffles).reshape(-1, *shape)))
    supports_needed, baffles_needed = _fewest(is_steady), _fewest(acoustics >= (1 + margin) * shedding)
    supports = list(map(_fitted, given_supports, supports_needed, most_supports))
    baffles = list(map(_fitted, given_baffles, baffles_needed, most_baffles))

    frequency, separation, critical = _as_fitted(
        supports, given_supports, frequencies, separations, criticals
    )
    (acoustic,) = _as_fitted(baffles, given_baffles, acoustics)
    resonance = _in_worst_case(-separation, frequency, shedding, separation)
    whirling = _in_worst_case(flow.velocity / critical, flow.velocity, critical)
    noise = _in_worst_case(shedding / flow.sound_speed, acoustic, shedding)
    return [
        Vibration(
            strouhal_number=flow.tubes.strouhal.item(at),
            tube_supports=supports[at],
            tube_supports_needed=supports_needed[at],
            span=bank.tube_length / (supports[at] + 1),
            natural_frequency=resonance[0][at],
            shedding_frequency=resonance[1][at],
            tube_separation=resonance[2][at],
            gas_velocity=whirling[0][at],
            whirling_velocity=whirling[1][at],
            baffles=baffles[at],
            baffles_needed=baffles_needed[at],
            acoustic_frequency=noise[0][at],
            acoustic_shedding_frequency=noise[1][at],
        )
        for at, bank in enumerate(banks)
    ]


def _counts(most: Sequence[int], given: Sequence[int | None]) -> Indices:
    """(counts, banks): every count that may be chosen, and last the one that is given."""
    counts = np.minimum(np.arange(max(most) + 2)[:, None], most)
    counts[-1] = [each or 0 for each in given]
    return counts


def _fewest(enough: Mask) -> list[Any]:
    """Each bank's lowest count that is enough in every case; None, or in a batch NaN, if there is none."""
    serves = enough[:-1].all(axis=2)
    found, first = np.asarray(serves.any(axis=0)), serves.argmax(axis=0)
    if found.ndim > 1:
        return list(np.where(found, first, np.nan))
    return [count if has else None for has, count in zip(found.tolist(), first.tolist(), strict=True)]


def _fitted(given: int | None, needed: int | None, most: int) -> int:
    return next(number for number in (given, needed, most) if number is not None)


def _as_fitted(fitted: Sequence[int], given: Sequence[int | None], *by_count: Values) -> list[Array]:
    """Of values at the `_counts`, those at each bank's own."""
    rows = np.array([count if own is None else -1 for count, own in zip(fitted, given, strict=True)])
    return [np.asarray(each)[rows, np.arange(len(rows))] for each in by_count]


def _in_worst_case(severity: Array, *figures: Array) -> list[Any]:
    """Each figure by bank, in the case of the highest `severity`. They are numbers, or a batch's arrays."""
    if severity.shape[1] > 1:
        worst = severity.argmax(axis=1, keepdims=True)
        figures = tuple(np.take_along_axis(each, worst, 1) for each in figures)
    return [each[:, 0] if each.ndim > 2 else each[:, 0].tolist() for each in figures]
