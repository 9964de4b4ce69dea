/* Code and constants from address 0, then the stack. main.rs defines _stack_top. */
ENTRY(_start)

SECTIONS {
    /* The instruction cache is 4 KiB and direct-mapped. In this order, the longer solves do not
       push out the functions that they call. */
    .text 0 : {
        KEEP(*(.text.start))
        *(.text.*Solver*solve_one*)
        *(.text.*scaled*from_integer* .text.*scaled*mantissa*)
        *(.text.*solver*functions*8decibels* .text.*solver*functions*folded*)
        *(.text.*Solver*solve_both* .text.*Solver*5solve*)
        *(.text.*attend*)
        *(.text.*follow_interlock*)
        *(.text.*Instrument*poll*)
        *(.text.*Solver*solve_dual* .text.*less_dark*)
        *(.text.*Solver*solve_moments*)
        *(.text .text.*)
    }
    .rodata : ALIGN(4) { *(.rodata .rodata.* .srodata .srodata.*) }
    .data : { *(.data .data.* .sdata .sdata.* .bss .bss.* .sbss .sbss.*) }
    /DISCARD/ : { *(.eh_frame .eh_frame_hdr) }
}

/* A reset does not reload the RAM, so all state lives on the stack. */
ASSERT(SIZEOF(.data) == 0, "the firmware must have no writable statics")
/* Nothing recurses far, and the deepest chain of calls, which loads a setup, takes under 10 KiB. */
ASSERT(ADDR(.rodata) + SIZEOF(.rodata) + 12K <= _stack_top, "under 12 KiB is left for the stack")
