"""What `quadprobe measure` is timed against: the same reading by NumPy and SciPy.

    numpy_measure.py CAPTURE SETUP coherent|spectrometric float64|int16|pandas

It prints the real and imaginary parts of gamma, and the wall and CPU seconds that it
took without Python's start and imports. It is vectorised throughout, and is spared the
uncertainty, the self-check and the flags that `measure` also computes.
"""

import sys
import time
import tomllib
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float64]


def load(capture: str, reader: str, rows: int | None = None) -> Samples:
    """The frames, one a row.

    `int16` is NumPy's fastest way, and is open only to a capture of whole counts.
    """
    if reader == "pandas":
        import pandas  # type: ignore[import-untyped]

        return np.asarray(pandas.read_csv(capture, dtype=np.float64, nrows=rows))
    return np.loadtxt(capture, delimiter=",", skiprows=1, dtype=reader, max_rows=rows)


def coherent(frames: Samples, phases: Samples) -> complex:
    mean = frames.mean(axis=0)
    line = np.exp(1j * np.outer(phases, [1, -1]))
    incident, reflected = np.linalg.pinv(line) @ (mean[0::2] + 1j * mean[1::2])
    return complex(reflected / incident)


def harmonic(train: Samples, number: int, quality: float) -> complex:
    """One bin of the last frame behind its resonator, with the gain divided out."""
    from scipy import signal  # type: ignore[import-untyped]

    angle = 2 * np.pi * number / 16
    radius = np.exp(-angle / (2 * quality))
    forward = [0, radius * np.sin(angle)]
    feedback = [1, -2 * radius * np.cos(angle), radius**2]
    filtered = signal.lfilter(forward, feedback, train)
    gain = signal.freqz(forward, feedback, [angle])[1][0]
    return complex(np.fft.fft(filtered[-16:])[number] / 16 / gain)


def spectrometric(frames: Samples, phases: Samples) -> complex:
    squares = np.square(frames, dtype=np.float64)
    powers = squares[:, 0::2] + squares[:, 1::2]
    slots = np.zeros((len(frames), 4, 4))
    slots[:, :, :2] = powers[:, :, None]
    first, fourth = harmonic(slots.ravel(), 1, 30), harmonic(slots.ravel(), 4, 120)
    depth = np.sqrt(2) * abs(first / fourth) / np.cos(np.pi / 16)
    angle = 2 * phases[0] - np.pi / 16 - np.angle(first)
    return complex(depth / (1 + np.sqrt(1 - depth**2)) * np.exp(1j * angle))


def main() -> None:
    capture, setup_path, method, reader = sys.argv[1:]
    setup = tomllib.loads(Path(setup_path).read_text())
    phases = 2 * np.pi * np.array(setup["probe_positions_mm"]) / setup["wavelength_mm"]
    solve = {"coherent": coherent, "spectrometric": spectrometric}[method]
    # A few rows first, so that the imports are done.
    solve(load(capture, reader, rows=2), phases)
    wall_s, cpu_s = time.perf_counter(), time.process_time()
    gamma = solve(load(capture, reader), phases)
    wall_s, cpu_s = time.perf_counter() - wall_s, time.process_time() - cpu_s
    print(gamma.real, gamma.imag, wall_s, cpu_s)


if __name__ == "__main__":
    main()
