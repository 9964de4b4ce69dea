"""Places and routes the core's variants and blocks, and compares them with their targets.

    python3 benches/logic.py target/release/quadprobe [cores] [blocks] [scaling]

It prints Markdown tables, and exits with 1 if a target is missed.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ALL_PATHS = "coherent,spectrometric,phase,dual"
CLOCKS_A_FRAME = 4
MOST_TRIP_NS = 100
TARGET_SEEDS = 3


@dataclass(frozen=True)
class Target:
    least_mhz: float
    most_luts: int | None = None
    most_multipliers: int | None = None


@dataclass(frozen=True)
class Design:
    top: str = "core"
    paths: str = ALL_PATHS
    channels: int = 1
    target: Target | None = None
    is_in_core: bool = True
    topology: str | None = None

    def name(self) -> str:
        if self.top != "core":
            return f"`quadprobe_{self.top}`"
        paths = "all paths" if self.paths == ALL_PATHS else self.paths
        paths += f" for a {self.topology}" if self.topology else ""
        return f"Core, {paths}, {self.channels} channel{'s' * (self.channels > 1)}"


@dataclass(frozen=True)
class Figures:
    clocks_mhz: list[float]
    clock_mhz: float
    placer: str
    luts: int
    flip_flops: int
    multipliers: int
    block_rams: int

    def meets(self, target: Target) -> bool:
        limits = [
            (self.luts, target.most_luts),
            (self.multipliers, target.most_multipliers),
        ]
        small = all(most is None or used <= most for used, most in limits)
        return small and self.clock_mhz >= target.least_mhz


COHERENT = Design(paths="coherent", target=Target(125, 3000, 16))
PLAIN_BLOCKS = ["matrix", "averager", "interlock", "power", "pulse_train", "resonator"]
GROUPS = {
    "cores": [
        COHERENT,
        Design(target=Target(100)),
        Design(paths="power", topology="coupler"),
        *(Design(paths=path) for path in ["spectrometric", "phase", "dual"]),
    ],
    "blocks": [
        Design("dft16", target=Target(125, 1500, 4)),
        Design("cordic", target=Target(190, 1900)),
        Design("downconverter", target=Target(150, None, 4), is_in_core=False),
        *(Design(top) for top in PLAIN_BLOCKS),
    ],
    "scaling": [
        *(Design(paths="coherent", channels=channels) for channels in [4, 16, 64]),
        Design(channels=4, target=Target(100)),
    ],
}


def output(*command: str) -> str:
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def route(quadprobe: str, design: Design) -> Figures:
    """The median of three seeds for a design that has a target, and one seed for the rest."""
    flags = [
        f"--top=quadprobe_{design.top}",
        f"--seeds={TARGET_SEEDS if design.target else 1}",
    ]
    with tempfile.TemporaryDirectory() as folder:
        if design.is_in_core:
            flags += [f"--paths={design.paths}", f"--channels={design.channels}"]
            flags += [f"--topology={design.topology}"] if design.topology else []
        else:
            output(quadprobe, "generate", f"--{design.top}", "-o", folder)
            flags += [f"--rtl={folder}", "--placer=heap"]
        report = json.loads(output(quadprobe, "synth", "--json", *flags))
    return Figures(**{key: report[key] for key in Figures.__annotations__})


def table(quadprobe: str, designs: list[Design]) -> bool:
    print("| Design | MHz | Seeds | LUT | FF | Multipliers | Block RAM | Target |")
    print("|---|---|---|---|---|---|---|---|")
    verdicts = []
    for design in designs:
        got = route(quadprobe, design)
        verdict = ""
        if design.target:
            verdict = "met" if got.meets(design.target) else "MISSED"
        seeds = ", ".join(f"{mhz:.1f}" for mhz in got.clocks_mhz)
        sizes = f"{got.luts} | {got.flip_flops} | {got.multipliers} | {got.block_rams}"
        seeds += " (heap)" * (got.placer == "heap")
        clock = f"{got.clock_mhz:.1f} | {seeds}"
        print(f"| {design.name()} | {clock} | {sizes} | {verdict} |", flush=True)
        verdicts.append(verdict)
    print()
    return "MISSED" not in verdicts


def trip_clocks(quadprobe: str) -> int:
    """The latency that the core's header states, once `verify` has counted the same."""
    with tempfile.TemporaryDirectory() as folder:
        output(quadprobe, "generate", "--paths=coherent", "-o", folder)
        output(quadprobe, "verify", "--rtl", folder, "--only=interlock-latency")
        header = (Path(folder) / "quadprobe_core.v").read_text()
    return int(re.findall(r"It falls (\d+) clocks", header)[0])


def rates(quadprobe: str) -> bool:
    mhz = route(quadprobe, COHERENT).clock_mhz
    clocks = trip_clocks(quadprobe)
    trip_ns = 1000 * clocks / mhz
    print(f"At {mhz:.1f} MHz: {mhz / CLOCKS_A_FRAME:.1f} M frames a second.")
    print(
        f"A trip takes {clocks} clocks, {trip_ns:.0f} ns; the target is {MOST_TRIP_NS}.\n"
    )
    return trip_ns <= MOST_TRIP_NS


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("quadprobe")
    parser.add_argument("groups", nargs="*", metavar="|".join(GROUPS))
    args = parser.parse_args()
    groups = args.groups or list(GROUPS)
    for unknown in set(groups) - set(GROUPS):
        parser.error(f"there is no group {unknown}")
    met = [table(args.quadprobe, GROUPS[group]) for group in groups]
    if "cores" in groups:
        met.append(rates(args.quadprobe))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
