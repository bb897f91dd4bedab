"""Bad arguments, files that are no case and failed writes end with exit 2 and a message that names the cause."""

import pytest

from support import PALACE, run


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
        (["report", PALACE, "-o", "report.txt"], ".pdf, .html, .docx"),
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
