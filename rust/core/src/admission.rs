//! Going down a ranking and admitting whatever still fits.

use crate::{Invalid, excess, require};

/// Item `i` takes `amount[k]` of limit `limit[k]`, for `k` in `start[i]..start[i + 1]`.
/// Returns, for each item in turn, the first limit that it does not fit in, if any.
pub fn admit(
    start: &[usize],
    limit: &[usize],
    amount: &[f64],
    room: &[f64],
) -> Result<Vec<Option<usize>>, Invalid> {
    require(
        start.is_sorted() && start.last() == Some(&limit.len()),
        "the items' ranges are misshapen",
    )?;
    require(
        limit.len() == amount.len() && limit.iter().all(|&l| l < room.len()),
        "an item names an unknown limit",
    )?;
    let mut load = vec![0.0; room.len()];
    let blocker = |range: &[usize]| {
        let needs = || (range[0]..range[1]).map(|k| (limit[k], amount[k]));
        let blocker =
            needs().find(|&(limit, amount)| excess(load[limit] + amount, room[limit]) > 0.0);
        if blocker.is_none() {
            needs().for_each(|(limit, amount)| load[limit] += amount);
        }
        blocker.map(|need| need.0)
    };
    Ok(start.windows(2).map(blocker).collect())
}

#[test]
fn a_small_item_is_admitted_after_a_large_one_is_refused() {
    assert_eq!(
        admit(&[0, 1, 2, 3], &[0, 0, 0], &[6.0, 5.0, 4.0], &[10.0]),
        Ok(vec![None, Some(0), None])
    );
}
