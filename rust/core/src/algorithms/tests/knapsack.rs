use crate::algorithms::knapsack::Knapsack;
use crate::testing::{assert_close, cases, whole};

/// The optimum by dynamic programming, for items of a weight and a profit.
fn optimum(items: &[(u32, u32)], capacity: u32) -> u32 {
    let mut best = vec![0; capacity as usize + 1];
    for &(weight, profit) in items {
        for room in (weight..=capacity).rev() {
            let with_item = best[(room - weight) as usize] + profit;
            best[room as usize] = best[room as usize].max(with_item);
        }
    }
    best[capacity as usize]
}

fn knapsack_of(items: &[(u32, u32)]) -> Knapsack<usize> {
    let mut knapsack = Knapsack::default();
    for (id, &(weight, profit)) in items.iter().enumerate() {
        knapsack.add(id, weight.into(), profit.into());
    }
    knapsack
}

#[test]
fn the_packing_is_optimal() {
    for mut random in cases(200) {
        let mut draw = |end| whole(&mut random, 0..end) as u32;
        let items: Vec<_> = (0..draw(10)).map(|_| (draw(30), draw(30))).collect();
        let capacity = draw(90);
        let mut knapsack = knapsack_of(&items);
        let best = optimum(&items, capacity);
        assert_eq!(knapsack.solve(capacity.into()), f64::from(best));
        let packed = knapsack.packed.iter().map(|&id| items[id]);
        assert_eq!(packed.clone().map(|(_, profit)| profit).sum::<u32>(), best);
        assert!(packed.map(|(weight, _)| weight).sum::<u32>() <= capacity);
    }
}

#[test]
fn pruning_keeps_forty_items_within_the_limit_of_nodes() {
    for mut random in cases(10) {
        let mut draw = || whole(&mut random, 1..100) as u32;
        let items: Vec<_> = (0..40).map(|_| (draw(), draw())).collect();
        assert_eq!(
            knapsack_of(&items).solve(700.0),
            f64::from(optimum(&items, 700))
        );
    }
}

#[test]
fn past_the_limit_of_nodes_the_value_is_the_fractional_bound() {
    // Even weights never fill an odd capacity, so no branch is pruned.
    let mut knapsack = knapsack_of(&[(2, 6); 40]);
    assert_close(knapsack.solve(41.0), 123.0);
    assert_eq!(knapsack.packed.len(), 20);
}

#[test]
fn more_items_than_the_limit_of_nodes_are_still_bounded() {
    let mut knapsack = knapsack_of(&[(1, 2); 3500]);
    assert_close(knapsack.solve(4000.0), 7000.0);
    assert!(!knapsack.packed.is_empty());
}

#[test]
fn an_exact_fit_is_packed_and_the_next_knapsack_starts_empty() {
    let mut knapsack = Knapsack::default();
    knapsack.add('a', 0.1, 1.0);
    knapsack.add('b', 0.2, 1.0);
    knapsack.add('c', 0.0, 0.0);
    assert_eq!(knapsack.solve(0.3), 2.0);
    assert_eq!(knapsack.packed, ['a', 'b']);
    assert_eq!(knapsack.solve(0.3), 0.0);
    assert!(knapsack.packed.is_empty());
}
