"""Times `quadprobe measure` against NumPy, takes its peak memory, and compares engines.

    python="$(quadprobe doctor --fetch checks)/python"
    "$python" benches/measure.py target/release/quadprobe

It needs 1.2 GB in the temporary folder, and exits with 1 if a target is missed.
With --baseline it only compares the command with an earlier build of it.
"""

import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
SETUP = HERE.parent / "cases" / "switched.toml"
PARTS = ["numpy", "memory", "engines"]
AGREEMENT = 1e-9
LEAST_SPEEDUP = 3
MOST_SLOWDOWN = 1.05
MOST_MEMORY_MB = 64
BLOCK_FRAMES = 10_000
READERS = {
    "float64": "np.loadtxt",
    "int16": "np.loadtxt as int16",
    "pandas": "pandas.read_csv",
}
# The share of the frames that each engine is given.
ENGINES = {"golden": 1, "fixed": 1 / 2, "rtl": 1 / 20, "soc": 1 / 20}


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


def fastest(run: Callable[[], Run], runs: int) -> Run:
    return min((run() for _ in range(runs)), key=lambda run: run.wall_s)


def whole_blocks(frames: float) -> int:
    return math.ceil(frames / BLOCK_FRAMES) * BLOCK_FRAMES


class Bench:
    """Captures of any length, made by repeating one simulated block of noisy frames."""

    def __init__(self, quadprobe: str, folder: Path, frames: int, runs: int) -> None:
        self.quadprobe = quadprobe
        self.folder = folder
        self.frames = whole_blocks(frames)
        self.runs = runs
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

    def measure(self, frames: int, *options: str, once: bool = False) -> Run:
        command = [self.quadprobe, "measure", "--json", "--setup", str(SETUP), *options]
        command.append(str(self.capture(frames)))
        return fastest(lambda: run_once(command), 1 if once else self.runs)

    def numpy(self, method: str, reader: str, expected: complex) -> Run:
        """Timed by the script itself, which leaves out Python's start and imports."""
        script, capture = HERE / "numpy_measure.py", self.capture(self.frames)

        def checked_run() -> Run:
            run = run_once([sys.executable, script, capture, SETUP, method, reader])
            real, imaginary, run.wall_s, run.cpu_s = map(float, run.output.split())
            gamma = complex(real, imaginary)
            if not abs(gamma - expected) <= AGREEMENT:
                sys.exit(f"{method}: NumPy gives {gamma}, and measure {expected}")
            return run

        return fastest(checked_run, self.runs)


def against_numpy(bench: Bench) -> bool:
    capture = bench.capture(bench.frames)
    print(f"{bench.frames:,} frames, {capture.stat().st_size / 1e6:.0f} MB of CSV\n")
    print("| method | program | wall s | CPU s | peak MB | wall ratio | CPU ratio |")
    print("|---|---|---|---|---|---|---|")
    least = dict.fromkeys(READERS.values(), math.inf)
    for method in ("coherent", "spectrometric"):
        ours = bench.measure(bench.frames, "--method", method)
        reading = json.loads(ours.output)
        gamma = complex(reading["gamma_re"], reading["gamma_im"])
        theirs = {
            name: bench.numpy(method, reader, gamma) for reader, name in READERS.items()
        }
        for name, run in theirs.items():
            least[name] = min(least[name], run.wall_s / ours.wall_s)
        runs = {"quadprobe": ours, **theirs}
        for name, run in runs.items():
            print(
                f"| {method} | {name} | {run.wall_s:.2f} | {run.cpu_s:.2f} "
                f"| {run.memory_mb:.0f} | {run.wall_s / ours.wall_s:.1f} "
                f"| {run.cpu_s / ours.cpu_s:.1f} |"
            )
    print(f"\nThe least speed-up; the target is {LEAST_SPEEDUP}:")
    for name, ratio in least.items():
        verdict = "met" if ratio >= LEAST_SPEEDUP else "MISSED"
        print(f"  over {name}: {ratio:.1f}, {verdict}")
    print()
    return min(least.values()) >= LEAST_SPEEDUP


def memory(bench: Bench) -> bool:
    frames = whole_blocks(1e9 / len(bench.block) * BLOCK_FRAMES)
    run = bench.measure(frames, once=True)
    if json.loads(run.output)["frames"] != frames:
        sys.exit(f"measure did not read all {frames} frames")
    # Linux counts the memory of this script, from which the command was started.
    print(
        f"1 GB capture: {run.wall_s:.1f} s, at most {run.memory_mb:.0f} MB of memory "
        f"(target {MOST_MEMORY_MB} or less)\n"
    )
    return run.memory_mb <= MOST_MEMORY_MB


def engines(bench: Bench) -> None:
    """The whole command, with its start and the reading of the CSV. It has no target."""
    print("| engine | method | frames/s | frames a CPU second |\n|---|---|---|---|")
    for engine, share in ENGINES.items():
        # The first run builds the simulator.
        bench.measure(BLOCK_FRAMES, "--engine", engine, once=True)
        for method, part in (("coherent", share), ("spectrometric", share / 4)):
            frames = whole_blocks(bench.frames * part)
            run = bench.measure(frames, "--engine", engine, "--method", method)
            rates = f"{frames / run.wall_s:,.0f} | {frames / run.cpu_s:,.0f}"
            print(f"| {engine} | {method} | {rates} |")


def against_baseline(bench: Bench, baseline: str) -> bool:
    """The two builds take turns, so that a busy host slows both alike."""
    print("| method | window | CPU s | baseline | ratio |\n|---|---|---|---|---|")
    worst = 0.0
    for method in ("coherent", "spectrometric", "phase"):
        for window, share in ((None, 1), (64, 1 / 4), (1, 1 / 200)):
            capture = bench.capture(whole_blocks(bench.frames * share))
            options = ["--json", "--setup", str(SETUP), "--method", method]
            options += ["--every", str(window)] if window else []
            builds = [bench.quadprobe, baseline] * bench.runs
            runs = [run_once([build, "measure", capture, *options]) for build in builds]
            ours, theirs = (min(run.cpu_s for run in runs[n::2]) for n in (0, 1))
            worst = max(worst, ours / theirs)
            times = f"{ours:.3f} | {theirs:.3f} | {ours / theirs:.2f}"
            print(f"| {method} | {window or 'all'} | {times} |")
    return worst <= MOST_SLOWDOWN


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("quadprobe", help="a release build of the command")
    parser.add_argument("--only", choices=PARTS, help="run one part")
    parser.add_argument("--frames", type=int, default=4_000_000, help="to be timed")
    parser.add_argument("--runs", type=int, default=3, help="the fastest counts")
    parser.add_argument("--baseline", help="an earlier release build")
    arguments = parser.parse_args()
    chosen = [arguments.only] if arguments.only else PARTS
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(
            arguments.quadprobe, Path(folder), arguments.frames, arguments.runs
        )
        if arguments.baseline:
            sys.exit(0 if against_baseline(bench, arguments.baseline) else 1)
        is_fast = "numpy" not in chosen or against_numpy(bench)
        is_small = "memory" not in chosen or memory(bench)
        if "engines" in chosen:
            engines(bench)
    sys.exit(0 if is_fast and is_small else 1)


if __name__ == "__main__":
    main()
