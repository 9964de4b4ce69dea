//! The checks that other people's tools make: proofs and witnesses.

use quadprobe_tools::Result;

use super::options::Options;
use crate::formal::{PROOFS, Proof};
use crate::harness::Rtl;
use crate::witness::{WITNESSES, Witness};

/// One proof or one witness, on one core.
#[derive(Clone, Debug)]
pub struct External<'a> {
    /// As in `all-4/formal/latch` or `all-4/witness/icarus`.
    pub name: String,
    core: &'a Rtl,
    kind: Kind,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Proof(Proof),
    Witness(Witness),
}

impl<'a> External<'a> {
    /// The proofs of the modules that `core` has.
    pub fn proofs(core: &'a Rtl) -> impl Iterator<Item = Self> {
        let proofs = PROOFS.iter().filter(|proof| proof.applies_to(core));
        proofs.map(move |&proof| Self {
            name: format!("{}/formal/{}", core.label(), proof.name),
            core,
            kind: Kind::Proof(proof),
        })
    }

    /// Every witness, the quickest first.
    pub fn witnesses(core: &'a Rtl) -> impl Iterator<Item = Self> {
        WITNESSES.iter().map(move |&witness| Self {
            name: format!("{}/witness/{}", core.label(), witness.name),
            core,
            kind: Kind::Witness(witness),
        })
    }

    /// Those of `checks` that the name and the shard of `options` select.
    pub fn select(checks: Vec<Self>, options: &Options) -> Result<Vec<Self>> {
        options.select(checks, |check| &check.name)
    }

    /// Says in a line what was shown. A fault of the core is a failed check.
    pub fn run(&self, options: &Options) -> Result<String> {
        match self.kind {
            Kind::Proof(proof) => proof.run(self.core, options.waveform(&self.name).as_deref()),
            Kind::Witness(witness) => (witness.run)(self.core),
        }
    }
}
