"""Arrays and dictionaries as the files that the library reads."""

import json
import os
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from types import TracebackType
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._native import Error

File: TypeAlias = str | os.PathLike[str]
Capture: TypeAlias = File | ArrayLike | Mapping[str, ArrayLike]
"""A file, an array with a row for each frame, or the columns by name."""
Setup: TypeAlias = File | Mapping[str, Any]
"""A setup file, or its keys."""


class InputWarning(UserWarning):
    """Something had to be assumed, or may be wrong."""


class Inputs(AbstractContextManager["Inputs"]):
    """The files of one call. Errors and warnings do not name the temporary ones."""

    def __init__(self) -> None:
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._names: dict[str, str] = {}

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        if self._folder:
            self._folder.cleanup()
        if isinstance(error, Error):
            error.args = (self._reworded(str(error)),)

    def capture(self, capture: Capture) -> Path:
        if isinstance(capture, str | os.PathLike):
            return Path(capture)
        path = self._temporary("capture.npy", "the array")
        np.save(path, _table(capture), allow_pickle=False)
        return path

    def setup(self, setup: Setup) -> Path:
        if not isinstance(setup, Mapping):
            return Path(setup)
        path = self._temporary("setup.toml", "the setup")
        path.write_text("\n".join(_entries(setup)), encoding="utf-8")
        return path

    def warn(self, texts: Iterable[str], stacklevel: int) -> None:
        """Issues each text. `stacklevel` counts from this method's caller."""
        for text in texts:
            warnings.warn(self._reworded(text), InputWarning, stacklevel + 1)

    def _temporary(self, file_name: str, name: str) -> Path:
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="quadprobe-")
        path = Path(self._folder.name, file_name)
        self._names[str(path)] = name
        return path

    def _reworded(self, text: str) -> str:
        for path, name in self._names.items():
            text = text.replace(path, name)
        return text


def _table(capture: Any) -> np.ndarray[Any, Any]:
    """Doubles in rows. Named columns, as of a pandas frame, keep their names."""
    if np.ma.is_masked(capture):
        raise Error("the array has masked samples; fill them or leave their rows out")
    names = getattr(getattr(capture, "dtype", None), "names", None)
    if names is None and hasattr(capture, "keys"):
        names = list(capture.keys())
    if not names or not all(isinstance(name, str) for name in names):
        return _doubles(capture)
    columns = [_doubles(capture[name]) for name in names]
    if any(column.shape != (len(columns[0]),) for column in columns):
        raise Error("the columns must have one dimension, and one length")
    layout = [(name, column.dtype) for name, column in zip(names, columns)]
    return np.rec.fromarrays(columns, dtype=layout)


def _doubles(values: Any) -> np.ndarray[Any, Any]:
    array = np.asarray(values)
    if array.dtype.kind not in "iufc":
        raise Error(f"samples must be numbers, not {array.dtype}")
    double = np.complex128 if array.dtype.kind == "c" else np.float64
    return np.ascontiguousarray(array, dtype=double)


def _entries(table: Mapping[str, Any]) -> list[str]:
    given = {key: value for key, value in table.items() if value is not None}
    return [f"{_toml(key)} = {_toml(value)}" for key, value in given.items()]


def _toml(value: Any) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return "{" + ", ".join(_entries(value)) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml, value)) + "]"
    if isinstance(value, float):
        return repr(value)
    return json.dumps(value, ensure_ascii=False)
