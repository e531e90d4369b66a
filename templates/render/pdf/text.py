"""Colours and paragraphs.

reportlab reads a paragraph as markup, so every paragraph is made here, escaped.
"""

from collections.abc import Iterable
from functools import lru_cache
from html import escape
from typing import Any

from reportlab.lib.colors import Color
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.platypus import CondPageBreak, Flowable, Paragraph

from templates.blocks import Tone
from templates.formatting import printable, units_tied
from templates.graphics import Colour
from templates.render.palette import rgb
from templates.render.pdf.fonts import BOLD as BOLD
from templates.render.pdf.fonts import REGULAR as REGULAR

INKS: dict[Tone, Colour] = {
    "plain": "ink", "muted": "muted", "info": "accent", "pass": "pass", "warn": "warn", "fail": "fail"
}  # fmt: skip
WASHES: dict[Tone, Colour] = {"info": "wash", "pass": "pass wash", "warn": "warn wash", "fail": "fail wash"}


@lru_cache(256)
def paint(colour: Colour | float) -> Color:
    return Color(*rgb(colour))


def style(size: float, font: str = REGULAR, colour: Colour = "ink", **more: Any) -> ParagraphStyle:
    ink = paint(colour)
    return ParagraphStyle("", fontName=font, fontSize=size, leading=1.2 * size, textColor=ink, **more)


NOTE = style(7.5, colour="muted", spaceBefore=4)


class _Paragraph(Paragraph):  # type: ignore[misc]
    """Fitting a page asks for its height several times, and its lines are broken once."""

    def wrap(self, width: float, height: float) -> Any:
        if hasattr(self, "blPara") and self.width == width:
            return width, self.height
        return super().wrap(width, height)


def paragraph(
    text: str, look: ParagraphStyle, lead: str = "", lead_colour: Colour | None = None
) -> Paragraph:
    """Text exactly as typed, wrapped, after a `lead` in bold."""
    ink = f' color="{paint(lead_colour).hexval()}"' if lead_colour else ""
    opening = f'<font name="{BOLD}"{ink}>{escape(printable(lead))}</font> ' if lead else ""
    return _Paragraph(opening + units_tied(escape(printable(text))), look)


def text_width(text: str, size: float, font: str = REGULAR) -> float:
    return float(pdfmetrics.stringWidth(text, font, size))


def total_height(flowables: Iterable[Flowable], width: float) -> float:
    """The most that these take up, one under another."""
    solid = (each for each in flowables if not isinstance(each, CondPageBreak))
    return float(
        sum(each.wrap(width, 1e6)[1] + each.getSpaceBefore() + each.getSpaceAfter() for each in solid)
    )
