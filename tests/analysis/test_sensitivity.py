"""Derivatives through the trace, against whole runs with one input changed."""

import json

import pytest

import vincolo
from support import CASES, PALACE, SAMPLE, demo, run

STEP = 1e-4


def explained(case, *name):
    return json.loads(run("explain", case, *name, "--sensitivity", "--json").stdout)


def elasticity(case, trace, target, names):
    def scaled(factor):
        settings = {name: f"{trace[name].value * factor!r} {trace[name].unit}".strip() for name in names}
        return vincolo.assess(case, settings=settings)[target].si

    return (scaled(1 + STEP) - scaled(1 - STEP)) / (2 * STEP * trace[target].si)


@pytest.mark.parametrize(
    ("case", "target", "names"),
    [
        (
            "palace",
            "palace.fa",
            ["palace.q", "masonry.brick.tau0", "palace.storeys.ground.height", "site.nominal_life"],
        ),
        ("palace", "palace.IS", ["palace.q", "masonry.brick.tau0"]),
        ("tower", "tower.fa", None),
        pytest.param("mechanisms", None, None, marks=pytest.mark.slow),
        ("arch", None, None),
    ],
)
def test_effects_agree_with_finite_differences(case, target, names):
    path = CASES / f"{case}.toml"
    found, trace = explained(path, *[target] * bool(target)), vincolo.assess(path)
    effects = {tuple(each["names"]): each["elasticity"] for each in found["inputs"]}
    chosen = [(name,) for name in names] if names else [each for each in effects if "hazard" not in each[0]][:3]
    assert len(chosen) > 1
    for each in chosen:
        assert effects[each] == pytest.approx(elasticity(path, trace, found["name"], each), rel=1e-3), each


def test_the_collapse_ordinate_is_proportional_to_q_and_ignores_the_hazard():
    effects = {each["names"][0]: each["elasticity"] for each in explained(PALACE, "palace.Se_SLV")["inputs"]}
    assert effects["palace.q"] == pytest.approx(1)
    assert not [name for name in effects if name.startswith("site.")]


def test_an_investigation_gains_what_a_run_with_it_gives():
    found = explained(SAMPLE)
    gains = {(each["factor"], each["choice"]): each["si"] for each in found["investigations"]}
    better = vincolo.assess(SAMPLE, settings={"knowledge.history": "complete"})
    assert found["name"] == "palace.fa"
    assert gains["knowledge.FC2", "complete"] == pytest.approx(better["palace.fa"].si)
    assert all(value > found["si"] for value in gains.values())


def test_a_value_that_decides_how_many_rows_there_are(tmp_path):
    """The sum of the first n numbers, where n follows from the value that is varied."""
    rule = """
        [inputs.size]
        @
        [n]
        @
        type = "integer"
        formula = "size"
        [total]
        @
        formula = "sum(k)"
        over = "terms"
        result = true
        [scopes."demo.terms"]
        kind = "counted"
        count = "n"
        row_key = "k"
        title = { it = "Termini", en = "Terms" }
        [inputs."terms.k"]
        @
        type = "integer"
    """
    case, pack = demo(tmp_path, rule, "size = 4")
    trace = vincolo.assess(case, rules=[pack])
    size, total = (trace.series_of(trace[f"demo.{name}"]) for name in ("size", "total"))
    assert (trace["demo.total"].si, size.varied({0: 6.0}, total, 0)) == (10, 21)
