"""A stack with its slipstream, the water loop and the consumer, with each stream's state."""

from collections.abc import Sequence

from sizing.results.water_loop import ConsumerResult, LoopResult
from sizing.units import Kind, UnitSystem
from templates.formatting import exact, pipe_size
from templates.graphics import SERIES, Polygon, Polyline, Rectangle
from templates.report import Report
from templates.reports.plant.flow.sketch import LINE, WIDTH, Sketch
from templates.reports.plant.headline import CONSUMERS, gas_paths

_HEIGHT = 208.0
# Both exchangers are in counterflow, so the hot streams run along the foot and the cold along the top.
_HOT, _COLD = 62.0, 152.0
_STACK, _STACK_EXCHANGER, _CONSUMER = (6.0, 44.0), (136.0, 210.0), (364.0, 438.0)
_RADIUS = 8.0
_WATER, _HEATED = SERIES[:2]


def loop_diagram(report: Report, units: UnitSystem) -> tuple[Sketch, float]:
    """The sheet and its height."""
    performance, sketch = report.assessment.performance, Sketch(units)
    assert performance.loop and performance.consumer, "a slipstream has a loop and a consumer"
    _gas(sketch, report)
    name = gas_paths(report)[1][0].circuit
    pressure = next(each.pressure for each in performance.circuits if each.name == name)
    _loop(sketch, performance.loop, performance.consumer, pressure)
    _consumer(sketch, performance.consumer)
    return sketch, _HEIGHT


def _exchanger(
    sketch: Sketch, sides: tuple[float, float], name: Sequence[str], figures: Sequence[str], path: str
) -> None:
    left, right = sides
    foot, height, middle = _HOT - 12, _COLD - _HOT + 24, (left + right) / 2
    sketch.shapes.append(Rectangle(left, foot, right - left, height, "wash", "accent", radius=4))
    sketch.text(middle, _COLD - 4, name, "accent", strong=len(name))
    coil = [value for turn in range(9) for value in (middle - 20 + 5 * turn, _COLD - 26 - LINE * (turn % 2))]
    sketch.shapes.append(Polyline(coil, "accent", 1))
    sketch.text(middle, _COLD - 52, figures)
    sketch.hotspot((left, foot, right, foot + height), path, " ".join(name))


def _gas(sketch: Sketch, report: Report) -> None:
    performance = report.assessment.performance
    (boiler, aside), fan, figure = gas_paths(report), performance.fan, sketch.figure
    assert fan is not None
    first, last = aside[0], aside[-1]
    (left, right), inlet = _STACK, _STACK_EXCHANGER[0]
    axis, between = (left + right) / 2, (right + inlet) / 2
    sketch.ground.append(Rectangle(left, 34, right - left, 136, "wash", "muted", 0.6))
    sketch.arrow([axis, 2, axis, _HEIGHT - 6], "gas", 3)
    whole = figure(fan.stack_flow, Kind.MASS_FLOW)
    source = "From the HRSG" if boiler else "Stack gas"
    sketch.text(axis + 10, 23, [source, whole, sketch.degrees(first.gas_in)], "gas", "start")
    leaving = figure(performance.summary.stack_flow, Kind.MASS_FLOW)
    mixed = sketch.degrees(performance.summary.stack_temperature)
    sketch.text(axis + 10, _HEIGHT - 14, ["Stack, after mixing", leaving, mixed], "gas", "start")
    sketch.arrow([axis, _HOT, inlet, _HOT], "gas")
    share = figure(first.gas_flow / fan.stack_flow, Kind.FRACTION, "{} of the gas")
    slipstream = ["Slipstream", figure(first.gas_flow, Kind.MASS_FLOW), sketch.degrees(first.gas_in), share]
    sketch.above(between, _HOT, slipstream, "gas")
    sketch.arrow([inlet, _COLD, axis + 2, _COLD], "gas")
    sketch.pump(between - 14, _COLD, "gas", _RADIUS)
    sketch.above(inlet - 22, _COLD, [sketch.degrees(last.gas_out)], "gas")
    duty = ["Fan", figure(fan.head, Kind.GAS_PRESSURE_DROP), figure(fan.power, Kind.SHAFT_POWER)]
    sketch.text(between - 14, _COLD - 19, duty)
    area = sum(each.bank.area for each in aside if each.bank) or None
    figures = [figure(sum(each.duty for each in aside), Kind.POWER), figure(area, Kind.AREA)]
    _exchanger(sketch, _STACK_EXCHANGER, ["Stack", "exchanger"], figures, f"section.{first.name}")
    if not boiler:
        sketch.hotspot((left, 0, axis + 56, 33), "source" if performance.source else "gas", source)


def _loop(sketch: Sketch, loop: LoopResult[float], consumer: ConsumerResult[float], pressure: float) -> None:
    left, right, figure = _STACK_EXCHANGER[1], _CONSUMER[0], sketch.figure
    middle = (left + right) / 2
    sketch.arrow([left, _HOT, right, _HOT], _WATER)
    sketch.arrow([right, _COLD, left, _COLD], _WATER)
    for y, near, far in (
        (_HOT, loop.supply_temperature, consumer.water_in),
        (_COLD, loop.return_temperature, consumer.water_out),
    ):
        sketch.above(left + 22, y, [sketch.degrees(near)], _WATER)
        sketch.above(right - 22, y, [sketch.degrees(far)], _WATER)
    sketch.above(
        middle, _HOT, ["Supply", figure(loop.flow, Kind.MASS_FLOW), figure(pressure, Kind.PRESSURE)], _WATER
    )
    sketch.above(middle, _COLD + _RADIUS, ["Return"], _WATER)
    sketch.pump(middle, _COLD, _WATER, _RADIUS)
    pump = [
        "Pump",
        figure(loop.pump_head, Kind.FLUID_PRESSURE_DROP),
        figure(loop.pump_power, Kind.SHAFT_POWER),
    ]
    sketch.text(middle, _COLD - 19, pump)
    small = Kind.SMALL_LENGTH
    thickness = f"{exact(loop.insulation, small, sketch.units)} {small.unit(sketch.units).symbol}"
    pipes = [
        f"Pipes, {pipe_size(loop.pipe_dn, sketch.units)}",
        figure(loop.pipe_length, Kind.LENGTH, "{} supply and return"),
        f"{thickness} of insulation" if loop.insulation else "not insulated",
        figure(loop.heat_loss, Kind.POWER, "{} lost"),
    ]
    sketch.text(middle, _HOT - 14, pipes)
    sketch.hotspot((left + 2, _HOT - 46, right - 2, _COLD + 22), "loop", "Water loop")


def _consumer(sketch: Sketch, consumer: ConsumerResult[float]) -> None:
    left, figure, name = _CONSUMER[1], sketch.figure, CONSUMERS[consumer.kind].capitalize()
    middle = (left + WIDTH) / 2
    area = figure(consumer.exchanger.area if consumer.exchanger else None, Kind.AREA)
    _exchanger(sketch, _CONSUMER, [name, "heater"], [figure(consumer.duty, Kind.POWER), area], "consumer")
    sketch.arrow([WIDTH - 2, _COLD, left, _COLD], _HEATED)
    inlet = [figure(consumer.inlet_pressure, Kind.PRESSURE), sketch.degrees(consumer.inlet_temperature)]
    sketch.above(middle, _COLD, [f"{name} in", figure(consumer.flow, Kind.MASS_FLOW), *inlet], _HEATED)
    heated = sketch.degrees(consumer.heated_temperature)
    if consumer.kind == "water" or consumer.delivery_pressure >= consumer.inlet_pressure:
        sketch.arrow([left, _HOT, WIDTH - 2, _HOT], _HEATED)
        sketch.above(middle, _HOT, [f"{name} out", sketch.degrees(consumer.outlet_temperature)], _HEATED)
        return
    x, y = left + 26, _HOT - 18
    sketch.arrow([left, _HOT, x, _HOT, x, 2], _HEATED)
    sketch.above(left + 22, _HOT, [heated], _HEATED)
    valve = [x - 4, y + 6, x + 4, y + 6, x - 4, y - 6, x + 4, y - 6]
    sketch.shapes.append(Polygon(valve, "white", _HEATED, 1.2))
    sketch.text(x + 10, y - 2.5, ["Letdown"], anchor="start")
    delivered = [
        figure(consumer.delivery_pressure, Kind.PRESSURE),
        sketch.degrees(consumer.outlet_temperature),
    ]
    sketch.text(x + 10, 23, ["Delivered", *delivered], _HEATED, "start")
