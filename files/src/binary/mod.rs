//! Interleaved binary samples, bare or inside a WAV or SigMF file.

mod archive;
pub(crate) mod raw;
mod reader;
mod recording;
pub(crate) mod sigmf;
pub(crate) mod wav;

pub(crate) use self::reader::SampleReader;
pub(crate) use self::recording::Recording;
