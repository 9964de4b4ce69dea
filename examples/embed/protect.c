#include "protect.h"

#include "quadprobe_core.h"
#include "quadprobe_setup.h"

bool protect_start(void) {
    if (core_read(QUADPROBE_ID) != QUADPROBE_MAGIC) return false;
    for (unsigned n = 0; n < QUADPROBE_SETUP_WRITES; n++)
        core_write(quadprobe_setup_writes[n].offset, quadprobe_setup_writes[n].word);
    core_write(QUADPROBE_AVERAGE, 16);
    core_write(QUADPROBE_IRQ_ENABLE, QUADPROBE_IRQ_STATUS_TRIP_MASK);
    for (unsigned channel = 0; channel < QUADPROBE_CHANNELS; channel++) {
        core_write(QUADPROBE_CHANNEL, channel);
        core_write(QUADPROBE_COMMAND, QUADPROBE_COMMAND_ARM_MASK);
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
