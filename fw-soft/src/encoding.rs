//! The stored form of [`Settings`]: little-endian 32-bit words, the last of them a CRC-32.
//!
//! | Word | Contents |
//! |---|---|
//! | 0, 1 | "QPST"; the version |
//! | 2 | a byte each: method, switches, weight exponent, the two filter shifts (a nibble each) |
//! | 3–8 | average, frequency (two words), frame period, switch settling, clip level |
//! | 9–14 | rotation (two words), the three filter coefficients, settling frames |
//! | 15–50 | offsets, then weights |

use core::fmt;

use fixed::types::I2F30;

use crate::{Filters, Method, Settings, SettingsError};

const MAGIC: u32 = u32::from_le_bytes(*b"QPST");
const VERSION: u32 = 1;
const WORDS: usize = 52;
const OFFSETS: usize = 15;
const WEIGHTS: usize = 19;
const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

impl Settings {
    /// The length of the stored form.
    pub const BYTES: usize = 4 * WORDS;

    /// The stored form.
    pub fn encode(&self) -> [u8; Self::BYTES] {
        let switches = u8::from(self.invert_q)
            | u8::from(self.eighth_wave) << 1
            | u8::from(self.calibrated) << 2
            | u8::from(self.ill_conditioned) << 3;
        let shifts = self.filters.shifts[0] | self.filters.shifts[1] << 4;
        let head: [u32; OFFSETS] = [
            MAGIC,
            VERSION,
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
        ];
        let matrix = self.offsets.iter().chain(self.weights.as_flattened());
        let words = head.into_iter().chain(matrix.map(|&value| value as u32));
        let mut bytes = [0; Self::BYTES];
        let (body, checksum) = bytes.split_at_mut(Self::BYTES - 4);
        for (place, word) in body.as_chunks_mut().0.iter_mut().zip(words) {
            *place = word.to_le_bytes();
        }
        checksum.copy_from_slice(&CRC.checksum(body).to_le_bytes());
        bytes
    }

    /// Reads the stored form, and checks the settings.
    pub fn decode(bytes: &[u8]) -> Result<Self, SettingsError> {
        let words = verified_words(bytes)?;
        let signed = |index: usize| words[index] as i32;
        let [method, switches, weight_exponent, shifts] = words[2].to_le_bytes();
        let settings = Self {
            method: *Method::ALL
                .get(usize::from(method))
                .ok_or(SettingsError::Range)?,
            average_frames: words[3],
            frequency_hz: u64::from(words[5]) << 32 | u64::from(words[4]),
            frame_period_ns: words[6],
            switch_settling_ns: words[7],
            invert_q: switches & 1 != 0,
            eighth_wave: switches & 2 != 0,
            calibrated: switches & 4 != 0,
            ill_conditioned: switches & 8 != 0,
            clip_level: words[8].try_into().map_err(|_| SettingsError::Range)?,
            weights: core::array::from_fn(|row| {
                core::array::from_fn(|n| signed(WEIGHTS + 8 * row + n))
            }),
            weight_exponent,
            offsets: core::array::from_fn(|row| signed(OFFSETS + row)),
            rotation: [signed(9), signed(10)].map(I2F30::from_bits),
            filters: Filters {
                first_b1: signed(11),
                first_b2: signed(12),
                fourth_b2: signed(13),
                shifts: [shifts & 15, shifts >> 4],
                settling_frames: words[14],
            },
        };
        settings.check().map(|()| settings)
    }

    /// The line, without its end, that loads these settings into an instrument.
    pub fn scpi_command(&self) -> impl fmt::Display + use<> {
        SetupCommand(self.encode())
    }
}

fn verified_words(bytes: &[u8]) -> Result<[u32; WORDS], SettingsError> {
    let mut words = [0; WORDS];
    for (word, chunk) in words.iter_mut().zip(bytes.as_chunks().0) {
        *word = u32::from_le_bytes(*chunk);
    }
    if words[0] == MAGIC && words[1] > VERSION {
        Err(SettingsError::Version)
    } else if words[..2] != [MAGIC, VERSION] || bytes.len() != Settings::BYTES {
        Err(SettingsError::Format)
    } else if CRC.checksum(&bytes[..Settings::BYTES - 4]) != words[WORDS - 1] {
        Err(SettingsError::Checksum)
    } else {
        Ok(words)
    }
}

struct SetupCommand([u8; Settings::BYTES]);

impl fmt::Display for SetupCommand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SYST:SET \"")?;
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02X}"))?;
        f.write_str("\"")
    }
}
