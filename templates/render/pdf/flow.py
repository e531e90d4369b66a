"""Blocks as reportlab's flowables, and the fitting of them to pages. Sizes are in points."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import assert_never

from reportlab import platypus
from reportlab.platypus import CondPageBreak, Flowable

from templates.blocks import (
    Banner,
    Block,
    Chapter,
    Figures,
    Findings,
    Note,
    OnePage,
    Pair,
    Paragraph,
    SideBySide,
    Table,
    Title,
    column_groups,
)
from templates.graphics import Graphic, LineChart
from templates.render.pdf import tables
from templates.render.pdf.breaks import ChapterStart
from templates.render.pdf.drawing import VectorGraphic
from templates.render.pdf.text import BOLD, INKS, NOTE, REGULAR, paragraph, style, total_height

_TITLE = style(19, BOLD, "accent", spaceAfter=2)
_SUBTITLE = style(9.5, colour="muted", spaceAfter=9)
_HEADING = style(11.5, BOLD, "accent", spaceBefore=13, spaceAfter=4)
_NEVER_BROKEN = 170.0  # the height of a chapter that is too short to split
_LEAST_CARRIED = 40  # of a table, to the next page
_MOST_OPENING_LINES = 4  # headings and paragraphs that wait for the table under them
_FILLING_CHART = 175.0, 400.0  # least and greatest height


@dataclass(frozen=True)
class Frame:
    """The room for content on a page, or in one half of a pair."""

    width: float
    height: float
    gap: float = 8.0  # above a table or a pair that follows other content

    def flow(self, blocks: Sequence[Block]) -> list[Flowable]:
        story: list[Flowable] = []
        for block in blocks:
            own = self._block(block)
            if isinstance(block, Table | SideBySide | Pair):
                for grid in own[0 if story else 1 :]:
                    grid.spaceBefore = self.gap
            story += own
        return story

    def _block(self, block: Block) -> list[Flowable]:
        if isinstance(block, Graphic):
            return [VectorGraphic(block, self.width)]
        match block:
            case Title(title, subtitle):
                return [paragraph(title, _TITLE), paragraph(subtitle, _SUBTITLE)]
            case Paragraph() | Findings():
                return _prose(block, 8.5, 4)
            case Note(text):
                return [paragraph(text, NOTE)]
            case Banner(status, title, remarks):
                content = [each for remark in remarks for each in _prose(remark, 8, 2)]
                return [tables.banner(status, title, content, self.width)]
            case Figures(figures):
                return [tables.tiles(figures, block.across, self.width)] if figures else []
            case Table():
                return tables.listings(block, self.width) if block.lines else []
            case SideBySide():
                return tables.side_by_side(block, self.width) if block.filled else []
            case Pair(left, right):
                half = Frame((self.width - tables.GUTTER) / 2, self.height, gap=6)
                return [tables.pair(half.flow(left), half.flow(right), self.width)]
            case Chapter():
                return self._chapter(block)
            case OnePage(versions):
                return self._one_page(versions)
            case _:
                assert_never(block)

    def _chapter(self, chapter: Chapter) -> list[Flowable]:
        opening = chapter.blocks[0] if chapter.part_title else None
        if not isinstance(opening, SideBySide) or len(parts := column_groups(len(opening.headings))) < 2:
            return self._headed(chapter.title, self.flow(chapter.blocks), chapter.keep_whole, chapter.floats)
        story = []
        for part, grid in zip(parts, tables.side_by_side(opening, self.width, tight=True), strict=True):
            rest = self.flow(chapter.blocks[1:]) if part == parts[-1] else []
            title = chapter.part_title.format(first=part.start + 1, last=part.stop)
            story += self._headed(title, [grid, *rest], 1.0)
        return story

    def _headed(
        self, title: str, content: list[Flowable], keep_whole: float, floats: bool = False
    ) -> list[Flowable]:
        """A heading is never left alone at a page's foot. A long chapter breaks, to leave no great gap."""
        if not content:
            return []
        content = [paragraph(title, _HEADING), *content] if title else content
        whole = total_height(content, self.width)
        least = min(self._opening(content) + 3, whole, self.height - 1)
        if whole <= _NEVER_BROKEN:
            least = whole
        wanted = whole if whole <= min(keep_whole, 1) * self.height else least
        return [ChapterStart(wanted, least, content, floats), *content]

    def _opening(self, content: Sequence[Flowable]) -> float:
        """The least room for the headings and words up to the first table or picture, and its start."""
        solid = [each for each in content if not isinstance(each, CondPageBreak)]
        words = list(takewhile(_is_words, solid))
        if len(words) > _MOST_OPENING_LINES or len(words) == len(solid):
            return total_height(words[:2], self.width)
        first, *rest = solid[len(words) :]
        above, whole = total_height(words, self.width), total_height([first], self.width)
        for room in range(100, int(whole) - _LEAST_CARRIED, 50):
            if first.split(self.width, room):
                return above + float(first.getSpaceBefore()) + room
        # A caption stays under its picture.
        return above + whole + total_height(filter(_is_words, rest[:1]), self.width)

    def _one_page(self, versions: Sequence[Sequence[Block]]) -> list[Flowable]:
        for blocks in versions:
            # A chart is costly to lay out, so a blank of its height stands in for it here.
            room = self.height - 1 - total_height(self.flow(_refilled(blocks, None)), self.width)
            if room >= 0:
                break
        return [CondPageBreak(self.height - 1), *self.flow(_refilled(blocks, room))]


def _is_words(flowable: Flowable) -> bool:
    return isinstance(flowable, platypus.Paragraph)


def _refilled(blocks: Sequence[Block], room: float | None) -> list[Block]:
    """A chart that fills the page grows by `room`, within bounds. With None it is emptied."""

    def refilled(block: Block) -> Block:
        if isinstance(block, Chapter):
            return replace(block, blocks=_refilled(block.blocks, room))
        if not (isinstance(block, LineChart) and block.fills_page):
            return block
        if room is None:
            return LineChart(block.across, block.up, (), height=block.height)
        lowest, highest = _FILLING_CHART
        return replace(block, height=min(max(block.height + room, lowest), highest))

    return [refilled(block) for block in blocks]


def _prose(block: Paragraph | Findings, size: float, space: float) -> list[Flowable]:
    if isinstance(block, Findings):
        look = style(size, spaceBefore=space)
        return [
            paragraph(text, look, f"{tag}:", None if tone in ("info", "muted") else INKS[tone])
            for tag, text, tone, _ in block.findings
        ]
    font, size = (BOLD, size + 1.5) if block.strong else (REGULAR, size)
    return [paragraph(block.text, style(size, font, INKS[block.tone], spaceBefore=space), block.lead)]
