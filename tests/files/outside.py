"""Writes files with other people's libraries, and reads ours with them."""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import sigmf
import skrf
from scipy.io import savemat, wavfile

FRAMES = np.array([[256, -512, 1024, -32768], [-256, 0, 2048, 16384]], dtype="<i2")
NAMES = ["i1", "q1", "i2", "q2"]


def write_tables(folder: Path) -> Iterator[str]:
    """Saves the frames as text, and yields the files' names."""
    np.savetxt(folder / "bare.txt", FRAMES)
    np.savetxt(folder / "headed.txt", FRAMES, header=",".join(NAMES))
    pd.DataFrame(FRAMES, columns=NAMES).to_csv(folder / "indexed.csv")
    pd.DataFrame(FRAMES).to_csv(folder / "numbered.csv", index=False)
    floats = pd.DataFrame(FRAMES.astype(float), columns=NAMES)
    floats.to_csv(folder / "german.csv", sep=";", decimal=",", encoding="utf-16")
    yield from ["bare.txt", "headed.txt", "indexed.csv", "numbered.csv", "german.csv"]


def write_recordings(folder: Path) -> Iterator[str]:
    """Saves the frames in binary, and yields the files' names."""
    FRAMES.tofile(folder / "frames.raw")
    wavfile.write(folder / "int16.wav", 1000, FRAMES)
    wavfile.write(folder / "float64.wav", 1000, FRAMES / 32768)
    yield from ["frames.raw", "int16.wav", "float64.wav"]
    for datatype, samples in [
        ("ci16_le", FRAMES),
        ("cf32_le", (FRAMES / 32768).astype("<f4")),
    ]:
        samples.tofile(folder / f"{datatype}.sigmf-data")
        recording = sigmf.SigMFFile(
            data_file=folder / f"{datatype}.sigmf-data",
            global_info={"core:datatype": datatype, "core:num_channels": 2},
        )
        recording.add_capture(0, metadata={"core:frequency": 1.5e9})
        recording.tofile(folder / f"{datatype}.sigmf-meta")
        recording.archive(folder / f"{datatype}-archive.sigmf")
        yield from [f"{datatype}.sigmf-meta", f"{datatype}-archive.sigmf"]


def write_arrays(folder: Path) -> Iterator[str]:
    """Saves the frames as NumPy's and MATLAB's arrays, and yields the files' names."""
    floats = FRAMES.astype(float)
    named = dict(zip(NAMES, floats.T, strict=True))
    arrays = {
        "int64": FRAMES.astype(np.int64),
        "big-endian": FRAMES.astype(">f4"),
        "fortran": np.asfortranarray(floats),
        "transposed": floats.T.copy(),
        "complex": floats.view(complex),
        "flat": floats.view(complex).ravel(),
        "pairs": FRAMES.reshape(2, 2, 2),
        "records": pd.DataFrame(named).iloc[:, ::-1].to_records(),
    }
    for name, array in arrays.items():
        np.save(folder / f"{name}.npy", array)
        yield f"{name}.npy"
    np.savez(folder / "one.npz", FRAMES)
    np.savez_compressed(folder / "named.npz", rate=1e3, note="text", **named)
    yield from ["one.npz", "named.npz"]
    for name, variables in {
        "matrix": {"t": [0.0, 1.0], "data": FRAMES.astype(np.int32), "note": "text"},
        "complex": {"z": floats.view(complex), "rate": 1e3},
        "named": named,
        "structure": {"run": named},
    }.items():
        for packed in [False, True]:
            savemat(folder / f"{name}-{packed}.mat", variables, do_compression=packed)
            yield f"{name}-{packed}.mat"


def write_sweeps(folder: Path) -> Iterator[str]:
    """Saves a one-port in each form, and yields the files' names."""
    frequency = skrf.Frequency.from_f([1, 2], unit="GHz")
    network = skrf.Network(frequency=frequency, s=np.array([0.3 + 0.4j, -0.1]), z0=75)
    for form in ["ri", "ma", "db"]:
        network.write_touchstone(folder / f"{form}.s1p", form=form)
        yield f"{form}.s1p"
    network.write_touchstone(folder / "second.ts", version="2.0")
    yield "second.ts"


def main() -> None:
    """`write FOLDER` prints the names written. `read FILE` prints Hz, ohms and gamma."""
    task, path = sys.argv[1], Path(sys.argv[2])
    if task == "write":
        for write in [write_tables, write_recordings, write_arrays, write_sweeps]:
            print(*write(path), sep="\n")
    else:
        network = skrf.Network(path)
        for hz, ohms, gamma in zip(
            network.f, network.z0.flat, network.s.flat, strict=True
        ):
            print(hz, ohms.real, gamma.real, gamma.imag)


if __name__ == "__main__":
    main()
