//! The best designs on the summed trains compete on the real ones.

use rayon::prelude::*;

use super::context::Context;
use super::design::Design;
use super::loading::Loading;
use super::program::{Form, Program};
use super::search::Search;
use super::solution::Solution;
use crate::algorithms::simplex::Status;
use crate::numbers::least_by;
use crate::random::{Random, stream};
use crate::types::{Cost, Work};

/// Designs are tried so many at once, on any number of threads, for this share of the work.
const AT_ONCE: usize = 2;
const TRIAL_SHARE: f64 = 0.25;
/// A trial packs for this share of the work, and may dive for this share.
const TRIAL_PACKING: f64 = 0.02;
const TRIAL_DIVE: f64 = 0.08;
/// So many go on, and share the rest of the work.
const FINALISTS: usize = 2;

/// A design, its solved program on the summed trains, and its loadings so far.
struct Entrant<'a> {
    design: &'a Design,
    summed: Program,
    dived: Option<Loading<'a>>,
    best: Solution,
    work: Work,
}

/// `share` is that of a whole search's work.
pub fn load_best(context: &Context, search: &Search, share: f64, until: f64) -> Option<Solution> {
    let work = |part: f64| context.work(share * part);
    let mut entrants: Vec<Entrant> = Vec::new();
    let mut spent = 0;
    let at_once = if context.control.past(until) {
        1
    } else {
        AT_ONCE
    };
    for (round, designs) in search.pool.chunks(at_once).enumerate() {
        let least = entrants
            .first()
            .map_or(Cost::INFINITY, |first| first.best.cost);
        let is_spent = spent > work(TRIAL_SHARE) || context.control.past(until);
        if designs[0].0 >= least - context.same_cost || (is_spent && least.is_finite()) {
            break;
        }
        let trial = |(task, (_, design))| {
            let mut entrant = Entrant::new(context, design, search)?;
            let random = &mut stream(context.seed, round, task);
            if task == 0 || !context.control.past(until) {
                entrant.pack(
                    context,
                    work(TRIAL_PACKING),
                    context.control.part_way_to(until, 0.2),
                    random,
                );
                entrant.dive(context, least, work(TRIAL_DIVE), until, random);
            }
            Some(entrant)
        };
        let designs: Vec<_> = designs
            .iter()
            .map(|(cost, design)| (*cost, design))
            .enumerate()
            .collect();
        let tried: Vec<_> = designs
            .into_par_iter()
            .with_max_len(1)
            .filter_map(trial)
            .collect();
        spent += tried.iter().map(|entrant| entrant.work).sum::<Work>();
        entrants.extend(tried);
        entrants.sort_by(|a, b| a.best.cost.total_cmp(&b.best.cost));
        entrants.truncate(FINALISTS);
    }
    let each = work((1.0 - TRIAL_SHARE) / FINALISTS as f64);
    entrants
        .par_iter_mut()
        .enumerate()
        .for_each(|(task, entrant)| {
            entrant.finish(
                context,
                each,
                until,
                &mut stream(context.seed, usize::MAX, task),
            );
        });
    let best = least_by(entrants, |entrant| entrant.best.cost)?.best;
    best.cost.is_finite().then_some(best)
}

impl<'a> Entrant<'a> {
    fn new(context: &Context, design: &'a Design, search: &Search) -> Option<Self> {
        let mut summed = Program::new(
            &context.summed_listing(),
            design,
            Form::default(),
            search.basis(),
        );
        (summed.simplex.solve(Cost::INFINITY) == Status::Optimal).then(|| Self {
            work: summed.simplex.work,
            dived: None,
            best: Solution::none(),
            design,
            summed,
        })
    }

    fn pack(&mut self, context: &Context, work: Work, until: f64, random: &mut Random) {
        if context.problem.has_clock
            && let Some(packed) =
                Loading::packed(context, self.design, &self.summed, work, until, random)
        {
            self.work += packed.work();
            self.offer(&packed.best);
        }
    }

    fn dive(
        &mut self,
        context: &'a Context,
        cutoff: Cost,
        work: Work,
        until: f64,
        random: &mut Random,
    ) {
        if self.best.cost.is_finite() && (self.is_perfect(context) || context.control.past(until)) {
            return;
        }
        let cutoff = cutoff.min(self.best.cost);
        if let Some(dived) =
            Loading::dived(context, self.design, &self.summed, cutoff, work, random)
        {
            self.work += dived.work();
            self.offer(&dived.best);
            self.dived = Some(dived);
        }
    }

    /// Goes on with whichever way of loading has done well.
    fn finish(&mut self, context: &Context, work: Work, until: f64, random: &mut Random) {
        let is_worth_it = self.dived.is_some() || work > self.work;
        if !is_worth_it || self.is_perfect(context) || context.control.past(until) {
            return;
        }
        let Some(mut dived) = self.dived.take() else {
            return self.pack(context, work, until, random);
        };
        self.pack(
            context,
            work / 2,
            context.control.part_way_to(until, 0.5),
            random,
        );
        dived.improve(work / 2, until, random);
        self.offer(&dived.best);
    }

    /// Whether whole cages on real trains have cost it nothing.
    fn is_perfect(&self, context: &Context) -> bool {
        self.best.cost <= self.summed.cost() + 10.0 * context.same_cost
    }

    fn offer(&mut self, solution: &Solution) {
        if solution.cost < self.best.cost {
            self.best = solution.clone();
        }
    }
}
