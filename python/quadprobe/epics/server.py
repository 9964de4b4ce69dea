"""The server: every instrument's variables, kept current from a source."""

import asyncio
import functools
import json
import re
from typing import Any

from caproto.asyncio.server import Context

from .._native import Error
from . import channels
from .sources import Source
from .station import Station, VswrAlarms

PERIOD_S = 0.1
COMMANDS = {"ARM": "INT:ARM", "DISARM": "INT:DIS", "CLEAR": "INT:CLE"}


class Server:
    def __init__(
        self, source: Source, prefix: str, alarms: VswrAlarms, writable: bool
    ) -> None:
        self._source = source
        self._stations: list[Station] = []
        self._channels: dict[str, Any] = {}
        for brief in json.loads(source.state(0))["instruments"]:
            self._add(Station(brief["name"], alarms), prefix, writable)

    def _add(self, station: Station, prefix: str, writable: bool) -> None:
        stem = prefix + re.sub(r"[^A-Za-z0-9_:-]", "_", station.name)
        own = {key: variable.channel for key, variable in station.variables.items()}
        for key, line in COMMANDS.items() if writable else ():
            press = functools.partial(
                asyncio.to_thread, self._source.command, station.name, line
            )
            own[key] = channels.button(press)
        for key, channel in own.items():
            if self._channels.setdefault(f"{stem}:{key}", channel) is not channel:
                raise Error(
                    f"two instruments give the variable {stem}:{key}; rename one"
                )
        self._stations.append(station)

    async def run(self, interfaces: list[str]) -> None:
        """Serves until it is cancelled. If the updates fail, so does the server."""
        context = Context(self._channels, interfaces)

        async def follow(_: object) -> None:
            await self._update()
            places = ", ".join(f"{address}:{context.port}" for address in interfaces)
            print(f"serving {len(self._channels)} variables on {places}", flush=True)
            while True:
                await asyncio.sleep(PERIOD_S)
                await self._update()

        await context.run(startup_hook=follow)

    async def _update(self) -> None:
        try:
            briefs = (await self._state(0))["instruments"]
            # A monitor may come back with other instruments, or in another order.
            places = {brief["name"]: place for place, brief in enumerate(briefs)}
            for station in self._stations:
                if (place := places.get(station.name)) is None:
                    await station.show({"problem": "the monitor no longer watches it"})
                else:
                    await self._show(station, briefs[place], place)
        except Error as error:
            for station in self._stations:
                await station.show({"problem": str(error)})

    async def _show(self, station: Station, brief: dict[str, Any], place: int) -> None:
        await station.show(brief)
        if brief["last_trip"] != station.last_trip:
            await station.show_trip((await self._state(place))["trip"])
            station.last_trip = brief["last_trip"]

    async def _state(self, selected: int) -> Any:
        return json.loads(await asyncio.to_thread(self._source.state, selected))
