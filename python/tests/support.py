"""The command, the cases, and servers on loopback that do not outlive their test."""

import json
import os
import re
import subprocess
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).parents[2]
CASES = ROOT / "cases"
SWITCHED = CASES / "switched.toml"
QUADPROBE = os.environ.get("QUADPROBE", str(ROOT / "target/debug/quadprobe"))
# Reached only by a test that fails.
PATIENCE_S = 120


def command(*args: object) -> list[dict[str, Any]]:
    """Runs `quadprobe`, and parses the JSON Lines that it prints."""
    line = [QUADPROBE, *map(str, args)]
    printed = subprocess.run(line, check=True, stdout=subprocess.PIPE).stdout
    return [json.loads(line) for line in printed.splitlines()]


class Server(NamedTuple):
    process: subprocess.Popen[str]
    address: str


@contextmanager
def server(*args: object, env: Mapping[str, str] | None = None) -> Iterator[Server]:
    """Starts a program whose first line has its address."""
    line = list(map(str, args))
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True, env=env) as process:
        try:
            assert process.stdout
            address = re.search(r"127\.0\.0\.1:\d+", process.stdout.readline())
            assert address, f"{line} did not start"
            yield Server(process, address[0])
        finally:
            process.kill()


@contextmanager
def board(setup: Path, *args: str) -> Iterator[Server]:
    with server(
        QUADPROBE, "serve", "--listen=127.0.0.1:0", "--setup", setup, *args
    ) as served:
        yield served


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
