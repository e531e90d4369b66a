"""A fit's parts put in order, for paper and for a terminal."""

from collections.abc import Iterator

from sizing.input_names import for_reader
from sizing.units import Phrase, UnitSystem
from templates.blocks import (
    Block,
    Chapter,
    Column,
    Document,
    Findings,
    Line,
    Note,
    OnePage,
    Paragraph,
    Table,
    Title,
)
from templates.fit_report import FitReport
from templates.formatting import shortened
from templates.reports.checks import default_line
from templates.reports.fit import answer, evidence


def fit_document(report: FitReport, units: UnitSystem) -> Document:
    def words(phrase: Phrase) -> str:
        return phrase.text(units)

    limits = answer.limits(report, words)

    def first_page(*factors: Block) -> list[Block]:
        return [
            Title(shortened(report.title or "Plant", 120), f"Fitted to {shortened(report.readings, 80)}"),
            answer.banner(report),
            answer.figures(report, units),
            *factors,
            Chapter("What the readings leave open", [Findings(limits)] if limits else []),
            *map(Note, answer.basis(report, words)),
        ]

    chart, table = answer.factor_chart(report), answer.factor_table(report)
    defaults = [Line(default_line(each, units)) for each in report.loss.defaults]
    taken = Table([Column("Not given in the case", 2), Column("Taken as", 3)], defaults)
    blocks = [
        OnePage([first_page(chart, table), first_page(table)]),
        *evidence.predictions_chapter(report, units),
        evidence.fouling_chapter(report, units),
        evidence.trend_chapter(report),
        evidence.set_aside_chapter(report, words),
        evidence.instruments_chapter(report, units),
        evidence.checks_chapter(report, words),
        Chapter("Notes on the input", [Paragraph(for_reader(note, units)) for note in report.notes]),
        Chapter("Defaults used for the loss", [taken] if defaults else []),
    ]
    kind = f"Fit to readings · {units.upper()} units"
    return Document(report.title, kind, report.project, report.version, blocks)


def fit_summary(report: FitReport, units: UnitSystem) -> list[Block]:
    """For a terminal."""

    def words(phrase: Phrase) -> str:
        return phrase.with_paths(units)

    return [
        Title(f"{report.title}: fit" if report.title else "Fit"),
        answer.figures(report, units),
        answer.factor_table(report),
        evidence.predictions(report, units),
        *([evidence.trend_table(report)] if evidence.has_trend(report) else []),
        evidence.closure(report, units),
        Paragraph(evidence.rows_in_words(report), "Rows."),
        answer.banner(report),
        Findings(answer.limits(report, words)),
        *map(Note, (*answer.basis(report, words), *report.notes)),
    ]


def fit_problems(report: FitReport, units: UnitSystem) -> Iterator[str]:
    """A fit's warnings, which must still be said when standard output holds a file."""
    for check in report.checks:
        if check.status == "warn":
            yield f"warning: {check.code}: {check.message.with_paths(units)}"
