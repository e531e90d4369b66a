"""The flow diagram: that it says what the result says, and that all of it can be read."""

from functools import cache
from itertools import combinations, pairwise
from pathlib import Path

import pytest

import hrsgkit
import templates
from templates.graphics import Circle, Label, Polygon, Polyline, Rectangle, fitted, widest
from templates.render.charts import LABEL_SIZE
from templates.render.pdf.drawing import label_width
from templates.reports.plant.flow_diagram import flow_diagram
from tests.support import result_report

CASES = Path(templates.__file__).parent / "cases"
BUILT = {"built", "controls", "fired", "fit", "historian", "points"}
STARTERS = sorted({each.stem for each in CASES.glob("*.toml")} - {"process"})
A4_TEXT = 519.0  # points; Letter is wider


def added(case, behind, **section):
    names = [each["name"] for each in case["section"]]
    case["section"].insert(names.index(behind) + 1, section)


def named(case, name):
    return next(each for each in case["section"] if each["name"] == name)


def everything(case):
    """Three pressures with reheat, and every part that such a plant may have."""
    case["burner"] = {"heat_input": "20 MW"}
    case["bypass"] = {"share": "5 %"}
    case["deaerator"] = {"pressure": "1.2 bar", "makeup_temperature": "90 degC"}
    del case["circuit"][2]["inlet_temperature"]
    case["circuit"][0]["blowdown"] = "1 %"
    named(case, "preheater").update(bypass="5 %", recirculation=0.3)
    named(case, "HP superheater 2")["spray"] = "inlet"
    added(case, "HP evaporator", name="SCR", kind="catalyst", catalyst="scr")


def sixteen_banks(case):
    added(
        case, "HP superheater 2", name="HP 3", kind="superheater", circuit="HP", outlet_temperature="540 degC"
    )
    for name, behind, degrees in (("HP 4", "HP economizer 2", 260), ("HP 5", "HP economizer 1", 190)):
        added(case, behind, name=name, kind="economizer", circuit="HP", outlet_temperature=f"{degrees} degC")


def fullest(case):
    sixteen_banks(case)
    everything(case)
    added(case, "HP evaporator", name="CO", kind="catalyst", catalyst="co")


def preheated(case):
    """A circuit with no drum feeds the boiler, and the gas has a bypass."""
    del case["circuit"][0]["inlet_temperature"]
    case["circuit"][0]["feed_from"], case["bypass"] = "preheat", {"share": "10 %"}
    case["circuit"].append({"name": "preheat", "pressure": "5 bar", "inlet_temperature": "50 degC"})
    added(
        case,
        "economizer",
        name="preheater",
        kind="economizer",
        circuit="preheat",
        outlet_temperature="110 degC",
    )


def long_names(case):
    def longer(name):
        return f"WWW <b>Überhitzer</b> & the very long name of {name}"

    for circuit in case["circuit"]:
        for key in {"name", "feed_from"} & {*circuit}:
            circuit[key] = longer(circuit[key])
        for key in {"steam_from", "joined_by"} & {*circuit}:
            circuit[key] = [longer(each) for each in circuit[key]]
    for section in case["section"]:
        section.update({key: longer(section[key]) for key in {"name", "circuit"} & {*section}})


def superheater_behind(case):
    """The steam has to turn back."""
    superheater, evaporator, *rest = case["section"]
    superheater["outlet_temperature"], evaporator["pinch"] = "275 degC", "60 K"
    case["section"] = [evaporator, superheater, *rest]


VARIANTS = {
    "fullest": ("triple-pressure", fullest),
    "preheated": ("cogen", preheated),
    "sixteen banks": ("triple-pressure", sixteen_banks),
    "long names, dense": ("triple-pressure", long_names),
    "long names": ("cogen", long_names),
    "superheater behind": ("cogen", superheater_behind),
}


@cache
def report(name):
    starter, change = VARIANTS.get(name, (name, None))
    case = hrsgkit.load(CASES / f"{starter}.toml")
    if change:
        values = case.to_dict()
        change(values)
        case = hrsgkit.Case.from_dict(values)
    return result_report((hrsgkit.rate if starter in BUILT else hrsgkit.balance)(case))


def box(label):
    """Left, foot, right and top of its ink, by the font's own widths."""
    width = label_width(label.text, label.strong)
    start = -{"start": 0, "middle": 0.5, "end": 1}[label.anchor] * width
    under, over = 0.2 * LABEL_SIZE, 0.72 * LABEL_SIZE
    if label.upwards:
        return label.x - over, label.y + start, label.x + under, label.y + start + width
    return label.x + start, label.y - under, label.x + start + width, label.y + over


def overlap(one, other):
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]


def holds(shape, ink):
    return (
        isinstance(shape, Rectangle)
        and shape.x <= ink[0] <= ink[2] <= shape.x + shape.width
        and shape.y <= ink[1] <= ink[3] <= shape.y + shape.height
    )


def strokes(shape):
    """Boxes that cover a shape's lines."""
    if isinstance(shape, Circle):
        x, y, radius = shape[:3]
        return [(x - radius, y - radius, x + radius, y + radius)]
    if isinstance(shape, Rectangle):
        x, y, width, height = shape[:4]
        points = [(x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)]
    else:
        points = [*zip(shape.points[::2], shape.points[1::2], strict=True)]
        points += points[:1] * isinstance(shape, Polygon)
    half = shape.width / 2 if isinstance(shape, Polyline) else 0.3
    return [
        (min(a, c) - half, min(b, d) - half, max(a, c) + half, max(b, d) + half)
        for (a, b), (c, d) in pairwise(points)
    ]


def faults(drawing):
    inks = [(each.text, box(each)) for each in drawing.shapes if isinstance(each, Label)]
    found = [(a, b) for (a, one), (b, other) in combinations(inks, 2) if overlap(one, other)]
    lines = [(each, strokes(each)) for each in drawing.shapes if not isinstance(each, Label)]
    for text, ink in inks:
        if min(ink[:2]) < 0 or ink[2] > drawing.width or ink[3] > drawing.height:
            found.append((text, "the edge"))
        # What lies under the box that a label is written in does not show.
        cover = max((at for at, (shape, _) in enumerate(lines) if holds(shape, ink)), default=-1)
        found += [(text, shape) for shape, parts in lines[cover + 1 :] if any(overlap(ink, p) for p in parts)]
    return found


def texts(name, units="si"):
    return [each.text for each in flow_diagram(report(name), units).shapes if isinstance(each, Label)]


@pytest.mark.parametrize("name", [*STARTERS, *VARIANTS])
def test_every_label_is_clear_and_legible(name):
    for units in ("si", "us"):
        drawing = flow_diagram(report(name), units)
        assert faults(drawing) == []
        assert LABEL_SIZE * A4_TEXT / drawing.width >= 6
        if len(report(name).assessment.performance.circuits) == 1:
            assert drawing.height * A4_TEXT / drawing.width < 842 / 3


@pytest.mark.parametrize("starter", ["utp", "fuel-preheat"])
def test_the_labels_of_hardware_are_clear(solved, starter):
    assert faults(flow_diagram(solved("size", starter), "us")) == []


def test_a_label_on_a_pipe_or_on_another_would_be_found():
    drawing = flow_diagram(report("cogen"), "si")
    pipe = next(each for each in drawing.shapes if isinstance(each, Polyline))
    label = next(each for each in drawing.shapes if isinstance(each, Label))
    for extra in (Label(pipe.points[0], pipe.points[1] - 2, "x"), label):
        assert faults(type(drawing)(drawing.width, drawing.height, [*drawing.shapes, extra]))


def test_the_streams_have_the_cases_own_states():
    assert {"45.00 bar(a)", "400.0 °C", "105.0 °C", "50.00 kg/s", "530.0 °C"} <= {*texts("fired")}
    assert {"652.7 psia", "752.0 °F", "Spray", "Blowdown", "Duct burner"} <= {*texts("fired", "us")}
    assert {"Deaerator", "1.400 bar(a)", "109.3 °C", "To deaerator", "Makeup"} <= {*texts("deaerator")}
    assert {"Bypass", "Recirculation"} <= {*texts("controls")}
    assert {"SCR", "CO catalyst"} <= {*texts("scr")}


def test_the_stream_table_balances():
    drawn = texts("triple-pressure")
    cells = drawn[drawn.index("Temperature, °C") + 1 :]
    table = [[float(each) for each in cells[at + 1 : at + 4]] for at in range(0, 4 * 19, 4)]

    def flow(pressure, temperature):
        return next(each[0] for each in table if each[1:] == [pressure, temperature])

    hp, ip, lp = flow(130, 565), flow(30, 310), flow(4.5, 240)
    assert flow(28, 355) == hp
    assert flow(28, 560) == pytest.approx(hp + ip, abs=0.02)
    assert flow(4.5, 60) == pytest.approx(hp + ip + lp + 1, abs=0.03)  # 1 kg/s is extracted


def test_the_room_left_for_a_label_is_never_too_little():
    for letter in map(chr, [*range(32, 127), *range(0xC0, 0x100), *range(0x410, 0x450)]):
        assert label_width(letter, True) <= widest([letter]), letter


def test_a_long_name_keeps_its_end():
    name = fitted("a high-pressure superheater of many words 2", 60)
    assert widest([name]) <= 60
    assert (name[:3], "…" in name, name[-2:]) == ("a h", True, " 2")


@pytest.mark.parametrize("name", [*STARTERS, *VARIANTS])
def test_each_part_leads_to_its_own_inputs(name):
    case, drawing = report(name).assessment.case, flow_diagram(report(name), "si")
    spots = {spot: (spot.x, spot.y, spot.x + spot.width, spot.y + spot.height) for spot in drawing.hotspots}
    paths = {spot.path for spot in spots}
    assert paths >= {f"section.{each.name}" for each in case.section if not each.in_slipstream}
    assert ("source" if case.source else "gas") in paths
    for table, _, entry in (path.partition(".") for path in paths):
        assert (
            entry in [each.name for each in getattr(case, table)]
            if entry
            else table in type(case).model_fields
        )
    assert [pair for pair in combinations(spots, 2) if overlap(*map(spots.get, pair))] == []
    labels = [each for each in drawing.shapes if isinstance(each, Label)]
    for spot, label in ((s, each) for s in spots for each in labels if s.path == f"section.{each.text}"):
        assert overlap(spots[spot], box(label))
