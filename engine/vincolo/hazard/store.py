"""Keeps the imported grid in the user's data folder, and finds the grid that a case is to use."""

import io
import os
import zipfile
import zlib
from functools import cached_property
from pathlib import Path

import numpy as np

from vincolo.files.disk import read_bytes, write_atomically
from vincolo.files.sources import FileSource
from vincolo.hazard.national_grid import EXCERPT, Grid
from vincolo.messages.diagnostic import InputError, Origin
from vincolo.messages.message import Message
from vincolo.rulebook.book import Rulebook
from vincolo.rulebook.hazard_shape import PARAMETERS, grid_shape

_FORMAT = 1


def stored_path() -> Path:
    from platformdirs import user_data_path

    home = os.environ.get("VINCOLO_HOME")
    return (Path(home) if home else user_data_path("vincolo", appauthor=False)) / "hazard-grid.npz"


def store(grid: Grid) -> Path:
    buffer, path = io.BytesIO(), stored_path()
    arrays = {name: getattr(grid, name) for name in ("ids", "positions", "years", "values", "stride", "source")}
    np.savez(buffer, format=_FORMAT, **arrays)
    write_atomically(path, buffer.getvalue())
    return path


def _load(path: Path, source: FileSource) -> Grid:
    origin = Origin(str(path))
    content = read_bytes(path, origin)
    source.note(path, content)
    try:
        with np.load(io.BytesIO(content), allow_pickle=False) as held:
            ids, positions, years, values = (held[name] for name in ("ids", "positions", "years", "values"))
            shapes = positions.shape, values.shape
            if held["format"] == _FORMAT and shapes == ((len(ids), 2), (len(ids), len(years), len(PARAMETERS))):
                return Grid(ids, positions, years, values, int(held["stride"]), str(held["source"]))
    except (OSError, EOFError, KeyError, TypeError, ValueError, zipfile.BadZipFile, zlib.error):
        pass
    raise InputError.at(origin, "", Message("stored_grid_damaged"))


class GridSource:
    """Opened only if a rule needs it. An excerpt in the case's `folder` stands in for the imported grid."""

    def __init__(self, book: Rulebook, folder: Path | None, source: FileSource) -> None:
        self._book, self._source = book, source
        self._beside = folder / EXCERPT if folder else None
        self._content: bytes | None = None

    @cached_property
    def grid(self) -> Grid | None:
        if self._beside is None or not self._source.has(EXCERPT, self._beside):
            imported = self._source.has_imported_grid and stored_path().exists()
            return _load(stored_path(), self._source) if imported else None
        from vincolo.hazard.table_reader import read_grid

        origin = Origin(EXCERPT, path=str(self._beside))
        self._content = self._source.read(EXCERPT, self._beside, origin)
        grid, _ = read_grid(self._content, origin, grid_shape(self._book), whole=False)
        grid.hint = Message("hint_delete_the_excerpt", path=self._beside)
        return grid

    def carried(self) -> dict[str, bytes]:
        """Gives what a report must carry, so that it can be recomputed without the grid."""
        grid = vars(self).get("grid")
        return {EXCERPT: self._content or grid.excerpt()} if grid else {}
