"""Blocks as elements, and the three wrappings of a report: bare, with its styles, and as a whole page."""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import assert_never

from sizing.case.case import LogoFile
from templates.blocks import (
    Banner,
    Block,
    Chapter,
    Document,
    Figure,
    Figures,
    Finding,
    Findings,
    Note,
    OnePage,
    Pair,
    Paragraph,
    SideBySide,
    Table,
    Title,
)
from templates.graphics import Graphic
from templates.render.html.markup import classes, prose, tag, text
from templates.render.html.style import styles_for
from templates.render.html.svg import svg
from templates.render.html.tables import listings, side_by_side

_WIDTH, _GUTTER = 520.0, 14.0  # points, as on paper, so that a chart is laid out as it is there
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; font-src data:; img-src data:"
_PAGE_STYLE = (
    "body { margin: 0; padding: 24px 16px; background: white; } @media print { body { padding: 0; } }"
)


def render_fragment(document: Document) -> str:
    """One element, for a page that has the style sheet and a first heading of its own."""
    return _report(document, _Frame())


def render_styled(document: Document) -> str:
    """A fragment that brings its own styles, as a notebook needs."""
    report = render_fragment(document)
    return tag("style", styles_for(report)) + report


def render_page(document: Document) -> bytes:
    """One file. The same document gives the same bytes."""
    report = _report(document, _Frame(title="h1"))
    head = [
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", name="generator", content=f"hrsgkit {document.version}"),
        tag("title", text(document.title or document.kind)),
        tag("link", rel="icon", href="data:,"),  # or a browser asks for one
        tag("style", f"\n{styles_for(report)}{_PAGE_STYLE}\n"),
    ]
    page = tag("html", [tag("head", "\n".join(head)), tag("body", tag("main", report))], lang="en")
    return f"<!doctype html>\n{page}\n".encode()


def _report(document: Document, frame: "_Frame") -> str:
    """One with no kind is a view on the screen, and has no title block."""
    parts = [frame.flow(document.blocks), _title_block(document) if document.kind else ""]
    return tag("article", parts, class_=classes("hrsgkit-report", not document.kind and "compact"))


@dataclass(frozen=True)
class _Frame:
    width: float = _WIDTH
    level: int = 2  # of the next chapter's heading
    title: str = "p"  # the element of the report's title

    def flow(self, blocks: Sequence[Block]) -> str:
        return "\n".join(filter(None, map(self._block, blocks)))

    def _block(self, block: Block) -> str:
        if isinstance(block, Graphic):
            return tag("figure", svg(block, self.width))
        match block:
            case Title(title, subtitle):
                below = tag("p", prose(subtitle), class_="subtitle") if subtitle else ""
                return tag("header", [tag(self.title, text(title), class_="title"), below])
            case Paragraph():
                lead = f"{tag('strong', prose(block.lead))} " if block.lead else ""
                look = classes(block.tone, block.strong and "verdict")
                return tag("p", lead + prose(block.text), class_=look, data_path=block.path)
            case Note(words):
                return tag("p", prose(words), class_="note")
            case Findings(findings):
                return tag("ul", map(_finding, findings), class_="findings") if findings else ""
            case Banner(status, title, remarks):
                verdict = tag("p", prose(title), class_=f"verdict {status}")
                return tag("div", [verdict, self.flow(remarks)], class_=f"banner {status}-wash")
            case Figures(figures):
                return (
                    tag("dl", map(_tile, figures), class_=f"tiles across-{block.across}") if figures else ""
                )
            case Table():
                return listings(block)
            case SideBySide():
                return side_by_side(block)
            case Pair(left, right):
                half = replace(self, width=(self.width - _GUTTER) / 2)
                sides = [half.flow(left), half.flow(right)]
                return tag("div", (tag("div", each) for each in sides), class_="pair") if any(sides) else ""
            case Chapter():
                return self._chapter(block)
            case OnePage(versions):
                return self.flow(versions[0])
            case _:
                assert_never(block)

    def _chapter(self, chapter: Chapter) -> str:
        if not chapter.title:
            return self.flow(chapter.blocks)
        content = replace(self, level=self.level + 1).flow(chapter.blocks)
        return content and tag("section", [tag(f"h{self.level}", prose(chapter.title)), content])


def _finding(finding: Finding) -> str:
    ink = classes(finding.tone not in ("info", "muted") and finding.tone)
    word = tag("strong", f"{text(finding.tag)}:", class_=ink)
    return tag("li", f"{word} {prose(finding.text)}", data_path=finding.path)


def _tile(figure: Figure) -> str:
    detail = tag("dd", prose(figure.detail), class_="detail") if figure.detail else ""
    return tag("div", [tag("dt", prose(figure.label)), tag("dd", text(figure.value), class_="value"), detail])


def _title_block(document: Document) -> str:
    """Only what is given, but for the places to sign."""
    project = document.project
    given = {
        "Project": project.name,
        "Client": project.client,
        "Item": project.tag,
        "Revision": project.revision,
        "Date": project.date,
    }
    signed = {
        "Document number": project.document_number,
        "Prepared by": project.prepared_by,
        "Checked by": project.checked_by,
    }
    fields = [
        tag("div", [tag("dt", name), tag("dd", text(value) or "–")])
        for name, value in (given | signed).items()
        if value or (document.to_sign and name in signed)
    ]
    if isinstance(project.logo, LogoFile):
        logo = tag("img", src=f"data:image/png;base64,{b64encode(project.logo.png).decode()}", alt="Logo")
    else:
        logo = ""
    block = tag("div", [logo, tag("dl", fields)], class_="title-block") if logo or fields else ""
    foot = (tag("span", text(each)) for each in (document.kind, f"hrsgkit {document.version}"))
    return tag("footer", [block, tag("p", " ".join(foot))])
