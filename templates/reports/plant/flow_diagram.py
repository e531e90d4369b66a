"""The flow diagram of any plant: the boiler with its circuits, and under it any slipstream and water loop."""

from sizing.units import UnitSystem
from templates.graphics import Drawing, Hotspot, Shape, moved
from templates.report import Report
from templates.reports.plant.flow.boiler import BoilerDiagram
from templates.reports.plant.flow.loop import loop_diagram
from templates.reports.plant.flow.sketch import WIDTH
from templates.reports.plant.headline import gas_paths

# Scaled from this width to a page's, labels are still over 6 points high.
_WIDEST = 640.0


def flow_diagram(report: Report, units: UnitSystem) -> Drawing:
    """Each stream has its state beside it or, where that would not be legible, a number and a table."""
    whole, aside = gas_paths(report)
    width, height = WIDTH, 0.0
    shapes: list[Shape] = []
    hotspots: list[Hotspot] = []
    if aside:
        loop, height = loop_diagram(report, units)
        shapes, hotspots = loop.drawn(), loop.hotspots
    if whole:
        boiler = BoilerDiagram(report, units, numbered=False)
        if boiler.width > _WIDEST:
            boiler = BoilerDiagram(report, units, numbered=True)
        foot, top = boiler.draw()
        width = boiler.width
        shapes = [moved(each, (width - WIDTH) / 2, 0) for each in shapes]
        shapes += [moved(each, 0, height - foot) for each in boiler.sketch.drawn()]
        hotspots = [
            *(moved(each, 0, height - foot) for each in boiler.sketch.hotspots),
            *(moved(each, (width - WIDTH) / 2, 0) for each in hotspots),
        ]
        height += top - foot
    return Drawing(width, height, shapes, "Flow diagram", hotspots)
