"""Plays script.hex to quadprobe_core through cocotbext-axi, and writes transcript.txt.

script.rs and transcript.rs give the formats. Run as a program, it builds the Verilog
files that are its arguments and starts cocotb on itself.
"""

import random
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

import cocotb
from cocotb.clock import Clock
from cocotb.simtime import get_sim_time
from cocotb.triggers import ClockCycles, with_timeout
from cocotb_tools.runner import get_runner
from cocotbext.axi import (  # type: ignore[import-untyped]
    AxiLiteBus,
    AxiLiteMaster,
    AxiStreamBus,
    AxiStreamFrame,
    AxiStreamSink,
    AxiStreamSource,
)

IDLE, BEAT, WRITE, READ, PINS = range(1, 6)
CLOCK_NS = 10
# No step takes a tenth of this.
PATIENCE_NS = 5000 * CLOCK_NS


def pauses(seed: int) -> Iterator[bool]:
    """Pauses half the time, but too briefly for the core to drop a result."""
    chance = random.Random(seed)
    while True:
        yield from [True] * chance.randrange(4)
        yield from [False] * chance.randrange(1, 3)


class Player:
    """The models of the three buses."""

    def __init__(self, core: Any, transcript: TextIO) -> None:
        self.core = core
        self.transcript = transcript
        self.frame: list[int] = []
        clocking = (core.clk, core.rst)
        samples = AxiStreamBus.from_prefix(core, "s_axis")
        results = AxiStreamBus.from_prefix(core, "m_axis")
        self.source = AxiStreamSource(samples, *clocking, byte_lanes=1)
        self.sink = AxiStreamSink(results, *clocking, byte_lanes=1)
        self.master = AxiLiteMaster(AxiLiteBus.from_prefix(core, "s_axil"), *clocking)
        writer, reader = self.master.write_if, self.master.read_if
        channels = [self.source, self.sink, reader.ar_channel, reader.r_channel]
        channels += [writer.aw_channel, writer.w_channel, writer.b_channel]
        for seed, channel in enumerate(channels):
            channel.set_pause_generator(pauses(seed))

    def report(self, event: str) -> None:
        clock = int(get_sim_time("ns")) // CLOCK_NS
        print(f"{clock:x} {event}", file=self.transcript)

    async def take_results(self) -> None:
        while True:
            result = await self.sink.recv()
            [word] = result.tdata
            if result.tid != word >> 256 & 0x3F:
                self.report(f"fault m_axis_tid is {result.tid}, not the header's")
            self.report(f"result {word:080x}")

    async def play(self, kind: int, address: int, data: int) -> None:
        if kind == IDLE:
            await ClockCycles(self.core.clk, data)
        elif kind == BEAT:
            await self.send(data, channel=address & 0x3F, last=bool(address >> 6))
        elif kind == WRITE:
            written = await self.master.write(address, data.to_bytes(4, "little"))
            self.report(f"write {written.resp:x}")
        elif kind == READ:
            read = await self.master.read(address, 4)
            self.report(f"read {read.resp:x} {int.from_bytes(read.data, 'little'):x}")
        elif kind == PINS:
            permit, irq = int(self.core.permit.value), int(self.core.irq.value)
            self.report(f"pins {permit:x} {irq:x}")

    async def send(self, sample: int, channel: int, last: bool) -> None:
        self.frame.append(sample)
        if last:
            await self.source.send(AxiStreamFrame(self.frame, tid=channel))
            await self.source.wait()
            self.frame = []


@cocotb.test()
async def play_script(core: Any) -> None:
    steps = [int(line, 16) for line in Path("script.hex").read_text().split()]
    # Simulated time stands still while a call blocks.
    with Path("transcript.txt").open("w") as transcript:  # noqa: ASYNC230
        if hasattr(core, "fault"):
            core.fault.value = 0
        core.rst.value = 1
        Clock(core.clk, CLOCK_NS, "ns").start(start_high=False)
        player = Player(core, transcript)
        await ClockCycles(core.clk, 2)
        core.rst.value = 0
        cocotb.start_soon(player.take_results())
        try:
            for step in steps:
                fields = (step >> 48, step >> 32 & 0xFFFF, step & 0xFFFF_FFFF)
                await with_timeout(player.play(*fields), PATIENCE_NS, "ns")
        except Exception as error:
            player.report(f"fault {error!r}")
            raise


def main() -> None:
    runner = get_runner("icarus")
    runner.build(
        sources=sys.argv[1:],
        includes=["rtl"],
        hdl_toplevel="quadprobe_core",
        timescale=("1ns", "1ns"),
    )
    runner.test(
        test_module=Path(__file__).stem,
        hdl_toplevel="quadprobe_core",
        test_dir=".",
        extra_env={"COCOTB_LOG_LEVEL": "WARNING"},
    )


if __name__ == "__main__":
    main()
