"""The explorer's logic, without a browser."""

import datetime
import io

import pytest
from conftest import ROOT, gears_case, paper_case
from PIL import Image
from pytest import approx

import gearlib
from gearlib.explorer.panels import along_path


@pytest.fixture
def explorer():
    return gearlib.explore()


def upload(explorer, content):
    file = {"name": "mine.toml", "type": "", "size": len(content), "content": memoryview(content)}
    explorer._upload.value = [file | {"last_modified": datetime.datetime.now(datetime.UTC)}]


def test_it_ranks_as_size_does(explorer):
    picture = bytes(explorer._picture.value)
    explorer._weights["root_safety"].value = 9
    designs = gearlib.size(explorer.rating.case, {"mass": 5, "loss_factor": 1, "root_safety": 9})
    assert explorer.rating.mass == designs.mass[0]
    assert bytes(explorer._picture.value) != picture
    assert Image.open(io.BytesIO(picture)).format == "PNG"
    explorer._choice.value = 2
    assert explorer.rating.mass == designs.mass[2]


def test_inputs_change_the_case(explorer):
    explorer._fields["requirement.center_distance"].value = "10 in"
    explorer._fields["duty.torque"].value = "100"
    explorer._material.value = "42CrMo4, through hardened"
    assert explorer.rating.center_distance == approx(254, abs=1e-4)
    assert explorer.rating.pinion.torque == 100 and explorer._fields["duty.power"].value == ""
    assert explorer.rating.case.material.steels[1].flank_strength == 767


@pytest.mark.parametrize(
    ("text", "words"),
    [("<b>x", "&lt;b&gt;x"), ("-1", "greater than zero"), ("", "missing"), ("900", "Nearest miss")],
)
def test_bad_input_shows_in_place_and_can_be_mended(explorer, text, words):
    mass = explorer.rating.mass
    explorer._fields["duty.power"].value = text
    explorer._weights["mass"].value = 6
    assert words in explorer._message.value and explorer.rating is None
    explorer._weights["mass"].value = 5
    explorer._fields["duty.power"].value = "15"
    assert explorer._message.value == "" and explorer.rating.mass == mass


def test_it_opens_on_a_design_without_a_warning(explorer):
    assert explorer.rating.warnings == [] and "scuffing" in explorer._summary.value


def test_from_a_nameplate_with_no_centre_distance(explorer):
    texts = {
        "requirement.center_distance": "",
        "requirement.output_speed": "2400",
        "requirement.helix_angle": "12; 18",
        "manufacture.quality": "Q11",
        "requirement.min_scuffing_safety": "3",
    }
    for key, text in texts.items():
        explorer._fields[key].value = text
    rating = explorer.rating
    assert explorer._fields["requirement.ratio"].value == ""
    assert rating.output_speed == approx(2400, rel=0.031) and rating.helix_angle in (12, 18)
    assert rating.case.manufacture.classes == (6, 6) and rating.scuffing_safety >= 3
    assert rating.mass == gearlib.size(rating.case, {"mass": 5, "loss_factor": 1}, top=1).mass[0]


def test_a_case_without_a_load_can_be_completed():
    explorer = gearlib.explore(gears_case(duty=None, requirement={"ratio": 3}))
    assert "[duty] is missing" in explorer._message.value
    explorer._fields["duty.power"].value, explorer._fields["duty.speed"].value = "2", "900"
    assert explorer.rating.passes


def test_all_weights_at_zero(explorer):
    explorer._weights["mass"].value = explorer._weights["loss_factor"].value = 0
    assert "at least one weight" in explorer._message.value
    explorer._weights["contact_ratio"].value = 1
    assert explorer.rating.passes


def test_loading_a_case_file(explorer):
    upload(explorer, b"[duty]\npowr = 1")
    assert "did you mean" in explorer._message.value and explorer.rating.passes
    upload(explorer, (ROOT / "data/cases/C2.toml").read_text(encoding="utf-8").encode("utf-16"))
    assert explorer.rating.case == paper_case("C2").replace(gears=None)
    assert explorer._fields["requirement.ratio"].value == "4" and explorer._message.value == ""


def test_a_case_without_a_requirement_can_be_completed():
    explorer = gearlib.explore(gears_case())
    assert "requirement.ratio" in explorer._message.value
    explorer._fields["requirement.center_distance"].value = "160"
    explorer._fields["requirement.ratio"].value = "3"
    assert explorer.rating.passes


def test_saving(explorer, tmp_path, rated):
    explorer._path.value = str(tmp_path / "stage 1.5")
    for button in explorer._save.values():
        button.click()
    assert {path.suffix for path in tmp_path.iterdir()} == {".toml", ".dxf", ".svg", ".html"}
    saved = tmp_path / "stage 1.5.toml"
    first = saved.read_text(encoding="utf-8")
    assert rated(first) == explorer.rating.to_dict()

    explorer._choice.value = 1
    explorer._save[".toml"].click()
    assert "again to replace" in explorer._saved.value and saved.read_text("utf-8") == first
    explorer._save[".toml"].click()
    assert rated(saved.read_bytes()) == explorer.rating.to_dict()
    explorer._path.value = str(tmp_path / "absent/x")
    explorer._save[".dxf"].click()
    assert "no folder" in explorer._saved.value


@pytest.mark.parametrize("way", [1, -1])
def test_curves_along_the_path_meet_the_rating(way):
    rating = gearlib.rate(gears_case((23, 82)[::way], 3, (0.3, 0.1)[::way]))
    path = along_path(rating, 4001)
    ends = path["sliding"][0, 0], path["sliding"][1, -1]
    assert ends == approx((rating.pinion.specific_sliding, rating.wheel.specific_sliding))
    assert path["stress"].max() == approx(rating.pinion.contact_stress, rel=1e-3)
    assert abs(path["points"][-1]) == approx(rating.pinion.tip_diameter / 2)
    assert abs(path["points"][0] - rating.center_distance) == approx(rating.wheel.tip_diameter / 2)
