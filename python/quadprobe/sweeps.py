"""A sweep's readings as a scikit-rf network."""

import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ._native import Error
from .inputs import InputWarning
from .results import Reading

if TYPE_CHECKING:
    import skrf


def network(readings: Iterable[Reading], name: str | None = None) -> "skrf.Network":
    """A one-port of these readings, which must have one for each frequency.

    A network has no place for flags, so flagged readings give a warning.
    """
    try:
        import skrf
    except ImportError as error:
        raise ImportError("install scikit-rf, or quadprobe[skrf]") from error

    points = sorted(readings, key=lambda reading: reading.frequency_hz or 0.0)
    hertz = [point.frequency_hz for point in points]
    if not points or None in hertz:
        raise Error("a network needs readings with a frequency_hz")
    if len(set(hertz)) < len(hertz) or len({point.channel for point in points}) > 1:
        raise Error("a network needs one channel, and one reading for each frequency")
    if flags := sorted({flag for point in points for flag in point.flags}):
        doubt = f"some readings are flagged: {', '.join(flags)}"
        warnings.warn(doubt, InputWarning, stacklevel=2)
    return skrf.Network(
        frequency=skrf.Frequency.from_f(hertz, unit="hz"),
        s=[[[point.gamma]] for point in points],
        z0=[[point.reference_ohms] for point in points],
        name=name,
    )
