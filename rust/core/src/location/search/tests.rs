//! Every operator, against a full evaluation of what it makes.

use rand::seq::IteratorRandom;

use super::antibody::Antibody;
use super::construction::first_antibody;
use super::context::SearchContext;
use super::evaluator::Evaluator;
use super::mutator::Mutator;
use super::operators::Mutation;
use crate::Status;
use crate::control::Control;
use crate::location::bound::BranchAndBound;
use crate::location::testing::{evaluated_anew, random_problem};
use crate::testing::{assert_close, cases};
use crate::types::ArcId;

const TRIES: u64 = 15;

/// The antibody with one client moved to another of its open sites, if that keeps the rules.
fn kicked(mutator: &mut Mutator, antibody: &Antibody) -> Option<Antibody> {
    let problem = mutator.context.problem;
    let solution = &antibody.solution;
    let is_a_move = |&arc: &ArcId| {
        solution.open_sites[problem.site_of(arc)] && solution.arcs[problem.arcs.client[arc]] != arc
    };
    let moves = ArcId::all(problem.arcs.count()).filter(is_a_move);
    let arc = moves.choose(&mut mutator.random)?;
    let mut arcs = solution.arcs.clone();
    arcs[problem.arcs.client[arc]] = arc;
    let evaluator = &mut mutator.evaluator;
    let moved = evaluator.with_assignment(antibody, arcs, f64::INFINITY, &mut mutator.random);
    moved.ok().filter(|moved| moved.solution.is_feasible())
}

/// Walks with one operator on many problems. Each mutant must be below its threshold, keep the
/// rules, and cost what a full evaluation says; and the operator must win at times, as counted.
fn check(operator: Mutation) {
    let mut wins = 0;
    for mut random in cases(40) {
        let problem = random_problem(&mut random, 10, 20, true);
        let context = SearchContext::new(&problem);
        let mut parent = first_antibody(&context, None, 1).unwrap();
        if !parent.solution.is_feasible() {
            continue;
        }
        let mut tree = BranchAndBound::new(&problem);
        tree.advance(1_000_000, parent.score(), &Control::new(None));
        let duals = &tree.root_duals;
        let cost_per_site = context.cost_per_site(&parent.solution);
        let control = Control::new(None);
        let mut sampler = Mutator::new(&context, &control, duals, &[], cost_per_site, 0, random);
        let mut donors: Vec<_>;
        if matches!(operator, Mutation::Recombine) {
            // It gains only where each of two solutions is better than the other somewhere.
            let kick = |_| kicked(&mut sampler, &parent);
            donors = (0..TRIES).filter_map(kick).collect();
            parent = donors.pop().unwrap_or(parent);
        } else {
            let sample = |_| sampler.apply(Mutation::Sample, &parent, f64::INFINITY);
            donors = (0..4).map(sample).filter_map(Result::unwrap).collect();
        }
        let mut mutator = Mutator::new(
            &context,
            &control,
            duals,
            &donors,
            cost_per_site,
            0,
            sampler.random,
        );
        let mut own_wins = 0;
        for _ in 0..TRIES {
            mutator.evaluator = Evaluator::new(&problem, 200_000);
            let threshold = 1.05 * parent.score();
            let Some(mutant) = mutator.apply(operator, &parent, threshold).unwrap() else {
                continue;
            };
            let solution = &mutant.solution;
            let anew = evaluated_anew(&problem, &solution.open_hubs, &solution.arcs);
            assert_close(mutant.score(), anew.score);
            assert!(mutant.score() < threshold && solution.is_feasible());
            assert_eq!(solution.open_hubs, mutant.railway.open_hubs);
            assert!(solution.open_sites[0] || problem.sites.status[0] != Status::Open);
            own_wins += u64::from(mutant.score() < parent.score());
            parent = mutant;
        }
        let counted = mutator.statistics.by_operator()[operator as usize];
        assert_eq!(
            (counted.name, counted.tries, counted.wins),
            (operator.name(), TRIES, own_wins)
        );
        wins += own_wins;
    }
    assert!(wins > 0);
}

#[test]
fn relocate_wins_with_truly_priced_mutants() {
    check(Mutation::Relocate);
}

#[test]
fn regroup_wins_with_truly_priced_mutants() {
    check(Mutation::Regroup);
}

#[test]
fn exchange_wins_with_truly_priced_mutants() {
    check(Mutation::Exchange);
}

#[test]
fn rehub_wins_with_truly_priced_mutants() {
    check(Mutation::Rehub);
}

#[test]
fn reassign_wins_with_truly_priced_mutants() {
    check(Mutation::Reassign);
}

#[test]
fn anneal_wins_with_truly_priced_mutants() {
    check(Mutation::Anneal);
}

#[test]
fn sample_wins_with_truly_priced_mutants() {
    check(Mutation::Sample);
}

#[test]
fn recombine_wins_with_truly_priced_mutants() {
    check(Mutation::Recombine);
}

#[test]
fn graft_wins_with_truly_priced_mutants() {
    check(Mutation::Graft);
}

#[test]
fn balance_wins_with_truly_priced_mutants() {
    check(Mutation::Balance);
}

#[test]
fn repack_wins_with_truly_priced_mutants() {
    check(Mutation::Repack);
}
