"""Warnings where the plant does something that the rating leaves out."""

import pytest

from tests.support import CELSIUS, boiler, check_of, heater, rating, with_transfer


@pytest.mark.parametrize(("mach", "status"), [(0.3, "pass"), (0.31, "warn")])
def test_steam_warns_past_mach_0_3(mach, status):
    check = check_of(with_transfer(rating(boiler()), "superheater", fluid_mach=mach), "steam_mach")
    assert (check.section, check.status) == ("superheater", status)


def test_low_pressure_steam_in_few_streams_is_too_fast():
    # About 9 kg/s at 0.5 m³/kg through 15 bores of 15.8 cm² is 190 m/s; sound travels at about 600.
    assert check_of(rating(boiler({"circuit.steam.pressure": 5e5})), "steam_mach").status == "warn"
    assert check_of(rating(boiler()), "steam_mach").status == "pass"


@pytest.mark.parametrize(("wall", "status"), [(158.0, "pass"), (160.0, "warn")])
def test_the_wetted_wall_is_held_to_saturation(wall, status):
    solution = with_transfer(rating(heater()), "coil", max_wetted_temperature=wall + CELSIUS)
    check = check_of(solution, "subcooled_boiling")
    assert check.status == status
    assert check.limit == pytest.approx(
        158.83 + CELSIUS, abs=0.02
    )  # steam tables at 6 bar, to their rounding


def test_hot_gas_boils_water_at_the_wall_before_the_bulk():
    solution = rating(heater({"gas.temperature": 350 + CELSIUS, "bank.streams": 90}))
    assert check_of(solution, "economizer_steaming").status == "pass"
    assert check_of(solution, "subcooled_boiling").status == "warn"


def test_subcooled_boiling_is_not_checked_with_a_drum_or_once_the_bulk_boils():
    assert check_of(rating(boiler()), "subcooled_boiling") is None
    steaming = rating(heater({"gas.temperature": 450 + CELSIUS, "circuit.water.flow": 12.0}))
    assert check_of(steaming, "economizer_steaming").status == "fail"
    assert check_of(steaming, "subcooled_boiling") is None


@pytest.mark.parametrize(
    ("ratio", "quality", "status"), [(4.0, 0.25, "pass"), (2.5, 0.4, "warn"), (1.0, 1.0, "warn")]
)
def test_exit_quality_warns_of_dry_out(ratio, quality, status):
    check = check_of(rating(boiler({"circuit.steam.circulation_ratio": ratio})), "circulation")
    assert (check.section, check.value, check.status) == ("evaporator", pytest.approx(quality, 1e-12), status)
