"""The client, on the simulated board: its logic and its firmware."""

import dataclasses
from pathlib import Path

import pytest
import quadprobe
from support import PATIENCE_S, board, command, wait_until


def test_a_coupler_is_set_up_read_and_tripped(tmp_path: Path) -> None:
    setup = tmp_path / "setup.toml"
    setup.write_text("topology = 'coupler'\nframe_rate_hz = 1000")
    keys = {"topology": "coupler", "full_scale_dbm": 59, "reference_ohms": 75}
    with (
        board(setup, "--load=0.5@0") as served,
        quadprobe.Board(served.address, timeout_s=PATIENCE_S) as client,
    ):
        assert client.identity.startswith("quadprobe,")
        client.push(keys, method="power", average=8)
        reading = client.read()
        assert reading.gamma == pytest.approx(0.5, abs=1e-3)
        assert reading.impedance_ohms == pytest.approx(225, abs=1)
        assert [reading.forward_w, reading.reflected_w] == pytest.approx(
            [100, 25], 0.01
        )
        assert quadprobe.measure(client.record(20), keys)[0].vswr == pytest.approx(
            3, 0.01
        )
        ask = ["instrument", served.address, "--timeout=2min"]
        assert (
            command(*ask, "read", "--json")[0].keys()
            == dataclasses.asdict(reading).keys()
        )

        client.set_limits(
            keys | {"interlock": {"vswr": 4, "blanking_frames": 5}}, frames=3
        )
        client.arm()
        wait_until(lambda: client.interlock().permit)
        state = client.interlock()
        assert (state.vswr, state.blanking_frames, state.frames) == (4, 5, 3)
        assert command(*ask, "interlock", "--json") == [
            dataclasses.asdict(state) | {"causes": []}
        ]
        with pytest.raises(quadprobe.Error, match="armed"):
            client.push(keys)
        with pytest.raises(quadprobe.Error, match="no limit `swr`"):
            client.set_limits(swr=2)

        assert client.trip() is None
        client.set_limits(vswr=2)
        wait_until(client.trip)
        trip = client.trip()
        assert trip and trip.frames.shape[1] == 4 and trip.trigger < len(trip.frames)
        assert client.interlock().causes == ("vswr",)
        client.disarm()
        client.clear()
        assert client.interlock().state == "disarmed"
    with pytest.raises(quadprobe.Error, match="closed"):
        client.read()


def test_an_absent_board_is_named(tmp_path: Path) -> None:
    with pytest.raises(quadprobe.Error, match="ttyUSB0: cannot connect"):
        quadprobe.Board(str(tmp_path / "ttyUSB0"))
