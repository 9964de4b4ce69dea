//! The reasons to doubt a reading, as the bits of one word.

use core::fmt;
use core::marker::PhantomData;
use core::ops::{BitOr, BitOrAssign};

use bitflags::{Flag, Flags as _};

/// A set of reasons to doubt a reading. `Word` is the integer that `from_bits` takes.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Flags<Word>(u16, PhantomData<Word>);

macro_rules! flags {
    ($($bit:literal $constant:ident $name:literal $doc:literal)*) => {
        impl<Word> Flags<Word> {
            $(#[doc = $doc] pub const $constant: Self = Self::of(1 << $bit);)*
            const KNOWN: u16 = $(1 << $bit)|*;
        }

        impl<Word: 'static> bitflags::Flags for Flags<Word> {
            const FLAGS: &'static [Flag<Self>] = &[$(Flag::new($name, Self::$constant)),*];
            type Bits = u16;

            fn bits(&self) -> u16 {
                self.0
            }

            fn from_bits_retain(bits: u16) -> Self {
                Self::of(bits)
            }
        }
    };
}

// The bit in SCPI, the constant, the name in JSON, and the meaning. Rows are only ever added.
flags! {
    0 SETTLING "settling" "The resonators have not settled since they started, or since the load changed."
    1 CLIPPED "clipped" "A sample reached the ADC's limit."
    2 WEAK_SIGNAL "weak_signal" "The incident wave is under 2 counts, or the standard uncertainty of Γ is over 0.05."
    3 SELF_CHECK "self_check" "The samples do not fit a standing wave, or not one that the method can read."
    4 FULL_REFLECTION "full_reflection" "|Γ| is 1 or more."
    5 SINGULAR "singular" "The method is near its singular point at |Γ| = 1."
    6 SATURATED "saturated" "A fixed-point word saturated, or |Γ| is too large to be represented."
    7 ILL_CONDITIONED "ill_conditioned" "The probes' positions magnify errors more than tenfold."
    8 OVERRUN "overrun" "Frames came too fast, and some were skipped."
    9 BAD_FRAME "bad_frame" "A frame of the wrong length was discarded."
    10 MODULATED "modulated" "The signal is modulated or off frequency, so the coherent method's means miss it."
    11 INCOHERENT "incoherent" "The reflected wave is no prompt copy of the incident one, so the angle means little."
    12 UNSTEADY "unsteady" "Γ moved during the window by more than noise explains."
}

impl<Word> Flags<Word> {
    /// No doubt.
    pub const NONE: Self = Self::of(0);

    const fn of(bits: u16) -> Self {
        Self(bits, PhantomData)
    }

    /// Whether every flag of `other` is set.
    pub const fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    /// Whether no flag is set.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// These flags if `condition` holds, and otherwise none.
    pub const fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    /// These flags, less those of `other`.
    pub const fn without(self, other: Self) -> Self {
        Self::of(self.0 & !other.0)
    }

    /// The sum of the flags' values.
    pub const fn bits(self) -> u16 {
        self.0
    }
}

impl<Word: 'static> Flags<Word> {
    /// The flag that has this name in JSON.
    pub fn from_name(name: &str) -> Option<Self> {
        <Self as bitflags::Flags>::from_name(name)
    }

    /// The names of the flags that are set.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        self.iter_names().map(|(name, _)| name)
    }
}

impl Flags<u16> {
    /// The flags whose values add up to `bits`.
    pub const fn from_bits(bits: u16) -> Self {
        Self::of(bits)
    }
}

impl Flags<u32> {
    /// The flags of a status word as the firmware sends it. Unknown bits are dropped.
    pub const fn from_bits(bits: u32) -> Self {
        Self::of(bits as u16 & Self::KNOWN)
    }
}

impl<Word> BitOr for Flags<Word> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self::of(self.0 | other.0)
    }
}

impl<Word> BitOrAssign for Flags<Word> {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl<Word: 'static> fmt::Debug for Flags<Word> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(Self::of(self.0).names()).finish()
    }
}

#[cfg(test)]
mod tests {
    type Flags = super::Flags<u32>;

    #[test]
    fn names_and_bits_go_both_ways() {
        let all = Flags::from_bits(u32::MAX);
        assert_eq!(all.bits(), (1 << 13) - 1);
        for (bit, name) in all.names().enumerate() {
            assert_eq!(Flags::from_name(name), Some(Flags::from_bits(1 << bit)));
        }
        assert!(Flags::from_bits(1026).names().eq(["clipped", "modulated"]));
        assert_eq!(Flags::from_name("CLIPPED"), None);
    }
}
