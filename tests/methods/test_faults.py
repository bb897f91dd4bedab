"""Cases on which a released version gave a wrong or a silent answer. tests/faults/expected.toml says what is right."""

import re
import tomllib

import pytest

import vincolo
from support import ROOT

FAULTS = ROOT / "tests" / "faults"
EXPECTED = tomllib.loads((FAULTS / "expected.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_a_fault_is_mended(name):
    wanted, path = EXPECTED[name], FAULTS / name / "case.toml"
    if "refused" in wanted:
        with pytest.raises(vincolo.InputError, match=wanted["refused"]):
            vincolo.assess(path)
        return
    trace = vincolo.assess(path)

    def said(key):
        return any(re.search(wanted[key], each, re.I) for each in trace.warnings)

    if "flagged" in wanted and said("flagged"):
        return
    assert wanted.keys() & {"values", "strict", "warns", "quiet"}, "nothing names the cause"
    assert "warns" not in wanted or said("warns")
    assert "quiet" not in wanted or not said("quiet")
    assert "strict" not in wanted or trace.states[-1].conclusion.passes == (wanted["strict"] == 0)
    for key, (low, high) in wanted.get("values", {}).items():
        assert low <= trace[key].si <= high, key


def test_every_folder_is_a_case():
    assert {path.name for path in FAULTS.iterdir() if path.is_dir()} == EXPECTED.keys()


def test_the_nonlinear_analysis_searches_its_hinge_too(tmp_path):
    """The top metre of this wall, described as a mechanism of its own, is weaker than the whole wall."""
    case = FAULTS / "damaged-building" / "case.toml"
    text = case.read_text(encoding="utf-8").replace('"11.5 m"', '"14 m"').replace('"3.5 m"', '"1 m"')
    (tmp_path / "case.toml").write_text(text, encoding="utf-8")
    whole, top = vincolo.assess(case), vincolo.assess(tmp_path / "case.toml")["mechanisms.top.nonlinear.fa"].si
    assert top < 0.99 * whole["mechanisms.top.nonlinear.fa"].si
    assert whole["mechanisms.top.governing.fa"].si == pytest.approx(top, rel=1e-6)
