"""What the calls return. The fields are the keys of the commands' `--json`."""

from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, slots=True)
class Record:
    """A line of JSON. A key that the line leaves out is None."""

    @classmethod
    def _of(cls, line: dict[str, Any]) -> Self:
        values = (line.get(field.name) for field in fields(cls))
        return cls(*(tuple(one) if isinstance(one, list) else one for one in values))


@dataclass(frozen=True, slots=True)
class Figures(Record):
    """What a reading of a capture and a reading of a board both have.

    Powers are at the sensor, and watts need `full_scale_dbm` in the setup.
    """

    vswr: float | None
    """None for a full reflection."""
    return_loss_db: float | None
    impedance_re_ohms: float | None
    impedance_im_ohms: float | None
    incident_dbfs: float | None
    forward_w: float | None
    reflected_w: float | None
    peak_forward_w: float | None
    peak_reflected_w: float | None
    uncertainty: float | None
    """The standard uncertainty of Γ from noise and rounding."""
    residual: float | None
    coherence: float | None
    worst_gamma_mag: float | None
    """|Γ| of the worst frame, where the reading is flagged `unsteady`."""
    flags: tuple[str, ...]
    """Reasons to doubt the reading."""

    @property
    def impedance_ohms(self) -> complex | None:
        return _complex(self.impedance_re_ohms, self.impedance_im_ohms)


@dataclass(frozen=True, slots=True)
class Reading(Figures):
    """One measurement of one channel at one frequency."""

    channel: int
    frequency_hz: float | None
    method: str
    first_frame: int
    frames: int
    gamma_re: float
    gamma_im: float
    gamma_mag: float
    gamma_deg: float
    reference_ohms: float
    incident: float | None
    wavelength_mm: float | None
    worst_gamma_deg: float | None
    worst_frame: int | None

    @property
    def gamma(self) -> complex:
        """The reflection coefficient at the load."""
        return complex(self.gamma_re, self.gamma_im)


@dataclass(frozen=True, slots=True)
class BoardReading(Figures):
    """An instrument's reading. With no signal it has no Γ, and is flagged."""

    gamma_re: float | None
    gamma_im: float | None
    gamma_mag: float | None
    gamma_deg: float | None
    reference_ohms: float | None
    reflected_dbfs: float | None
    peak_dbfs: float | None
    peak_reflected_dbfs: float | None

    @property
    def gamma(self) -> complex | None:
        """The reflection coefficient at the load."""
        return _complex(self.gamma_re, self.gamma_im)


@dataclass(frozen=True, slots=True)
class Verdict(Record):
    """What the armed interlock made of one channel."""

    channel: int
    trip_frame: int | None
    """Counted from 0; None if it did not trip."""
    trip_time_s: float | None
    causes: tuple[str, ...]
    frames: int
    judged_frames: int
    """The frames whose VSWR was judged: neither blanked nor under the gate."""
    highest_count: int
    """The VSWR limit passes this recording with any `frames` above this."""


@dataclass(frozen=True, slots=True)
class Reflection(Record):
    """A place on the feeder that reflects."""

    channel: int
    frequency_hz: float | None
    distance_m: float
    gamma_mag: float
    return_loss_db: float
    resolution_m: float
    """Reflections that are closer together than this are listed as one."""


@dataclass(frozen=True, slots=True)
class Interlock(Record):
    """An instrument's interlock. A limit that the instrument lacks is None."""

    state: str
    """`disarmed`, `waiting`, `permit` or `tripped`."""
    permit: bool
    armed: bool
    causes: tuple[str, ...]
    trips: int
    vswr: float
    reflected_dbfs: float | None
    gate_dbfs: float
    frames: int
    stall_s: float
    recovery_frames: int | None
    blanking_frames: int | None
    smoothing_frames: int | None
    reflected_frames: int | None
    stuck_frames: int | None
    self_check: float | None


@dataclass(frozen=True, slots=True, eq=False)
class Trip:
    """The frames around a trip, in counts."""

    frames: NDArray[np.int16]
    trigger: int
    """The row that tripped."""


def _complex(real: float | None, imaginary: float | None) -> complex | None:
    return None if real is None or imaginary is None else complex(real, imaginary)
