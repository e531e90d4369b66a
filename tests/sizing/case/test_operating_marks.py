"""Each input says on its own field how far it may change as the plant runs."""

import pytest

from sizing.case.case import FOULING_KEYS, CaseModel
from sizing.case.table import Operating, operating_mark


@pytest.mark.parametrize(
    ("path", "mark"),
    [
        ("gas.flow", Operating.LOAD),
        ("gas.composition.O2", Operating.LOAD),
        ("gas.fuel.sulphur", Operating.POINT),
        ("gas.basis", Operating.CASE),
        ("loop.supply_temperature", Operating.LOAD),
        ("loop.pipe_length", Operating.FIXED),
        ("bank.rows", Operating.FIXED),
        ("section.hp.bank.rows", Operating.FIXED),
        ("section.hp.bank.gas_fouling", Operating.POINT),
        ("section.no. 1.bank.pinch", Operating.POINT),  # the section is named "no. 1.bank"
        ("circuit.hp.drum.length", Operating.FIXED),
        ("economics.life", Operating.FIXED),
        ("economics.steam.hp.heat_price", Operating.CASE),
        ("economics.steam.hp.as_power", Operating.FIXED),
        ("gas.colour", None),
    ],
)
def test_a_key_has_its_own_mark_or_its_tables(path, mark):
    assert operating_mark(CaseModel, path) is mark


def test_fouling_is_all_that_changes_in_a_bank():
    assert FOULING_KEYS == ("gas_fouling", "tube_fouling")
