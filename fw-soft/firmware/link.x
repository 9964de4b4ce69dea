/* Code and constants from address 0, then the stack. build.rs defines _stack_top. */
ENTRY(_start)

SECTIONS {
    .text 0 : { KEEP(*(.text.start)) *(.text .text.*) }
    .rodata : ALIGN(4) { *(.rodata .rodata.* .srodata .srodata.*) }
    .data : { *(.data .data.* .sdata .sdata.* .bss .bss.* .sbss .sbss.*) }
    /DISCARD/ : { *(.eh_frame .eh_frame_hdr) }
}

/* A reset does not reload the RAM, so all state lives on the stack. */
ASSERT(SIZEOF(.data) == 0, "the firmware must have no writable statics")
ASSERT(ADDR(.rodata) + SIZEOF(.rodata) + 10K <= _stack_top, "under 10 KiB is left for the stack")
