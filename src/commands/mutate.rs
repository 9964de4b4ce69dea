//! `quadprobe mutate`.

use std::num::NonZero;

use quadprobe_testbenches::mutation::{self, Fate, Mutant};
use quadprobe_testbenches::suite::Rtl;

use super::options::regression::Regression;
use crate::error::{Error, Result};
use crate::stdout::print;
use crate::verification::verdicts::Progress;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    common: Regression,
    /// How many mutants to count
    #[arg(long, value_name = "N", default_value = "100")]
    count: NonZero<usize>,
    /// Try only the mutants with these numbers
    #[arg(
        long,
        value_name = "N,…",
        value_delimiter = ',',
        conflicts_with = "count"
    )]
    only: Vec<usize>,
    /// Fail if fewer than this many in a hundred are caught
    #[arg(long, value_name = "PERCENT", default_value_t = 95, value_parser = clap::value_parser!(u8).range(0..=100))]
    min_score: u8,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let core = self
            .common
            .rtl
            .as_deref()
            .map_or_else(|| Ok(Rtl::reference()), Rtl::read)?;
        let mut edits: Vec<_> = (1..)
            .zip(mutation::edits(&core, self.common.seed))
            .collect();
        let possible = edits.len();
        if let Some(number) = self
            .only
            .iter()
            .find(|&number| !(1..=possible).contains(number))
        {
            return Err(Error::input(format_args!(
                "there is no mutant {number}: they run from 1 to {possible}"
            )));
        }
        let mut count = self.count.get().min(possible);
        if !self.only.is_empty() {
            edits.retain(|(number, _)| self.only.contains(number));
            count = edits.len();
        }
        let progress = Progress::new(count);
        let mutants = mutation::run(&core, &edits, count, &self.common.options(), |mutant| {
            progress.line(&describe(mutant), mutant.fate.counts());
        })?;
        progress.finish()?;
        self.conclude(&mutants, possible)
    }

    fn conclude(&self, mutants: &[Mutant], possible: usize) -> Result<()> {
        let number =
            |is: fn(&Fate) -> bool| mutants.iter().filter(|mutant| is(&mutant.fate)).count();
        let (counted, caught) = (
            number(Fate::counts),
            number(|fate| matches!(fate, Fate::Caught(_))),
        );
        let (equivalent, invalid) = (
            number(|fate| *fate == Fate::Equivalent),
            number(|fate| *fate == Fate::Invalid),
        );
        if counted == 0 {
            return Err(Error::input("none of these edits makes a different design"));
        }
        let score = 100.0 * caught as f64 / counted as f64;
        print(&format!(
            "caught {caught} of {counted} ({score:.1} %), from {possible} operators and constants with seed {}\n\
             not counted: {equivalent} proved equivalent, {invalid} that do not compile\n",
            self.common.seed,
        ))?;
        if 100 * caught < usize::from(self.min_score) * counted {
            return Err(Error::check(format_args!(
                "the score is under {} %",
                self.min_score
            )));
        }
        Ok(())
    }
}

fn describe(
    Mutant {
        number, edit, fate, ..
    }: &Mutant,
) -> String {
    let place = format!("{} line {}", edit.file, edit.line);
    match fate {
        Fate::Caught(bench) => format!("{number:>4} caught     {place}, by {bench}"),
        Fate::Survived => format!("{number:>4} SURVIVED   {edit}"),
        Fate::Equivalent => format!("{number:>4} equivalent {edit}"),
        Fate::Invalid => format!("{number:>4} invalid    {place}"),
    }
}
