"""`measure`, `protect`, `locate` and `network`, against known loads and the command."""

import cmath
import dataclasses
import math
import re
import tomllib
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import quadprobe
import skrf
from numpy.typing import NDArray
from support import CASES, ROOT, SWITCHED, board, command

CAPTURE = CASES / "vswr-2.0.csv"
LOAD = cmath.rect(0.333, math.radians(107.5))
COUPLER = {"topology": "coupler", "frame_rate_hz": 25e6, "full_scale_dbm": 60}


def traffic(frames: int, echoes: dict[float, complex]) -> NDArray[np.complex128]:
    """Noise 18 MHz wide, and its echoes from these distances along an air line."""
    hertz = np.fft.fftfreq(frames, 1 / 25e6)
    spectrum = np.random.default_rng(1).normal(size=(frames, 2)) @ [1, 1j]
    spectrum *= (abs(hertz) < 9e6) * 3000 * math.sqrt(frames)
    delays = {
        metres: np.exp(-4j * np.pi * hertz * metres / 299792458) for metres in echoes
    }
    gamma = sum(size * delays[metres] for metres, size in echoes.items())
    return np.fft.ifft([spectrum, gamma * spectrum]).T


def assert_same(found: Any, lines: list[dict[str, Any]]) -> None:
    """Every key of the command's JSON is a field, with the same value."""
    assert len(found) == len(lines) > 0
    for record, line in zip(found, lines):
        fields = dataclasses.asdict(record).items()
        plain = {k: list(v) if isinstance(v, tuple) else v for k, v in fields}
        assert plain == dict.fromkeys(plain) | line


def test_a_file_gives_what_the_command_gives() -> None:
    readings = quadprobe.measure(
        CAPTURE, SWITCHED, engine="fixed", method="power", every=128
    )
    flags = ["--engine=fixed", "--method=power", "--every=128", "--json"]
    assert_same(readings, command("measure", CAPTURE, "--setup", SWITCHED, *flags))
    assert readings[0].gamma == pytest.approx(LOAD, abs=1e-3)


def test_every_form_of_array_gives_what_its_file_gives() -> None:
    named = np.genfromtxt(CAPTURE, delimiter=",", names=True)
    rows = np.loadtxt(CAPTURE, delimiter=",", skiprows=1)
    keys = tomllib.loads(SWITCHED.read_text())
    keys["probe_positions_mm"] = np.array(keys["probe_positions_mm"])
    backwards = {name: named[name] for name in reversed(named.dtype.names or ())}
    forms: list[Any] = [rows.astype(">i2"), np.asfortranarray(rows), rows.view(complex)]
    for array in [*forms, rows.tolist(), named, backwards]:
        assert quadprobe.measure(array, keys) == quadprobe.measure(CAPTURE, SWITCHED)


def test_traffic_on_a_long_feeder_gives_its_watts_and_is_flagged() -> None:
    waves = traffic(4096, {30.0: 2 / 3})
    (reading,) = quadprobe.measure(waves, COUPLER, method="power")
    watts = 1000 * abs(waves / 32768) ** 2
    assert reading.vswr == pytest.approx(5) and reading.flags == ("incoherent",)
    assert [reading.forward_w, reading.reflected_w] == pytest.approx(watts.mean(0))
    assert [reading.peak_forward_w, reading.peak_reflected_w] == pytest.approx(
        watts.max(0)
    )


def test_an_arc_trips_on_the_frame_that_completes_the_count() -> None:
    waves = np.full((200, 2), [8000, 800], dtype=complex)
    setup = COUPLER | {"interlock": {"vswr": 2, "frames": 5}}
    assert quadprobe.protect(waves, setup)[0].trip_frame is None
    waves[120:, 1] = 7000j
    (verdict,) = quadprobe.protect(waves, setup, engine="fixed")
    assert (verdict.trip_frame, verdict.causes) == (124, ("vswr",))

    short = CASES / "short.csv"
    assert_same(
        quadprobe.protect(short, SWITCHED),
        command("protect", short, "--setup", SWITCHED, "--json"),
    )


def test_two_reflections_are_placed(tmp_path: Path) -> None:
    capture, setup = tmp_path / "traffic.npy", tmp_path / "setup.toml"
    np.save(capture, traffic(16384, {20.0: 0.1, 65.0: 0.4j}))
    setup.write_text("topology = 'coupler'\nframe_rate_hz = 25e6\nvelocity_factor = 1")
    found = quadprobe.locate(np.load(capture), setup)
    assert [one.distance_m for one in found] == pytest.approx([65, 20], abs=0.5)
    assert [one.gamma_mag for one in found] == pytest.approx([0.4, 0.1], abs=0.01)
    assert_same(found, command("locate", capture, "--setup", setup, "--json"))


def test_a_sweep_is_the_network_that_scikit_rf_reads(tmp_path: Path) -> None:
    path = tmp_path / "load.s1p"
    path.write_text("# MHz S MA R 75\n100 0.2 30\n200 0.5 -120\n300 0.1 0\n")
    readings = quadprobe.measure(path)
    ours, theirs = quadprobe.network(reversed(readings)), skrf.Network(path)
    for part in ["f", "s", "z0"]:
        np.testing.assert_allclose(getattr(ours, part), getattr(theirs, part))
    with pytest.raises(quadprobe.Error, match="one reading for each frequency"):
        quadprobe.network(readings * 2)
    with pytest.warns(quadprobe.InputWarning, match="flagged: clipped"):
        quadprobe.network([dataclasses.replace(readings[0], flags=("clipped",))])


@pytest.mark.parametrize(
    ("capture", "setup", "options", "cause"),
    [
        ("absent.csv", SWITCHED, {}, "absent.csv"),
        (np.zeros((4, 3)), SWITCHED, {}, "^the array"),
        (np.zeros((0, 8)), SWITCHED, {}, "^the array"),
        (np.full((4, 8), np.nan), SWITCHED, {}, "^the array"),
        (np.ma.masked_equal(np.eye(8), 1), SWITCHED, {}, "masked"),
        ([["a"]], SWITCHED, {}, "must be numbers"),
        ({"i0": [1, 2], "q0": [1]}, SWITCHED, {}, "one length"),
        (CAPTURE, {"topology": "swiched"}, {}, "^the setup.*switched"),
        (CAPTURE, SWITCHED, {"engine": "gpu"}, "golden"),
        (CAPTURE, SWITCHED, {"method": "guess"}, "coherent"),
        (CAPTURE, SWITCHED, {"every": 0}, "1 or more"),
    ],
)
def test_bad_input_is_named(capture: Any, setup: Any, options: Any, cause: str) -> None:
    with pytest.raises(quadprobe.Error, match=cause):
        quadprobe.measure(capture, setup, **options)


def test_a_warning_points_at_the_caller() -> None:
    keys = tomllib.loads(SWITCHED.read_text()) | {"wavelength_mm": 201}
    with pytest.warns(quadprobe.InputWarning, match="^the setup") as caught:
        quadprobe.measure(CAPTURE, keys, method="phase")
    assert caught[0].filename == __file__


def test_the_manual_runs_as_written(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(ROOT)
    blocks = re.findall(
        r"```python\n(.*?)```", Path("docs/python.md").read_text(), re.DOTALL
    )
    assert blocks
    with board(SWITCHED, "--load=0.333@107.5") as served:
        exec("".join(blocks).replace("127.0.0.1:5025", served.address), {})  # noqa: S102
