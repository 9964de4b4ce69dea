/* Code and constants from address 0, then the stack. main.rs defines _stack_top. */
ENTRY(_start)

SECTIONS {
    /* The instruction cache is 4 KiB and direct-mapped. In this order, the longest solve and the
       loop that calls it fit nearly whole. */
    .text 0 : {
        KEEP(*(.text.start))
        *(.text.*Solver*solve_one*)
        *(.text.*Solver*solve_moments*)
        *(.text.*solver*scaled* .text.*solver*functions*)
        *(.text.*Solver*solve_both* .text.*Solver*5solve*)
        *(.text.*attend*)
        *(.text.*follow_interlock*)
        *(.text.*Instrument*poll*)
        *(.text .text.*)
    }
    .rodata : ALIGN(4) { *(.rodata .rodata.* .srodata .srodata.*) }
    .data : { *(.data .data.* .sdata .sdata.* .bss .bss.* .sbss .sbss.*) }
    /DISCARD/ : { *(.eh_frame .eh_frame_hdr) }
}

/* A reset does not reload the RAM, so all state lives on the stack. */
ASSERT(SIZEOF(.data) == 0, "the firmware must have no writable statics")
/* Nothing recurses far, and the deepest chain of calls, which loads a setup, takes under 6 KiB. */
ASSERT(ADDR(.rodata) + SIZEOF(.rodata) + 7K <= _stack_top, "under 7 KiB is left for the stack")
