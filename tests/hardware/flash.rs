use std::path::Path;

use crate::{common, outcome, stand_in};

/// The start and the end of what `ecppack` writes, for a part with this identity.
fn bitstream(idcode: u32) -> Vec<u8> {
    let head = b"\xff\0Part: LFE5U-85F-6CABGA381\0\xff\xff\xff\xbd\xb3\xff\xff\xff\xff\x3b\0\0\0\xe2\0\0\0";
    [
        &head[..],
        &idcode.to_be_bytes(),
        b"\x5e\0\0\0\xff\xff\xff\xff",
    ]
    .concat()
}

fn folder_with(file: &str, contents: &[u8], loader: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(file), contents).unwrap();
    stand_in(folder.path(), "openFPGALoader", loader);
    folder
}

fn flash(folder: &Path, args: &[&str]) -> (i32, String, String) {
    outcome(
        common::command()
            .env("PATH", folder)
            .current_dir(folder)
            .arg("flash")
            .args(args),
    )
}

#[test]
fn the_loader_gets_the_board_and_the_file_as_whole_arguments() {
    let echo = r#"printf '%s|' "$@""#;
    let folder = folder_with("quadprobe.bit", &bitstream(0x4111_3043), echo);
    let (status, arguments, note) = flash(folder.path(), &["."]);
    assert_eq!(status, 0);
    assert_eq!(
        arguments,
        "--board|ulx3s|--file-type|bit|--write-flash|--verify|--offset|0x200000|././quadprobe.bit|"
    );
    assert!(note.contains("--replace-bootloader"), "{note}");
    assert_eq!(
        flash(
            folder.path(),
            &[".", "--replace-bootloader", "--board=ulx3s-85f"]
        )
        .1,
        "--board|ulx3s|--file-type|bit|--write-flash|--verify|--unprotect-flash|././quadprobe.bit|"
    );

    let folder = folder_with("-r $x.bit", &bitstream(0x4111_3043), echo);
    let arguments = flash(
        folder.path(),
        &["--volatile", "--usb-serial", "K1", "--", "-r $x.bit"],
    )
    .1;
    assert_eq!(
        arguments,
        "--board|ulx3s|--file-type|bit|--ftdi-serial=K1|./-r $x.bit|"
    );
}

#[test]
fn a_wrong_file_never_reaches_the_loader() {
    for (contents, cause) in [
        (b"topology = 1".to_vec(), "not an ECP5 bitstream"),
        (bitstream(0x4111_1043), "another FPGA"),
        (bitstream(0x4111_3043)[..51].to_vec(), "cut short"),
        (Vec::new(), "not an ECP5 bitstream"),
    ] {
        let folder = folder_with("a.bit", &contents, "echo ran");
        let (status, output, error) = flash(folder.path(), &["a.bit"]);
        assert_eq!((status, output.as_str()), (2, ""));
        assert!(
            error.starts_with("error: a.bit: ") && error.contains(cause),
            "{error}"
        );
    }
}

#[test]
fn a_loader_that_fails_or_is_missing_is_an_error() {
    let folder = folder_with("a.bit", &bitstream(0x4111_3043), "exit 1");
    let (status, _, error) = flash(folder.path(), &["a.bit"]);
    assert!(
        status == 2 && error.contains("openFPGALoader failed"),
        "{error}"
    );
    std::fs::remove_file(folder.path().join("openFPGALoader")).unwrap();
    let (status, _, error) = flash(folder.path(), &["a.bit"]);
    assert!(
        status == 2 && error.contains("apt-get install openfpgaloader"),
        "{error}"
    );
}
