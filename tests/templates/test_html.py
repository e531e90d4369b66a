"""The HTML renderer: that it says all that the blocks say, as text, and draws where the PDF does."""

import re
from xml.etree import ElementTree

import pytest

import hrsgkit
from sizing.case.case import LogoFile, Project
from templates.blocks import (
    Banner,
    Chapter,
    Column,
    Document,
    Finding,
    Findings,
    Group,
    Line,
    Paragraph,
    Row,
    SideBySide,
    Table,
)
from templates.graphics import Axis, Callout, Drawing, Label, LineChart, Polyline, Rectangle, Series
from templates.render.html import render_fragment, render_page
from templates.render.html.style import label_width
from templates.render.pdf.drawing import label_width as pdf_label_width
from templates.reports.plant import datasheet

MARKUP = """<b a='1'>"Öl" &amp; </style></title>]]>"""


def parsed(*blocks, project=None):
    return ElementTree.fromstring(render_fragment(Document("", "Report", project or Project(), "0", blocks)))


def words(element):
    return " ".join("".join(element.itertext()).split())


def rows(table):
    return [[words(cell) for cell in row] for row in table.iter("tr")]


def test_a_datasheet_has_every_cell_of_its_tables_in_its_row(failing):
    def tables(blocks):
        for block in blocks:
            yield from tables([*getattr(block, "blocks", ()), *getattr(block, "left", ())])
            yield from tables(getattr(block, "right", ()))
            if isinstance(block, Table):
                lines = (line.cells for line in block.lines if isinstance(line, Line))
                yield from ([getattr(cell, "text", cell) for cell in cells] for cells in lines)
            elif isinstance(block, SideBySide):
                yield from ([row.label, row.unit, *row.cells] for each in block.filled for row in each.rows)

    document = datasheet(failing, "us")
    expected = [[" ".join(cell.split()) for cell in row] for row in tables(document.blocks)]
    shown = rows(ElementTree.fromstring(render_fragment(document)))
    assert len(expected) > 250
    assert [row for row in expected if row not in shown] == []


def test_a_wide_table_is_split_and_each_part_has_its_labels():
    names = [f"case {n}" for n in range(9)]
    records = SideBySide(names, [Group("", [Row("Duty", "kW", tuple("012345678"))])])
    listing = Table([Column(name) for name in names[:5]], [Line(list("abcde"))], most_columns=3)
    assert [rows(table) for table in parsed(records, listing).iter("table")] == [
        [["", "Unit", *names[:5]], ["Duty", "kW", *"01234"]],
        [["", "Unit", *names[5:]], ["Duty", "kW", *"5678"]],
        [names[:3], [*"abc"]],
        [[names[0], *names[3:5]], [*"ade"]],
    ]


def test_chapters_nest_and_an_empty_one_is_left_out():
    inner = Chapter("Inner", [Paragraph("said")])
    report = parsed(Chapter("", [Chapter("Outer", [inner])]), Chapter("Empty", [Table([Column("a")], [])]))
    assert [(each[0].tag, each[0].text) for each in report.iter("section")] == [
        ("h2", "Outer"),
        ("h3", "Inner"),
    ]


def test_users_text_stays_text():
    axis = Axis.around(MARKUP, 0, 1)
    blocks = [
        Banner("fail", MARKUP, [Paragraph(MARKUP, MARKUP, path=MARKUP)]),
        Findings([Finding(MARKUP, MARKUP, path=MARKUP)]),
        Chapter(MARKUP, [Table([Column(MARKUP, unit=MARKUP)], [Line([MARKUP], path=MARKUP)])]),
        SideBySide([MARKUP], [Group(MARKUP, [Row(MARKUP, MARKUP, (MARKUP,))])]),
        LineChart(axis, axis, [], callouts=[Callout(0.5, 0.5, MARKUP)]),
    ]
    project = Project(name=MARKUP, checked_by=MARKUP)
    report = parsed(*blocks, project=project)
    assert "".join(report.itertext()).count(MARKUP) == 19
    assert [each.get("data-path") for each in report.findall(".//*[@data-path]")] == [MARKUP] * 3
    page = render_page(Document(MARKUP, "Report", project, "0", blocks)).decode()
    assert "<b " not in page
    assert page.count("</style>") == page.count("</title>") == 1


def test_names_stay_text_in_a_whole_datasheet(starter_case):
    values = starter_case("utp").to_dict() | {"title": f"{MARKUP}\x1b"}
    values["section"][0]["name"] = MARKUP
    report = ElementTree.fromstring(hrsgkit.balance(hrsgkit.Case.from_dict(values)).html())
    assert f"section.{MARKUP}" in [each.get("data-path") for each in report.iter("rect")]
    assert words(report.find("header/p")) == MARKUP
    assert report.find(".//b") is None


def test_a_drawing_is_turned_the_right_way_up():
    shapes = [Rectangle(10, 5, 20, 30, "gas"), Polyline([0, 0, 100, 50]), Label(8, 20, "up", upwards=True)]
    box, line, label = parsed(Drawing(100, 50, shapes)).find(".//svg")
    assert box.attrib == {"x": "10", "y": "15", "width": "20", "height": "30", "fill": "#c2491d"}
    assert line.get("points") == "0,50 100,0"
    assert label.get("transform") == "rotate(-90 8 30)"


def test_a_chart_is_also_told_in_words():
    across, up = Axis.around("Heat, kW", 0, 1), Axis.around("Temperature, °C", 0, 1)
    chart = LineChart(
        across, up, [Series([0, 1], [1, 0], "gas", "gas")], callouts=[Callout(1, 0, "Pinch 8 K")]
    )
    told = "Chart of Temperature, °C against Heat, kW. Lines: gas. Marked: Pinch 8 K."
    assert parsed(chart).find(".//svg[@role='img']").get("aria-label") == told


@pytest.mark.parametrize("strong", [False, True])
def test_labels_are_as_wide_as_on_paper(strong):
    text = "Δp 1,234.5 mbar, Überhitzer"
    assert label_width(text, strong) == pytest.approx(pdf_label_width(text, strong))


def test_the_title_block_has_what_is_given_and_the_logo():
    logo = LogoFile("logo.png")
    logo.png = b"picture"
    foot = parsed(project=Project(client="North Mill").model_copy(update={"logo": logo})).find("footer")
    assert [words(each) for each in foot.find(".//dl/div")] == ["Client", "North Mill"]
    assert foot.find(".//img").get("src") == "data:image/png;base64,cGljdHVyZQ=="


def test_the_overview_warns_above_its_pictures_and_explains_below(failing):
    report = ElementTree.fromstring(render_fragment(datasheet(failing, "si", "overview")))
    assert re.match("Failed: .*gas pressure drop", words(report[0]))
    assert [each.tag for each in report[1:4]] == ["dl", "figure", "figure"]
    assert ["FAIL", "Gas pressure drop"] in [row[:2] for row in rows(report[4])]


def test_the_style_sheet_touches_only_reports():
    rules = re.sub(r"/\*.*?\*/|@font-face {.*?}", "", hrsgkit.stylesheet())
    selectors = [each.strip() for each in re.findall(r"([^{}]+){", rules)]
    assert len(selectors) > 50
    for selector in selectors:
        assert selector.startswith((".hrsgkit-report", "@container", "@media"))
        assert "," not in re.sub(r"\(.*?\)", "", selector)


def test_a_section_leads_to_its_inputs_from_both_drawings(failing):
    report = ElementTree.fromstring(render_fragment(datasheet(failing, "si", "summary")))
    for name in ("Flow diagram", "Side elevation"):
        paths = {each.get("data-path") for each in report.find(f".//svg[@aria-label='{name}']")}
        assert paths >= {"section.superheater", "section.evaporator", "section.economizer", "circuit.steam"}
