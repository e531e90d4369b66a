"""Fixtures that any test may use."""

import gc
import os
from functools import cache
from pathlib import Path

import pytest

# The command line's settings for speed. hrsgkit/__main__.py gives the reasons.
os.environ.setdefault("COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
GARBAGE_THRESHOLD = 20_000
gc.set_threshold(GARBAGE_THRESHOLD)
# The same PDFs and warnings whatever fonts the machine has.
os.environ["HRSGKIT_FONTS"] = ""

ROOT = Path(__file__).resolve().parent.parent


def pytest_collection_finish():
    gc.freeze()  # the modules and the tests live to the end


def pytest_runtest_setup():
    gc.set_threshold(GARBAGE_THRESHOLD)  # a batch on the command line lowers it


@pytest.fixture(scope="session")
def starter_folder():
    return ROOT / "templates" / "cases"


@pytest.fixture(scope="session")
def starter_case(starter_folder):
    """Loads a starter case by its kind."""
    import hrsgkit

    return lambda kind: hrsgkit.load(starter_folder / f"{kind}.toml")


@pytest.fixture(scope="session")
def sized_starter(starter_case):
    """Sizes a starter case by its kind, once for all tests."""
    import hrsgkit

    return cache(lambda kind: hrsgkit.size(starter_case(kind)))


@pytest.fixture(scope="session")
def sized_utp(sized_starter):
    return sized_starter("utp")


@pytest.fixture
def as_published(request):
    """Asserts that our value meets a published one, and records both for docs/write_validation.py.

    The tolerance is that of `pytest.approx`. Of several values, the one furthest out is recorded.
    """
    import numpy as np

    def compare(source, quantity, ours, published, **tolerance):
        ours, published = (np.ravel(each).astype(float).tolist() for each in (ours, published))
        assert ours == pytest.approx(published, **tolerance), f"{source}: {quantity}"
        allowed = [pytest.approx(each, **tolerance).tolerance for each in published]
        worst = np.argmax(np.round(np.abs(np.subtract(ours, published)) / allowed, 3))
        quantity += f"; worst of {len(ours)}" if len(ours) > 1 else ""
        row = source, quantity, published[worst], ours[worst], allowed[worst]
        request.node.user_properties.append(("published", row))

    return compare
