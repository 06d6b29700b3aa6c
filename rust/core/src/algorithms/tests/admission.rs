use crate::algorithms::admission::admit;

#[test]
fn a_small_item_is_admitted_after_a_large_one_is_refused() {
    let blockers = admit(&[0, 1, 2, 3], &[0, 0, 0], &[6.0, 5.0, 4.0], &[10.0]);
    assert_eq!(blockers, Ok(vec![None, Some(0), None]));
}

#[test]
fn a_refused_item_takes_nothing_of_the_limits_that_it_would_fit() {
    let blockers = admit(
        &[0, 2, 3, 4],
        &[0, 1, 0, 0],
        &[7.0, 2.0, 10.0, 1.0],
        &[10.0, 1.0],
    );
    assert_eq!(blockers, Ok(vec![Some(1), None, Some(0)]));
}

#[test]
fn rounding_does_not_refuse_an_exact_fit() {
    // In floating point, 0.1 + 0.2 is above 0.3.
    assert_eq!(
        admit(&[0, 1, 2], &[0, 0], &[0.1, 0.2], &[0.3]),
        Ok(vec![None, None])
    );
}

#[test]
fn misshapen_needs_are_refused() {
    assert!(admit(&[0, 2], &[0], &[1.0], &[1.0]).is_err());
    assert!(admit(&[2, 1], &[0], &[1.0], &[1.0]).is_err());
    assert!(admit(&[0, 1], &[0], &[], &[1.0]).is_err());
    assert!(admit(&[0, 1], &[1], &[1.0], &[1.0]).is_err());
}
