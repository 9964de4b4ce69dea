//! Gives the linker its script.

fn main() {
    let folder = env!("CARGO_MANIFEST_DIR");
    println!("cargo::rerun-if-changed=link.x");
    println!("cargo::rustc-link-arg=-T{folder}/link.x");
}
