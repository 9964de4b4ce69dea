//! An entry of `[columns]`.

use toml::Value;

use crate::toml_file::unknown;
use crate::units::{amperes, unit};

/// Our value is the file's times `scale`, plus `offset`.
#[derive(Clone, Debug)]
pub(crate) struct Mapping {
    /// Absent where the file uses our name.
    pub name: Option<String>,
    /// Absent where it follows from the unit that the file states.
    pub scale: Option<f64>,
    pub offset: f64,
    /// Overrides the unit that the file states.
    pub unit: Option<String>,
}

/// Reads `{ name = "CH1", scale = 1.0, offset = 0.0 }`, or the name alone.
pub(super) fn mapping(value: &Value) -> Result<Mapping, String> {
    let mut mapping = Mapping {
        name: value.as_str().map(String::from),
        scale: None,
        offset: 0.0,
        unit: None,
    };
    for (key, value) in value.as_table().into_iter().flatten() {
        let number = value
            .as_float()
            .or(value.as_integer().map(|whole| whole as f64));
        let number = number.filter(|number| number.is_finite());
        match (key.as_str(), value) {
            ("name", Value::String(name)) => mapping.name = Some(name.clone()),
            ("name", Value::Integer(place)) => mapping.name = Some(place.to_string()),
            ("name", _) => return Err("a column's name must be text in quotes".into()),
            ("scale", _) => {
                let scale = number.filter(|&scale| scale != 0.0);
                mapping.scale =
                    Some(scale.ok_or("a column's scale must be a number other than 0")?);
            }
            ("offset", _) => mapping.offset = number.ok_or("a column's offset must be a number")?,
            ("unit", _) => {
                let known = value
                    .as_str()
                    .filter(|text| unit(text).is_some() || amperes(text).is_some());
                let known = known.ok_or("a column's unit must be one like \"cm\", \"mV\", \"dBm\", \"deg\" or \"counts\"")?;
                mapping.unit = Some(known.into());
            }
            _ => return Err(unknown("key", key, &["name", "scale", "offset", "unit"])),
        }
    }
    Ok(mapping)
}
