/* The transmitter's software. */
#ifndef PROTECT_H
#define PROTECT_H

#include <stdbool.h>
#include <stdint.h>

/* The platform provides these two: on a processor, volatile accesses at the core's base address. */
uint32_t core_read(uint32_t offset);
void core_write(uint32_t offset, uint32_t value);

/* Loads every channel's weights and limits, and arms it. False if no core answers. */
bool protect_start(void);
/* The latest reflection coefficient of a channel. False if there is none yet. */
bool protect_gamma(unsigned channel, double *re, double *im);
/* Whether a channel has tripped on its VSWR limit. */
bool protect_tripped(unsigned channel);
/* Clears a channel's fault and the interrupt. */
void protect_clear(unsigned channel);

#endif
