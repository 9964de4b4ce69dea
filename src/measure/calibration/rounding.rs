//! Frequencies that differ only in how a file rounded them.

use std::collections::BTreeMap;

use crate::measure::reading::Key;

/// Six significant digits are within this part of the frequency.
const OF_FREQUENCY: f64 = 1e-5;
/// Within this part of a sweep's step, nothing that can be interpolated moves by 0.1°.
const OF_STEP: f64 = 1e-3;

/// Whether `hz` is the point at `point_hz` of a sweep whose next point is `step_hz` away.
pub(crate) fn is_rounding(hz: f64, point_hz: f64, step_hz: Option<f64>) -> bool {
    let digits = OF_FREQUENCY * point_hz;
    let slack = step_hz.map_or(digits, |step| digits.max(OF_STEP * step).min(step / 4.0));
    (hz - point_hz).abs() <= slack
}

/// The entry at `key`, but for the rounding of its frequency.
pub(crate) fn at_rounded<T>(map: &BTreeMap<Key, T>, key: Key) -> Option<&T> {
    let Some(hz) = key.frequency_hz() else {
        return map.get(&key);
    };
    let around = map
        .range(..key)
        .rev()
        .take(2)
        .chain(map.range(key..).take(2));
    let of_channel = around.filter(|entry| entry.0.channel == key.channel);
    let mut near: Vec<_> = of_channel
        .filter_map(|(key, value)| Some((key.frequency_hz()?, value)))
        .collect();
    near.sort_by(|a, b| (a.0 - hz).abs().total_cmp(&(b.0 - hz).abs()));
    let &(point_hz, value) = near.first()?;
    let step_hz = near.get(1).map(|next| (next.0 - point_hz).abs());
    is_rounding(hz, point_hz, step_hz).then_some(value)
}
