"""Reading a process study, and integrating it: the public side of `costing.cogeneration`."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from costing.cogeneration import job
from hrsgkit._version import __version__
from hrsgkit.confinement import OUTSIDE, is_outside
from hrsgkit.files import AnyPath, check_target, write_atomically
from hrsgkit.forms import input_file
from hrsgkit.outputs import Reported, require_units, write
from hrsgkit.reading.document.paths import apply_settings
from hrsgkit.reading.document.toml import read_toml, read_toml_text
from hrsgkit.reading.document.tree import InputDocument
from hrsgkit.reading.document.validate import Reading, raise_problems, read
from hrsgkit.reading.tables.streams import read_streams
from hrsgkit.result import Record
from sizing.case.case import CaseModel
from sizing.case.study import StudyModel
from sizing.errors import HrsgkitError, InputError, Problem, file_error
from sizing.pinch.results import Integration
from sizing.pinch.streams import StreamFault, stream_faults, utility_faults
from sizing.units import UnitSystem
from templates.fields import plain
from templates.input_files import hrsg_case_text
from templates.report import View


class Study:
    """A validated study, from `load_study`. It never changes: `replace` makes another."""

    __slots__ = ("_reading",)

    def __init__(self, reading: Reading[StudyModel]) -> None:
        self._reading = reading

    @property
    def title(self) -> str:
        return self._reading.model.title

    def replace(self, values: Mapping[str, object]) -> "Study":
        """This study with values set by dotted path, as `Case.replace` does. Its table is read again."""
        return _study(*apply_settings(self._reading.document, StudyModel, values, "replace()"))

    def __repr__(self) -> str:
        return f"<hrsgkit.Study {self.title!r}>"


class IntegrationResult(Record, Reported):
    """What `integrate` found. Its attributes are the keys of `to_dict()` without their unit."""

    __slots__ = ("_study",)
    _record: Integration
    _study: Study

    def __init__(self, integration: Integration, study: Study) -> None:
        super().__init__(integration)
        object.__setattr__(self, "_study", study)

    def to_dict(self) -> dict[str, Any]:
        """What ``--json`` prints: plain numbers, under keys that end in their unit."""
        return dict(plain(self._record))

    def to_pdf(self, path: AnyPath, units: UnitSystem = "si") -> None:
        """Write the report, in "si" or "us" units."""
        write(self._record, "pdf", path, study_files(self._study), units)

    def to_xlsx(self, path: AnyPath, units: UnitSystem = "si") -> None:
        """Write the whole result as a workbook, in "si" or "us" units."""
        write(self._record, "xlsx", path, study_files(self._study), units)

    def to_csv(self, path: AnyPath) -> None:
        """Write one row, in columns named by path."""
        write(self._record, "csv", path, study_files(self._study))

    def save_hrsg(self, path: AnyPath, units: UnitSystem = "si") -> None:
        """Write the case of the HRSG that raises the steam levels, for `size`.

        Raises InputError with no level or no gas, and NoSolutionError if the gas cannot raise the steam.
        """
        require_units(units)
        check_target(path, study_files(self._study))
        write_atomically(path, hrsg_case_file(self, path, units))

    def _reported(self, view: View = "full") -> Integration:
        return self._record

    def _sources(self) -> list[AnyPath]:
        return study_files(self._study)

    def __reduce__(self) -> tuple[Any, ...]:
        return IntegrationResult, (self._record, self._study)

    def __repr__(self) -> str:
        return f"<Result of integrate {self._record.title!r}>"


def load_study(path: AnyPath) -> Study:
    """Read a study, and the stream table that it names. Raises InputError with its mistakes."""
    return load_study_with(path, {})


def loads_study(text: str, *, folder: AnyPath = ".") -> Study:
    """Read the TOML text of a study, as `loads` does a case's."""
    return _set_study(read_toml_text(text, Path(folder).absolute()), None, {})


def load_study_with(path: AnyPath, settings: Mapping[str, str]) -> Study:
    return _set_study(read_toml(Path(path)), path, settings)


def _set_study(document: InputDocument, path: AnyPath | None, settings: Mapping[str, str]) -> Study:
    if "section" in document.root.value and "process" not in document.root.value:
        message = "this is a case, not a study. Use hrsgkit size, or give a file with [process]."
        raise file_error(path, message)
    return _study(*apply_settings(document, StudyModel, settings, "--set"))


def integrate(study: Study) -> IntegrationResult:
    """Find a process's pinch targets, and match the study's exhaust to them.

    Raises InputError if the study lacks something, and NoSolutionError if physics allows no match.
    """
    if not isinstance(study, Study):
        raise TypeError(
            f"integrate takes a Study, not a {type(study).__name__}. Use hrsgkit.load_study(path)."
        )
    reading = study._reading
    try:
        return IntegrationResult(job.integrate(reading.model, __version__, reading.notes), study)
    except HrsgkitError as error:
        raise reading.locate(error) from None


def integration_record(result: IntegrationResult) -> Integration:
    return result._record


def hrsg_case_file(result: IntegrationResult, path: AnyPath, units: UnitSystem) -> bytes:
    try:
        return input_file(hrsg_case_text(result._record, units), CaseModel, path, units)
    except HrsgkitError as error:
        raise result._study._reading.locate(error) from None


def study_files(study: Study) -> list[AnyPath]:
    """The files that a study was read from, which no output may replace."""
    document, table = study._reading.document, study._reading.model.process.streams
    return [document.folder / name for name in (document.source and document.source.name, table) if name]


def _study(document: InputDocument, earlier: Iterable[Problem]) -> Study:
    reading = read(document, StudyModel, earlier)
    model, inline = reading.model, len(reading.model.stream)
    table, rows, notes = read_streams(_table_path(reading)) if model.process.streams else (None, [], [])
    streams = (*model.stream, *rows)
    if not streams:
        message = 'There are no streams. Name a table, as streams = "streams.csv", or add [[stream]] entries.'
        raise reading.locate(InputError(Problem("process.streams", message)))
    problems = [
        table.problem(fault.entry - inline, fault.key, fault.message)
        if table and fault.entry >= inline
        else _entry_problem(reading, "stream", fault)
        for fault in sorted(stream_faults(streams), key=lambda fault: fault.entry)
    ]
    problems += [
        _entry_problem(reading, "utility", fault) for fault in utility_faults(model.utility, streams)
    ]
    raise_problems(problems)
    whole = model.model_copy(update={"stream": streams})
    return Study(replace(reading, model=whole, notes=(*reading.notes, *notes)))


def _table_path(reading: Reading[StudyModel]) -> Path:
    typed, source = reading.model.process.streams or "", reading.document.source
    path = reading.document.folder / typed
    if is_outside(path):
        raise reading.locate(InputError(Problem("process.streams", OUTSIDE)))
    if not typed.isprintable() or not os.path.isfile(path):  # noqa: PTH113, as a bad name must not raise
        message = f"There is no file {os.fspath(path)!r}. Name the table from the study's own folder."
        raise reading.locate(InputError(Problem("process.streams", message)))
    # As the user would name it, unless they have since left that folder.
    short = source.parent / typed if source else path
    return short if short.resolve() == path.resolve() else path


def _entry_problem(reading: Reading[StudyModel], table: str, fault: StreamFault) -> Problem:
    """By position, since segments share their name."""
    node = reading.document.root.value[table].value[fault.entry]
    name = getattr(reading.model, table)[fault.entry].name
    return Problem(f"{table}.{name}.{fault.key}", fault.message, node.value.get(fault.key, node).place)
