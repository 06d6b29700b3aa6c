//! Comparing floating-point numbers.

use crate::types::Load;

/// The share of a load that rounding may add to or take from it.
pub const ROUNDING: f64 = 1e-10;

/// What `load` has beyond `capacity`, rounding aside.
pub fn excess(load: Load, capacity: Load) -> Load {
    if load > capacity * (1.0 + ROUNDING) {
        load - capacity
    } else {
        0.0
    }
}

/// The value, or 0 if it is negative. Faster than `f64::max`, which has to look out for NaN.
#[inline]
pub fn positive(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}

/// So far along the way from `first` to `last`, in equal ratios.
pub fn between(first: f64, last: f64, share: f64) -> f64 {
    first * (last / first).powf(share)
}

/// Whether all are finite, and none is negative.
pub fn all_amounts(values: &[f64]) -> bool {
    values
        .iter()
        .all(|value| value.is_finite() && *value >= 0.0)
}

/// Whether all are finite and above zero.
pub fn all_positive(values: &[f64]) -> bool {
    values.iter().all(|value| value.is_finite() && *value > 0.0)
}

/// The sum of the values whose flag is set.
pub fn sum_where(values: &[f64], flags: &[bool]) -> f64 {
    let counted = |(&value, &flag): (&f64, &bool)| if flag { value } else { 0.0 };
    values.iter().zip(flags).map(counted).sum()
}

/// The first of the items with the least key.
pub fn least_by<T>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> f64) -> Option<T> {
    items.into_iter().min_by(|a, b| key(a).total_cmp(&key(b)))
}

/// The last of the items with the greatest key.
pub fn greatest_by<T>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> f64) -> Option<T> {
    items.into_iter().max_by(|a, b| key(a).total_cmp(&key(b)))
}
