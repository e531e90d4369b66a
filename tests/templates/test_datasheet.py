import re
from dataclasses import replace
from io import BytesIO

import pytest
from pypdf import PdfReader

from sizing.units import Kind
from templates.blocks import Row
from templates.render.pdf.fonts import missing_glyphs
from templates.reports.checks import default_line, select
from templates.reports.plant import documents, owner_summary, sections
from templates.reports.plant.headline import headline
from tests.support import datasheet_pdf


def pages_of(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]


_RENDERED = {}


def pages(report, units="si"):
    # Keeping the report keeps its id its own.
    if (id(report), units) not in _RENDERED:
        _RENDERED[id(report), units] = report, pages_of(datasheet_pdf(report, units))
    return _RENDERED[id(report), units][1]


def whole(report, units="si"):
    return " ".join(pages(report, units))


def row(text, label, kind, units):
    """The three sections' figures, as a checker reads them off the page."""
    opening = re.escape(f"{label} {kind.unit(units).symbol}".strip())
    cells = re.search(opening + r" ([\d.,]+)" * 3, text).groups()
    return [float(cell.replace(",", "")) for cell in cells]


def test_page_one_answers_the_reader(failing):
    first = pages(failing)[0]
    figures = headline(failing, "si")
    assert {
        "Duty",
        "Steam",
        "Stack",
        "Heating surface",
        "Gas pressure drop",
        "Installed cost",
        "Simple payback",
    } <= {figure.label for figure in figures}
    assert all(figure.value in first for figure in figures)
    _, evaporator, economizer = failing.assessment.performance.sections
    assert f"Pinch {evaporator.pinch:.1f} K" in whole(failing)
    assert f"Approach {economizer.approach:.1f} K" in whole(failing)
    assert select(failing.assessment.checks, "fail")[0].message.text().split(". ")[0] in first


@pytest.mark.parametrize(("units", "per_duty_unit"), [("si", 1e3), ("us", 1e6)])
def test_a_checker_can_follow_the_printed_figures(failing, units, per_duty_unit):
    text = whole(failing, units)
    duties = row(text, "Duty, Q", Kind.POWER, units)
    us = row(text, "fouled, U", Kind.COEFFICIENT, units)
    areas = row(text, "outside area, A", Kind.AREA, units)
    factors = row(text, "factor, F", Kind.NUMBER, units)
    lmtds = row(text, "LMTD", Kind.TEMPERATURE_DIFFERENCE, units)
    labels = ("Gas film", "Gas-side fouling", "Fins", "Tube wall", "Tube-side fouling", "Tube-side film")
    resistances = [row(text, label, Kind.RESISTANCE, units) for label in labels]
    for place in range(3):
        # A figure of three places is rounded by up to 0.5 %, and there are three of them in the product.
        product = us[place] * areas[place] * factors[place] * lmtds[place]
        assert product == pytest.approx(duties[place] * per_duty_unit, rel=0.015)
        assert sum(each[place] for each in resistances) == pytest.approx(1 / us[place], rel=0.006)


def test_every_check_default_and_method_is_printed(failing):
    text = whole(failing).replace(" ", "")
    steps = (failing.assessment, failing.cost, failing.economics)
    wanted = [
        *(check.message.text() for check in failing.assessment.checks),
        *("".join(default_line(default, "si")) for step in steps for default in step.defaults),
        *(method.topic + method.source for step in steps for method in step.methods),
        *failing.cost.excluded,
        failing.cost.accuracy_class,
        "a screening check and not a code calculation",
    ]
    assert [each for each in wanted if each.replace(" ", "") not in text] == []


def test_us_units_leave_no_si_unit(failing):
    assert not re.search(r"°C|kg/s|\bm²|mbar\b|\bmm\b", whole(failing, "us").split("Cost estimate")[0])


def test_the_same_input_gives_the_same_bytes(failing):
    first = datasheet_pdf(failing)
    datasheet_pdf(replace(failing, title="Котёл"), "us")
    assert datasheet_pdf(failing) == first


@pytest.mark.parametrize(("paper", "size"), [("a4", (595, 842)), ("letter", (612, 792))])
def test_every_page_has_its_paper_and_title_block(solved, paper, size):
    pdf = datasheet_pdf(solved("balance", "utp", ("project.paper", paper), ("project.tag", "E-101")))
    assert {(round(p.mediabox.width), round(p.mediabox.height)) for p in PdfReader(BytesIO(pdf)).pages} == {
        size
    }
    texts = pages_of(pdf)
    assert all(f"Page {n} of {len(texts)}" in text and "E-101" in text for n, text in enumerate(texts, 1))


def test_a_balance_has_no_hardware_or_cost(solved):
    text = whole(solved("balance", "utp"))
    assert all(words in text for words in ("Ganapathy's K", "Exergy lost", "t/h", "% by mass"))
    assert not any(words in text for words in ("Side elevation", "Installed cost", "Fins", "None", "nan"))


def test_a_sized_design_stands_beside_its_targets(solved):
    assert "Target As rated" in whole(solved("size", "utp"))


def test_a_water_heater_has_no_steam_or_pinch(solved):
    first = pages(solved("size", "stack-heater"))[0]
    assert "Water" in first
    assert not any(word in first for word in ("Steam", "Pinch", "Approach"))


def test_never_is_said_plainly(failing):
    texts = pages(replace(failing, economics=replace(failing.economics, simple_payback_years=None, irr=None)))
    assert "Simple payback never" in texts[0]
    assert "never pays back" in " ".join(texts)


def test_without_economics_the_cost_stands_alone(failing):
    text = whole(replace(failing, economics=None))
    assert "Installed cost" in text and "Simple payback" not in text


@pytest.fixture
def real_drawings(monkeypatch, failing):
    """A crowded or renamed result no longer matches its case, which the drawings and "Condition" read."""
    monkeypatch.setattr(sections, "_condition", lambda *_: [Row("", "", ())] * 2)
    diagram, side = owner_summary.flow_diagram(failing, "si"), [*documents.elevation(failing, "si")]
    monkeypatch.setattr(owner_summary, "flow_diagram", lambda *_: diagram)
    for module in (documents, owner_summary):
        monkeypatch.setattr(module, "elevation", lambda *_: side)


@pytest.mark.usefixtures("real_drawings")
def test_twenty_sections_keep_their_diagram(crowded):
    texts = pages(crowded, "us")
    assert "Heat transferred, from the gas inlet" in " ".join(texts)
    assert " ".join(texts).count("Sum, 1/U") == 3


@pytest.mark.parametrize("text", ["<b>A & B</i>", '<img src="x.png"/>', "Łódź Котёл &amp; {0}"])
@pytest.mark.usefixtures("real_drawings")
def test_users_text_comes_out_as_typed(renamed, text):
    first, *rest = pages(renamed(text))
    assert f"{text} Predicted performance" in first
    assert f"Notes on the input {text}" in " ".join(rest)


@pytest.mark.usefixtures("real_drawings")
def test_a_very_long_name_still_prints(renamed):
    assert "Methods and sources" in whole(renamed("W" * 100 + " word" * 20))


@pytest.mark.parametrize("units", ["si", "us"])
def test_every_glyph_is_in_the_font(failing, units):
    # A character that the font lacks is written as code 0.
    assert "\x00" not in whole(failing, units)
    assert "\x00" in pages(replace(failing, title="锅"), units)[0]
    assert missing_glyphs("".join(kind.unit(units).symbol for kind in Kind)) == ""


def test_bare_tubes_are_not_credited_to_a_finned_method(solved):
    text = whole(solved("rate", "built", ("section.superheater.bank.fin_type", "none")))
    assert "Gas-side method bare tube ESCOA ESCOA" in text


def test_a_dry_drum_is_said_and_not_drawn(solved):
    texts = pages(solved("rate", "built", ("gas.temperature", "150 degC")))
    assert "the drum makes no steam" in texts[0]
    assert "No heat passes" in " ".join(texts)


def test_the_correction_factor_is_the_product_of_the_two_rows_above_it(failing):
    labels = ("Cross-flow factor, F1", "Variation of U and cp, F2", "Correction factor, F")
    crossflow, variation, product = (row(whole(failing), label, Kind.NUMBER, "si") for label in labels)
    assert max(crossflow) <= 1
    assert crossflow[1] == 1  # boiling is at one temperature, so its arrangement does not matter
    # Two figures near 1 rounded to three digits may each be 0.5 % out.
    assert [a * b for a, b in zip(crossflow, variation, strict=True)] == pytest.approx(product, rel=0.01)
