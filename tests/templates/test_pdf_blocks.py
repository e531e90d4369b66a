import math
import re
from io import BytesIO
from itertools import combinations, pairwise

import pytest
from pypdf import PdfReader
from reportlab import rl_config, rl_settings

from sizing.case.case import Project
from templates.blocks import Chapter, Column, Document, Line, Note, OnePage, Paragraph, Table, column_groups
from templates.graphics import Axis, Callout, Label, LineChart, Polyline, Series
from templates.render.charts import LABEL_SIZE, lay_out, spread
from templates.render.pdf import render_pdf
from templates.render.pdf.drawing import label_width
from templates.render.pdf.fonts import missing_glyphs


def pages(*blocks):
    pdf = PdfReader(BytesIO(render_pdf(Document("", "", Project(), "0", blocks))))
    return [" ".join(page.extract_text().split()) for page in pdf.pages]


def test_streams_are_binary_and_reportlab_is_left_as_it_was():
    assert b"ASCII85" not in render_pdf(Document("", "", Project(), "0", (Paragraph("Steam"),)))
    assert rl_config.useA85 == rl_settings.useA85 == 1


def test_missing_glyphs_are_named():
    assert missing_glyphs("Łódź Котёл λέβης CO₂") == ""
    assert missing_glyphs("a 锅炉 锅") == "锅炉"


@pytest.mark.parametrize(("count", "sizes"), [(1, [1]), (7, [7]), (8, [4, 4]), (13, [7, 6]), (20, [7, 7, 6])])
def test_columns_split_into_even_groups(count, sizes):
    assert [len(range(count)[group]) for group in column_groups(count)] == sizes


def test_labels_move_only_when_crowded():
    assert spread([10, 49, 51, 99], [10] * 4, 0, 100) == [10, 45, 55, 95]
    places = spread([100] * 8, [10] * 8, 0, 100)
    assert all(b - a == pytest.approx(10) for a, b in pairwise(places))
    assert places[-1] == pytest.approx(95)


def test_an_axis_has_round_ticks_and_some_length():
    assert Axis.around("", 87, 503).ticks == list(range(50, 551, 50))
    assert Axis.around("", 0, 0).high > 0


def test_a_gap_in_the_data_is_a_gap_in_the_line():
    axis = Axis.around("", 0, 4)
    chart = LineChart(axis, axis, [Series([0, 1, 2, 3, 4], [0, 1, math.nan, 3, 4], "gas")])
    shapes = lay_out(chart, 300, label_width).shapes
    assert [len(each.points) for each in shapes if isinstance(each, Polyline) and each.colour == "gas"] == [
        4,
        4,
    ]


def test_callouts_of_one_corner_stay_apart_and_inside():
    axis, text = Axis.around("", 0, 1), "LP approach 10.0 K"
    chart = LineChart(axis, axis, [], callouts=[Callout(0.98, 0.05, text, below=True)] * 6, height=200)
    shapes = lay_out(chart, 400, label_width).shapes
    left, _, _, bottom, right, _ = next(
        x.points for x in shapes if isinstance(x, Polyline) and len(x.points) == 6
    )
    labels = [each for each in shapes if isinstance(each, Label) and each.text == text]
    boxes = [(x, y - 0.2 * LABEL_SIZE, x + label_width(text, True), y + LABEL_SIZE) for x, y, *_ in labels]
    assert len(boxes) == 6
    assert all(left <= box[0] and box[2] <= right and bottom <= box[1] for box in boxes)
    for a, b in combinations(boxes, 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]


def test_the_fullest_version_that_fits_opens_a_page():
    versions = [[Paragraph(f"line {n} of {lines}") for n in range(lines)] for lines in (90, 40, 1)]
    before, page = pages(Paragraph("before"), OnePage(versions))
    assert "line" not in before
    assert "line 0 of 40" in page and "line 39 of 40" in page


def test_a_wide_table_repeats_its_keys_in_each_part():
    columns = [Column("Case", key=True), *(Column(f"c{n}") for n in range(6)), Column("Checks", key=True)]
    (page,) = pages(Table(columns, [Line(["winter", *"012345", "pass"])], most_columns=5))
    assert re.findall("winter (.*?) pass", page) == ["0 1 2", "3 4 5"]


def test_a_chapter_is_not_shown_empty_nor_broken_when_short():
    filler, short = [Paragraph("filler")] * 46, [Paragraph("short")] * 8
    first, second = pages(Chapter("Nothing", [Table([Column("")], [])]), *filler, Chapter("Kept", short))
    assert "Nothing" not in first and "Kept" not in first
    assert "Kept" + " short" * 8 in second


def numbered(rows, word="row"):
    return Table([Column("Name")], [Line([f"{word} {place}"]) for place in range(rows)])


def test_a_note_never_opens_a_page_without_its_table():
    note = Note("Remark. " * 120)
    for rows in range(52, 64):
        last = pages(numbered(rows), note)[-1]
        assert f"row {rows - 1} Remark." in last


def test_the_last_chapter_leaves_no_tail_on_a_page_of_its_own():
    first, last = pages(numbered(36), Chapter("Sources", [numbered(28, "source")], keep_whole=0.7))
    assert "source" not in first
    assert "source 0" in last
