"""Bad input ends with exit 2 and a message that names file, place and cause."""

import pytest

from support import PALACE, palace_copy, run

PIERS, HAZARD = "rampinelli-piers.csv", "brescia-hazard.csv"
OVERRIDE = '[overrides]\n"{}" = {{ value = {}, reason = "r" }}\n[palace]'.format

FAULTS = {
    "wrong unit": (('"4.10 m"', '"4.10 kN"'), "palace.toml:37", "storeys.ground.height", "expected a length", "a force"),
    "unknown unit": (("0.09 MPa", "0.09 MPaa"), "palace.toml:24", "masonry.brick.tau0", "did you mean 'MPa'"),
    "bare number": (('"0.35 s"', "0.35"), "palace.T1", 'as in "0.35 s"'),
    "unit on a number": (("q = 2.55", 'q = "2.55 m"'), "palace.q", "expected a number"),
    "unknown key": (("zeta =", "zetta ="), "palace.toml:34", "palace.zetta", "did you mean 'zeta'"),
    "unknown section": (("[knowledge]", "[knowlege]"), "knowlege", "did you mean 'knowledge'"),
    "computed key": (("zeta =", "e_star ="), "palace.e_star", "[overrides]"),
    "unknown choice": (('soil = "C"', 'soil = "F"'), "site.soil", "A, B, C, D, E"),
    "unknown masonry": (('masonry = "brick"', 'masonry = "brik"'), "palace.masonry", "did you mean 'brick'"),
    "missing key": (("q = 2.55", ""), "palace.q", "missing"),
    "missing if needed": (('tau0 = "0.09 MPa"', ""), "masonry.brick.tau0", "missing"),
    "missing level": (('history = "hypothetical"', ""), "knowledge.history", "hypothetical, partial, complete"),
    "missing weight": ((', weight = "5027.5 kN"', ""), "palace.toml:39", "storeys.second.weight", "loads"),
    "half a mode shape": (('"4.10 m"', '"4.10 m", phi = 0.3'), "storeys.first.phi", "every storey"),
    "half a pair": (("xi = 1.0", "xi = { X = 0.8 }"), "palace.xi.Y", "missing"),
    "negative size": ((PIERS, "X2,7.45", "X2,-7.45"), f"{PIERS}:3 (cell D3)", "piers.X2.length", "more than 0 m"),
    "zero height": (('"4.10 m"', '"0 m"'), "storeys.ground.height", "more than 0 m"),
    "not a number": (("q = 2.55", "q = nan"), "palace.q", "expected a number"),
    "too large": (('"4.10 m"', '"1e999 m"'), "height", "too large"),
    "a sum": (('"4.10 m"', '"9**9**9**9 m"'), "storeys.ground.height"),
    "code": (('"4.10 m"', "\"__import__('os').getcwd()\""), "storeys.ground.height", "expected a length"),
    "a boolean": (("q = 2.55", "q = true"), "palace.q", "found true"),
    "a list": (("q = 2.55", "q = [2.55]"), "palace.q", "single value"),
    "steep pier": ((PIERS, "0.79,2,", "0.79,60,"), "X2.angle", "at most 45 deg"),
    "unknown storey": ((PIERS, "ground,X,X2", "grund,X,X2"), f"{PIERS}:3", "X2", "'grund'", "did you mean 'ground'"),
    "unknown direction": ((PIERS, "ground,X,X2", "ground,Z,X2"), f"{PIERS}:3", "X, Y"),
    "twin piers": ((PIERS, "X,X2,", "X,X1,"), f"{PIERS}:3", "piers.X1", "already taken"),
    "twin storeys": (('"second"', '"first"'), "palace.storeys.first", "already taken"),
    "empty cell": ((PIERS, "7.45,0.79", "7.45,"), f"{PIERS}:3", "X2.thickness", "missing"),
    "no position": ((PIERS, "2,3.7,0.5", "2,,0.5"), f"{PIERS}:3", "X2.x", "missing"),
    "decimal comma": ((PIERS, "7.45", "7,45"), f"{PIERS}:3", "semicolons"),
    "header without unit": ((PIERS, "length [m]", "length"), f"{PIERS}:1", "'length [m]'"),
    "header in wrong unit": ((PIERS, "length [m]", "length [kN]"), f"{PIERS}:1", "expected a length"),
    "unknown column": ((PIERS, "angle", "angel"), f"{PIERS}:1", "did you mean 'angle'"),
    "no such table": ((PIERS[:-4], "nowhere"), "palace.toml:35", "nowhere.csv", "no such file"),
    "hazard repeats": ((HAZARD, "72,", "50,"), f"{HAZARD}:4", "TR", "must grow"),
    "hazard falls": ((HAZARD, "0.149", "0.0149"), f"{HAZARD}:8", "ag", "must grow"),
    "toml comma": (("q = 2.55", "q = 2,55"), "palace.toml:31", "write 2.55"),
    "unquoted quantity": (('"0.35 s"', "0.35 s"), "palace.toml:32", 'as "0.35 s"'),
    "later format": (("format = 1", "format = 2"), "format", "reads format 1"),
    "unknown edition": (('"NTC2018"', '"NTC2019"'), "edition", "NTC2018, NTC2008"),
    "override of nothing": (("[palace]", OVERRIDE("palace.estar", 0.8)), "did you mean 'palace.e_star'"),
    "override of an input": (("[palace]", OVERRIDE("palace.q", 2.5)), "overrides.palace.q", "an input"),
    "override's unit": (("[palace]", OVERRIDE("palace.M", '"28 kN"')), "overrides.palace.M", "expected a mass"),
    "override's range": (("[palace]", OVERRIDE("palace.e_star", 8.77)), "at most 1"),
    "override's reason": (("[palace]", '[overrides]\n"palace.M" = { value = "9 t" }\n[palace]'), "reason", "missing"),
}  # fmt: skip


@pytest.mark.parametrize("fault", FAULTS)
def test_it_is_named_and_earlier_output_is_untouched(tmp_path, fault):
    change, *words = FAULTS[fault]
    case, output = palace_copy(tmp_path, change), tmp_path / "filed.pdf"
    output.write_bytes(b"earlier")
    result = run("report", case, "-o", output)
    assert (result.exit_code, result.stdout, output.read_bytes()) == (2, "", b"earlier")
    for word in words:
        assert word in result.stderr


def test_a_storey_without_piers_in_one_direction(tmp_path):
    case, piers = palace_copy(tmp_path), tmp_path / PIERS
    piers.write_text("\n".join(line for line in piers.read_text().splitlines() if not line.startswith("second,Y")))
    result = run("check", case)
    assert result.exit_code == 2
    assert "palace.toml:39: palace.storeys.second.Y.piers" in result.stderr
    assert "storey second, direction Y has none" in result.stderr


def test_all_errors_come_at_once_and_each_only_once(tmp_path):
    case = palace_copy(tmp_path, *(FAULTS[name][0] for name in ("wrong unit", "unknown key", "header without unit")))
    assert len(run("check", case).stderr.splitlines()) == 3


def test_a_method_names_the_sections_that_it_lacks(tmp_path):
    case = palace_copy(tmp_path)
    text = case.read_text()
    case.write_text(text[text.index("[masonry.brick]") :])
    errors = run("check", case).stderr.splitlines()
    assert sorted(error.split(": ")[2] for error in errors) == ["knowledge", "site"]


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        (["check", "nowhere.toml"], "no such file"),
        (["check", PALACE, "--set", "palace.q"], "NAME=VALUE"),
        (["check", PALACE, "--set", "palace.qq=2"], "did you mean 'palace.q'"),
        (["check", PALACE, "--set", "palace.fa=2"], "[overrides]"),
        (["check", PALACE, "--set", "palace.T1=0.4"], "--set: palace.T1"),
        (["check", PALACE, "--edition", "1996"], "--edition"),
        (["check", PALACE, "--rules", "nowhere"], "rule files"),
        (["report", PALACE, "-o", "report.txt"], ".pdf, .html or .docx"),
        (["report", PALACE, "-o", PALACE / "report.html"], "cannot write"),
        (["explain", PALACE, "palace.f_a"], "did you mean 'palace.fa'"),
        (["new", "castle", "nowhere"], "palace"),
        (["rules", "show", "zzz"], "rules list"),
    ],
)
def test_bad_arguments(arguments, word):
    result = run(*arguments)
    assert result.exit_code == 2
    assert word in result.stderr


@pytest.mark.parametrize("content", [b"", b"\x00\x01\x02", b"a = " + b"[" * 5000, b"site = 3", b"[site]\nhazard = [1]"])
def test_files_that_are_no_case(tmp_path, content):
    (tmp_path / "case.toml").write_bytes(content)
    result = run("check", tmp_path / "case.toml")
    assert result.exit_code == 2
    assert "case.toml" in result.stderr


def test_a_failed_write_leaves_the_earlier_file_and_no_other(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    (tmp_path / "report.html").write_text("earlier")
    result = run("report", PALACE, "-o", tmp_path / "report.html")
    assert (result.exit_code, "No space left" in result.stderr) == (2, True)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"report.html": "earlier"}
