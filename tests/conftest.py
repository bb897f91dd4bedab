import gc

import pytest
from hypothesis import settings

import invented_grid
import vincolo
from support import PALACE, SAMPLE, THESIS, run

# As the command does: collecting at the usual rate is slow on so many small objects.
gc.set_threshold(200_000)
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def palace():
    return vincolo.assess(PALACE)


@pytest.fixture(scope="session")
def sample():
    return vincolo.assess(SAMPLE)


@pytest.fixture(scope="session")
def thesis():
    return vincolo.assess(THESIS)


@pytest.fixture(scope="session", autouse=True)
def no_grid(tmp_path_factory):
    """No test sees, or replaces, the grid that its user has imported or the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("VINCOLO_HOME", str(tmp_path_factory.mktemp("empty-home")))
        patch.setenv("VINCOLO_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session", autouse=True)
def english_terminal():
    """Whatever the machine's locale. LANGUAGE comes before it, except under C, which is English anyway."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LANGUAGE", "en")
        yield


@pytest.fixture(scope="session")
def invented_home(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("VINCOLO_HOME", str(home))
        assert run("hazard", "import", invented_grid.write(home / "grid.csv")).exit_code == 0
    return home


@pytest.fixture
def grid(invented_home, monkeypatch):
    monkeypatch.setenv("VINCOLO_HOME", str(invented_home))
