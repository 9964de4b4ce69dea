"""caproto's channels, made read-only, with a value and an alarm that change as one."""

from collections.abc import Awaitable, Callable
from typing import Any, NamedTuple

from caproto import (
    AccessRights,
    AlarmSeverity,
    AlarmStatus,
    ChannelAlarm,
    ChannelChar,
    ChannelDouble,
    ChannelEnum,
    ChannelInteger,
    ChannelString,
    SubscriptionType,
)

MAX_TEXT_BYTES = 256


class Alarm(NamedTuple):
    severity: int
    status: int


FINE = Alarm(AlarmSeverity.NO_ALARM, AlarmStatus.NO_ALARM)
FLAGGED = Alarm(AlarmSeverity.MINOR_ALARM, AlarmStatus.SOFT)
HIGH = Alarm(AlarmSeverity.MINOR_ALARM, AlarmStatus.HIGH)
HIHI = Alarm(AlarmSeverity.MAJOR_ALARM, AlarmStatus.HIHI)
UNPROTECTED = Alarm(AlarmSeverity.MINOR_ALARM, AlarmStatus.STATE)
TRIPPED = Alarm(AlarmSeverity.MAJOR_ALARM, AlarmStatus.STATE)
SILENT = Alarm(AlarmSeverity.MAJOR_ALARM, AlarmStatus.COMM)
UNDEFINED = Alarm(AlarmSeverity.INVALID_ALARM, AlarmStatus.UDF)
STALE = Alarm(AlarmSeverity.INVALID_ALARM, AlarmStatus.COMM)


class Variable:
    """A process variable that only the server writes. It starts INVALID."""

    def __init__(self, kind: type, **metadata: Any) -> None:
        alarm = ChannelAlarm(**UNDEFINED._asdict())
        self.channel = kind(alarm=alarm, **metadata)
        self.channel.check_access = lambda host, user: AccessRights.READ
        self._shown: tuple[str, Alarm] = ("", UNDEFINED)

    async def show(self, value: object, alarm: Alarm = FINE) -> None:
        """Tells subscribers if anything has changed. None keeps the value."""
        value = self.channel.value if value is None else value
        # Texts, unlike numbers, are equal for NaN.
        before, self._shown = self._shown, (repr(value), alarm)
        if before == self._shown:
            return
        events = SubscriptionType.DBE_VALUE | SubscriptionType.DBE_LOG
        if alarm != before[1]:
            events |= SubscriptionType.DBE_ALARM
        await self.channel.write(
            value, verify_value=False, flags=events, **alarm._asdict()
        )


def number(units: str, precision: int, length: int = 1, **limits: float) -> Variable:
    value: object = float("nan") if length == 1 else []
    metadata = {"units": units, "precision": precision, "max_length": length}
    return Variable(ChannelDouble, value=value, **metadata, **limits)


def count() -> Variable:
    return Variable(ChannelInteger, value=0)


def choice(*names: str) -> Variable:
    return Variable(ChannelEnum, value=names[0], enum_strings=names)


def word() -> Variable:
    """Up to 39 characters."""
    return Variable(ChannelString, value="")


def text() -> Variable:
    """A longer text, as an array of characters."""
    return Variable(ChannelChar, value="", max_length=MAX_TEXT_BYTES)


def button(press: Callable[[], Awaitable[None]]) -> Any:
    """A channel that acts when 1 is written to it, and goes back to 0."""
    channel = ChannelInteger(value=0)

    async def verify_value(value: int) -> int:
        if value == 1:
            await press()
        await channel.alarm.write(**FINE._asdict())
        return 0

    channel.verify_value = verify_value
    return channel
