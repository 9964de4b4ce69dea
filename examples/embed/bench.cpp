// Stands in for the transmitter's processor, feeders and antennas, and checks what happens.
#include <cmath>
#include <complex>
#include <cstdio>
#include <cstdlib>

#include "Vtransmitter.h"

extern "C" {
#include "protect.h"
}

namespace {
using Complex = std::complex<double>;

Vtransmitter design;
Complex loads[2] = {std::polar(0.2, 1.0), std::polar(0.1, -2.0)};
long clocks = 0;

// What the demodulator of a probe gives, as in setup.toml.
uint32_t sample(Complex load, int probe) {
    const Complex turn = std::polar(1.0, 2 * M_PI * (30.0 + 25.0 * probe) / 200.0);
    const Complex z = std::polar(8000.0, 0.7) * (turn + load / turn);
    return uint32_t(uint16_t(std::lround(z.imag()))) << 16 | uint16_t(std::lround(z.real()));
}

void run(int count) {
    for (int n = 0; n < count; n++) {
        design.adc_strobe = clocks++ % 8 == 0;
        for (int word = 0; word < 8; word++) design.adc_samples[word] = sample(loads[word / 4], word % 4);
        design.clk = 0;
        design.eval();
        design.clk = 1;
        design.eval();
    }
}

void expect(bool holds, const char *what) {
    std::printf("%s: %s\n", holds ? "ok" : "FAILED", what);
    if (!holds) std::exit(1);
}

uint32_t access(bool write, uint32_t offset, uint32_t value) {
    design.cpu_write = write;
    design.cpu_address = offset;
    design.cpu_wdata = value;
    design.cpu_request = 1;
    run(1);
    design.cpu_request = 0;
    for (int waited = 0; !design.cpu_done; waited++) {
        if (waited == 100) expect(false, "the core answers");
        run(1);
    }
    const uint32_t data = design.cpu_rdata;
    run(1);
    return data;
}
}  // namespace

uint32_t core_read(uint32_t offset) { return access(false, offset, 0); }
void core_write(uint32_t offset, uint32_t value) { access(true, offset, value); }

int main() {
    design.rst = design.key = 1;
    run(2);
    design.rst = 0;
    run(100);
    expect(design.amplifier_on == 0, "both amplifiers are off until the interlock is armed");

    expect(protect_start(), "the core is configured from C");
    run(400);
    expect(design.amplifier_on == 3, "both amplifiers are on");
    for (unsigned channel = 0; channel < 2; channel++) {
        double re = 0, im = 0;
        const bool read = protect_gamma(channel, &re, &im);
        std::printf("antenna %u: gamma = %.5f%+.5fj\n", channel, re, im);
        expect(read && std::abs(Complex(re, im) - loads[channel]) < 1e-4, "that is the antenna's load");
    }

    const Complex healthy = loads[1];
    loads[1] = -0.9;
    run(40);
    expect(design.amplifier_on == 1, "an arc at antenna 1 turns off its amplifier alone");
    loads[1] = healthy;
    run(400);
    expect(design.cpu_irq && protect_tripped(1) && design.amplifier_on == 1, "the fault outlasts the arc");

    protect_clear(1);
    run(40);
    expect(design.amplifier_on == 3 && !design.cpu_irq, "clearing it turns the amplifier on again");
    design.final();
}
