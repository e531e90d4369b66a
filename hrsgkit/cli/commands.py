"""Each command's arguments and help. The work is in `run` and `new`."""

from typing import Annotated

from typer import Argument, Option

from hrsgkit.cli import options
from hrsgkit.cli.streams import errors_reported, standard_output_muted, write_standard_output


def new(
    kind: Annotated[str | None, Argument(metavar="[KIND]", help="With none, list the kinds.")] = None,
    file: Annotated[
        str | None,
        Argument(metavar="[FILE]", help="KIND.toml unless given; .xlsx is a workbook; - is standard output."),
    ] = None,
) -> None:
    """Write a commented starter case, price book or shop rules, or list the kinds."""
    from hrsgkit.cli.new import list_starters, write_starter

    if kind is None:
        list_starters()
        return
    with errors_reported():
        write_starter(kind, file)


def balance(
    case_file: options.CaseFile,
    points: options.CasesTable = None,
    settings: options.Settings = None,
    csv: options.CsvFile = None,
    json: options.JsonFile = None,
    xlsx: options.XlsxFile = None,
    pdf: options.PdfFile = None,
    html: options.HtmlFile = None,
    document: options.DocumentOption = None,
    save: options.SaveFile = None,
    units: options.UnitsOption = options.Units.SI,
    strict: options.Strict = False,
    enquiry: options.EnquiryFile = None,
    blank_bid: options.BlankBidFile = None,
) -> None:
    """Find the heat balance from thermal targets, with no hardware."""
    from hrsgkit import api
    from hrsgkit.cli.run import run_case

    targets = {"csv": csv, "json": json, "xlsx": xlsx, "pdf": pdf, "html": html, "save": save}
    targets |= {"enquiry": enquiry, "blank-bid": blank_bid}
    run_case(api.balance, case_file, settings, targets, units.system, strict, points, document=document)


def size(
    case_file: options.CaseFile,
    points: options.CasesTable = None,
    settings: options.Settings = None,
    csv: options.CsvFile = None,
    json: options.JsonFile = None,
    xlsx: options.XlsxFile = None,
    pdf: options.PdfFile = None,
    html: options.HtmlFile = None,
    document: options.DocumentOption = None,
    save: options.SaveFile = None,
    units: options.UnitsOption = options.Units.SI,
    strict: options.Strict = False,
    enquiry: options.EnquiryFile = None,
    blank_bid: options.BlankBidFile = None,
) -> None:
    """Choose the hardware, then rate, check and cost it."""
    from hrsgkit import api
    from hrsgkit.cli.run import run_case

    targets = {"csv": csv, "json": json, "xlsx": xlsx, "pdf": pdf, "html": html, "save": save}
    targets |= {"enquiry": enquiry, "blank-bid": blank_bid}
    run_case(api.size, case_file, settings, targets, units.system, strict, points, document=document)


def rate(
    case_file: options.CaseFile,
    points: Annotated[
        str | None,
        Option(
            "--points", metavar="TABLE", help='A CSV or workbook of points, headed like "gas.flow [kg/s]".'
        ),
    ] = None,
    settings: options.Settings = None,
    csv: options.CsvFile = None,
    json: options.JsonFile = None,
    xlsx: options.XlsxFile = None,
    pdf: options.PdfFile = None,
    html: options.HtmlFile = None,
    document: options.DocumentOption = None,
    save: options.SaveFile = None,
    units: options.UnitsOption = options.Units.SI,
    strict: options.Strict = False,
) -> None:
    """Find what given hardware does, at any operating point or a table of them."""
    from hrsgkit.cli.run import run_rate

    targets = {"csv": csv, "json": json, "xlsx": xlsx, "pdf": pdf, "html": html, "save": save}
    run_rate(case_file, settings, targets, units.system, strict, points, document)


def optimize(
    case_file: options.CaseFile,
    points: options.CasesTable = None,
    settings: options.Settings = None,
    csv: options.CsvFile = None,
    json: options.JsonFile = None,
    xlsx: options.XlsxFile = None,
    pdf: options.PdfFile = None,
    html: options.HtmlFile = None,
    document: options.DocumentOption = None,
    save: options.SaveFile = None,
    units: options.UnitsOption = options.Units.SI,
    strict: options.Strict = False,
) -> None:
    """Find the design with the highest net present value."""
    from hrsgkit.cli.run import optimize_with_progress, run_case

    targets = {"csv": csv, "json": json, "xlsx": xlsx, "pdf": pdf, "html": html, "save": save}
    run_case(
        optimize_with_progress, case_file, settings, targets, units.system, strict, points, document=document
    )


def sweep(
    case_file: options.CaseFile,
    vary: Annotated[
        list[str],
        Option(
            "--vary",
            metavar="PATH=FROM:TO:COUNT",
            help='As "gas.flow=10 kg/s:30 kg/s:5" or "bank.layout=inline|staggered". Repeatable.',
        ),
    ],
    run: Annotated[
        options.Job, Option("--run", case_sensitive=False, help="The job at each point.")
    ] = options.Job.BALANCE,
    jobs: Annotated[
        int, Option("--jobs", min=1, max=61, metavar="N", help="Processes for --run size or optimize.")
    ] = 1,
    scheduler: Annotated[
        str | None,
        Option("--scheduler", metavar="ADDRESS", help="A Dask cluster in their place, as tcp://HOST:8786."),
    ] = None,
    settings: options.Settings = None,
    csv: options.CsvFile = None,
    json: options.JsonFile = None,
    xlsx: options.XlsxFile = None,
    pdf: Annotated[str | None, Option("--pdf", metavar="FILE", help="Write the charts.")] = None,
    html: options.HtmlFile = None,
    units: options.UnitsOption = options.Units.SI,
    strict: options.Strict = False,
) -> None:
    """Run a job over a range of one input, or a grid of several."""
    from hrsgkit.cli.run import run_sweep

    targets = {"csv": csv, "json": json, "xlsx": xlsx, "pdf": pdf, "html": html}
    run_sweep(run.value, case_file, vary, settings, targets, units.system, strict, jobs, scheduler)


def fit(
    case_file: options.CaseFile,
    readings: Annotated[
        str, Argument(metavar="READINGS", help="A CSV or workbook. `hrsgkit new fit` writes an example.")
    ],
    settings: options.Settings = None,
    csv: Annotated[
        str | None, Option("--csv", metavar="FILE", help="Write one row a factor; - is standard output.")
    ] = None,
    json: options.JsonFile = None,
    xlsx: options.XlsxFile = None,
    pdf: Annotated[str | None, Option("--pdf", metavar="FILE", help="Write the report.")] = None,
    html: options.HtmlFile = None,
    save: Annotated[
        str | None, Option("--save", metavar="FILE", help="Write the matched case, as TOML or .xlsx.")
    ] = None,
    units: options.UnitsOption = options.Units.SI,
    strict: options.Strict = False,
) -> None:
    """Find what has fouled: the factors that explain a plant's readings."""
    from hrsgkit.cli.run import run_fit

    targets = {"csv": csv, "json": json, "xlsx": xlsx, "pdf": pdf, "html": html, "save": save}
    run_fit(case_file, readings, settings, targets, units.system, strict)


def options_(
    cases: Annotated[
        list[str], Argument(metavar="CASE...", help="One case an option. `hrsgkit new options` writes some.")
    ],
    settings: options.Settings = None,
    csv: options.CsvFile = None,
    json: options.JsonFile = None,
    xlsx: options.XlsxFile = None,
    pdf: Annotated[str | None, Option("--pdf", metavar="FILE", help="Write the page, with a chart.")] = None,
    html: options.HtmlFile = None,
    units: options.UnitsOption = options.Units.SI,
    strict: Annotated[
        bool, Option("--strict", help="Exit with status 1 if an option fails a check or cannot be ranked.")
    ] = False,
) -> None:
    """Set your own schemes beside doing nothing: cost, saving, payback and NPV."""
    from hrsgkit.cli.run import run_options

    targets = {"csv": csv, "json": json, "xlsx": xlsx, "pdf": pdf, "html": html}
    run_options(cases, settings, targets, units.system, strict)


def compare(
    enquiry: Annotated[str, Argument(metavar="ENQUIRY", help="The case that vendors were asked to meet.")],
    bids: Annotated[list[str], Argument(metavar="BID...", help="Bid files. `hrsgkit new bids` writes some.")],
    points: options.CasesTable = None,
    settings: options.Settings = None,
    csv: options.CsvFile = None,
    json: options.JsonFile = None,
    pdf: Annotated[str | None, Option("--pdf", metavar="FILE", help="Write the tabulation.")] = None,
    html: options.HtmlFile = None,
    xlsx: Annotated[
        str | None, Option("--xlsx", metavar="FILE", help="Write the evaluation, as live formulas.")
    ] = None,
    units: options.UnitsOption = options.Units.SI,
    strict: Annotated[
        bool, Option("--strict", help="Exit with status 1 if a bid fails a check or cannot be ranked.")
    ] = False,
) -> None:
    """Rate vendors' bids on the enquiry's conditions, and rank them."""
    from hrsgkit.cli.run import run_compare

    targets = {"csv": csv, "json": json, "xlsx": xlsx, "pdf": pdf, "html": html}
    run_compare(enquiry, bids, settings, targets, units.system, strict, points)


def integrate(
    study: Annotated[str, Argument(metavar="STUDY", help="The study: streams, utilities and exhaust.")],
    settings: options.Settings = None,
    csv: options.CsvFile = None,
    json: options.JsonFile = None,
    xlsx: options.XlsxFile = None,
    pdf: Annotated[str | None, Option("--pdf", metavar="FILE", help="Write the report.")] = None,
    html: options.HtmlFile = None,
    save: Annotated[
        str | None, Option("--save", metavar="FILE", help="Write the HRSG case for the steam levels.")
    ] = None,
    units: options.UnitsOption = options.Units.SI,
    strict: options.Strict = False,
) -> None:
    """Find a process's pinch targets, and match a gas turbine to them."""
    from hrsgkit.cli.run import run_integrate

    targets = {"csv": csv, "json": json, "xlsx": xlsx, "pdf": pdf, "html": html, "save": save}
    run_integrate(study, settings, targets, units.system, strict)


def app(
    folder: Annotated[str, Argument(metavar="[FOLDER]", help="Where your cases are kept.")] = ".",
    port: Annotated[
        int | None,
        Option(
            "--port", min=0, max=65535, metavar="N", help="8471 unless given or in use; 0 takes a free one."
        ),
    ] = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open the workbench: every job, with forms and pictures, in your browser."""
    from hrsgkit.cli.workbench import run_workbench

    with errors_reported():
        run_workbench(folder, port, not no_browser)


def turbines(
    name: Annotated[
        list[str] | None,
        Argument(metavar="[WORD]...", help="Of a name, a kind or a fuel. With none, list all."),
    ] = None,
    units: options.UnitsOption = options.Units.SI,
) -> None:
    """List the library of turbines and engines that source.model can name."""
    from hrsgkit.cli.turbines import list_turbines

    with errors_reported():
        list_turbines(" ".join(name or ()), units.system)


def schema(
    kind: Annotated[
        options.FileKind, Argument(case_sensitive=False, help="The kind of file.")
    ] = options.FileKind.CASE,
) -> None:
    """Print the JSON Schema of a case, a bid or a study, so that an editor can complete it."""
    import json

    with standard_output_muted():
        from hrsgkit import schema as json_schema

    with errors_reported():
        # All ASCII, so that no shell's redirection can spoil it.
        write_standard_output(f"{json.dumps(json_schema(kind.value), indent=2)}\n".encode())


COMMANDS = (
    app,
    new,
    balance,
    size,
    rate,
    optimize,
    sweep,
    fit,
    options_,
    compare,
    integrate,
    turbines,
    schema,
)
