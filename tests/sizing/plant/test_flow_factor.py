"""`gas.flow_factor` gives what that share of the flow gives, wherever the flow comes from."""

from pathlib import Path

import pytest

import hrsgkit
import templates

CASES = Path(templates.__file__).parent / "cases"


def test_it_multiplies_a_stated_flow_and_a_column_of_them():
    case = hrsgkit.load(CASES / "built.toml")
    scaled = hrsgkit.rate(case.replace({"gas.flow_factor": 0.9}), at={"gas.flow [kg/s]": [40, 50]})
    plain = hrsgkit.rate(case, at={"gas.flow [kg/s]": [36, 45]})
    assert scaled.summary.duty.magnitude == pytest.approx(plain.summary.duty.magnitude, rel=1e-6)
    assert any("0.9 times" in note for note in scaled.notes)


def test_it_multiplies_a_sources_exhaust_and_leaves_its_fuel():
    case = hrsgkit.load(CASES / "turbine.toml")
    whole, part = (hrsgkit.balance(case.replace({"gas.flow_factor": each})).to_dict() for each in (1, 0.9))
    assert part["gas"]["flow_kg_s"] == pytest.approx(0.9 * whole["gas"]["flow_kg_s"])
    assert part["summary"]["duty_kW"] == pytest.approx(0.9 * whole["summary"]["duty_kW"], rel=1e-4)
    assert part["source"] == whole["source"]


def test_a_study_refuses_it():
    with pytest.raises(hrsgkit.InputError, match=r"gas\.flow_factor"):
        hrsgkit.load_study(CASES / "process.toml").replace({"gas.flow_factor": 0.9})
