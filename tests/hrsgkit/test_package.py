import subprocess
import sys

import pytest

import hrsgkit


def python(code, folder):
    return subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, text=True)


def test_the_public_names_are_these_and_no_others():
    names = [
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
    assert [name for name in dir(hrsgkit) if name != "__version__"] == names
    assert [getattr(hrsgkit, name).__name__ for name in names] == names
    assert not hasattr(hrsgkit, "model_of")


@pytest.mark.parametrize("name", ["templates", "costing", "sizing", "correlations"])
def test_a_users_file_that_hides_ours_is_named(name, tmp_path):
    (tmp_path / f"{name}.py").write_text("raise SystemExit('it was run')")
    last_line = python("import hrsgkit", tmp_path).stderr.splitlines()[-1]
    assert f"{name}.py hides hrsgkit's own package" in last_line


def test_a_folder_that_is_no_package_hides_nothing(tmp_path):
    (tmp_path / "templates").mkdir()
    assert python("import hrsgkit, templates.starters", tmp_path).returncode == 0


def test_help_imports_nothing_heavy(tmp_path):
    code = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules)); sys.argv[1:] = ['size', '--help']"
    )
    words = python(f"{code}; from hrsgkit.__main__ import main; main()", tmp_path).stdout.split()
    assert {"--strict", "typer"} <= set(words)
    assert not {"sizing", "numpy", "CoolProp", "pint", "scipy", "reportlab", "rich"} & set(words)
