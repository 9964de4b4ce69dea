#include "protect.h"

#include <math.h>

#include "quadprobe_core.h"
#include "quadprobe_weights.h"

#define GATE_COUNTS 200.0       /* below this amplitude the VSWR is noise */
#define REFLECTED_COUNTS 8000.0 /* the most that the amplifier can take back */

/* A wave's amplitude in ADC counts, as a power for the LIMIT registers. */
static uint32_t power(double counts, const quadprobe_head *head) {
    double wave = ldexp(counts, head->exponent - QUADPROBE_WAVE_SHIFT - QUADPROBE_INTERLOCK_SHIFT);
    return (uint32_t)fmin(wave * wave, UINT32_MAX);
}

bool protect_start(double vswr_limit) {
    if (core_read(QUADPROBE_ID) != QUADPROBE_MAGIC) return false;
    core_write(QUADPROBE_AVERAGE, 16);
    core_write(QUADPROBE_TIMEOUT, 1000);
    core_write(QUADPROBE_IRQ_ENABLE, QUADPROBE_IRQ_STATUS_TRIP_MASK);

    double gamma = (vswr_limit - 1) / (vswr_limit + 1);
    for (unsigned channel = 0; channel < QUADPROBE_CHANNELS; channel++) {
        const quadprobe_head *head = &quadprobe_heads[channel];
        for (unsigned n = 0; n < QUADPROBE_WEIGHT_ELEMENTS; n++)
            core_write(QUADPROBE_WEIGHT(n), (uint32_t)head->weights[n]);
        for (unsigned n = 0; n < QUADPROBE_OFFSET_ELEMENTS; n++)
            core_write(QUADPROBE_OFFSET(n), (uint32_t)head->offsets[n]);
        core_write(QUADPROBE_LIMIT_GAMMA, (uint32_t)ldexp(gamma * gamma, 17));
        core_write(QUADPROBE_LIMIT_REFLECTED, power(REFLECTED_COUNTS, head));
        core_write(QUADPROBE_LIMIT_GATE, power(GATE_COUNTS, head));
        core_write(QUADPROBE_LIMIT_FRAMES, 2);
        core_write(QUADPROBE_CHANNEL, channel);
        core_write(QUADPROBE_COMMAND, QUADPROBE_COMMAND_COMMIT_WEIGHTS_MASK |
                                          QUADPROBE_COMMAND_COMMIT_LIMITS_MASK |
                                          QUADPROBE_COMMAND_ARM_MASK);
    }
    return true;
}

bool protect_gamma(unsigned channel, double *re, double *im) {
    core_write(QUADPROBE_CHANNEL, channel);
    core_write(QUADPROBE_SNAPSHOT, QUADPROBE_PUT(SNAPSHOT_PATH, QUADPROBE_PATH_COHERENT));
    double sums[4]; /* Re a, Im a, Re b, Im b */
    for (unsigned n = 0; n < 4; n++) {
        uint64_t low = core_read(QUADPROBE_RESULT_DATA(2 * n));
        uint64_t high = core_read(QUADPROBE_RESULT_DATA(2 * n + 1));
        sums[n] = (double)(int64_t)(high << 32 | low);
    }
    double incident = sums[0] * sums[0] + sums[1] * sums[1];
    if (incident == 0) return false;
    *re = (sums[2] * sums[0] + sums[3] * sums[1]) / incident;
    *im = (sums[3] * sums[0] - sums[2] * sums[1]) / incident;
    return true;
}

bool protect_tripped(unsigned channel) {
    core_write(QUADPROBE_CHANNEL, channel);
    return QUADPROBE_GET(INTERLOCK_VSWR, core_read(QUADPROBE_INTERLOCK));
}

void protect_clear(unsigned channel) {
    core_write(QUADPROBE_CHANNEL, channel);
    core_write(QUADPROBE_COMMAND, QUADPROBE_COMMAND_CLEAR_MASK);
    core_write(QUADPROBE_IRQ_STATUS, QUADPROBE_IRQ_STATUS_TRIP_MASK);
}
