"""Where the server learns the instruments' state: from them, or from a monitor."""

import http.client
import json
import urllib.request
from typing import Protocol

from .._native import Error


class Source(Protocol):
    def state(self, selected: int) -> str:
        """As JSON, every instrument in brief and the selected one in full."""

    def command(self, name: str, line: str) -> None:
        """Runs a line of SCPI on the instrument of this name."""


class RunningMonitor:
    """A `quadprobe monitor`, which holds the serial ports and takes no commands."""

    def __init__(self, url: str, timeout_s: float) -> None:
        if not url.startswith(("http://", "https://")):
            raise Error(f"{url}: give the page's address, as http://127.0.0.1:9725")
        self._url = url.rstrip("/")
        self._timeout_s = timeout_s

    def state(self, selected: int) -> str:
        address = f"{self._url}/state/{selected}"
        try:
            with urllib.request.urlopen(address, timeout=self._timeout_s) as answer:
                text: str = answer.read().decode()
            if "store" not in json.loads(text):
                raise ValueError("not a monitor of this version")
        except (OSError, ValueError, http.client.HTTPException) as error:
            raise Error(f"{self._url}: {error}") from error
        return text

    def command(self, name: str, line: str) -> None:
        raise Error("a monitor takes no commands")
