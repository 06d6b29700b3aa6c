//! Going down a ranking and admitting whatever still fits.

use crate::types::Load;
use crate::{Invalid, excess, require};

/// Item `i` takes `amount[k]` of limit `limit[k]`, for `k` in `start[i]..start[i + 1]`.
/// Returns, for each item in turn, the first limit that it does not fit in, if any.
pub fn admit(
    start: &[usize],
    limit: &[usize],
    amount: &[Load],
    capacity: &[Load],
) -> Result<Vec<Option<usize>>, Invalid> {
    let ranges_are_sound = start.is_sorted() && start.last() == Some(&limit.len());
    require(ranges_are_sound, "the items' ranges are misshapen")?;
    require(
        limit.len() == amount.len(),
        "each limit of an item needs an amount",
    )?;
    let limits_are_known = limit.iter().all(|&limit| limit < capacity.len());
    require(limits_are_known, "an item names an unknown limit")?;

    let mut load = vec![0.0; capacity.len()];
    let mut blockers = Vec::with_capacity(start.len());
    for range in start.windows(2) {
        let needs = range[0]..range[1];
        let overloads = |&need: &usize| {
            let limit = limit[need];
            excess(load[limit] + amount[need], capacity[limit]) > 0.0
        };
        let blocker = needs.clone().find(overloads).map(|need| limit[need]);
        if blocker.is_none() {
            for need in needs {
                load[limit[need]] += amount[need];
            }
        }
        blockers.push(blocker);
    }
    Ok(blockers)
}
