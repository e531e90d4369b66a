"""Charts and drawings as SVG, each with what it shows in words."""

from collections.abc import Iterable, Sequence
from typing import assert_never

from sizing.units import figures
from templates.formatting import printable
from templates.graphics import (
    Circle,
    ColourMap,
    Drawing,
    Graphic,
    Hotspot,
    Label,
    LineChart,
    Polygon,
    Polyline,
    Rectangle,
    Shape,
    StackedBars,
    Tornado,
)
from templates.render.charts import LABEL_SIZE, lay_out
from templates.render.html.markup import tag, text
from templates.render.html.style import code, label_width

_PIXELS = 1.7  # to a point, where there is room; in less, the picture shrinks


def svg(graphic: Graphic, width: float) -> str:
    """`width` is in points, as on paper."""
    picture = lay_out(graphic, width, label_width)
    sheet = _Sheet(picture.height)
    return tag(
        "svg",
        [*map(sheet.shape, picture.shapes), *map(sheet.hotspot, picture.hotspots)],
        viewBox=f"0 0 {_short(picture.width)} {_short(picture.height)}",
        width=round(_PIXELS * picture.width),
        height=round(_PIXELS * picture.height),
        font_size=LABEL_SIZE,
        # A drawing's labels are worth reading out. A chart's are mostly ticks.
        role="group" if isinstance(graphic, Drawing) else "img",
        aria_label=printable(_in_words(graphic)),
    )


def _short(length: float) -> str:
    return f"{length:.2f}".rstrip("0").rstrip(".")


class _Sheet:
    """A picture's heights count upwards, and SVG's downwards."""

    def __init__(self, height: float) -> None:
        self.height = height

    def shape(self, shape: Shape) -> str:
        if isinstance(shape, Label):
            return self._label(shape)
        if isinstance(shape, Polyline):
            return tag(
                "polyline",
                points=self._points(shape.points),
                stroke=code(shape.colour),
                stroke_width=_short(shape.width),
                stroke_dasharray="1 1.5" * shape.dotted,
                stroke_linecap="round" * shape.round_ends,
                fill="none",
            )
        paint = {"fill": code(shape.fill)}
        if shape.edge is not None:
            paint |= {"stroke": code(shape.edge), "stroke_width": _short(shape.edge_width)}
        if isinstance(shape, Polygon):
            return tag("polygon", points=self._points(shape.points), **paint)
        if isinstance(shape, Circle):
            return tag("circle", cx=_short(shape.x), cy=self._y(shape.y), r=_short(shape.radius), **paint)
        return tag("rect", **self._box(shape), rx=_short(shape.radius) if shape.radius else None, **paint)

    def hotspot(self, spot: Hotspot) -> str:
        name = tag("title", text(spot.name))
        return tag("rect", name, **self._box(spot), rx=2, fill="none", class_="hotspot", data_path=spot.path)

    def _y(self, up: float) -> str:
        return _short(self.height - up)

    def _points(self, points: Sequence[float]) -> str:
        return " ".join(f"{_short(x)},{self._y(y)}" for x, y in zip(points[::2], points[1::2], strict=True))

    def _box(self, box: Rectangle | Hotspot) -> dict[str, str]:
        """SVG allows no negative side."""
        return {
            "x": _short(min(box.x, box.x + box.width)),
            "y": self._y(max(box.y, box.y + box.height)),
            "width": _short(abs(box.width)),
            "height": _short(abs(box.height)),
        }

    def _label(self, label: Label) -> str:
        x, y = _short(label.x), self._y(label.y)
        return tag(
            "text",
            text(label.text),
            x=x,
            y=y,
            fill=code(label.colour),
            text_anchor=None if label.anchor == "start" else label.anchor,
            font_weight=600 if label.strong else None,
            transform=f"rotate(-90 {x} {y})" * label.upwards,
        )


def _in_words(graphic: Graphic) -> str:
    match graphic:
        case Drawing():
            return graphic.name
        case LineChart():
            lines = _listed("Lines", dict.fromkeys(each.name for each in graphic.series if each.name))
            marks = _listed("Marked", (each.text for each in graphic.callouts))
            return f"Chart of {graphic.up.title} against {graphic.across.title}.{lines}{marks}"
        case ColourMap():
            scale = f"on a scale from {figures(graphic.scale.low, 6)} to {figures(graphic.scale.high, 6)}"
            return (
                f"Map of {graphic.scale.title} over {graphic.across.title} and {graphic.up.title}, {scale}."
            )
        case StackedBars():
            sums = _listed(graphic.total_name, (f"{bar.name} {bar.total}" for bar in graphic.bars))
            return f"Bar chart of {graphic.axis_title}.{sums}"
        case Tornado():
            swings = (
                f"{bar.name} {figures(bar.at_low, 3)} at {bar.low}, {figures(bar.at_high, 3)} at {bar.high}"
                for bar in graphic.bars
            )
            return f"Tornado chart of {graphic.axis_title}.{_listed('Swings', swings)}"
        case _:
            assert_never(graphic)


def _listed(lead: str, entries: Iterable[str]) -> str:
    words = "; ".join(entries)
    return f" {lead}: {words}." if words else ""
