"""Gears as people have them: without a load, mounted a little off, or driven from the wheel."""

import math
import re

import pytest
from conftest import gears_case
from pytest import approx

import gearlib
from gearlib import GearError, rate
from gearlib.report.quantities import GLOSSARY

NO_LOAD = '[gears]\nteeth = [24, 48]\ndiametral_pitch = 32\nface_width = "0.25 in"\n'


def test_without_a_load_there_is_geometry_and_no_strength(cli, rated):
    bare, loaded = rated(NO_LOAD), rated(NO_LOAD + "[duty]\ntorque = 1\nspeed = 100")
    # (z + 2)/P
    assert bare["pinion"]["tip_diameter"] == approx(0.8125 * 25.4)
    assert bare["wheel"]["tip_diameter"] == approx(1.5625 * 25.4)
    assert bare.keys() == loaded.keys()
    for ours, theirs in (bare, loaded), (bare["wheel"], loaded["wheel"]):
        for name in ours.keys() & GLOSSARY.keys():
            geometric = GLOSSARY[name].part in ("mesh", "blanks", "inspection")
            assert ours[name] == (theirs[name] if geometric else None), name
    report = cli("rate", NO_LOAD).stdout
    assert "Strength was not rated" in report.splitlines()[0] and "Span over" in report
    assert not re.search(r"MPa|rpm|safety|\bnan\b|K_v|20MnCr5", report)


@pytest.mark.parametrize("suffix", ["dxf", "svg", "html", "toml"])
def test_every_export_works_without_a_load(cli, tmp_path, suffix):
    result = cli("export", NO_LOAD, tmp_path / f"out.{suffix}")
    assert result.exit_code == 0 and "not rated" in result.stderr
    assert not re.search(r"MPa|\bnan\b", (tmp_path / f"out.{suffix}").read_text("utf-8"))


def test_without_a_load_the_tooth_form_is_still_judged():
    rating = rate(gears_case((13, 40), 3, (0.75, -0.3), duty=None))
    assert not rating.passes and rating.verdict.startswith("Fails: tip thickness")
    assert any("thin tip" in warning for warning in rating.warnings)
    assert math.isnan(rating.flank_safety)
    with pytest.raises(GearError, match=r"duty: .*sizing needs"):
        gearlib.size(rating.case.replace(requirement={"center_distance": 80, "ratio": 3}))
