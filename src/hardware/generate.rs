//! `quadprobe generate`: the core's Verilog, and the files that describe it.

use std::fs;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use quadprobe_fw::Settings;
use quadprobe_hdl::{CoreParameters, description};
use quadprobe_registers::Path as SignalPath;

use crate::files::write_file;
use crate::measure::board_settings;
use crate::{Error, Result, Setup, stdout};

const HEADER: &str = "quadprobe_core.h";
const FUSESOC: &str = "quadprobe_core.core";

/// The flags that choose a core.
#[derive(clap::Args)]
pub(crate) struct CoreArgs {
    /// The signal paths, with commas between; the interlock comes with `coherent` [default: all]
    #[arg(long, value_delimiter = ',', value_parser = path_parser())]
    paths: Vec<SignalPath>,
    /// The number of channels, 1 to 64
    #[arg(long, value_name = "N", default_value_t = 1)]
    channels: usize,
}

impl CoreArgs {
    pub(crate) fn parameters(&self) -> Result<CoreParameters> {
        let paths = match self.paths.as_slice() {
            [] => CoreParameters::default().paths().collect(),
            chosen => chosen.to_vec(),
        };
        CoreParameters::new(&paths, self.channels).map_err(Error::input)
    }
}

fn path_parser() -> impl TypedValueParser<Value = SignalPath> {
    let all = || SignalPath::ALL.iter().copied();
    PossibleValuesParser::new(all().map(SignalPath::name))
        .try_map(move |name| all().find(|path| path.name() == name).ok_or("no such path"))
}

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    core: CoreArgs,
    /// Also write quadprobe_weights.h, with each channel's weights for this setup
    #[arg(long, value_name = "FILE")]
    setup: Option<PathBuf>,
    /// Take those weights from a calibration
    #[arg(long, value_name = "FILE", requires = "setup")]
    cal: Option<PathBuf>,
    /// The folder to write into
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let parameters = args.core.parameters()?;
    let verilog = parameters.verilog();
    let modules = verilog.len();
    let mut files = vec![
        (HEADER.to_owned(), description::c_header(parameters)),
        (
            "quadprobe_core.svd".to_owned(),
            description::svd(parameters),
        ),
        ("registers.md".to_owned(), description::register_table()),
        (
            FUSESOC.to_owned(),
            description::fusesoc_core(parameters, &verilog, HEADER),
        ),
    ];
    if let Some(setup) = &args.setup {
        let channels = channel_settings(setup, args.cal.as_deref(), parameters.channels())?;
        files.push((
            "quadprobe_weights.h".to_owned(),
            description::weights_header(&channels),
        ));
    }
    files.extend(verilog.into_iter().map(|file| (file.name, file.text)));

    let folder = &args.output;
    fs::create_dir_all(folder).map_err(|error| Error::file(folder.display(), error))?;
    let earlier = listed_modules(folder);
    let inputs: Vec<_> = args
        .setup
        .iter()
        .chain(&args.cal)
        .map(PathBuf::as_path)
        .collect();
    for (name, text) in &files {
        write_file(&folder.join(name), &inputs, text.as_bytes())?;
    }
    // Left in place, the modules of an earlier core would be second tops for `*.v`.
    for name in earlier
        .iter()
        .filter(|name| files.iter().all(|(new, _)| new != *name))
    {
        let path = folder.join(name);
        if path.exists() {
            fs::remove_file(&path).map_err(|error| Error::file(path.display(), error))?;
        }
    }
    stdout::print(&format!(
        "Wrote quadprobe_core to {}: {modules} Verilog files, a C header, an SVD, a register table \
         and a FuseSoC core.\n",
        folder.display()
    ))
}

fn channel_settings(setup: &Path, cal: Option<&Path>, channels: usize) -> Result<Vec<Settings>> {
    let setup = Setup::read(setup)?;
    match cal {
        Some(_) => (0..channels as u32)
            .map(|channel| board_settings(&setup, cal, None, channel))
            .collect(),
        None => Ok(vec![board_settings(&setup, None, None, 0)?; channels]),
    }
}

/// The Verilog files that an earlier run wrote into `folder`, by its FuseSoC file.
fn listed_modules(folder: &Path) -> Vec<String> {
    let listing = fs::read_to_string(folder.join(FUSESOC)).unwrap_or_default();
    let names = listing
        .lines()
        .filter_map(|line| line.trim().strip_prefix("- "));
    let is_module = |name: &&str| {
        let stem = name
            .strip_prefix("quadprobe_")
            .and_then(|rest| rest.strip_suffix(".v"));
        stem.is_some_and(|stem| stem.chars().all(|c| c.is_ascii_alphanumeric() || c == '_'))
    };
    names.filter(is_module).map(str::to_owned).collect()
}
