"""Reports of an earlier release go on verifying. They are never written again: they stand for those that offices hold."""

import json

import pytest

from support import ROOT, run
from vincolo.audit.filed_report import open_report
from vincolo.audit.verification import report_snapshot

REPORTS = sorted((ROOT / "tests" / "filed").glob("*.pdf"))
SOLVERS_OF_FORMAT_1 = {
    "arch_thrust", "arch_collapse", "bilinear_fit", "four_bar", "frame_mesh", "frame_modes", "frame_pushover",
    "frame_damage", "grid_cell", "section_ultimate", "section_ultimate_no_layers", "section_at_strain",
    "section_at_curvature",
}  # fmt: skip
KEYS_OF_FORMAT_1 = {
    "formula", "over", "where", "pick", "nth", "before", "interventions", "table", "ranges", "interpolate", "points", "x",
    "solve", "minimise", "solver", "functions", "extends", "output", "grid", "constant", "same_as", "not_available", "call",
}  # fmt: skip


def branches_taken(path):
    """The keys of each branch that gave a step of the report, or that found a value not available."""
    filed = open_report(path)
    taken = []
    for state in filed.live_case(filed.rules(), filed.record["own_rules"]).trace.states:
        for series in state.series:
            ways, branches = series.node.plan.ways, series.definition.branches
            for index in {each for each in series._column.branch[series.known | series.wanting] if each >= 0}:
                if function := ways[index].function:
                    lookups = [each.body.data for each in function.branches if "interpolate" in each.body]
                    taken += [{"call": ""}, *(lookups if ways[index].construct.kind == "table" else [])]
                elif not any(way.function for way in ways) and index < len(branches):
                    taken.append(branches[index].body.data)
    return taken


@pytest.mark.parametrize("path", REPORTS, ids=lambda path: path.name)
def test_a_report_recomputes_to_its_own_pages_and_trace(path):
    # It raises if a page, a printed number or a step differs.
    assert report_snapshot(path).steps.keys() == open_report(path).record["trace"]["steps"].keys()


@pytest.mark.slow
@pytest.mark.parametrize("path", REPORTS, ids=lambda path: path.name)
def test_the_command_verifies_it_and_gives_the_effect_of_the_installed_rules(path):
    result = run("verify", path, "--json")
    assert (result.exit_code, json.loads(result.stdout)["verified"]) == (0, True)


@pytest.mark.slow
def test_between_them_they_reach_every_solver_and_construct():
    taken = [each for path in REPORTS for each in branches_taken(path)]
    assert {each["solver"] for each in taken if "solver" in each} == SOLVERS_OF_FORMAT_1
    assert KEYS_OF_FORMAT_1 - {key for each in taken for key in each} == set()
    assert {each["interpolate"] for each in taken if "interpolate" in each} == {"linear", "log-log", "bilinear"}
