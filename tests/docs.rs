//! The manual: its `sh` blocks run, its other commands parse, and its links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(Path::new(ROOT).join("docs")).unwrap();
    let paths = docs.map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .chain([Path::new(ROOT).join("README.md")])
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

/// The text of the page's fenced blocks in `language`, or with `None` the text between blocks.
fn fenced(page: &str, language: Option<&str>) -> String {
    let mut open = None;
    let mut text = String::new();
    for line in page.lines() {
        match line.trim_start().strip_prefix("```") {
            Some(tag) => open = open.is_none().then_some(tag),
            None if open == language => text.extend([line, "\n"]),
            None => {}
        }
    }
    text
}

/// Runs `script` with `quadprobe` on the path, in a folder that holds a copy of `cases/`.
fn run(page: &Path, script: &str) {
    let folder = tempfile::tempdir().unwrap();
    let binaries = Path::new(env!("CARGO_BIN_EXE_quadprobe")).parent().unwrap();
    let prelude = r#"cp -r "$0/cases" . && PATH=$1:$PATH && set -euxo pipefail"#;
    let output = Command::new("bash")
        .args(["-c", &format!("{prelude}\n{script}"), ROOT])
        .arg(binaries)
        .current_dir(&folder)
        .output()
        .unwrap();
    let trace = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{}:\n{trace}", page.display());
}

#[test]
fn sh_blocks_run_as_written() {
    let scripts = pages().into_iter();
    let scripts: Vec<_> = (scripts.map(|(path, page)| (path, fenced(&page, Some("sh")))))
        .filter(|(_, script)| !script.is_empty())
        .collect();
    assert!(!scripts.is_empty());
    for (path, script) in scripts {
        run(&path, &script);
    }
}

/// These need a board, a server or minutes. Bad flags are refused before `--help` is obeyed.
#[test]
fn console_blocks_name_real_commands_and_flags() {
    let mut checked = 0;
    for (path, page) in pages() {
        let text = fenced(&page, Some("console")).replace("\\\n", " ");
        for command in text.lines().filter_map(|line| line.strip_prefix("$ ")) {
            let program = command.split(' ').next().unwrap();
            if program == "quadprobe" {
                let ends = [" | ", " >", " &", " #"].map(|mark| command.find(mark));
                let end = ends.into_iter().flatten().min().unwrap_or(command.len());
                run(&path, &format!("{} --help", &command[..end]));
                checked += 1;
            } else if program.starts_with(char::is_alphabetic) && program.contains('/') {
                let built = program.starts_with("target/");
                assert!(
                    built || Path::new(ROOT).join(program).is_file(),
                    "{command}"
                );
            }
        }
    }
    assert!(checked > 0);
}

/// A heading's anchor, as GitHub makes it.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase();
    let kept = words
        .chars()
        .filter(|&c| c.is_alphanumeric() || "-_ ".contains(c));
    kept.map(|c| if c == ' ' { '-' } else { c }).collect()
}

#[test]
fn links_lead_to_files_and_headings() {
    let mut broken = Vec::new();
    for (path, page) in pages() {
        let prose = fenced(&page, None);
        let links = prose
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split_once(')'));
        for (link, _) in links.filter(|(link, _)| !link.contains("://")) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => path.clone(),
                _ => path.with_file_name(file),
            };
            let has_section = || {
                let text = fenced(&fs::read_to_string(&target).unwrap(), None);
                (text.lines()).any(|line| line.starts_with('#') && anchor(line) == section)
            };
            if !(target.exists() && (section.is_empty() || has_section())) {
                broken.push(format!("{}: {link}", path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_register_page_is_the_generated_one() {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/registers.md")).unwrap();
    assert!(
        page == quadprobe_hdl::description::register_table(),
        "copy registers.md from the output of `quadprobe generate` into docs/"
    );
}
