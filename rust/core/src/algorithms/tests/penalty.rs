use crate::algorithms::penalty::Penalty;

#[test]
fn a_load_costs_the_area_under_its_price_and_draws_the_multiplier_after_it() {
    // The price is 2 at the capacity of 10, so 0 up to a load of 6, and 4 at a load of 14.
    let mut penalty = Penalty::new(2.0, 0.5, -10.0);
    assert_eq!(penalty.charge(10.0, 4.0), 3.0 * 4.0);
    assert_eq!(penalty.add(14.0), 0.5 * 8.0 * 4.0);
    assert_eq!((penalty.cost(), penalty.price_with(2.0)), (12.0, 5.0));
    penalty.update_multiplier(0.25);
    assert_eq!((penalty.multiplier(), penalty.price()), (2.5, 4.5));
    penalty.stiffen(2.0);
    assert_eq!(penalty.add(1.0), 7.0);
}

#[test]
fn an_unlimited_capacity_costs_nothing() {
    let mut penalty = Penalty::new(0.0, 0.5, f64::NEG_INFINITY);
    penalty.update_multiplier(1.0);
    penalty.stiffen(2.0);
    assert_eq!((penalty.add(1e9), penalty.cost()), (0.0, 0.0));
}
