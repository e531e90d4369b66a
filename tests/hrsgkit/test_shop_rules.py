"""Shop rules as a user meets them: the file, its mistakes, the check and the modules."""

import re
from functools import cache
from itertools import pairwise

import pytest

import hrsgkit
from hrsgkit.case import case_model
from hrsgkit.cli.new import write_starter
from sizing.case.shop import BUILT_IN_FILE, Shop
from templates.starters import starters


@cache
def starter(kind):
    return hrsgkit.loads(starters()[kind].text)


def shop_of(values):
    return case_model(starter("built").replace(values)).shop


def warnings(result):
    checks = [each for each in result.to_dict()["checks"] if each["code"] == "shop_rule"]
    assert all(each["status"] == "warn" for each in checks)
    return [each["message"] for each in checks]


def casing(values):
    result = hrsgkit.rate(starter("built").replace(values)).to_dict()
    return result["mechanical"]["casings"][0], result


def test_the_written_file_gives_every_rule_its_built_in_value(tmp_path):
    write_starter("shop-rules", str(tmp_path / "ours.toml"))
    shop = shop_of({"shop.rules": tmp_path / "ours.toml"})
    assert shop.model_fields_set == set(Shop.model_fields)
    assert dict(shop) == dict(Shop(rules="ours.toml"))


def test_each_built_in_rule_says_whether_it_is_published():
    lines = BUILT_IN_FILE.read_text(encoding="utf-8").splitlines()
    for above, line in pairwise(lines):
        if re.match(r"\w+ = ", line):
            assert re.search("# (assumed|published)", line if "#" in line else above, re.IGNORECASE), line


def test_a_partial_file_lies_between_the_case_and_the_built_in_rules(tmp_path):
    (tmp_path / "ours.toml").write_text('max_tube_length = "30 ft"\nmax_module_width = "3 m"\n')
    case = starter("built").replace({"shop.rules": tmp_path / "ours.toml", "shop.max_module_width": "2 m"})
    shop = case_model(case).shop
    assert (shop.max_tube_length, shop.max_module_width, shop.tube_walls) == (9.144, 2, Shop().tube_walls)
    result = hrsgkit.rate(case).to_dict()
    assert "from ours.toml" in str(result["methods"])
    assert "but for max_module_width, max_tube_length" in str(result["defaults"])
    for name in ("saved.toml", "saved.xlsx"):
        case.save(tmp_path / name)
        assert hrsgkit.load(tmp_path / name) == case
    assert set(case.to_dict()["shop"]) == {"rules", "max_module_width"}


@pytest.mark.parametrize(
    "typed",
    [["2 in", "38.1 mm", "50.8 mm"], "1.5, 2 in", "38,1; 50,8 mm", "1 1/2 in,2 in", '["1.5 in", "2 in"]'],
)
def test_a_list_of_stock_as_people_type_it(typed):
    assert shop_of({"shop.tube_diameters": typed}).tube_diameters == (0.0381, 0.0508)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("tube_diameters = []", "must not be empty"),
        ("tube_diameters = [38.1]", "has no unit"),
        ('max_tube_lenght = "9 m"', 'Did you mean "max_tube_length"'),
        ('max_transverse_pitch = "70 mm"', "give your own min_transverse_pitch"),
        ('tube_walls = ["1 mm"]', "above the thickest of tube_walls"),
        ('tube_diameters = ["2 m"]', "do not fit the widest pitch"),
    ],
)
def test_a_bad_rule_is_refused_at_its_line(tmp_path, line, words):
    (tmp_path / "ours.toml").write_text(f"# Ours\n{line}\n")
    with pytest.raises(hrsgkit.InputError, match=rf"ours\.toml:2: .*{words}"):
        shop_of({"shop.rules": tmp_path / "ours.toml"})


def test_size_keeps_to_a_shops_own_rules():
    rules = {
        "shop.tube_diameters": "42.4 mm",
        "shop.tube_walls": "3.3, 4.4 mm",
        "shop.fin_heights": "14 mm",
        "shop.fin_thickness": "1.2 mm",
        "shop.min_transverse_pitch": "100 mm",
        "shop.fin_density_step": "1 fins/in",
        "shop.max_fin_density": "5 fins/in",
    }
    result = hrsgkit.size(starter("cogen").replace({"bank": None} | rules))
    banks = result.to_dict()["sections"]
    assert {round(each["tube_od_mm"], 3) for each in banks} == {42.4}
    assert {round(each["tube_wall_mm"], 3) for each in banks} <= {3.3, 4.4}
    finned = [each for each in banks if each["fin_type"] != "none"]
    assert {(round(each["fin_height_mm"]), round(each["fin_thickness_mm"], 3)) for each in finned} == {
        (14, 1.2)
    }
    assert max(each["fin_density_per_m"] for each in finned) == pytest.approx(5 / 0.0254)
    assert min(each["transverse_pitch_mm"] for each in banks) > 99.99
    assert warnings(result) == []


def test_a_pitch_that_differs_by_a_hair_is_another_pitch():
    sized = hrsgkit.size(starter("cogen"))
    last = sized.sections[-1]
    nudged = {f"section.{last.name}.bank.transverse_pitch": f"{last.transverse_pitch.m_as('mm') + 0.15} mm"}
    assert not any("transverse pitches" in each for each in warnings(sized))
    assert any("2 transverse pitches" in each for each in warnings(hrsgkit.size(sized.case.replace(nudged))))


def test_the_widest_row_pitch_limits_the_fins():
    rules = {
        "bank.layout": "inline",
        "shop.min_longitudinal_pitch": "60 mm",
        "shop.max_longitudinal_pitch": "68 mm",
    }
    result = hrsgkit.size(starter("cogen").replace({"bank": None, "bank.tube_od": "31.8 mm"} | rules))
    assert max(each["longitudinal_pitch_mm"] for each in result.to_dict()["sections"]) <= 68


def test_a_pinned_key_stands_and_the_rule_that_gave_way_is_named():
    result = hrsgkit.size(
        starter("cogen").replace({"bank.tube_od": "42 mm", "bank.transverse_pitch": "120 mm"})
    )
    sizes = {(each["tube_od_mm"], each["transverse_pitch_mm"]) for each in result.to_dict()["sections"]}
    assert [*sizes] == [pytest.approx((42, 120))]
    found = "\n".join(warnings(result))
    assert re.search(
        r"120 mm, and shop.max_transverse_pitch is 115 mm.*gave way to .*transverse_pitch", found
    )
    assert re.search(r"42 mm \(shop.tube_diameters\).*gave way to bank.tube_od", found)


def test_given_hardware_is_held_to_the_users_rules_and_not_to_our_stock():
    odd = starter("built").replace({"bank.fin_thickness": "1.1 mm"})
    assert warnings(hrsgkit.rate(odd)) == []
    (warning,) = warnings(hrsgkit.rate(odd.replace({"shop.fin_thickness": "1 mm"})))
    assert "fin_thickness 1.1 mm" in warning


def test_modules_hold_whole_tubes_and_all_the_rows():
    whole, result = casing({"shop.max_module_width": "20 m", "shop.max_module_depth": "20 m"})
    banks = result["sections"]
    assert (whole["modules_across"], whole["modules_along"]) == (1, 1)
    assert whole["heaviest_module_kg"] == pytest.approx(result["mechanical"]["weights"][0]["dry_kg"])

    # One tube too wide for two modules of equal width.
    tubes, pitch = banks[0]["tubes_per_row"], banks[0]["transverse_pitch_mm"] / 1000
    width = ((tubes + 1) // 2 - 0.5) * pitch
    split, _ = casing({"shop.max_module_width": f"{width:.4f} m", "shop.max_module_depth": "1 m"})
    assert split["modules_across"] == 3
    assert split["module_width_m"] == pytest.approx(-(-tubes // 3) * pitch)
    assert sum(each["rows"] for each in split["modules"]) == sum(each["rows"] for each in banks)
    assert max(each["depth_m"] for each in split["modules"]) <= 1


def test_modules_keep_to_a_weight_down_to_one_row():
    light, _ = casing({"shop.max_module_weight": "8 t"})
    assert light["heaviest_module_kg"] <= 8000 < casing({})[0]["heaviest_module_kg"]
    assert warnings(result := hrsgkit.rate(starter("built").replace({"shop.max_module_weight": "100 kg"})))
    assert {each["rows"] for each in result.to_dict()["mechanical"]["casings"][0]["modules"]} == {1}


def test_a_bank_whose_pitch_leaves_room_for_no_other_tube_keeps_its_own():
    pins = {
        "shop.max_water_diameters": 1,
        "section.evaporator.bank.tube_od": "50.8 mm",
        "section.economizer.bank.transverse_pitch": "50 mm",
        "section.economizer.bank.rows": 2,
    }
    economizer = hrsgkit.size(starter("cogen").replace(pins)).sections["economizer"]
    assert economizer.rows == 2 and economizer.tube_od < economizer.transverse_pitch
