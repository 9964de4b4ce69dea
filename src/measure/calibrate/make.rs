//! Makes a calibration, says how good it is, and writes it.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::dark::Dark;
use super::kit::Kit;
use super::summary::{doubt, summary};
use super::{head, one_port};
use crate::error::{Error, Result};
use crate::files::{self, Output, Setup};
use crate::measure::calibration::Stored;
use crate::measure::warnings::{self, Warnings};
use crate::stdout;

/// What goes into a calibration.
#[derive(Default)]
pub(crate) struct Calibrating<'a> {
    pub(crate) setup: Option<&'a Path>,
    /// Each a load's name, and its capture or raw sweep.
    pub(crate) standards: &'a [(String, PathBuf)],
    pub(crate) dark: Option<&'a Path>,
    /// The file that defines the standards' names.
    pub(crate) kit: Option<&'a Path>,
    /// Of Touchstone files that have several.
    pub(crate) port: Option<usize>,
}

/// [`Calibrating::write`], for standards that need no kit and no port.
pub(crate) fn calibrate(
    setup: Option<&Path>,
    standards: &[(String, PathBuf)],
    dark: Option<&Path>,
    output: &Path,
) -> Result<()> {
    Calibrating {
        setup,
        standards,
        dark,
        ..Calibrating::default()
    }
    .write(output)
}

impl Calibrating<'_> {
    /// Writes the calibration to `output`, and prints how good it is.
    pub(crate) fn write(&self, output: &Path) -> Result<()> {
        let setup = self.setup.map(Setup::read).transpose()?;
        let defined = self
            .kit
            .map(files::Kit::read)
            .transpose()?
            .unwrap_or_default();
        let has_standards = !self.standards.is_empty() || self.dark.is_none();
        let kit =
            has_standards.then(|| Kit::new(self.standards, &defined, self.port, setup.as_ref()));
        let kit = kit.transpose()?;
        let mut inputs: Vec<&Path> = [self.setup, self.dark, self.kit]
            .into_iter()
            .flatten()
            .collect();
        for standard in kit.iter().flat_map(|kit| &kit.standards) {
            inputs.push(&standard.capture);
            inputs.extend(standard.load.file().map(|file| file.0));
        }
        let mut file = Output::create(output, &inputs)?;

        let mut warnings = Warnings::default();
        let stored = match kit {
            Some(kit) => self.with_standards(kit, setup.as_ref(), output, &mut warnings)?,
            None => self.offsets_alone(setup.as_ref(), output, &mut warnings)?,
        };
        for point in &stored.points {
            doubt(point, self.dark.is_some(), &mut warnings);
        }
        let summary = summary(&stored.points, self.standards.len(), self.dark.is_some());
        let failed = |cause: std::io::Error| Error::file(output.display(), cause);
        let text = stored.into_text().map_err(|cause| failed(cause.into()))?;
        file.write_all(text.as_bytes()).map_err(failed)?;
        file.finish()?;
        warnings::print(warnings.take());
        if output == Path::new("-") {
            Ok(())
        } else {
            stdout::print(&summary)
        }
    }

    fn with_standards(
        &self,
        mut kit: Kit,
        setup: Option<&Setup>,
        output: &Path,
        warnings: &mut Warnings,
    ) -> Result<Stored> {
        for (_, definition) in kit
            .standards
            .iter()
            .filter_map(|standard| standard.load.file())
        {
            warnings.extend(&definition.warnings);
        }
        let names = self
            .standards
            .iter()
            .map(|standard| standard.0.clone())
            .collect();
        let setup = kit.setup_of_captures(setup)?;
        let dark = self.read_dark(setup, output, warnings)?;
        let Some(setup) = setup else {
            let sweeps = kit.sweeps(self.port)?;
            sweeps
                .iter()
                .for_each(|sweep| warnings.extend(&sweep.warnings));
            let mut stored = Stored::new(
                None,
                kit.reference_ohms,
                names,
                one_port::of_sweeps(&kit, &sweeps)?,
            );
            stored.sweep_ohms = Some(sweeps[0].reference_ohms);
            return Ok(stored);
        };
        if setup.line_loss_db > 0.0 {
            warnings.add("loss", || {
                "measure applies line_loss_db after the calibration; if the standards were at the \
                 far end of the line, take it out of the setup"
                    .into()
            });
        }
        let points = match setup.topology.spec().is_linear() {
            true => head::calibrate(setup, &kit, dark.as_ref(), output, warnings)?,
            false => one_port::of_captures(setup, &kit, dark.as_ref(), output, warnings)?,
        };
        Ok(Stored::new(Some(setup), kit.reference_ohms, names, points))
    }

    fn offsets_alone(
        &self,
        setup: Option<&Setup>,
        output: &Path,
        warnings: &mut Warnings,
    ) -> Result<Stored> {
        let (dark, setup) = self
            .read_dark(setup, output, warnings)?
            .zip(setup)
            .expect("there is a dark capture, which needs a setup");
        Ok(Stored::new(
            Some(setup),
            setup.reference_ohms,
            Vec::new(),
            dark.points(warnings)?,
        ))
    }

    fn read_dark(
        &self,
        setup: Option<&Setup>,
        output: &Path,
        warnings: &mut Warnings,
    ) -> Result<Option<Dark<'_>>> {
        let read = |path| match setup {
            Some(setup) if setup.topology.spec().in_logic() => {
                Dark::read(path, setup, output, warnings)
            }
            Some(setup) => Err(Error::input(format_args!(
                "--dark does not apply to topology {}; chopper_hz or an offset in [columns] takes \
                 its DC offset out",
                setup.topology
            ))),
            None => Err(Error::input(
                "--dark needs --setup, and goes with captures, not with raw sweeps",
            )),
        };
        self.dark.map(read).transpose()
    }
}
