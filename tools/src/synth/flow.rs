//! Running Yosys and nextpnr.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use indicatif::ProgressBar;
use quadprobe_hdl::boards::Part;

use super::placer::Placer;
use super::report::Report;
use crate::error::{Error, Result};
use crate::program::Tool;
use crate::{cache, files, process, progress};

const NETLIST: &str = "netlist.json";
const PINS: &str = "pins.lpf";
const REPORT: &str = "report.json";
const LOG: &str = "nextpnr.log";
const CONFIGURATION: &str = "routed.config";

/// A design, and what to place it on.
#[derive(Clone, Debug)]
pub struct Job {
    /// The top module.
    pub top: String,
    /// Names and texts. A file that is not `.v` or `.sv` is only there to be included.
    pub files: Vec<(String, String)>,
    /// The FPGA.
    pub part: Part,
    /// What nextpnr aims at, for each clock that the pin file does not constrain.
    pub target_mhz: f64,
    /// The placer to try first.
    pub placer: Placer,
    /// The text of an LPF file. Without one the design is placed out of context, with no pins,
    /// and only paths from register to register are timed.
    pub pins: Option<String>,
}

/// A design that has been placed and routed with one seed.
#[derive(Clone, Debug)]
pub struct Routed {
    /// What it takes and how fast it runs.
    pub report: Report,
    folder: PathBuf,
}

impl Routed {
    /// The log of nextpnr.
    pub fn log(&self) -> PathBuf {
        self.folder.join(LOG)
    }

    /// The chip's configuration as text. Only a job with pins has one.
    pub(super) fn configuration(&self) -> PathBuf {
        self.folder.join(CONFIGURATION)
    }
}

impl Job {
    /// A design without pins on the ECP5-25F.
    pub fn out_of_context(top: &str, files: Vec<(String, String)>) -> Self {
        Self {
            top: top.into(),
            files,
            part: Part::Ecp5_25F,
            target_mhz: 125.0,
            placer: Placer::Static,
            pins: None,
        }
    }

    /// Places and routes the design once for each seed, as many at a time as there are cores.
    pub fn route(&self, seeds: &[u32]) -> Result<Vec<Routed>> {
        let run = Run::new(self)?;
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let mut routed = Vec::new();
        for batch in seeds.chunks(cores) {
            let results: Vec<_> = std::thread::scope(|scope| {
                let run = &run;
                let start = |&seed| scope.spawn(move || run.routed(seed));
                let threads: Vec<_> = batch.iter().map(start).collect();
                let joined = threads.into_iter().map(|thread| thread.join());
                joined.map(|result| result.expect("no panic")).collect()
            });
            routed.extend(results.into_iter().collect::<Result<Vec<_>>>()?);
        }
        Ok(routed)
    }

    fn yosys(&self) -> Result<Command> {
        if self.top.is_empty() || !self.top.chars().all(|c| c.is_alphanumeric() || c == '_') {
            return Err(Error::input(format!("{:?} is no module name", self.top)));
        }
        let mut yosys = Tool::YOSYS.command()?;
        let script = format!("synth_ecp5 -top {} -json {NETLIST}", self.top);
        // The macro chooses the registered cells of this family, where a block has a use for them.
        yosys.args(["-q", "-D", "QUADPROBE_ECP5", "-p", &script]);
        let names = self.files.iter().map(|(name, _)| name);
        let sources = names.filter(|name| name.ends_with(".v") || name.ends_with(".sv"));
        yosys.args(sources.map(|name| format!("./{name}")));
        Ok(yosys)
    }

    fn nextpnr(&self) -> Result<Command> {
        let mut nextpnr = Tool::NEXTPNR.command()?;
        nextpnr.args(self.part.nextpnr.split(' '));
        nextpnr.args(["--freq", &self.target_mhz.to_string()]);
        nextpnr.args(["--json", NETLIST, "--report", REPORT, "--log", LOG]);
        nextpnr.args(["--quiet", "--timing-allow-fail"]);
        match self.pins {
            Some(_) => nextpnr.args(["--lpf", PINS, "--textcfg", CONFIGURATION]),
            None => nextpnr.arg("--out-of-context"),
        };
        Ok(nextpnr)
    }
}

/// What the seeds of one job share: above all the netlist, which is made when the first needs it.
struct Run<'a> {
    job: &'a Job,
    key: String,
    scratch: tempfile::TempDir,
    netlist: OnceLock<Result<()>>,
    progress: ProgressBar,
}

impl<'a> Run<'a> {
    fn new(job: &'a Job) -> Result<Self> {
        let commands = [job.yosys()?, job.nextpnr()?];
        let stamps = commands.each_ref().map(|command| {
            let program = fs::metadata(command.get_program());
            program.and_then(|file| file.modified()).ok()
        });
        Ok(Self {
            job,
            key: cache::sha256(format!("{job:?}{commands:?}{stamps:?}")),
            scratch: files::scratch()?,
            netlist: OnceLock::new(),
            progress: progress::spinner(job.top.clone()),
        })
    }

    fn routed(&self, seed: u32) -> Result<Routed> {
        let name = format!("synth/{}-{}-{seed}", self.job.top, &self.key[..24]);
        let folder = cache::cached(&name, |folder| self.place_and_route(seed, folder))?;
        let path = folder.join(REPORT);
        let text = fs::read_to_string(&path).map_err(|e| Error::file(&path, e))?;
        let placer = match folder.join(Placer::Static.name()).exists() {
            true => Placer::Static,
            false => Placer::Heap,
        };
        let report = Report::parse(&text, seed, placer).map_err(|e| Error::file(&path, e))?;
        Ok(Routed { report, folder })
    }

    fn synthesise(&self) -> Result<()> {
        self.show("synthesising with Yosys");
        for (name, text) in &self.job.files {
            files::write(&self.scratch.path().join(name), text)?;
        }
        process::run(self.job.yosys()?.current_dir(&self.scratch)).map(drop)
    }

    /// Leaves an empty file named after the placer that finished.
    fn place_and_route(&self, seed: u32, folder: &Path) -> Result<()> {
        self.netlist.get_or_init(|| self.synthesise()).clone()?;
        self.show(&format!("placing and routing with nextpnr, seed {seed}"));
        let netlist = folder.join(NETLIST);
        fs::copy(self.scratch.path().join(NETLIST), &netlist)
            .map_err(|e| Error::file(folder, e))?;
        if let Some(pins) = &self.job.pins {
            files::write(&folder.join(PINS), pins)?;
        }
        let nextpnr = || {
            let mut nextpnr = self.job.nextpnr()?;
            nextpnr
                .args(["--seed", &seed.to_string()])
                .current_dir(folder);
            Ok(nextpnr)
        };
        let placer = self.job.placer.run(nextpnr, &folder.join(LOG));
        fs::remove_file(&netlist).map_err(|e| Error::file(&netlist, e))?;
        files::write(&folder.join(placer?.name()), "")
    }

    fn show(&self, stage: &str) {
        let message = format!("{}: {stage}", self.job.top);
        self.progress.set_message(message);
    }
}
