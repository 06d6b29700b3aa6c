//! Which facilities are open.

use super::problem::Problem;
use crate::types::Cost;

/// A flag for each facility. An open shuttle has open ends, and a free one is open if its ends are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Design(Vec<bool>);

impl Design {
    /// These sites, as far as their status allows, and every shuttle between them.
    pub fn of_sites(problem: &Problem, is_wanted: impl Fn(usize) -> bool) -> Self {
        let is_shuttle = |facility| facility >= problem.sites.len();
        let flags = (0..problem.facilities.len()).map(|f| is_shuttle(f) || is_wanted(f));
        Self(flags.collect()).made_sound(problem)
    }

    /// Just these facilities, as far as their status allows, and the access to their entries.
    pub fn of_facilities(problem: &Problem, open: &[usize]) -> Self {
        let access = (0..problem.entries.len()).map(|entry| problem.shuttle_facility(entry));
        let open: Vec<_> = open.iter().copied().chain(access).collect();
        Self(vec![false; problem.facilities.len()]).changed(problem, &open, &[])
    }

    #[inline]
    pub fn has(&self, facility: usize) -> bool {
        self.0[facility]
    }

    pub fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&facility| self.0[facility])
    }

    /// The entry that a depot's parcels can reach.
    pub fn entry_of(&self, problem: &Problem, depot: usize) -> Option<usize> {
        let is_reached = |&entry: &usize| self.has(problem.shuttle_facility(entry));
        problem.entries_of[depot].iter().copied().find(is_reached)
    }

    /// Opening an entry closes its depot's other one.
    pub fn changed(&self, problem: &Problem, opened: &[usize], closed: &[usize]) -> Self {
        let mut flags = self.0.clone();
        for &facility in closed {
            flags[facility] = false;
        }
        for &facility in opened {
            if let Some(entry) = problem.entries.get(facility) {
                for &other in &problem.entries_of[entry.depot] {
                    flags[other] = false;
                }
            }
            flags[facility] = true;
        }
        Self(flags).made_sound(problem)
    }

    /// This design, after the change that led from one to another.
    pub fn with_change(&self, problem: &Problem, from: &Self, to: &Self) -> Self {
        let opened: Vec<_> = to.open().filter(|&f| !from.has(f)).collect();
        let closed: Vec<_> = from.open().filter(|&f| !to.has(f)).collect();
        self.changed(problem, &opened, &closed)
    }

    pub fn cost_of_sites(&self, problem: &Problem) -> Cost {
        let sites = problem.sites.iter().zip(&self.0);
        sites.filter(|site| *site.1).map(|s| s.0.fixed_cost).sum()
    }

    fn made_sound(mut self, problem: &Problem) -> Self {
        for (is_open, site) in self.0.iter_mut().zip(&problem.sites) {
            *is_open = site.must_open || (*is_open && site.may_open);
        }
        for depot in 0..problem.depot_count() {
            let entries = &problem.entries_of[depot];
            let open = entries.iter().filter(|&&entry| self.0[entry]);
            let chosen = open.max_by_key(|&&e| problem.sites[e].must_open).copied();
            for &entry in entries {
                self.0[entry] = Some(entry) == chosen;
            }
        }
        for (index, shuttle) in problem.shuttles.iter().enumerate() {
            let facility = problem.shuttle_facility(index);
            self.0[facility] = (self.0[facility] || shuttle.is_free())
                && problem.ends_of(index).all(|end| self.0[end]);
        }
        self
    }
}
