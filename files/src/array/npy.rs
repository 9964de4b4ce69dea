//! NumPy's `.npy` files, and `.npz` archives of them.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};
use zip::ZipArchive;

use super::variable::{Lane, MAX_VARIABLES, Part, Variable, Variables};
use crate::scratch::{self, MAX_UNPACKED_BYTES};
use crate::word::{Kind, Word};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";
const MAX_HEADER_BYTES: u64 = 1 << 16;
const MAX_HEADER_DEPTH: i32 = 6;
const MAX_RECORD_BYTES: usize = 1 << 16;

pub(crate) fn open(mut file: File) -> io::Result<Variables> {
    let length = file.metadata()?.len();
    let (variable, end) = variable(&mut file, 0, length, "")?;
    let variable = variable
        .ok_or_else(|| io::Error::other("the array does not hold numbers; save it as float64"))?;
    let rest = format!("{} bytes after the first array are not read", length - end);
    Ok(Variables {
        format: "NumPy",
        file,
        all: vec![variable],
        warnings: Vec::from_iter((end < length).then_some(rest)),
    })
}

pub(crate) fn is_archive(archive: &ZipArchive<File>) -> bool {
    !archive.is_empty()
        && archive
            .file_names()
            .all(|name| name.is_ok_and(|name| name.ends_with(".npy")))
}

pub(crate) fn open_archive(mut archive: ZipArchive<File>) -> io::Result<Variables> {
    if archive
        .decompressed_size()
        .is_some_and(|bytes| bytes > u128::from(MAX_UNPACKED_BYTES))
    {
        return Err(scratch::over_limit(MAX_UNPACKED_BYTES));
    }
    if archive.len() > MAX_VARIABLES {
        return Err(io::Error::other(format!(
            "it is over the limit of {MAX_VARIABLES} variables"
        )));
    }
    let (mut file, mut all) = (tempfile::tempfile()?, Vec::new());
    for index in 0..archive.len() {
        let member = archive.by_index(index)?;
        let name = member.name()?.trim_end_matches(".npy").to_owned();
        let start = scratch::append(&mut file, member)?;
        let end = file.stream_position()?;
        all.extend(variable(&mut file, start, end, &name)?.0);
    }
    Ok(Variables {
        format: "NumPy",
        file,
        all,
        warnings: Vec::new(),
    })
}

/// The array that starts at `start`, if it holds numbers, and where it ends.
fn variable(
    file: &mut File,
    start: u64,
    end: u64,
    name: &str,
) -> io::Result<(Option<Variable>, u64)> {
    let mut head = Vec::new();
    file.seek(SeekFrom::Start(start))?;
    file.take(MAX_HEADER_BYTES.min(end - start))
        .read_to_end(&mut head)?;
    let damaged = || io::Error::other("the NumPy header is damaged, or over the limit of 64 KiB");
    let head = checked_header(&head).ok_or_else(damaged)?;
    let header = NpyHeader::from_reader(head).map_err(|_| damaged())?;
    let (dtype, start) = (header.dtype(), start + head.len() as u64);
    let Some(stride) = dtype
        .num_bytes()
        .filter(|&bytes| bytes <= MAX_RECORD_BYTES && !header.uses_pickled_array())
    else {
        return Ok((None, end));
    };
    let mut variable = Variable {
        name: name.to_owned(),
        shape: header.shape().to_vec(),
        is_column_major: header.order() == Order::Fortran,
        parts: Vec::new(),
    };
    add_parts(&dtype, None, [start, stride as u64], &mut variable.parts);
    let (promised, length) = (
        variable.elements().saturating_mul(stride as u64),
        end - start,
    );
    if promised > length {
        let cause =
            format!("the file is cut short: it has {length} of its {promised} bytes of samples");
        return Err(io::Error::other(cause));
    }
    Ok((
        (!variable.parts.is_empty()).then_some(variable),
        start + promised,
    ))
}

/// The header alone, if it is safe to parse: `npyz` trusts its length, its depth and its shape.
fn checked_header(head: &[u8]) -> Option<&[u8]> {
    let (before, length) = match *head.get(6..12)? {
        [1, _, low, high, ..] => (10, u32::from_le_bytes([low, high, 0, 0])),
        [_, _, a, b, c, d] => (12, u32::from_le_bytes([a, b, c, d])),
        _ => return None,
    };
    let text = String::from_utf8_lossy(head.get(before..before + length as usize)?);
    let mut depth = 0;
    let is_shallow = text.chars().all(|c| {
        depth = (depth + i32::from("([{".contains(c)) - i32::from(")]}".contains(c))).max(0);
        depth <= MAX_HEADER_DEPTH
    });
    let shape = text.rsplit_once("'shape'")?.1.split_once(')')?.0;
    let mut lengths = shape
        .split([':', '(', ',', ' ', 'L'])
        .filter(|word| !word.is_empty());
    lengths.try_fold(1u64, |count, length| {
        count.checked_mul(length.parse::<u64>().ok()?.max(1))
    })?;
    is_shallow.then(|| &head[..before + length as usize])
}

/// Lists the numbers in an element of `dtype`. Text and dates are passed over.
fn add_parts(
    dtype: &DType,
    field: Option<String>,
    [mut start, stride]: [u64; 2],
    parts: &mut Vec<Part>,
) {
    let size = |dtype: &DType| dtype.num_bytes().unwrap_or(0) as u64;
    match dtype {
        DType::Record(fields) => {
            for inner in fields {
                let name = field
                    .iter()
                    .map(|outer| format!("{outer}_"))
                    .collect::<String>()
                    + &inner.name;
                add_parts(&inner.dtype, Some(name), [start, stride], parts);
                start += size(&inner.dtype);
            }
        }
        DType::Array(count, inner) => {
            for index in (0..*count).take_while(|_| size(inner) > 0) {
                let name = format!("{}{index}", field.as_deref().unwrap_or_default());
                add_parts(
                    inner,
                    Some(name),
                    [start + index * size(inner), stride],
                    parts,
                );
            }
        }
        DType::Plain(plain) => {
            let (kind, suffixes): (_, &[_]) = match plain.type_char() {
                TypeChar::Int => (Kind::Signed, &[""]),
                TypeChar::Uint | TypeChar::Bool => (Kind::Unsigned, &[""]),
                TypeChar::Float => (Kind::Float, &[""]),
                TypeChar::Complex => (Kind::Float, &["_i", "_q"]),
                _ => return,
            };
            let bytes = size(dtype) as usize / suffixes.len();
            let word = Word::new(kind, bytes, plain.endianness() == Endianness::Big);
            parts.extend(
                suffixes
                    .iter()
                    .zip((start..).step_by(bytes.max(1)))
                    .filter_map(|(&suffix, start)| {
                        Some(Part {
                            field: field.clone(),
                            suffix,
                            lane: Lane {
                                start,
                                stride,
                                word: word?,
                            },
                        })
                    }),
            );
        }
    }
}
