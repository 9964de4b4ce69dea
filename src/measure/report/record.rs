//! A reading as a line of JSON or CSV. Keys and columns are only ever added, at the end.

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::table::flag_list;
use crate::measure::reading::Reading;

/// A reading as a row of CSV, which has every column and the flags in one cell.
pub(super) struct Row<'a>(pub(super) &'a Reading);

impl Serialize for Row<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        write(self.0, &flag_list(self.0.flags, " "), true, serializer)
    }
}

impl Serialize for Reading {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        write(
            self,
            &self.flags.names().collect::<Vec<_>>(),
            false,
            serializer,
        )
    }
}

/// The keys after `flags` are left out where the reading has no value, unless `every_key`.
fn write<S: Serializer>(
    reading: &Reading,
    flags: &impl Serialize,
    every_key: bool,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let impedance = reading.impedance_ohms();
    let numbers = [
        ("gamma_re", Some(reading.gamma.re)),
        ("gamma_im", Some(reading.gamma.im)),
        ("gamma_mag", Some(reading.magnitude())),
        ("gamma_deg", Some(reading.gamma.arg().to_degrees())),
        ("vswr", reading.vswr()),
        ("return_loss_db", reading.return_loss_db()),
        ("impedance_re_ohms", impedance.map(|z| z.re)),
        ("impedance_im_ohms", impedance.map(|z| z.im)),
        ("reference_ohms", Some(reading.reference_ohms)),
        ("incident", reading.incident),
        ("incident_dbfs", reading.incident_dbfs),
        ("uncertainty", reading.uncertainty),
        ("residual", reading.residual),
        ("wavelength_mm", reading.wavelength_mm),
    ];
    let extras = [
        ("coherence", reading.coherence),
        ("forward_w", reading.forward_w),
        ("reflected_w", reading.reflected_w),
        ("peak_forward_w", reading.peak_forward_w),
        ("peak_reflected_w", reading.peak_reflected_w),
        (
            "worst_gamma_mag",
            reading.worst_gamma.map(|gamma| gamma.norm()),
        ),
        (
            "worst_gamma_deg",
            reading.worst_gamma.map(|gamma| gamma.arg().to_degrees()),
        ),
    ];
    let extras = extras.iter().filter(|extra| every_key || extra.1.is_some());
    let has_worst = every_key || reading.worst_frame.is_some();

    let keys = 6 + numbers.len() + extras.clone().count() + usize::from(has_worst);
    let mut record = serializer.serialize_struct("Reading", keys)?;
    record.serialize_field("channel", &reading.channel)?;
    record.serialize_field("frequency_hz", &reading.frequency_hz)?;
    record.serialize_field(
        "method",
        reading.method.map_or("touchstone", |method| method.name()),
    )?;
    record.serialize_field("first_frame", &reading.first_frame)?;
    record.serialize_field("frames", &reading.frames)?;
    for (key, value) in &numbers {
        record.serialize_field(key, value)?;
    }
    record.serialize_field("flags", flags)?;
    for (key, value) in extras {
        record.serialize_field(key, value)?;
    }
    if has_worst {
        record.serialize_field("worst_frame", &reading.worst_frame)?;
    }
    record.end()
}
