//! A result, as the result stream and the `RESULT` registers carry it.

use crate::bus::Bus;
use crate::map::{result_data, result_frames, result_header, snapshot};

/// One of the core's signal paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Path {
    /// Values: the sums of the waves Re a, Im a, Re b, Im b.
    Coherent,
    /// Values: Re C1, Im C1, Re C4, Im C4 at the window's last frame, before the filters' gains
    /// are divided out.
    Spectrometric,
    /// Values: the sums of ψ2 − ψ0 − π/2 and of ψ3 − ψ1 − π/2, each wrapped to half a turn either
    /// way, with 2²⁰ to the turn; then the sums of U0 + U2 and of U1 + U3, in counts².
    Phase,
    /// Values: the sums of I1, Q1, I2, Q2, in counts.
    Dual,
    /// Values: the sums of |a|², of |b|², and of the real and the imaginary part of b·conj(a), in
    /// waves². With `SCALED` in the header they are in units of 2²⁰ waves².
    Power,
    /// Values: the largest |a|², the largest |b|², and |a|² in the first frame with that |b|², in
    /// waves²; then the sum of the residual power, in (1024 waves)², which is 0 in a core without
    /// the self-check. It comes with [`Path::Power`].
    Peak,
}

impl Path {
    /// Every path, in the order of its number.
    pub const ALL: &[Path] = &[
        Path::Coherent,
        Path::Spectrometric,
        Path::Phase,
        Path::Dual,
        Path::Power,
        Path::Peak,
    ];

    /// The path's bit in `ENABLE`.
    #[inline]
    pub const fn mask(self) -> u32 {
        1 << self as u32
    }

    /// The path's number, as the fields `PATH` and `PATH_HIGH` of a result's header.
    #[inline]
    pub const fn header(self) -> u32 {
        result_header::PATH.put(self as u32) | result_header::PATH_HIGH.put(self as u32 >> 2)
    }

    /// The name that `quadprobe generate --paths` takes.
    pub const fn name(self) -> &'static str {
        match self {
            Path::Coherent => "coherent",
            Path::Spectrometric => "spectrometric",
            Path::Phase => "phase",
            Path::Dual => "dual",
            Path::Power => "power",
            Path::Peak => "peak",
        }
    }
}

/// What one path made of one window of one channel.
///
/// ```
/// use quadprobe_registers::{Path, Record};
///
/// let record = Record::from_words([7, 0, !0, !0, 0, 1, 0, 0, 0x85, 16]);
/// assert_eq!(record.values, [7, -1, 1 << 32, 0]);
/// assert_eq!((record.channel(), record.path(), record.frames), (5, Path::Phase, 16));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Record {
    /// Four values, whose meaning [`Path`] gives.
    pub values: [i64; 4],
    /// The fields of [`result_header`].
    pub header: u32,
    /// The window's length; 0 when there is no result.
    pub frames: u32,
}

impl Record {
    /// Decodes a beat of the result stream, lowest word first.
    pub fn from_words(words: [u32; 10]) -> Self {
        let value = |n: usize| (u64::from(words[2 * n + 1]) << 32 | u64::from(words[2 * n])) as i64;
        Self {
            values: core::array::from_fn(value),
            header: words[8],
            frames: words[9],
        }
    }

    /// Encodes a beat of the result stream, lowest word first.
    pub fn to_words(&self) -> [u32; 10] {
        core::array::from_fn(|n| match n {
            8 => self.header,
            9 => self.frames,
            _ => (self.values[n / 2] >> (32 * (n % 2))) as u32,
        })
    }

    /// Reads the latest result of `path` for the selected channel, if there has been one.
    pub fn fetch(bus: &mut impl Bus, path: Path) -> Option<Self> {
        bus.write(snapshot::ADDRESS, path as u32);
        let words = core::array::from_fn(|n| match n {
            8 => bus.read(result_header::ADDRESS),
            9 => bus.read(result_frames::ADDRESS),
            _ => bus.read(result_data::REGISTER.element(n)),
        });
        Some(Self::from_words(words)).filter(|record| record.frames != 0)
    }

    /// The path that made the result.
    pub fn path(&self) -> Path {
        let high = result_header::PATH_HIGH.get(self.header);
        let number = high << 2 | result_header::PATH.get(self.header);
        // No core sends the numbers past the last path.
        Path::ALL[(number as usize).min(Path::ALL.len() - 1)]
    }

    /// The channel that the result belongs to.
    pub fn channel(&self) -> usize {
        result_header::CHANNEL.get(self.header) as usize
    }
}
