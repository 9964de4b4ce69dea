"""A client for an instrument, real or simulated."""

import json
from contextlib import AbstractContextManager
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from . import _native
from .inputs import File, Inputs, Setup
from .results import BoardReading, Interlock, Trip


class Board(AbstractContextManager["Board"]):
    """A connection to a serial port such as `/dev/ttyUSB0`, or to `HOST:PORT`.

    `timeout_s` is the longest wait for an answer. After a timeout, connect anew.
    """

    def __init__(
        self, address: str, *, baud: int = _native.BAUD, timeout_s: float = 15.0
    ) -> None:
        self._board = _native.Board(address, baud, timeout_s)

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Lets go of the port. The interlock stays as it is."""
        self._board.close()

    @property
    def identity(self) -> str:
        """The answer to `*IDN?`."""
        return self._board.identity()

    def send(self, line: str) -> str | None:
        """Runs a line of SCPI, and returns its reply if it has one."""
        return self._board.send(line)

    def push(
        self,
        setup: Setup,
        *,
        cal: File | None = None,
        method: str | None = None,
        average: int | None = None,
        disarm: bool = False,
    ) -> None:
        """Loads a setup, with `average` frames a reading.

        That disarms the interlock, so an armed board is refused without `disarm`.
        """
        calibration = None if cal is None else Path(cal)
        with Inputs() as inputs:
            path = inputs.setup(setup)
            warnings = self._board.push(path, calibration, method, average, disarm)
            inputs.warn(warnings, stacklevel=2)

    def read(self) -> BoardReading:
        """A reading whose frames all come after this call."""
        return BoardReading._of(json.loads(self._board.read()))

    def record(self, frames: int) -> NDArray[np.int16]:
        """Raw frames in counts, a row each, consecutive within blocks of up to 256."""
        if frames < 1:
            raise _native.Error(f"frames must be 1 or more, not {frames}")
        return np.concatenate([_rows(*block) for block in self._board.record(frames)])

    def interlock(self) -> Interlock:
        """The interlock's state and its limits."""
        return Interlock._of(json.loads(self._board.status()))

    def set_limits(self, setup: Setup | None = None, **limits: float) -> None:
        """Sets a setup's `[interlock]` table, single limits by their keys, or both."""
        with Inputs() as inputs:
            path = None if setup is None else inputs.setup(setup)
            inputs.warn(self._board.set_limits(path, limits), stacklevel=2)

    def arm(self) -> None:
        """Raises the permit while the frames are within the limits."""
        self.send("INT:ARM")

    def disarm(self) -> None:
        """Lowers the permit."""
        self.send("INT:DIS")

    def clear(self) -> None:
        """Clears the latched fault and its record."""
        self.send("INT:CLE")

    def trip(self) -> Trip | None:
        """The frames around the latched trip, once their record is complete."""
        record = self._board.trip()
        return None if record is None else Trip(_rows(*record[0]), record[1])


def _rows(width: int, words: bytes) -> NDArray[np.int16]:
    return np.frombuffer(words, dtype=np.int16).reshape(-1, width).copy()
