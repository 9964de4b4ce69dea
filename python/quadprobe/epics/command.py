"""The command line of `quadprobe-ioc`."""

import argparse
import asyncio
import ipaddress
import logging
import os
import signal
import sys
from pathlib import Path

from .. import _native
from .sources import RunningMonitor, Source


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="quadprobe-ioc",
        description="Serve instruments' readings, interlocks and trips to EPICS.",
    )
    add = parser.add_argument
    add(
        "instruments",
        nargs="*",
        metavar="[NAME=]ADDRESS",
        help="a serial port or HOST:PORT",
    )
    add("--list", type=Path, metavar="FILE", help="a file of instruments, one a line")
    add("--monitor", metavar="URL", help="serve those of a running monitor instead")
    add("--prefix", default="QP:", help="the start of every variable's name [QP:]")
    add(
        "--interface",
        action="append",
        type=ipaddress.IPv4Address,
        metavar="IP",
        help="where to listen [EPICS_CAS_INTF_ADDR_LIST, or else 127.0.0.1]",
    )
    add("--allow-writes", action="store_true", help="add ARM, DISARM and CLEAR")
    add("--baud", type=int, default=_native.BAUD, help="the serial ports' speed")
    for flag, unit, default, meaning in [
        ("--vswr-minor", "RATIO", 2.0, "the VSWR from which the alarm is MINOR"),
        ("--vswr-major", "RATIO", 3.0, "the VSWR from which it is MAJOR"),
        ("--history", "SECONDS", 60.0, "the span of VSWR_PEAK"),
        ("--stale-after", "SECONDS", 3.0, "how overdue a reading may be"),
        ("--timeout", "SECONDS", 5.0, "reconnect when an answer takes this long"),
    ]:
        add(
            flag,
            type=float,
            default=default,
            metavar=unit,
            help=f"{meaning} [{default:g}]",
        )
    return parser


def _source(options: argparse.Namespace) -> Source:
    if bool(options.monitor) == bool(options.instruments or options.list):
        raise _native.Error("give either instruments or --monitor")
    if options.monitor and options.allow_writes:
        raise _native.Error("a monitor takes no commands; leave out --allow-writes")
    if options.monitor:
        return RunningMonitor(options.monitor, options.stale_after)
    times = options.history, options.stale_after, options.timeout
    return _native.Fleet(options.instruments, options.list, options.baud, *times)


def _interfaces(given: list[ipaddress.IPv4Address] | None) -> list[str]:
    """The addresses to listen on. A server on loopback keeps its beacons there too."""
    usual = os.environ.get("EPICS_CAS_INTF_ADDR_LIST", "").split() or ["127.0.0.1"]
    interfaces = [str(address) for address in given] if given else usual
    if all(address.startswith("127.") for address in interfaces):
        os.environ["EPICS_CAS_AUTO_BEACON_ADDR_LIST"] = "NO"
        if not os.environ.get("EPICS_CAS_BEACON_ADDR_LIST"):
            os.environ["EPICS_CAS_BEACON_ADDR_LIST"] = "127.0.0.1"
    return interfaces


def _serve(options: argparse.Namespace) -> None:
    try:
        from .server import Server
        from .station import VswrAlarms
    except ModuleNotFoundError as error:
        raise _native.Error(f"{error}; install quadprobe[epics]") from error
    if not 1 < options.vswr_minor <= options.vswr_major:
        raise _native.Error("--vswr-minor must be above 1, and at most --vswr-major")
    alarms = VswrAlarms(options.vswr_minor, options.vswr_major)
    server = Server(_source(options), options.prefix, alarms, options.allow_writes)
    asyncio.run(server.run(_interfaces(options.interface)))


class _Brief(logging.Formatter):
    """A refused write is an everyday event, which needs no traceback."""

    def format(self, record: logging.LogRecord) -> str:
        cause = f": {record.exc_info[1]}" if record.exc_info else ""
        return f"warning: {record.getMessage()}{cause}"


def main() -> int:
    options = _parser().parse_args()
    handler = logging.StreamHandler()
    handler.setFormatter(_Brief())
    # A beacon is refused wherever no client has started a repeater.
    handler.addFilter(lambda record: "beacon" not in str(record.msg))
    logging.basicConfig(handlers=[handler])
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        _serve(options)
    except KeyboardInterrupt:
        pass
    except (_native.Error, OSError, OverflowError, RuntimeError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0
