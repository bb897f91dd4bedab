"""A cache on disk saves time, and no state of it changes a result."""

import os
import subprocess
import sys
import tomllib

import pytest

from support import CASES
from vincolo.files.cache import DiskCache
from vincolo.files.parsed_cache import parse_cached
from vincolo.messages.diagnostic import Origin


@pytest.fixture
def owner(tmp_path, monkeypatch):
    monkeypatch.setenv("VINCOLO_CACHE", str(tmp_path))
    (tmp_path / "owner.py").write_text("first version")
    cache = DiskCache("demo", str(tmp_path / "owner.py"))
    assert cache.get("key", lambda: [1, 2]) == [1, 2]
    cache.save()
    return tmp_path / "owner.py"


def answer(owner):
    return DiskCache("demo", str(owner)).get("key", lambda: "worked out again")


def test_a_whole_file_is_believed(owner):
    assert answer(owner) == [1, 2]


def test_a_file_of_another_version_is_not(owner):
    owner.write_text("second version")
    assert answer(owner) == "worked out again"


DAMAGE = {
    "a digit": lambda content: content.replace(b"[1, 2]", b"[1, 3]"),
    "cut short": lambda content: content[:-3],
    "empty": lambda content: b"",
    "noise": lambda content: bytes(range(256)),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_nor_is_a_damaged_one(owner, damage):
    path = owner.with_name("demo.cache")
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert answer(owner) == "worked out again"


@pytest.mark.slow
def test_a_command_prints_the_same_whatever_the_cache(tmp_path):
    def check(cache):
        command = [sys.executable, "-m", "vincolo", "check", CASES / "church.toml", "--json"]
        done = subprocess.run(command, env=os.environ | {"VINCOLO_CACHE": str(cache)}, capture_output=True, check=True)
        return done.stdout, done.stderr

    cold = check(tmp_path)
    assert check(tmp_path) == cold
    files = sorted(tmp_path.glob("*.cache"))
    assert files
    for path in files:
        path.write_bytes(path.read_bytes().replace(b"1", b"2"))
    assert check(tmp_path) == cold
    # No folder can be made inside a file.
    assert check(files[0] / "folder") == cold


def test_parsed_files_keep_their_digits_and_what_json_cannot_spell():
    texts = [b'a = 2.400\nb = { c = [1, true, "\\u00e8"], d = 1e3 }', b"a = +1.0", b"a = 2011-02-09", b"a = inf"]
    files = [(Origin(str(place)), text) for place, text in enumerate(texts)]
    for _ in ("worked out", "remembered"):
        parsed = parse_cached(files)
        assert [each.data for each in parsed] == [tomllib.loads(text.decode()) for text in texts]
        assert (parsed[0].data["a"].text, parsed[0].data["b"]["d"].text) == ("2.400", "1e3")
