import pytest

import hrsgkit


def test_new_lists_its_files_and_overwrites_none(tmp_path):
    files = hrsgkit.new("fit", tmp_path / "unit.toml")
    assert files == [tmp_path / "unit.toml", tmp_path / "unit.csv"]
    files[0].unlink()
    with pytest.raises(hrsgkit.InputError, match=r"unit\.csv: it exists"):
        hrsgkit.new("fit", tmp_path / "unit.toml")
    assert not files[0].exists()


def test_new_lists_the_kinds_for_what_is_none():
    with pytest.raises(hrsgkit.InputError, match="The kinds are"):
        hrsgkit.new(None)


def test_new_writes_the_starter_under_its_own_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (file,) = hrsgkit.new("cogen")
    assert (file.name, file.read_text("utf-8")) == ("cogen.toml", hrsgkit.starters()["cogen"].text)


def test_a_turbine_is_listed_in_the_units_of_its_keys():
    (listed,) = (each for each in hrsgkit.turbines() if each["name"] == "Solar Saturn 20")
    keys = ("power_kW", "heat_rate_kJ_kWh", "exhaust_flow_kg_s", "exhaust_temperature_C")
    assert [listed[key] for key in keys] == [1150, 15280, 6.48, 511]  # its row of the library's table


def test_a_starter_names_no_folder_of_this_machine(tmp_path):
    case, _ = hrsgkit.new("points", tmp_path / "ours.toml")
    assert "# Run: hrsgkit rate ours.toml --points ours.csv" in case.read_text("utf-8")
