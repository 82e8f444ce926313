"""The exhaustive search against brute force."""

import math
import re

import numpy as np
import pytest
from conftest import fit_to_design, paper_case
from pytest import approx

import gearlib
from gearlib import GearPair, InfeasibleError, pareto, rate, size
from gearlib.rating import pair_in
from gearlib.search.combinations import combinations
from gearlib.search.line import minimise

COSTS = {
    "mass": lambda r: r.mass,
    "loss_factor": lambda r: r.loss_factor,
    "contact_ratio": lambda r: -r.contact_ratio,
    "flank_safety": lambda r: -r.flank_safety,
    "root_safety": lambda r: -r.root_safety,
    "power_loss": lambda r: r.power_loss,
    "F2": lambda r: np.sqrt(
        (r.mass / 50) ** 2 + (1 + r.flank_safety) ** -2 + (1 + r.root_safety) ** -2
    ),
    "F3": lambda r: np.hypot(r.mass / 50, r.loss_factor),
    "F4": lambda r: np.sqrt(
        COSTS["F2"](r) ** 2
        + r.loss_factor**2
        + r.sliding_difference**2
        + (1 + r.contact_ratio) ** -2
    ),
}


def plain_combinations(case):
    wanted, alpha = case.requirement, math.radians(case.rack.pressure_angle)
    (low1, high1), (low2, high2) = wanted.pinion_shift_range, wanted.wheel_shift_range
    for a in wanted.center_distance:
        for m in wanted.module_choices:
            for total in range(10, math.ceil(2 * a / m / math.cos(alpha))):
                working = math.acos(total * m / 2 * math.cos(alpha) / a)
                gain = math.tan(working) - working - math.tan(alpha) + alpha
                x_sum = gain * total / (2 * math.tan(alpha))
                low, high = max(low1, x_sum - high2), min(high1, x_sum - low2)
                if (
                    low > high
                    or not wanted.shift_sum_range[0] <= x_sum <= wanted.shift_sum_range[1]
                ):
                    continue
                for z1 in range(5, total // 2 + 1):
                    hunting = math.gcd(z1, total) == 1 or not wanted.hunting_teeth
                    if hunting and abs((total - z1) / z1 - wanted.ratio) <= wanted.ratio_band:
                        yield z1, total - z1, m, x_sum, low, high


def grid(case, shifts=41, widths=25):
    z1, z2, m, x_sum, low, high = np.reshape([*plain_combinations(case)], (-1, 6)).T[
        ..., None, None
    ]
    x1 = low + (high - low) * np.linspace(0, 1, shifts)[:, None]
    width = m * np.linspace(*case.requirement.face_width_range, widths)
    return rate(GearPair(z1=z1, z2=z2, module=m, x1=x1, x2=x_sum - x1, face_width=width), case)


def random_requirement(seed):
    rng = np.random.default_rng(seed)
    a, ratio = 30 * (1000 / 30) ** rng.random(), rng.uniform(1, 8)
    steel = rng.choice(["20MnCr5", "42CrMo4", "31CrMoV9"])
    torque = a**3 * ratio / (1 + ratio) ** 4 * 10 ** rng.uniform(-3.2, -2.1)
    return gearlib.load_case(
        {
            "duty": {
                "torque": torque / (3 if steel == "42CrMo4" else 1),
                "speed": 10 ** rng.uniform(4, 6.3) / a,
            },
            "rack": {"pressure_angle": rng.choice([14.5, 17.5, 20, 22.5, 25])},
            "material": {"name": str(steel)},
            "manufacture": {"quality": int(rng.integers(4, 9))},
            "requirement": {
                "center_distance": a,
                "ratio": ratio,
                "face_width_range": [rng.uniform(3, 8), rng.uniform(10, 40)],
                "pinion_shift_range": [-0.3, 1],
                "min_contact_ratio": rng.uniform(1.1, 1.5),
                "hunting_teeth": bool(rng.integers(2)),
            },
        }
    )


@pytest.mark.parametrize("seed", range(27))
def test_never_worse_than_a_dense_grid(seed):
    case, objective = random_requirement(seed), list(COSTS)[seed % 9 if seed < 18 else 0]
    found = combinations(case)
    assert sorted(zip(*found[:3], strict=True)) == sorted(c[:3] for c in plain_combinations(case))
    dense = grid(case)
    if not fit_to_design(dense).any():
        with pytest.raises(InfeasibleError):
            size(case, objective)
        return
    designs = size(case, objective, mass_scale=50)
    again = rate(pair_in(designs.round(6)), case)
    assert fit_to_design(again).all()
    assert again.center_distance == approx(case.requirement.center_distance[0], abs=1e-4)
    costs = COSTS[objective](again)
    assert (np.diff(costs) > -1e-6 * abs(costs[1:])).all()
    # Not only the best design: every combination is at least as good as its own grid.
    ours = dict(zip(zip(designs.z1, designs.z2, designs.module, strict=True), costs, strict=True))
    best = np.where(fit_to_design(dense), COSTS[objective](dense), np.inf).min(axis=(1, 2))
    for combination, cost in zip(plain_combinations(case), best, strict=True):
        assert np.isinf(cost) or ours[combination[:3]] <= cost + 5e-4 * abs(cost)


@pytest.mark.parametrize(
    ("tolerance", "teeth", "mass"), [(0.05, (44, 154), 6.356), (0.2, (45, 153), 6.303)]
)
def test_lightest_c1(tolerance, teeth, mass):
    designs = size(paper_case("C1", ratio_tolerance=tolerance))
    best = designs.iloc[0]
    assert list(designs.columns[:6]) == ["z1", "z2", "module", "x1", "x2", "face_width"]
    assert (best.z1, best.z2) == teeth and best.mass <= mass
    assert best.binding_limits == "face_width_range, pinion_shift_range"


def test_c2_ends_on_its_active_constraints():
    best = size(paper_case("C2"), top=1).iloc[0]
    assert 1.4 <= best.flank_safety < 1.4001 and 1.45 <= best.contact_ratio < 1.45001
    assert best.binding_limits == "min_flank_safety, min_contact_ratio"


def test_line_search_handles_separate_and_hidden_feasible_parts():
    def function(which, x):
        # Feasible on [0.8, 1] and in a window around 0.3 that no scan point hits.
        return np.where(which == 0, x, (x - 0.9) ** 2), np.maximum(x - 0.8, 0.001 - abs(x - 0.3))

    assert minimise(function, np.zeros(2), np.ones(2), 9, 1e-9).at == approx([0.299, 0.9], abs=1e-4)


def test_safety_that_peaks_inside_the_width_range():
    case = paper_case("C2", face_width_range=[5, 150]).replace(
        manufacture={"mesh_misalignment": None}
    )
    best = size(case, "root_safety", top=1).iloc[0]
    assert 5.5 < best.face_width / best.module < 140
    wider = pair_in({**best, "face_width": best.face_width * np.array([0.9, 1.1])})
    assert (rate(wider, case).root_safety < best.root_safety).all()


def test_requirement_keys():
    case = paper_case(
        "C1", center_distance=[180, 199.845, 200], modules=[2.2, 3], hunting_teeth=True
    )
    designs = size(case.replace(requirement={"ratio_tolerance": "2 %", "min_tip_thickness": 0.6}))
    assert set(designs.center_distance.round(3)) == {180, 199.845}  # 200 fits the same teeth
    assert set(designs.module) == {2.2, 3}
    assert not designs.duplicated(["z1", "z2", "module"]).any()
    assert (np.gcd(designs.z1, designs.z2) == 1).all()
    assert (abs(designs.ratio / 3.55 - 1) <= 0.02).all()
    assert (rate(pair_in(designs), case).pinion.tip_thickness >= 0.6 * designs.module).all()
    fixed = size(paper_case("C1", face_width_range=[8, 8], pinion_shift_range=[0.3, 0.3]))
    assert (fixed.x1 == 0.3).all() and fixed.face_width.to_numpy() == approx(8 * fixed.module)
    assert size(paper_case("C2"), "ratio").ratio[0] == 4


def test_weights_do_not_depend_on_units():
    case, weights = paper_case("C2"), {"mass": 1, "root_safety": 1, "loss_factor": 1}
    # Twice the density doubles every mass, as another unit would; K_v is held so that only it does.
    case = case.replace(factors={"K_v": 1.1})
    usual = size(case, weights, top=3)
    doubled = size(case.replace(material={"density": 16_000}), dict.fromkeys(weights, 7), top=3)
    assert doubled.mass.to_numpy() == approx(2 * usual.mass, rel=1e-3)
    assert size(case, {"mass": 1, "root_safety": 9}).root_safety[0] > 2 * usual.root_safety[0]


@pytest.mark.parametrize(
    "names", [["mass", "loss_factor"], ["root_safety", "mass", "contact_ratio"]]
)
def test_pareto_front(names):
    case = paper_case("C2")
    front, dense = pareto(case, names), grid(case, 15, 7)
    assert rate(pair_in(front), case).passes.all()
    costs = np.column_stack([COSTS[name](front) for name in names])
    for point in costs:
        assert not ((costs <= point).all(axis=1) & (costs < point).any(axis=1)).any()
    for name, column in zip(names, costs.T, strict=True):
        assert column.min() == approx(COSTS[name](size(case, name))[0], rel=1e-4)
    for point in np.column_stack([COSTS[name](dense)[fit_to_design(dense)] for name in names]):
        assert not (point < costs - 0.02 * abs(costs)).all(axis=1).any()
    with pytest.raises(gearlib.GearError, match="two or more"):
        pareto(case, names[:1] * 2)


@pytest.mark.parametrize(
    ("changes", "limit"),
    [
        ({"duty": {"power": 90}}, "min_flank_safety"),
        ({"requirement": {"min_root_safety": 40}}, "min_root_safety"),
        ({"requirement": {"min_contact_ratio": 1.9}}, "min_contact_ratio"),
        ({"requirement": {"ratio": math.pi, "ratio_tolerance": 0}}, "ratio_tolerance"),
        ({"requirement": {"ratio_tolerance": 0, "hunting_teeth": True}}, "hunting_teeth"),
    ],
)
def test_nothing_feasible_names_the_limit(changes, limit):
    with pytest.raises(InfeasibleError, match=f"met is requirement.{limit}.\nNearest miss"):
        size(paper_case("C2").replace(**changes))


def test_the_advice_works():
    case = paper_case("C2").replace(duty={"power": 24})
    with pytest.raises(InfeasibleError) as failure:
        size(case)
    distance, width = re.search(r"distance, (\d+) mm.*\[5.0, (\d+)\]", str(failure.value)).groups()
    assert len(size(case.replace(requirement={"center_distance": distance})))
    assert len(size(case.replace(requirement={"face_width_range": [5, width]})))


def test_too_many_combinations_are_refused():
    case = paper_case("C1", center_distance=2000, module_range=[0.05, 70], ratio_tolerance=2)
    with pytest.raises(gearlib.GearError, match=r"100,000 combinations.*module_range") as failure:
        size(case)
    assert not isinstance(failure.value, InfeasibleError)


def test_a_gears_own_quantity_gets_a_column():
    front = pareto(paper_case("C2"), ["mass", "wheel.root_stress"])
    assert front.mass.is_monotonic_increasing and front["wheel.root_stress"].is_monotonic_decreasing


def test_ties_go_to_the_lighter():
    case = paper_case("C2")
    assert (
        size(case, "center_distance").mass[0] == size(case, "module").mass[0] == size(case).mass[0]
    )
    with pytest.raises(gearlib.GearError, match="dictionary of weights"):
        size(case, ["mass"])
