"""Times `quadprobe measure` against NumPy, takes its peak memory, and compares engines.

    "$(quadprobe doctor --fetch checks)/python" benches/measure.py target/release/quadprobe

It needs 1.2 GB in the temporary folder, and exits with 1 if a target is missed.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
SETUP = HERE.parent / "cases" / "switched.toml"
LEAST_SPEEDUP = 5
MOST_MEMORY_MB = 64
BLOCK_FRAMES = 10_000
SPEED_FRAMES = 4_000_000
READERS = {
    "float64": "np.loadtxt",
    "int16": "np.loadtxt as int16",
    "pandas": "pandas.read_csv",
}
ENGINE_FRAMES = {"golden": 4_000_000, "fixed": 2_000_000, "rtl": 200_000, "soc": 200_000}


@dataclass
class Run:
    wall_s: float
    cpu_s: float
    memory_mb: float
    output: str


def run_once(command: Sequence[str | Path]) -> Run:
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    wall_s = time.perf_counter() - start
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, command)
    cpu_s = usage.ru_utime + usage.ru_stime
    return Run(wall_s, cpu_s, usage.ru_maxrss * 1024 / 1e6, output)


def fastest(command: Sequence[str | Path], runs: int) -> Run:
    return min((run_once(command) for _ in range(runs)), key=lambda run: run.wall_s)


class Bench:
    """Captures of any length, made by repeating one simulated block of noisy frames."""

    def __init__(self, quadprobe: str, folder: Path) -> None:
        self.quadprobe = quadprobe
        self.folder = folder
        options = f"--load 0.333@107.5 --level 12000 --noise 30 --frames {BLOCK_FRAMES}"
        simulate = [quadprobe, "simulate", "--setup", str(SETUP), "-o", "-"]
        text = run_once(simulate + options.split()).output
        self.header, self.block = text.split("\n", 1)

    def capture(self, frames: int) -> Path:
        path = self.folder / f"{frames}.csv"
        if not path.exists():
            with path.open("w") as file:
                print(self.header, file=file)
                file.writelines(self.block for _ in range(frames // BLOCK_FRAMES))
        return path

    def measure(self, frames: int, *options: str, runs: int = 3) -> Run:
        command = [self.quadprobe, "measure", "--json", "--setup", str(SETUP), *options]
        return fastest([*command, self.capture(frames)], runs)


def against_numpy(bench: Bench) -> bool:
    capture = bench.capture(SPEED_FRAMES)
    print(f"{SPEED_FRAMES:,} frames, {capture.stat().st_size / 1e6:.0f} MB of CSV\n")
    print("| method | program | wall s | CPU s | peak MB | wall ratio | CPU ratio |")
    print("|---|---|---|---|---|---|---|")
    ratios = []
    for method in ("coherent", "spectrometric"):
        ours = bench.measure(SPEED_FRAMES, "--method", method, runs=5)
        reading = json.loads(ours.output)
        runs = {"quadprobe": ours}
        for reader, name in READERS.items():
            script = HERE / "numpy_measure.py"
            theirs = fastest([sys.executable, script, capture, SETUP, method, reader], 1 if reader == "float64" else 3)
            gamma = complex(*map(float, theirs.output.split()))
            if abs(gamma - complex(reading["gamma_re"], reading["gamma_im"])) > 1e-9:
                sys.exit(f"{method}: NumPy gives {gamma}, and measure {reading}")
            runs[name] = theirs
            if reader != "pandas":
                ratios.append(theirs.wall_s / ours.wall_s)
        for name, run in runs.items():
            print(
                f"| {method} | {name} | {run.wall_s:.2f} | {run.cpu_s:.2f} "
                f"| {run.memory_mb:.0f} | {run.wall_s / ours.wall_s:.1f} "
                f"| {run.cpu_s / ours.cpu_s:.1f} |"
            )
    print(f"\nleast speed-up over NumPy/SciPy: {min(ratios):.1f} (target {LEAST_SPEEDUP} or more)\n")
    return min(ratios) >= LEAST_SPEEDUP


def memory(bench: Bench) -> bool:
    frames = (10**9 // len(bench.block) + 1) * BLOCK_FRAMES
    run = bench.measure(frames, runs=1)
    if json.loads(run.output)["frames"] != frames:
        sys.exit(f"measure did not read all {frames} frames")
    # Linux counts the memory of this script, from which the command was started.
    print(
        f"1 GB capture: {run.wall_s:.1f} s, at most {run.memory_mb:.0f} MB of memory "
        f"(target {MOST_MEMORY_MB} or less)\n"
    )
    return run.memory_mb <= MOST_MEMORY_MB


def engines(bench: Bench) -> bool:
    print("| engine | coherent, frames/s | spectrometric, frames/s |\n|---|---|---|")
    for engine, frames in ENGINE_FRAMES.items():
        # The first run builds the simulator.
        bench.measure(BLOCK_FRAMES, "--engine", engine, runs=1)
        cells = []
        for method, count in (("coherent", frames), ("spectrometric", frames // 10)):
            run = bench.measure(count, "--engine", engine, "--method", method, runs=2)
            cells.append(f"{count / run.wall_s:,.0f}")
        print(f"| {engine} | {' | '.join(cells)} |")
    return True


def main() -> None:
    parts = {"numpy": against_numpy, "memory": memory, "engines": engines}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("quadprobe", help="a release build of the command")
    parser.add_argument("--only", choices=parts, help="run one part")
    arguments = parser.parse_args()
    chosen = [parts[arguments.only]] if arguments.only else parts.values()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.quadprobe, Path(folder))
        met = [part(bench) for part in chosen]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
