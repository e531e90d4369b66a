"""An input file as TOML text, for a program that edits it."""

from contextlib import suppress
from pathlib import Path

from hrsgkit.confinement import require_inside
from hrsgkit.files import AnyPath
from hrsgkit.reading.document.text import read_text
from hrsgkit.reading.document.validate import read
from hrsgkit.reading.document.workbook import is_workbook, read_case_workbook
from sizing.case.bid import BidModel
from sizing.case.case import CaseModel
from sizing.case.study import StudyModel
from sizing.errors import InputError


def toml_text(path: AnyPath) -> str:
    """The text of a TOML file, or of the workbook that stands for one, whatever mistakes it holds.

    A cell that cannot be read is named in a comment. Raises InputError if the file cannot be read at all.
    """
    require_inside(path)
    if not is_workbook(file := Path(path)):
        return read_text(file)
    document = read_case_workbook(file)
    # Only a reading rewrites typed numbers so that they share one decimal mark with those of number cells.
    for model in (CaseModel, BidModel, StudyModel):
        with suppress(InputError):
            return read(document, model).document.text(document.folder)
    lost = (" ".join(f"{x.path}, row {x.line}: {x.cause()}".split()) for x in document.problems)
    return "".join(f"# Not read from the workbook: {each}\n" for each in lost) + document.text()
