use crate::algorithms::volume_algorithm::VolumeAlgorithm;
use crate::testing::assert_close;

#[test]
fn the_first_steps_are_those_worked_by_hand() {
    let mut volume = VolumeAlgorithm::new(vec![1.0, 0.0, 0.0], vec![2.0, 0.5, 1.0]);
    // The third multiplier cannot fall, so the norm is 2·1 + 0.5·16 = 10. The step size grows to
    // 0.11, and the length is 0.11 · (105 − 5) / 10.
    assert!(volume.step(5.0, &[1.0, 4.0, -3.0], 105.0));
    assert_close(volume.trial[0], 1.0 + 1.1 * 2.0);
    assert_close(volume.trial[1], 1.1 * 0.5 * 4.0);
    assert_eq!(volume.trial[2], 0.0);

    // A worse value leaves the best where it is. With g·g = 2·100 + 0.5·400 = 400 and
    // g·d = 2·10 − 0.5·80 = −20, the weight is (10 + 20) / (400 + 40 + 10).
    assert!(!volume.step(4.0, &[10.0, -20.0, -3.0], 105.0));
    assert_eq!(volume.best, [1.0, 0.0, 0.0]);
    assert_close(volume.weight, 1.0 / 15.0);
    // The direction is now (1.6, 2.4), of norm 8.
    assert_close(volume.trial[0], 1.0 + 11.0 / 8.0 * 2.0 * 1.6);
    assert_close(volume.trial[1], 11.0 / 8.0 * 0.5 * 2.4);
}

#[test]
fn the_step_shrinks_after_fifteen_failures() {
    let mut volume = VolumeAlgorithm::new(vec![0.0], vec![1.0]);
    for _ in 0..15 {
        volume.step(0.0, &[1.0], 100.0);
        assert_close(volume.trial[0], 11.0);
    }
    volume.step(0.0, &[1.0], 100.0);
    assert_close(volume.trial[0], 11.0 * 0.66);
}

#[test]
fn the_ascent_reaches_the_optimum_of_a_linear_program() {
    // Covering a cycle of five by its edges, each at a cost of 1, takes half of each: 2.5.
    let mut volume = VolumeAlgorithm::new(vec![0.0; 5], vec![1.0, 2.0, 1.0, 0.5, 1.0]);
    while !volume.has_converged() {
        let duals = volume.trial.clone();
        let mut value: f64 = duals.iter().sum();
        let mut subgradient = [1.0; 5];
        for (a, b) in [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)] {
            if duals[a] + duals[b] > 1.0 {
                value += 1.0 - duals[a] - duals[b];
                subgradient[a] -= 1.0;
                subgradient[b] -= 1.0;
            }
        }
        volume.step(value, &subgradient, 3.0);
        assert!(volume.steps < 2000);
    }
    assert!(
        (2.495..=2.5 + 1e-12).contains(&volume.best_value),
        "{}",
        volume.best_value
    );
}

#[test]
fn it_has_converged_once_a_hundred_steps_close_too_little_of_the_gap() {
    let has_converged = |gain: f64| {
        let mut volume = VolumeAlgorithm::new(vec![0.0], vec![1.0]);
        for value in [500.0, 500.0 + gain] {
            assert!(!volume.has_converged());
            for _ in 0..100 {
                volume.step(value, &[1.0], 1500.0);
            }
        }
        volume.has_converged()
    };
    assert!(has_converged(2.0));
    assert!(!has_converged(4.0));
}

#[test]
fn it_has_converged_where_no_multiplier_can_move() {
    let mut volume = VolumeAlgorithm::new(vec![0.0, 2.0], vec![1.0; 2]);
    volume.step(1.0, &[-1.0, 0.0], 5.0);
    assert!(volume.has_converged());
    assert_eq!(volume.trial, [0.0, 2.0]);
}

#[test]
fn slow_progress_halves_the_weight_of_new_subgradients() {
    let weight_after = |gain: f64| {
        let mut volume = VolumeAlgorithm::new(vec![1.0], vec![1.0]);
        for value in [0.0, gain] {
            for _ in 0..100 {
                volume.step(value, &[1.0], 1000.0);
            }
        }
        // The opposite subgradient would take half of the weight, but for the cap.
        volume.step(0.0, &[-1.0], 1000.0);
        volume.weight
    };
    assert_eq!(weight_after(500.0), 0.1);
    assert_eq!(weight_after(50.0), 0.05);
}

#[test]
fn a_multiplier_at_zero_counts_as_soon_as_its_subgradient_is_positive() {
    let mut volume = VolumeAlgorithm::new(vec![1.0, 0.0], vec![1.0; 2]);
    volume.step(5.0, &[1.0, -1.0], 10.0);
    volume.step(4.0, &[-1.0, 20.0], 10.0);
    // With g·g = 401, g·d = −21 and d·d = 2.
    assert_close(volume.weight, (2.0 + 21.0) / (401.0 + 42.0 + 2.0));
}
