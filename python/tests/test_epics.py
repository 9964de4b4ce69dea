"""The EPICS server, through EPICS base's own clients. All traffic stays on loopback."""

import os
import shutil
import signal
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import caproto
import pytest
import quadprobe
from quadprobe.epics import command
from support import PATIENCE_S, QUADPROBE, SWITCHED, Server, board, server, wait_until

IOC = Path(sys.executable).with_name("quadprobe-ioc")


class Clients:
    """caget and its kin, on ports of their own."""

    def __init__(self) -> None:
        with socket.socket() as search, socket.socket(type=socket.SOCK_DGRAM) as beacon:
            for one in [search, beacon]:
                one.bind(("127.0.0.1", 0))
            search_port, beacon_port = (
                str(one.getsockname()[1]) for one in [search, beacon]
            )
        # With no PATH the clients start no repeater, which would outlive the test.
        self.env = {
            "EPICS_CA_AUTO_ADDR_LIST": "NO",
            "EPICS_CA_ADDR_LIST": "127.0.0.1",
            "EPICS_CA_SERVER_PORT": search_port,
            "EPICS_CA_REPEATER_PORT": beacon_port,
            "EPICS_CAS_INTF_ADDR_LIST": "127.0.0.1",
            "EPICS_CAS_AUTO_BEACON_ADDR_LIST": "NO",
            "EPICS_CAS_BEACON_ADDR_LIST": "127.0.0.1",
            "EPICS_CAS_BEACON_PORT": beacon_port,
            "PATH": os.devnull,
        }

    def line(self, program: str, *args: str) -> list[str]:
        path = shutil.which(program)
        assert path, f"{program} is missing; run scripts/test-python"
        return [path, "-w", str(PATIENCE_S), *args]

    def run(self, program: str, *args: str) -> subprocess.CompletedProcess[str]:
        line = self.line(program, *args)
        return subprocess.run(
            line, env=self.env, capture_output=True, text=True, check=False
        )

    def get(self, name: str, *flags: str) -> list[str]:
        """The value, and then the alarm's status and severity if there is one."""
        return self.run("caget", "-a", *flags, f"QP:mast:{name}").stdout.split()[3:]

    def wait_for(self, name: str, *words: str) -> None:
        wait_until(lambda: self.get(name, "-f2")[-len(words) :] == list(words))

    @contextmanager
    def ioc(self, *args: str) -> Iterator[Server]:
        with server(IOC, *args, env=self.env) as started:
            yield started


@pytest.fixture
def clients() -> Clients:
    return Clients()


def test_readings_alarms_a_trip_and_staleness(clients: Clients, tmp_path: Path) -> None:
    setup = tmp_path / "setup.toml"
    setup.write_text(SWITCHED.read_text() + "full_scale_dbm = 59\n")
    with (
        board(setup, "--load=0.4@90", "--arm=3") as served,
        clients.ioc(
            f"mast={served.address}", "--stale-after=100", "--timeout=100"
        ) as ioc,
    ):
        clients.wait_for("VSWR", "2.33", "HIGH", "MINOR")
        assert clients.get("GAMMA_IM", "-f2") == ["0.40"]
        assert clients.get("FORWARD_W", "-f0") == ["100"]
        assert clients.get("INTERLOCK") == ["permit"]
        assert clients.get("TRIP:SEEN") == ["UDF", "INVALID"]
        assert "Write access denied" in clients.run("caput", "QP:mast:VSWR", "1").stderr
        assert clients.run("caget", "-w1", "QP:mast:DISARM").returncode != 0

        line = clients.line("camonitor", "-ma", "-tn", "QP:mast:INTERLOCK")
        with subprocess.Popen(
            line, env=clients.env, stdout=subprocess.PIPE, text=True
        ) as monitor:
            try:
                assert monitor.stdout
                events = (event.split()[1:] for event in monitor.stdout)
                assert next(events) == ["permit"]
                with quadprobe.Board(served.address, timeout_s=PATIENCE_S) as client:
                    client.set_limits(vswr=2)
                assert next(events) == ["tripped", "STATE", "MAJOR"]
                check_trip(clients)
                served.process.kill()
                assert next(events) == ["unknown", "COMM", "INVALID"]
            finally:
                monitor.kill()
        clients.wait_for("VSWR", "nan", "COMM", "INVALID")
        clients.wait_for("LIVE", "stale", "COMM", "MAJOR")
        ioc.process.terminate()
        assert ioc.process.wait() == 0


def check_trip(clients: Clients) -> None:
    assert clients.get("CAUSES", "-S") == ["vswr", "STATE", "MAJOR"]
    wait_until(lambda: int(clients.get("TRIP:FRAMES")[0]) > 64)
    times, forward, reflected = (
        [float(word) for word in clients.get(f"TRIP:{name}", "-c")[1:]]
        for name in ["TIME", "FORWARD_DBFS", "REFLECTED_DBFS"]
    )
    assert len(times) == len(forward) and times[-1] == pytest.approx(0.064)
    trigger = times.index(0)
    assert [forward[trigger], reflected[trigger]] == pytest.approx(
        [-9, -16.96], abs=0.05
    )


def test_writes_work_the_interlock_once_allowed(clients: Clients) -> None:
    with (
        board(SWITCHED, "--load=0.6@0") as served,
        clients.ioc(
            f"mast={served.address}",
            "--allow-writes",
            "--stale-after=100",
            "--timeout=100",
        ),
    ):
        clients.wait_for("VSWR", "4.00", "HIHI", "MAJOR")
        assert clients.get("FORWARD_W") == ["nan", "UDF", "INVALID"]
        clients.wait_for("INTERLOCK", "disarmed", "STATE", "MINOR")
        clients.run("caput", "-c", "QP:mast:ARM", "1")
        clients.wait_for("INTERLOCK", "tripped", "STATE", "MAJOR")
        for button in ["DISARM", "CLEAR"]:
            clients.run("caput", "-c", f"QP:mast:{button}", "1")
        clients.wait_for("INTERLOCK", "disarmed", "STATE", "MINOR")

        served.process.kill()
        clients.wait_for("INTERLOCK", "COMM", "INVALID")
        clients.run("caput", "-c", "QP:mast:ARM", "1")
        assert clients.get("ARM") == ["0", "WRITE", "MAJOR"]


def test_a_monitor_that_hangs_makes_its_instruments_invalid(clients: Clients) -> None:
    watch = [
        QUADPROBE,
        "monitor",
        "--listen=127.0.0.1:0",
        "--stale-after=1h",
        "--timeout=1h",
    ]
    with (
        board(SWITCHED, "--load=0.1@0", "--level-dbfs=0") as served,
        server(*watch, f"mast={served.address}") as monitor,
        clients.ioc(f"--monitor=http://{monitor.address}"),
    ):
        clients.wait_for("VSWR", "SOFT", "MINOR")
        assert "clipped" in clients.get("FLAGS", "-S")
        monitor.process.send_signal(signal.SIGSTOP)
        clients.wait_for("VSWR", "nan", "COMM", "INVALID")
        monitor.process.send_signal(signal.SIGCONT)
        clients.wait_for("VSWR", "SOFT", "MINOR")


def test_by_default_even_beacons_stay_on_loopback(
    monkeypatch: pytest.MonkeyPatch,
) -> None:
    monkeypatch.setattr(os, "environ", {})
    assert command._interfaces(None) == ["127.0.0.1"]
    assert caproto.get_beacon_address_list() == [("127.0.0.1", 5065)]


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        ([], "either instruments or --monitor"),
        (["nowhere"], "neither HOST:PORT nor a serial port"),
        (["a b=./one", "a_b=./two"], "QP:a_b:VSWR; rename one"),
        (["./one", "--vswr-minor=4"], "--vswr-major"),
        (["./one", "--timeout=0"], "above 0 seconds"),
        (["--monitor=monitor"], "the page's address"),
    ],
)
def test_bad_arguments_are_named(
    clients: Clients, tmp_path: Path, args: list[str], cause: str
) -> None:
    ended = subprocess.run(
        [IOC, *args],
        env=clients.env,
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=False,
    )
    assert ended.returncode == 2 and cause in ended.stderr
