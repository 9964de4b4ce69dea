//! Mutation: how many small faults in the Verilog the suite catches.
//!
//! Every operator and constant of the core is equally likely to be edited, whatever its file.

mod edits;
mod equivalence;

use quadprobe_tools::{Error, Result};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::harness::{CORE, Rtl, parallel_map};
use crate::suite::{self, Options, Search};
use equivalence::Claim;

pub use edits::Edit;

/// What became of a mutant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fate {
    /// The bench of this name failed.
    Caught(String),
    /// Every bench passed.
    Survived,
    /// It is no fault: Yosys proves its logic the same as the original's, or Verilator turns it
    /// into the very same C++. Not counted.
    Equivalent,
    /// It does not compile. Not counted.
    Invalid,
}

impl Fate {
    /// Whether the mutant counts toward the score.
    pub fn counts(&self) -> bool {
        matches!(self, Self::Caught(_) | Self::Survived)
    }
}

/// One edit, tried.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mutant {
    /// Its place in the seed's order of edits, from 1.
    pub number: usize,
    /// What was changed.
    pub edit: Edit,
    /// What the suite made of it.
    pub fate: Fate,
}

/// Every edit of `core`, in the random order of `seed`.
pub fn edits(core: &Rtl, seed: u64) -> Vec<Edit> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let files = core
        .sources
        .subset(CORE)
        .into_iter()
        .flat_map(|used| used.0);
    let mut all: Vec<_> = files
        .flat_map(|(name, text)| edits::edits(&name, &text, &mut rng))
        .collect();
    all.shuffle(&mut rng);
    all
}

/// Tries `edits`, each with its number, in turn until `count` of them count. `report` is given
/// each mutant as it comes. Fails if the core as it stands does not pass.
pub fn run(
    core: &Rtl,
    mut edits: &[(usize, Edit)],
    count: usize,
    options: &Options,
    report: impl Fn(&Mutant) + Sync,
) -> Result<Vec<Mutant>> {
    let baseline = suite::run(std::slice::from_ref(core), options, |_| {})?;
    if let Some(failed) = baseline.iter().find(|outcome| outcome.failure.is_some()) {
        return Err(Error::check(format_args!(
            "{} fails without any edit; run verify first",
            failed.name
        )));
    }
    let original = core.design().fingerprint()?;
    let mut mutants: Vec<Mutant> = Vec::new();
    loop {
        let counted = mutants.iter().filter(|mutant| mutant.fate.counts()).count();
        let batch;
        (batch, edits) = edits.split_at(edits.len().min(count - counted));
        if batch.is_empty() {
            return Ok(mutants);
        }
        let tried = parallel_map(batch, options.threads.get(), |(number, edit)| {
            let fate = fate(core, edit, &original, options)?;
            let mutant = Mutant {
                number: *number,
                edit: edit.clone(),
                fate,
            };
            report(&mutant);
            Ok(mutant)
        });
        mutants.extend(tried.into_iter().collect::<Result<Vec<_>>>()?);
    }
}

fn fate(core: &Rtl, edit: &Edit, original: &str, options: &Options) -> Result<Fate> {
    let mut mutant = core.clone();
    edit.apply(mutant.sources.0.entry(edit.file.clone()).or_default());
    let claim = Claim::new(&core.sources, &edit.file, &mutant.sources.0[&edit.file]);
    let is_proved = |proof: fn(&Claim) -> Result<bool>| claim.as_ref().map_or(Ok(false), proof);
    if is_proved(|claim| claim.holds_in_any_state())? {
        return Ok(Fate::Equivalent);
    }
    match suite::first_failure(&mutant, &edit.file, original, options) {
        Ok(Search::Failed(bench)) => Ok(Fate::Caught(bench)),
        Ok(Search::Passed) if is_proved(|claim| claim.holds_in_context())? => Ok(Fate::Equivalent),
        Ok(Search::Passed) => Ok(Fate::Survived),
        Ok(Search::Unchanged) => Ok(Fate::Equivalent),
        Err(error) if error.is_bad_verilog() => Ok(Fate::Invalid),
        Err(error) => Err(error),
    }
}
