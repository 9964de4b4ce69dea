//! The stored form of [`Settings`]: little-endian 32-bit words, the last of them a CRC-32.
//!
//! | Word | Contents |
//! |---|---|
//! | 0, 1 | "QPST"; the version |
//! | 2 | a byte each: method, switches, weight exponent, the two filter shifts (a nibble each) |
//! | 3–8 | average, frequency (two words), frame period, switch settling, clip level |
//! | 9–14 | rotation (two words), the three filter coefficients, settling frames |
//! | 15–50 | offsets, then weights. Version 1 ends here |
//! | 51 | a byte each: the linear topology, more switches, two zeros |
//! | 52–55 | full scale, line loss, reference impedance, the watchdog's period |
//! | 56–69 | the four dark offsets, then the ten limits |
//! | 70–105 | the self-check's offsets, then its weights |

use core::array::from_fn;
use core::fmt;

use fixed::types::{I2F30, I12F20, I16F16, U20F12};

use crate::limits::Limits;
use crate::method::{Method, Topology};
use crate::settings::{Filters, Settings, SettingsError};

const MAGIC: u32 = u32::from_le_bytes(*b"QPST");
/// The length in words of each version, from 1.
const LENGTHS: [usize; 2] = [52, 107];
const VERSION: usize = LENGTHS.len();
const WORDS: usize = LENGTHS[VERSION - 1];
const MATRIX: usize = 15;
const EXTENSION: usize = 51;
const DARK: usize = 56;
const LIMITS: usize = 60;
const CHECK_MATRIX: usize = 70;
const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

type Words = [u32; WORDS];

/// The stored form in one of its versions.
pub(crate) struct Block {
    bytes: [u8; Settings::BYTES],
    len: usize,
}

impl Block {
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

impl Settings {
    /// The length of the stored form.
    pub const BYTES: usize = 4 * WORDS;

    /// The stored form, in its latest version.
    pub fn encode(&self) -> [u8; Self::BYTES] {
        self.block(VERSION).bytes
    }

    /// Reads the stored form of any version, and checks the settings.
    pub fn decode(bytes: &[u8]) -> Result<Self, SettingsError> {
        let words = verified_words(bytes)?;
        let mut settings = Self::from_first_words(&words)?;
        if words[1] > 1 {
            settings.read_extension(&words)?;
        }
        settings.check().map(|()| settings)
    }

    /// The line, without its end, that loads these settings into an instrument. It uses the oldest
    /// version that holds all of them.
    pub fn scpi_command(&self) -> impl fmt::Display + use<> {
        SetupCommand(self.oldest_block())
    }

    /// These settings for firmware that knows only version 1, which has no self-check, watts or
    /// impedance. `None` if it would read another Γ, or protect in another way.
    pub fn for_version_1(&self) -> Option<Self> {
        let usual = Self::default();
        let stripped = Self {
            check_weights: usual.check_weights,
            check_offsets: usual.check_offsets,
            full_scale_dbm: usual.full_scale_dbm,
            reference_ohms: usual.reference_ohms,
            ..*self
        };
        stripped.fits_version_1().then_some(stripped)
    }

    pub(crate) fn oldest_block(&self) -> Block {
        self.block(if self.fits_version_1() { 1 } else { VERSION })
    }

    fn fits_version_1(&self) -> bool {
        self.method as u8 <= Method::Analytic as u8
            && self.words()[EXTENSION..] == Self::default().words()[EXTENSION..]
    }

    #[inline(never)]
    fn block(&self, version: usize) -> Block {
        let (mut words, len) = (self.words(), 4 * LENGTHS[version - 1]);
        words[1] = version as u32;
        let mut bytes = [0; Self::BYTES];
        let (body, checksum) = bytes[..len].split_at_mut(len - 4);
        for (place, word) in body.as_chunks_mut().0.iter_mut().zip(words) {
            *place = word.to_le_bytes();
        }
        checksum.copy_from_slice(&CRC.checksum(body).to_le_bytes());
        Block { bytes, len }
    }

    /// All but the version and the checksum.
    #[inline(never)]
    fn words(&self) -> Words {
        let switches = pack(&[
            self.invert_q,
            self.eighth_wave,
            self.calibrated,
            self.ill_conditioned,
        ]);
        let shifts = self.filters.shifts[0] | self.filters.shifts[1] << 4;
        let mut words = [0; WORDS];
        words[..MATRIX].copy_from_slice(&[
            MAGIC,
            0,
            u32::from_le_bytes([self.method as u8, switches, self.weight_exponent, shifts]),
            self.average_frames,
            self.frequency_hz as u32,
            (self.frequency_hz >> 32) as u32,
            self.frame_period_ns,
            self.switch_settling_ns,
            self.clip_level.into(),
            self.rotation[0].to_bits() as u32,
            self.rotation[1].to_bits() as u32,
            self.filters.first_b1 as u32,
            self.filters.first_b2 as u32,
            self.filters.fourth_b2 as u32,
            self.filters.settling_frames,
        ]);
        put(&mut words, MATRIX, &self.offsets);
        put(&mut words, MATRIX + 4, self.weights.as_flattened());
        self.write_extension(&mut words);
        words
    }

    fn write_extension(&self, words: &mut Words) {
        let (full_scale, limits) = (self.full_scale_dbm, self.limits.unwrap_or_default());
        let switches = pack(&[
            self.armed,
            full_scale.is_some(),
            self.limits.is_some(),
            self.checked,
        ]);
        words[EXTENSION..DARK].copy_from_slice(&[
            u32::from_le_bytes([self.linear_topology as u8, switches, 0, 0]),
            full_scale.unwrap_or_default().to_bits() as u32,
            self.line_loss_db.to_bits() as u32,
            self.reference_ohms.to_bits(),
            limits.timeout_clocks,
        ]);
        put(words, DARK, &self.dark.map(I16F16::to_bits));
        put(words, LIMITS, &limits.stored);
        put(words, CHECK_MATRIX, &self.check_offsets);
        put(words, CHECK_MATRIX + 4, self.check_weights.as_flattened());
    }

    fn from_first_words(words: &Words) -> Result<Self, SettingsError> {
        let [method, switches, weight_exponent, shifts] = words[2].to_le_bytes();
        let [invert_q, eighth_wave, calibrated, ill_conditioned] = unpack(switches);
        let [first_b1, first_b2, fourth_b2] = signed(words, 11);
        Ok(Self {
            method: nth(Method::ALL, method)?,
            average_frames: words[3],
            frequency_hz: u64::from(words[5]) << 32 | u64::from(words[4]),
            frame_period_ns: words[6],
            switch_settling_ns: words[7],
            invert_q,
            eighth_wave,
            calibrated,
            ill_conditioned,
            clip_level: words[8].try_into().map_err(|_| SettingsError::Range)?,
            weights: weights(words, MATRIX + 4),
            weight_exponent,
            offsets: signed(words, MATRIX),
            rotation: signed(words, 9).map(I2F30::from_bits),
            filters: Filters {
                first_b1,
                first_b2,
                fourth_b2,
                shifts: [shifts & 15, shifts >> 4],
                settling_frames: words[14],
            },
            ..Self::default()
        })
    }

    fn read_extension(&mut self, words: &Words) -> Result<(), SettingsError> {
        let [topology, switches, ..] = words[EXTENSION].to_le_bytes();
        let [armed, has_full_scale, has_limits, checked] = unpack(switches);
        let [full_scale, line_loss] = signed(words, EXTENSION + 1).map(I12F20::from_bits);
        self.linear_topology = nth(Topology::ALL, topology)?;
        (self.armed, self.checked) = (armed, checked);
        self.full_scale_dbm = has_full_scale.then_some(full_scale);
        self.line_loss_db = line_loss;
        self.reference_ohms = U20F12::from_bits(words[EXTENSION + 3]);
        self.limits = has_limits.then(|| Limits {
            stored: signed(words, LIMITS),
            timeout_clocks: words[EXTENSION + 4],
        });
        self.dark = signed(words, DARK).map(I16F16::from_bits);
        self.check_offsets = signed(words, CHECK_MATRIX);
        self.check_weights = weights(words, CHECK_MATRIX + 4);
        Ok(())
    }
}

fn pack(switches: &[bool]) -> u8 {
    (switches.iter().rev()).fold(0, |byte, &on| byte << 1 | u8::from(on))
}

fn unpack<const N: usize>(byte: u8) -> [bool; N] {
    from_fn(|n| byte >> n & 1 != 0)
}

#[inline(never)]
fn put(words: &mut Words, start: usize, values: &[i32]) {
    for (word, &value) in words[start..].iter_mut().zip(values) {
        *word = value as u32;
    }
}

fn signed<const N: usize>(words: &Words, start: usize) -> [i32; N] {
    from_fn(|n| words[start + n] as i32)
}

fn weights(words: &Words, start: usize) -> [[i32; 8]; 4] {
    from_fn(|row| signed(words, start + 8 * row))
}

fn nth<T: Copy>(all: &[T], index: u8) -> Result<T, SettingsError> {
    let entry = all.get(usize::from(index));
    entry.copied().ok_or(SettingsError::Range)
}

fn verified_words(bytes: &[u8]) -> Result<Words, SettingsError> {
    let mut words = [0; WORDS];
    for (word, chunk) in words.iter_mut().zip(bytes.as_chunks().0) {
        *word = u32::from_le_bytes(*chunk);
    }
    let version = words[1] as usize;
    if words[0] == MAGIC && version > VERSION {
        Err(SettingsError::Version)
    } else if words[0] != MAGIC || version == 0 || bytes.len() != 4 * LENGTHS[version - 1] {
        Err(SettingsError::Format)
    } else if CRC.checksum(&bytes[..bytes.len() - 4]) != words[bytes.len() / 4 - 1] {
        Err(SettingsError::Checksum)
    } else {
        Ok(words)
    }
}

struct SetupCommand(Block);

impl fmt::Display for SetupCommand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SYST:SET \"")?;
        (self.0.bytes().iter()).try_for_each(|byte| write!(f, "{byte:02X}"))?;
        f.write_str("\"")
    }
}
