"""Size, rate, check and cost heat-recovery steam generators and stack heat exchangers.

    case = hrsgkit.load("utp.toml").replace({"gas.flow": "25 kg/s"})
    result = hrsgkit.size(case)
    result.sections["evaporator"].area.to("ft**2")

The names in `__all__` are the whole public API. Each is imported on first use, so that `--help` is quick.
"""

import sys as _sys
import typing as _typing
from importlib.util import find_spec as _find_spec
from pathlib import Path as _Path

from hrsgkit._version import __version__

__all__ = [
    "BatchResult",
    "Bid",
    "Case",
    "ComparisonResult",
    "FitResult",
    "GlyphWarning",
    "HrsgkitError",
    "InputError",
    "IntegrationResult",
    "NoSolutionError",
    "OptionsResult",
    "Problem",
    "Result",
    "Study",
    "__version__",
    "balance",
    "compare",
    "confined_to",
    "fit",
    "integrate",
    "load",
    "load_bid",
    "load_study",
    "loads",
    "loads_bid",
    "loads_study",
    "new",
    "optimize",
    "options",
    "paths",
    "preview",
    "rate",
    "schema",
    "size",
    "starters",
    "stylesheet",
    "sweep",
    "toml_text",
    "turbines",
]

_MODULES = {
    "BatchResult": "hrsgkit.batch_result",
    "Bid": "hrsgkit.bids",
    "Case": "hrsgkit.case",
    "ComparisonResult": "hrsgkit.bids",
    "FitResult": "hrsgkit.diagnosis",
    "GlyphWarning": "sizing.errors",
    "HrsgkitError": "sizing.errors",
    "InputError": "sizing.errors",
    "IntegrationResult": "hrsgkit.studies",
    "NoSolutionError": "sizing.errors",
    "OptionsResult": "hrsgkit.schemes",
    "Problem": "sizing.errors",
    "Result": "hrsgkit.result",
    "Study": "hrsgkit.studies",
    "balance": "hrsgkit.case_tables",
    "compare": "hrsgkit.bids",
    "confined_to": "hrsgkit.confinement",
    "fit": "hrsgkit.diagnosis",
    "integrate": "hrsgkit.studies",
    "load": "hrsgkit.case",
    "load_bid": "hrsgkit.bids",
    "load_study": "hrsgkit.studies",
    "loads": "hrsgkit.case",
    "loads_bid": "hrsgkit.bids",
    "loads_study": "hrsgkit.studies",
    "new": "hrsgkit.library",
    "optimize": "hrsgkit.case_tables",
    "options": "hrsgkit.schemes",
    "paths": "hrsgkit.catalogue",
    "preview": "hrsgkit.catalogue",
    "rate": "hrsgkit.batch",
    "schema": "hrsgkit.forms",
    "size": "hrsgkit.case_tables",
    "starters": "templates.starters",
    "stylesheet": "templates.render.html",
    "sweep": "hrsgkit.batch",
    "toml_text": "hrsgkit.input_text",
    "turbines": "hrsgkit.library",
}


def _check_not_shadowed(package: str) -> None:
    """The engine's packages have everyday names, which a user's own file can hide."""
    if package in _sys.modules:
        origin = getattr(_sys.modules[package], "__file__", None)
    else:
        spec = _find_spec(package)
        origin = spec.origin if spec and spec.has_location else None
    ours = _Path(__file__).resolve().parent.parent / package / "__init__.py"
    if origin and _Path(origin).resolve() != ours.resolve():
        theirs = origin.removesuffix("__init__.py")
        message = f"{theirs} hides hrsgkit's own package '{package}': rename or move it."
        raise ImportError(message, name=package)


for _package in ("templates", "costing", "sizing", "correlations"):
    _check_not_shadowed(_package)

if _typing.TYPE_CHECKING:
    from hrsgkit.batch import rate, sweep
    from hrsgkit.batch_result import BatchResult
    from hrsgkit.bids import Bid, ComparisonResult, compare, load_bid, loads_bid
    from hrsgkit.case import Case, load, loads
    from hrsgkit.case_tables import balance, optimize, size
    from hrsgkit.catalogue import paths, preview
    from hrsgkit.confinement import confined_to
    from hrsgkit.diagnosis import FitResult, fit
    from hrsgkit.forms import schema
    from hrsgkit.input_text import toml_text
    from hrsgkit.library import new, turbines
    from hrsgkit.result import Result
    from hrsgkit.schemes import OptionsResult, options
    from hrsgkit.studies import IntegrationResult, Study, integrate, load_study, loads_study
    from sizing.errors import GlyphWarning, HrsgkitError, InputError, NoSolutionError, Problem
    from templates.render.html import stylesheet
    from templates.starters import starters
else:

    def __getattr__(name):
        from importlib import import_module

        if name not in _MODULES:
            raise AttributeError(f"module 'hrsgkit' has no attribute {name!r}")
        globals()[name] = getattr(import_module(_MODULES[name]), name)
        return globals()[name]

    def __dir__():
        return list(__all__)
