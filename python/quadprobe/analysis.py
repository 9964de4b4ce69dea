"""`measure`, `protect` and `locate`, on files and on arrays."""

import json
from collections.abc import Callable
from typing import Literal, TypeAlias, TypeVar

from . import _native
from .inputs import Capture, File, Inputs, Setup
from .results import Reading, Record, Reflection, Verdict

Engine: TypeAlias = Literal["golden", "fixed", "rtl", "soc"]
Found = TypeVar("Found", bound=Record)


def measure(
    capture: Capture,
    setup: Setup | None = None,
    *,
    engine: Engine = "golden",
    method: str | None = None,
    cal: File | None = None,
    every: int | None = None,
    channel: int | None = None,
    port: int | None = None,
    short: File | None = None,
) -> list[Reading]:
    """A reading for each channel and frequency, or one for `every` frames.

    A Touchstone sweep needs no setup; `port`, from 1, chooses among its ports. `short`
    is a sliding probe's sweep of a short.
    """
    if every is not None and every < 1:
        raise _native.Error(f"every must be 1 or more, not {every}")
    options = {"engine": engine, "method": method, "every": every, "short": short}
    options |= {"calibration": cal, "channel": channel, "port": port}
    return _run(_native.measure, Reading, capture, setup, **options)


def protect(
    capture: Capture,
    setup: Setup,
    *,
    engine: Engine = "golden",
    cal: File | None = None,
    channel: int | None = None,
    plot: File | None = None,
) -> list[Verdict]:
    """Replays a capture through the setup's armed interlock: a verdict a channel."""
    options = {"engine": engine, "calibration": cal, "channel": channel, "plot": plot}
    return _run(_native.protect, Verdict, capture, setup, **options)


def locate(
    capture: Capture,
    setup: Setup | None = None,
    *,
    cal: File | None = None,
    channel: int | None = None,
    port: int | None = None,
    velocity_factor: float | None = None,
    feeder_m: float | None = None,
) -> list[Reflection]:
    """The reflections on a feeder, strongest first, from traffic or a sweep."""
    feeder = {"velocity_factor": velocity_factor, "feeder_m": feeder_m}
    source = {"calibration": cal, "channel": channel, "port": port}
    return _run(_native.locate, Reflection, capture, setup, **feeder, **source)


def _run(
    entry: Callable[[dict[str, object]], tuple[str, list[str]]],
    kind: type[Found],
    capture: Capture,
    setup: Setup | None,
    /,
    **options: object,
) -> list[Found]:
    with Inputs() as inputs:
        options["capture"] = inputs.capture(capture)
        options["setup"] = None if setup is None else inputs.setup(setup)
        lines, warnings = entry(options)
        inputs.warn(warnings, stacklevel=3)
    return [kind._of(line) for line in json.loads(lines)]
