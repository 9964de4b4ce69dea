//! Gives the linker its script, and the end of the RAM that the program may use.

fn main() {
    let folder = env!("CARGO_MANIFEST_DIR");
    println!("cargo::rerun-if-changed=link.x");
    println!(
        "cargo::rustc-link-arg=--defsym=_stack_top={}",
        quadprobe_fw::soc::BUILT_IN
    );
    println!("cargo::rustc-link-arg=-T{folder}/link.x");
}
