//! The `quadprobe` command.

fn main() -> std::process::ExitCode {
    quadprobe::cli::main()
}
