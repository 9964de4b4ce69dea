"""One instrument's process variables, and their alarms."""

import math
from typing import Any, NamedTuple

from . import channels
from .channels import FINE, STALE, UNDEFINED, Alarm

# A variable's key in a reading, its units and its decimals.
FIGURES = {
    "GAMMA_RE": ("gamma_re", "", 4),
    "GAMMA_IM": ("gamma_im", "", 4),
    "GAMMA_MAG": ("gamma_mag", "", 4),
    "GAMMA_DEG": ("gamma_deg", "deg", 2),
    "UNCERTAINTY": ("uncertainty", "", 5),
    "RETURN_LOSS": ("return_loss_db", "dB", 2),
    "FORWARD_DBFS": ("incident_dbfs", "dBFS", 2),
    "REFLECTED_DBFS": ("reflected_dbfs", "dBFS", 2),
    "FORWARD_W": ("forward_w", "W", 3),
    "REFLECTED_W": ("reflected_w", "W", 3),
    "PEAK_FORWARD_W": ("peak_forward_w", "W", 3),
    "PEAK_REFLECTED_W": ("peak_reflected_w", "W", 3),
}
STATES = {
    "unknown": STALE,
    "disarmed": channels.UNPROTECTED,
    "waiting": channels.UNPROTECTED,
    "permit": FINE,
    "tripped": channels.TRIPPED,
}
# The most that a core's trace buffer holds.
MAX_TRIP_FRAMES = 2048


class VswrAlarms(NamedTuple):
    minor: float
    major: float

    def judge(self, vswr: float, otherwise: Alarm) -> Alarm:
        if vswr >= self.major:
            return channels.HIHI
        return channels.HIGH if vswr >= self.minor else otherwise


class Station:
    def __init__(self, name: str, alarms: VswrAlarms) -> None:
        self.name = name
        self._alarms = alarms
        # Which trip is shown, and whether with its frames.
        self.last_trip: object = None
        limits: dict[str, Any] = {
            "upper_warning_limit": alarms.minor,
            "upper_alarm_limit": alarms.major,
        }
        self.variables = {
            "VSWR": channels.number("", 3, **limits),
            "VSWR_PEAK": channels.number("", 3, **limits),
            **{
                name: channels.number(units, decimals)
                for name, (_, units, decimals) in FIGURES.items()
            },
            "FLAGS": channels.text(),
            "LIVE": channels.choice("stale", "live"),
            "PROBLEM": channels.text(),
            "INTERLOCK": channels.choice(*STATES),
            "PERMIT": channels.choice("low", "high"),
            "CAUSES": channels.text(),
            "TRIPS": channels.count(),
            "TRIP:SEEN": channels.word(),
            "TRIP:CAUSES": channels.text(),
            "TRIP:FRAMES": channels.count(),
            "TRIP:TIME": channels.number("s", 9, MAX_TRIP_FRAMES),
            "TRIP:FORWARD_DBFS": channels.number("dBFS", 2, MAX_TRIP_FRAMES),
            "TRIP:REFLECTED_DBFS": channels.number("dBFS", 2, MAX_TRIP_FRAMES),
        }

    async def show(self, brief: dict[str, Any]) -> None:
        """Takes the instrument's entry in a source's state."""
        await self._show_reading(brief.get("reading"), brief.get("peak_gamma_mag"))
        await self._show_interlock(brief.get("interlock"))
        await self._show_text("PROBLEM", brief.get("problem") or "", FINE)

    async def show_trip(self, trip: dict[str, Any] | None) -> None:
        """The time comes last, so a client that waits for it finds the rest in place."""
        known = UNDEFINED if trip is None else FINE
        waveform = trip and trip["waveform"]
        series: dict[str, list[float]] = {
            "TIME": [],
            "FORWARD_DBFS": [],
            "REFLECTED_DBFS": [],
        }
        if waveform:
            period_s, trigger = waveform["frame_period_ns"] / 1e9, waveform["trigger"]
            frames = range(len(waveform["incident_dbfs"]))
            series["TIME"] = [(frame - trigger) * period_s for frame in frames]
            series["FORWARD_DBFS"] = waveform["incident_dbfs"]
            series["REFLECTED_DBFS"] = waveform["reflected_dbfs"]
        for key, values in series.items():
            await self.variables[f"TRIP:{key}"].show(
                values, FINE if waveform else UNDEFINED
            )
        await self.variables["TRIP:FRAMES"].show(len(series["TIME"]), known)
        await self._show_text(
            "TRIP:CAUSES", " ".join(trip["causes"] if trip else []), known
        )
        await self.variables["TRIP:SEEN"].show(trip["seen"] if trip else "", known)

    async def _show_reading(
        self, reading: dict[str, Any] | None, peak: float | None
    ) -> None:
        figures = reading or {}
        flags = figures.get("flags", [])
        present = channels.FLAGGED if flags else FINE
        absent = UNDEFINED if reading else STALE
        for name, (key, _, _) in FIGURES.items():
            value = figures.get(key)
            shown = (math.nan, absent) if value is None else (value, present)
            await self.variables[name].show(*shown)
        peak = peak if reading else None
        magnitudes = {"VSWR": figures.get("gamma_mag"), "VSWR_PEAK": peak}
        for name, magnitude in magnitudes.items():
            vswr = _vswr(magnitude)
            alarm = absent if math.isnan(vswr) else self._alarms.judge(vswr, present)
            await self.variables[name].show(vswr, alarm)
        await self._show_text("FLAGS", " ".join(flags), present if reading else STALE)
        live = ("live", FINE) if reading else ("stale", channels.SILENT)
        await self.variables["LIVE"].show(*live)

    async def _show_interlock(self, interlock: dict[str, Any] | None) -> None:
        known = interlock or {}
        state = known.get("state", "unknown")
        alarm = STATES[state]
        await self.variables["INTERLOCK"].show(state, alarm)
        await self.variables["PERMIT"].show(
            "high" if known.get("permit") else "low", alarm
        )
        await self._show_text("CAUSES", " ".join(known.get("causes", [])), alarm)
        await self.variables["TRIPS"].show(
            known.get("trips"), FINE if interlock else STALE
        )

    async def _show_text(self, name: str, text: str, alarm: Alarm) -> None:
        plain = text.encode("ascii", "replace").decode()
        await self.variables[name].show(plain[: channels.MAX_TEXT_BYTES - 1], alarm)


def _vswr(magnitude: float | None) -> float:
    if magnitude is None:
        return math.nan
    return (1 + magnitude) / (1 - magnitude) if magnitude < 1 else math.inf
