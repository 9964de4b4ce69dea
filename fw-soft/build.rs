//! Chooses the firmware image: the committed one, unless `QUADPROBE_FIRMWARE` names another.

fn main() {
    // As seen from src/image.rs.
    let committed = "../image/firmware.bin";
    let image = std::env::var("QUADPROBE_FIRMWARE").unwrap_or_else(|_| committed.into());
    println!("cargo::rerun-if-env-changed=QUADPROBE_FIRMWARE");
    println!("cargo::rustc-env=QUADPROBE_FIRMWARE_IMAGE={image}");
}
