"""The page: its size, running head and title block. Sizes are in points."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from threading import Lock
from typing import Any

from reportlab import platypus, rl_config
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Table

from sizing.case.case import LogoFile
from sizing.errors import GlyphWarning
from templates.blocks import Block, Document
from templates.formatting import printable, shortened
from templates.render.pdf.breaks import Paginator
from templates.render.pdf.flow import Frame
from templates.render.pdf.fonts import boxes_drawn
from templates.render.pdf.text import BOLD, REGULAR, paint, paragraph, style, total_height

_MARGIN = 38.0
_FOOT = 28.0
_PAGE_CELL = 62.0
_LOGO, _LOGO_PADDING = (96.0, 38.0), 6.0  # its greatest width and height, and the space beside it
_MOST_NAMED = 12
_SETTINGS_LOCK = Lock()


def render_pdf(document: Document) -> bytes:
    """The same document gives the same bytes. Warns of characters that the font lacks."""
    for blocks in (document.blocks, *document.briefer):
        pdf, pages, boxes = _typeset(document, blocks)
        if document.most_pages is None or pages <= document.most_pages:
            break
    if boxes:
        _warn_missing_glyphs(boxes)
    return pdf


def _typeset(document: Document, blocks: Sequence[Block]) -> tuple[bytes, int, str]:
    """The file, its number of pages, and the characters that it has no glyph for."""
    paper = A4 if document.project.paper == "a4" else LETTER
    width, top = paper[0] - 2 * _MARGIN, paper[1] - _MARGIN
    title_block = _title_block(document, width)
    bottom = _FOOT + total_height([title_block], width) + 8
    frame = Frame(width, top - 10 - bottom)

    def dress(canvas: Any, _: Any) -> None:
        canvas.saveState()
        canvas.setFillColor(paint("muted"))
        canvas.setFont(REGULAR, 7.5)
        canvas.drawString(_MARGIN, top + 8, printable(document.kind))
        canvas.drawRightString(_MARGIN + width, top + 8, f"hrsgkit {document.version}")
        canvas.setStrokeColor(paint("accent"))
        canvas.line(_MARGIN, top + 4, _MARGIN + width, top + 4)
        title_block.drawOn(canvas, _MARGIN, _FOOT)
        canvas.translate(_MARGIN + width - _PAGE_CELL + 4, _FOOT + 1)
        canvas.doForm(f"number{canvas.getPageNumber()}")
        canvas.restoreState()

    output = BytesIO()
    frames = [platypus.Frame(_MARGIN, bottom, width, frame.height, 0, 0, 0, 0)]
    template = Paginator(
        output,
        pagesize=paper,
        pageTemplates=[platypus.PageTemplate(frames=frames, onPage=dress)],
        title=printable(document.title or document.kind),
        subject=document.kind,
        author="",
        creator=f"hrsgkit {document.version}",
        invariant=True,
        initialFontName=REGULAR,
        lang="en",
    )
    with _binary_streams():
        template.build(frame.flow(blocks), canvasmaker=_CountingCanvas)
    return output.getvalue(), template.page, boxes_drawn(template.canv)


@contextmanager
def _binary_streams() -> Iterator[None]:
    """As ASCII they are a quarter larger, and slow to write. The setting is the whole process's."""
    with _SETTINGS_LOCK:
        before, rl_config.useA85 = rl_config.useA85, 0
        try:
            yield
        finally:
            rl_config.useA85 = before


def _warn_missing_glyphs(boxes: str) -> None:
    named = ", ".join(f"{letter} (U+{ord(letter):04X})" for letter in boxes[:_MOST_NAMED])
    more = f" and {len(boxes) - _MOST_NAMED} more" if len(boxes) > _MOST_NAMED else ""
    message = (
        f"No font on this system has a glyph for {named}{more}, so a box stands for each. "
        "Install a font that has them, such as one of the Noto family."
    )
    # Not `warn`, which would stay silent on a second PDF that lacks the same characters.
    warnings.warn_explicit(message, GlyphWarning, "hrsgkit", 0)


class _CountingCanvas(Canvas):  # type: ignore[misc]
    """Each page refers to a form for its number, which is filled in once the last page is known."""

    def save(self) -> None:
        pages = self.getPageNumber() - 1
        for page in range(1, pages + 1):
            self.beginForm(f"number{page}")
            self.setFont(BOLD, 8.5)
            self.setFillColor(paint("ink"))
            self.drawString(0, 4, f"Page {page} of {pages}")
            self.endForm()
        super().save()


def _title_block(document: Document, width: float) -> Table:
    """One row, or two where it is to be signed. The last cell is left for the page's number."""
    project = document.project
    title, name, client = ("Title", document.title), ("Project", project.name), ("Client", project.client)
    item, revision, date = ("Item", project.tag), ("Revision", project.revision), ("Date", project.date)
    number = "Document number", project.document_number
    prepared, checked = ("Prepared by", project.prepared_by), ("Checked by", project.checked_by)
    shares: Sequence[float]
    logo = _logo(project.logo.png) if isinstance(project.logo, LogoFile) else None
    if not (document.to_sign or logo or number[1] or prepared[1] or checked[1]):
        shares = 0.26, 0.21, 0.17, 0.16, 0.08, 0.12
        return _fields([title, name, client, item, revision, date], shares, width, _PAGE_CELL)
    beside = logo.drawWidth + 2 * _LOGO_PADDING if logo else 0.0
    upper = _fields([title, name, client, item], (0.34, 0.27, 0.23, 0.16), width - beside, 0)
    shares = 0.28, 0.1, 0.16, 0.23, 0.23
    lower = _fields([number, revision, date, prepared, checked], shares, width - beside, _PAGE_CELL)
    commands = [
        ("FONT", (0, 0), (-1, -1), REGULAR),
        ("BOX", (0, 0), (-1, -1), 0.7, paint("accent")),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        ("ALIGN", (0, 0), (-1, -1), "CENTER"),
        *((f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")),
    ]
    return Table([[logo or "", [upper, lower]]], [beside, width - beside], style=commands)


def _logo(png: bytes) -> platypus.Image:
    picture = platypus.Image(BytesIO(png), *_LOGO, kind="proportional", mask="auto")
    picture.wrap(*_LOGO)  # which sets its size
    return picture


def _fields(fields: Sequence[tuple[str, str]], shares: Sequence[float], width: float, spare: float) -> Table:
    """A row of labelled boxes, and a blank one `spare` wide."""
    label, value = style(6.5, colour="muted"), style(8, BOLD)
    cells = [
        [paragraph(name, label), paragraph(shortened(text, round(500 * share)) or "–", value)]
        for (name, text), share in zip(fields, shares, strict=True)
    ]
    widths = [share * (width - spare) for share in shares]
    commands = [
        ("FONT", (0, 0), (-1, -1), REGULAR),
        ("INNERGRID", (0, 0), (-1, -1), 0.4, paint("rule")),
        ("BOX", (0, 0), (-1, -1), 0.7, paint("accent")),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LEFTPADDING", (0, 0), (-1, -1), 4),
        ("RIGHTPADDING", (0, 0), (-1, -1), 3),
        ("TOPPADDING", (0, 0), (-1, -1), 2),
    ]
    return Table([[*cells, *[""] * bool(spare)]], [*widths, *[spare] * bool(spare)], style=commands)
