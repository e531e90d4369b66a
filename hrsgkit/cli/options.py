"""The arguments and options that commands share."""

from enum import StrEnum
from typing import Annotated, Literal

from typer import Argument, Option


class Units(StrEnum):
    SI = "si"
    US = "us"

    @property
    def system(self) -> Literal["si", "us"]:
        return "si" if self is Units.SI else "us"


class Job(StrEnum):
    BALANCE = "balance"
    SIZE = "size"
    RATE = "rate"
    OPTIMIZE = "optimize"


class Document(StrEnum):
    FULL = "full"
    SUMMARY = "summary"
    TECHNICAL = "technical"


class FileKind(StrEnum):
    CASE = "case"
    BID = "bid"
    STUDY = "study"


CaseFile = Annotated[str, Argument(metavar="CASE", help="The case file. `hrsgkit new` writes one.")]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="PATH=VALUE", help='Change an input, as "gas.flow=25 kg/s". Repeatable.'),
]
JsonFile = Annotated[
    str | None, Option("--json", metavar="FILE", help="Write the whole result; - is standard output.")
]
CsvFile = Annotated[
    str | None, Option("--csv", metavar="FILE", help="Write one row a result; - is standard output.")
]
XlsxFile = Annotated[str | None, Option("--xlsx", metavar="FILE", help="Write the result as a workbook.")]
CasesTable = Annotated[
    str | None,
    Option("--points", metavar="TABLE", help="A CSV or workbook of operating cases, or of readings."),
]
PdfFile = Annotated[str | None, Option("--pdf", metavar="FILE", help="Write the datasheet.")]
HtmlFile = Annotated[
    str | None, Option("--html", metavar="FILE", help="Write what --pdf does, as one web page.")
]
DocumentOption = Annotated[
    Document | None,
    Option(
        "--document",
        case_sensitive=False,
        help="Which datasheet --pdf and --html write; full unless given. Technical shows no money.",
    ),
]
SaveFile = Annotated[
    str | None, Option("--save", metavar="FILE", help="Write the case with its hardware, as TOML or .xlsx.")
]
EnquiryFile = Annotated[
    str | None, Option("--enquiry", metavar="FILE", help="Write an enquiry sheet for vendors, as a PDF.")
]
BlankBidFile = Annotated[
    str | None,
    Option("--blank-bid", metavar="FILE", help="Write a bid for vendors to fill in, as TOML or .xlsx."),
]
UnitsOption = Annotated[
    Units,
    Option(
        "--units", case_sensitive=False, help="For the terminal, reports and workbooks; CSV and JSON are SI."
    ),
]
Strict = Annotated[bool, Option("--strict", help="Exit with status 1 if a check fails.")]
