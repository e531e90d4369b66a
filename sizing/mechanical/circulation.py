"""Downcomers and risers, for natural circulation through vertical tubes. Every constant here is assumed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import ceil, pi

import numpy as np

from correlations import tube_side
from correlations.arrays import Array, Indices, Values
from correlations.geometry import BankGeometry
from correlations.materials import MATERIALS
from correlations.two_phase import homogeneous_density, smith_void_fraction
from sizing.case.plant import DrumSpec
from sizing.mechanical.drum import CORROSION_ALLOWANCE, DrumLoad
from sizing.mechanical.headers import NOZZLE_SPACING, PIPE_DIAMETERS, PIPE_MILL_TOLERANCE
from sizing.mechanical.walls import MOST_WALL_SHARE, WallRule
from sizing.records import number_or_array, replace
from sizing.results.mechanical import Circulation, Drum, Pipes
from sizing.units import GRAVITY

MAX_RISER_MOMENTUM = 6000.0  # ρ·v², Pa
LARGEST_DOWNCOMER, LARGEST_RISER = 0.4064, 0.3238  # m; beyond these there are more pipes
# Velocity heads: entry, bends and exit, with a downcomer's feeders and a riser's separator.
DOWNCOMER_FITTINGS, RISER_FITTINGS = 3.0, 4.0
MIN_WALL = 5e-3  # m
# Shares of the highest velocities that are tried, until the head is enough.
_SLOWER = (1.0, 0.8, 0.65, 0.5, 0.4)
# The ratios between which the natural one is interpolated, and the middles of equal lengths of a tube.
_RATIOS = np.geomspace(1.0, 1000.0, 121)
_ALONG = (np.arange(40) + 0.5) / 40
_MOST_AT_ONCE = 20_000  # void fractions; larger arrays would leave the processor's cache
_FIRST_STRIDE, _SECANT_STEPS = 20, 8  # of a batch's search among those ratios

# The mass flow and its density, in each operating case.
Flows = Sequence[tuple[Values, Values]]


@dataclass(frozen=True)
class CirculationLoop:
    """A drum in one operating case, with each of its evaporators and its share of the steam."""

    load: DrumLoad
    evaporators: Sequence[tuple[BankGeometry, Values]]
    drum: DrumSpec

    def head_and_losses(
        self, bank: BankGeometry, share: Values, ratios: Array, downcomers: Pipes, risers: Pipes
    ) -> tuple[Array, Array]:
        """Driving head and pressure losses round one evaporator, Pa. `ratios` is (ratios, points).

        Head = g·(ρl − ρv)·(mean void × tube length + riser void × drum height), with Smith's void fraction.
        Losses are those of the pipes, two-phase friction by Müller-Steinhagen and Heck, the tubes' ends, and
        acceleration. For vertical tubes, heated alike and evenly, at a ratio of 1 or more.
        """
        liquid, steam = self.load.densities
        water, vapour = self.load.phases
        flow, quality = ratios * self.load.steam_flow, 1 / ratios
        mixture = homogeneous_density(quality, liquid, steam)
        pipes = _pipe_loss(downcomers, DOWNCOMER_FITTINGS, flow, liquid, water.viscosity)
        pipes += _pipe_loss(risers, RISER_FITTINGS, flow, mixture, water.viscosity)
        count = max(_MOST_AT_ONCE // max(quality.size, 1), 1)
        lengths = (_ALONG[start : start + count] for start in range(0, len(_ALONG), count))
        voids = (smith_void_fraction(np.multiply.outer(each, quality), liquid, steam) for each in lengths)
        tube_void = sum(np.add.reduce(each) for each in voids) / len(_ALONG)
        riser_void = smith_void_fraction(quality, liquid, steam)
        flux = share * flow / (bank.tubes_per_row * bank.rows * bank.bore_area)
        gradient = tube_side.mean_two_phase_gradient(flux, quality, _ALONG, bank.tube_id, water, vapour)
        ends = flux**2 / 2 * (tube_side.ENTRY_LOSS / liquid + tube_side.EXIT_LOSS / mixture)
        acceleration = flux**2 * (1 / mixture - 1 / liquid)
        head = GRAVITY * (liquid - steam) * (tube_void * bank.tube_length + riser_void * self.drum.height)
        return head, pipes + gradient * bank.tube_length + ends + acceleration


def size_circulation(
    drum: Drum, loops: Sequence[CirculationLoop], ratio: float, max_downcomer_velocity: float, rule: WallRule
) -> Circulation:
    """The smallest pipes with which every loop reaches `ratio`. If none do, the velocity limits decide."""
    banks, height = [bank for bank, _ in loops[0].evaporators], loops[0].drum.height
    width, tube_length = max(float(b.width) for b in banks), max(float(b.tube_length) for b in banks)
    down, up = _flows(loops, ratio)
    down_area = max(float(flow / density) for flow, density in down) / max_downcomer_velocity
    up_area = max(float(flow / np.sqrt(MAX_RISER_MOMENTUM * density)) for flow, density in up)
    nozzles = ceil(width / NOZZLE_SPACING)
    too_weak = []
    for share in _SLOWER:
        down_run, up_run = height + tube_length + width / 2, height + width / 4
        downcomers = _pipes(down_area / share, 1, LARGEST_DOWNCOMER, down_run, down, drum, rule)
        risers = _pipes(up_area / share, nozzles, LARGEST_RISER, up_run, up, drum, rule)
        loop = rate_circulation(drum.name, loops, ratio, downcomers, risers)
        if loop.pumped or loop.natural_ratio is None or loop.natural_ratio >= ratio:
            return loop
        too_weak.append(loop)
    return too_weak[0]


def rate_circulation(
    name: str, loops: Sequence[CirculationLoop], ratio: float, downcomers: Pipes, risers: Pipes
) -> Circulation:
    """The lowest natural ratio that these pipes give, with that evaporator's head and losses at `ratio`."""
    found = np.array(
        [
            _natural_circulation(loop, bank, share, ratio, downcomers, risers)
            for loop in loops
            for bank, share in loop.evaporators
        ]
    )
    if len(found) > 1:
        weakest = np.lexsort(found.swapaxes(0, 1)[::-1], axis=0)[:1]  # NaN sorts last
        found = np.take_along_axis(found, weakest[:, None], 0)
    natural, driving_head, lost = map(number_or_array, found[0])
    down, up = _flows(loops, ratio)
    return Circulation(
        name=name,
        circulation_ratio=ratio,
        pumped=loops[0].drum.circulation == "pumped",
        downcomers=replace(downcomers, velocity=_velocity(down, downcomers.volume / downcomers.length)),
        risers=replace(risers, velocity=_velocity(up, risers.volume / risers.length)),
        natural_ratio=natural,
        driving_head=driving_head,
        losses=lost,
    )


def _flows(loops: Sequence[CirculationLoop], ratio: float) -> tuple[Flows, Flows]:
    """In the downcomers, and in the risers."""
    flows = [(ratio * loop.load.steam_flow, loop.load.densities) for loop in loops]
    return (
        [(flow, densities[0]) for flow, densities in flows],
        [(flow, homogeneous_density(1 / ratio, *densities)) for flow, densities in flows],
    )


def _velocity(flows: Flows, area: float) -> float:
    velocity: float = number_or_array(
        np.array([flow / density for flow, density in flows]).max(axis=0) / area
    )
    return velocity


@np.errstate(all="ignore")  # an evaporator that makes no steam has no circulation
def _natural_circulation(
    loop: CirculationLoop, bank: BankGeometry, share: Values, ratio: float, downcomers: Pipes, risers: Pipes
) -> Array:
    """The ratio at which the losses use up the head, and both at `ratio`. NaN with no steam.

    The losses rise with the ratio and the head falls. If they never meet, the first or last ratio stands.
    """
    ratios, design = _ratios_with(ratio)
    has_steam = (loop.load.steam_flow > 0) & (share > 0)

    def at(nodes: Indices) -> Array:
        """ln(losses/head), which is nearly straight against ln(ratio). Then the head and the losses."""
        head, losses = loop.head_and_losses(bank, share, ratios[nodes], downcomers, risers)
        return np.array([np.log(losses / head), head, losses])

    if np.ndim(has_steam):
        nodes = np.full(np.shape(has_steam), design)
        excess, head, losses = at(nodes)
        driven, before, after = _last_driven(lambda each: at(each)[0], nodes, excess, len(ratios))
    else:  # one point tries them all at once
        excess, head, losses = at(np.arange(len(ratios)))
        driven = np.cumprod(excess <= 0).sum() - 1
        before, after = excess.take([driven, driven + 1], mode="clip")
        head, losses = head[design], losses[design]
    low, high = ratios.take([driven, driven + 1], mode="clip")
    natural = low * (high / low) ** np.where(after > before, before / (before - after), 0.0)
    return np.where(has_steam, [natural, head, losses], np.nan)


@lru_cache(maxsize=16)
def _ratios_with(ratio: float) -> tuple[Array, int]:
    """The ratios to try, and the place among them of the one that the circuit is designed for."""
    ratios = sorted({*_RATIOS.tolist(), ratio})
    return np.array(ratios), ratios.index(ratio)


def _last_driven(
    excess_at: Callable[[Indices], Array], nodes: Indices, excess: Array, count: int
) -> tuple[Indices, Array, Array]:
    """Each point's last node whose losses the head covers, or −1, and the excess there and at the next.

    `excess` is that at `nodes`, where the search starts. Secant steps narrow a bracket, and then bisection.
    """
    low, high = np.full(nodes.shape, -1), np.full(nodes.shape, count)
    before, after = np.full((2, *nodes.shape), np.nan)
    aim: Array = nodes + np.where(excess <= 0, 1.0, -1.0) * _FIRST_STRIDE
    for step in range(count):
        is_open = high - low > 1
        driven, stalled = is_open & (excess <= 0), is_open & ~(excess <= 0)
        low, before = np.where(driven, nodes, low), np.where(driven, excess, before)
        high, after = np.where(stalled, nodes, high), np.where(stalled, excess, after)
        high = np.where(np.isnan(excess) & is_open, low + 1, high)  # no steam
        if (high - low <= 1).all():
            break
        aim = np.where(np.isfinite(aim) & (step < _SECANT_STEPS), aim, (low + high) / 2)
        tried = np.clip(np.clip(np.rint(aim), low + 1, high - 1), 0, count - 1).astype(int)
        found = excess_at(tried)
        aim = tried - found * (tried - nodes) / (found - excess)
        nodes, excess = tried, found
    return low, before, after


def _pipe_loss(pipes: Pipes, fittings: float, flow: Array, density: Values, viscosity: Values) -> Array:
    """Darcy–Weisbach loss, Pa: Δp = (f·L/d + K)·G²/(2ρ), with f that of all the flow as water."""
    bore = pipes.outside_diameter - 2 * pipes.wall
    flux = flow / (pipes.count * pi / 4 * bore**2)
    friction = tube_side.darcy_friction(flux * bore / viscosity, tube_side.ROUGHNESS / bore)
    return np.asarray((friction * pipes.length / bore + fittings) * flux**2 / (2 * density))


def _pipes(
    area: float,
    fewest: int,
    largest: float,
    length: float,
    flows: Flows,
    drum: Drum,
    rule: WallRule,
) -> Pipes:
    """The fewest and then the smallest stock pipes with this flow area."""
    grade = MATERIALS[rule.pipe_grade]
    diameters = PIPE_DIAMETERS[largest + 1e-6 >= PIPE_DIAMETERS]
    needed = rule.shell_wall(
        drum.design_pressure, diameters, grade.allowable_stress(drum.design_temperature), 1
    )
    walls = np.clip(
        (needed + CORROSION_ALLOWANCE) / (1 - PIPE_MILL_TOLERANCE), MIN_WALL, MOST_WALL_SHARE * diameters
    )
    bores = pi / 4 * (diameters - 2 * walls) ** 2
    number = max(fewest, ceil(area / bores[-1]))
    size = np.searchsorted(bores[:-1], area / number)
    diameter, wall, section = float(diameters[size]), float(walls[size]), number * float(bores[size])
    return Pipes(
        count=number,
        outside_diameter=diameter,
        wall=wall,
        length=length,
        material=grade.name,
        velocity=_velocity(flows, section),
        weight=number * grade.density * pi * (diameter - wall) * wall * length,
        volume=section * length,
    )
