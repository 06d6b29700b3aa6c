//! What parcels can do on a timetable, what that costs, and the resources that it uses.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::problem::Problem;
use super::timetable::{Call, Timetable};
use crate::algorithms::lists::Lists;
use crate::numbers::least_by;
use crate::types::{Load, Price};

/// What a parcel can do at a call. Entering has actions of its own, in `Actions::entrances`.
#[derive(Clone, Copy)]
pub enum Step {
    RideOn,
    Exit,
    AlightToChange,
    BoardAfterChange,
}

impl Step {
    #[inline]
    pub fn at(self, call: usize) -> usize {
        4 * call + self as usize
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    Parcels,
    /// Whole cages, where there are cages.
    Room,
    /// Room on board, from a call to the next.
    OnBoard {
        call: usize,
    },
    /// Implied by the others once its facility is open or closed; it only tightens the bound.
    Tie,
}

#[derive(Clone)]
pub struct Resource {
    /// For each unit of its owner that is open.
    pub capacity: Load,
    /// A facility or, numbered after those, a service.
    pub owner: Option<usize>,
    pub measure: Measure,
}

impl Resource {
    /// The service that owns it, if one does.
    pub fn service(&self, problem: &Problem) -> Option<usize> {
        self.owner?.checked_sub(problem.facilities.len())
    }
}

/// An hour of the clock in which some of a call's trains are at a station with limited lifts.
#[derive(Clone, Copy)]
pub struct Hour {
    /// The resource.
    pub lifts: usize,
    /// What those trains can load and unload.
    pub most: Load,
    /// The tie that holds the call to that, where it is less than the lifts move.
    share: Option<usize>,
}

/// The resources of one way to use the lifts: an hour's, its call's share, and its site's tie.
type Lifting = [Option<usize>; 3];

#[derive(Clone, Default)]
pub struct Actions {
    pub resources: Vec<Resource>,
    /// By entry: each call at which its parcels can board, and that action.
    pub entrances: Vec<Vec<(usize, usize)>>,
    /// By call. Its parcels may use the lifts in any of them.
    pub hours: Lists<Hour>,
    /// By action: its price, all that it uses but the lifts, and the ways to use those.
    pub prices: Vec<Price>,
    pub uses: Lists<usize>,
    liftings: Lists<Lifting>,
}

impl Actions {
    pub fn new(problem: &Problem, timetable: &Timetable) -> Self {
        let mut builder = Builder::new(problem, timetable);
        for call in 0..timetable.calls.len() {
            builder.add_hours(call);
            builder.add_steps(call);
        }
        for entry in 0..problem.entries.len() {
            builder.add_entrances(entry);
        }
        builder.actions
    }

    /// Each action's price with the tolls on what it uses.
    pub fn tolled_prices(&self, tolls: &[Price], prices: &mut Vec<Price>) {
        let tolled = |(action, price): (usize, &Price)| {
            let liftings = self.liftings[action].iter();
            let lifting = liftings.map(|l| toll_on(l, tolls)).reduce(f64::min);
            let uses = self.uses[action].iter().map(|&resource| tolls[resource]);
            price + lifting.unwrap_or(0.0) + uses.sum::<Price>()
        };
        prices.clear();
        prices.extend(self.prices.iter().enumerate().map(tolled));
    }

    /// Adds parcels to the loads of what an action uses at these tolls.
    pub fn book(&self, action: usize, parcels: Load, tolls: &[Price], loads: &mut [Load]) {
        let lifting = least_by(&self.liftings[action], |l| toll_on(l, tolls));
        let lifts = lifting.into_iter().flatten().flatten();
        for &resource in self.uses[action].iter().chain(lifts) {
            loads[resource] += parcels;
        }
    }

    /// A resource, unless it is unlimited.
    fn add(&mut self, capacity: Load, owner: Option<usize>, measure: Measure) -> Option<usize> {
        capacity.is_finite().then(|| {
            self.resources.push(Resource {
                capacity,
                owner,
                measure,
            });
            self.resources.len() - 1
        })
    }
}

#[inline]
fn toll_on(lifting: &Lifting, tolls: &[Price]) -> Price {
    lifting
        .iter()
        .flatten()
        .map(|&resource| tolls[resource])
        .sum()
}

/// Each resource that many services share is `None` where it cannot bind.
struct Builder<'a> {
    problem: &'a Problem,
    timetable: &'a Timetable,
    actions: Actions,
    intake: Vec<Option<usize>>,
    line: Vec<Option<usize>>,
    track: Vec<Option<usize>>,
    station: Vec<Option<usize>>,
    hub: Vec<Option<usize>>,
    /// By call: the limit on what is loaded and unloaded there.
    at_call: Vec<Option<usize>>,
    /// By station and hour.
    lifts: FxHashMap<(usize, usize), usize>,
    /// By site and the resource of an hour's lifts.
    lift_ties: FxHashMap<(usize, usize), Option<usize>>,
}

impl<'a> Builder<'a> {
    fn new(problem: &'a Problem, timetable: &'a Timetable) -> Self {
        let mut actions = Actions::default();
        let most_uses = problem.total_parcels() * (problem.max_transfers + 1) as f64;
        let mut limit = |capacity: Load, owner| {
            (capacity < most_uses).then(|| actions.add(capacity, owner, Measure::Parcels))?
        };
        let stations = problem.stations.iter().enumerate();
        let hubs = problem.hubs.iter().enumerate();
        Self {
            intake: problem
                .lines
                .iter()
                .map(|line| limit(line.intake, None))
                .collect(),
            line: problem
                .lines
                .iter()
                .map(|line| limit(line.capacity, None))
                .collect(),
            track: problem
                .tracks
                .iter()
                .map(|track| limit(track.capacity, None))
                .collect(),
            station: stations
                .map(|(i, s)| limit(s.capacity, Some(problem.station_facility(i))))
                .collect(),
            hub: hubs
                .map(|(i, hub)| limit(hub.capacity, Some(problem.hub_facility(i))))
                .collect(),
            at_call: Vec::new(),
            lifts: FxHashMap::default(),
            lift_ties: FxHashMap::default(),
            problem,
            timetable,
            actions,
        }
    }

    /// The room on board as a service comes to a call.
    fn room_before(&self, call: usize) -> Load {
        let Timetable {
            calls, services, ..
        } = self.timetable;
        calls[call
            .saturating_sub(1)
            .max(services[calls[call].service].calls.start)]
        .room
    }

    fn add_hours(&mut self, index: usize) {
        let call = &self.timetable.calls[index];
        let service = &self.timetable.services[call.service];
        let per_hour = self.problem.stations[call.station].room_per_hour;
        let mut trains_in_hour: BTreeMap<_, f64> = BTreeMap::new();
        for &train in service
            .trains
            .iter()
            .filter(|_| call.calls && per_hour.is_finite())
        {
            let minute = self.problem.trains[train].stops[index - service.calls.start].minute;
            *trains_in_hour
                .entry((minute / 60.0) as usize % 24)
                .or_default() += 1.0;
        }
        let of_a_train = call.room_moved.min(self.room_before(index) + call.room);
        let mut hours = Vec::new();
        for (&hour, trains) in &trains_in_hour {
            let next = self.actions.resources.len();
            let lifts = *self.lifts.entry((call.station, hour)).or_insert(next);
            if lifts == next {
                self.actions.add(per_hour, None, Measure::Room);
            }
            let most = trains * of_a_train;
            let can_bind = most < per_hour && trains_in_hour.len() > 1;
            let share = can_bind.then(|| self.actions.add(most, None, Measure::Tie));
            hours.push(Hour {
                lifts,
                most,
                share: share.flatten(),
            });
        }
        self.actions.hours.push(hours);
    }

    fn add_action(
        &mut self,
        price: Price,
        uses: &[Option<usize>],
        liftings: Vec<Lifting>,
    ) -> usize {
        self.actions.uses.push(uses.iter().flatten().copied());
        self.actions.liftings.push(liftings);
        self.actions.prices.push(price);
        self.actions.prices.len() - 1
    }

    /// A site's loading or unloading at a call, with this room on board.
    ///
    /// Ties hold what it moves there, and in each hour, to how far it is open.
    fn add_handling(
        &mut self,
        index: usize,
        site: usize,
        room: Load,
        price: Price,
        more: [Option<usize>; 2],
    ) -> usize {
        let call = &self.timetable.calls[index];
        if !call.calls || !self.problem.sites[site].may_open {
            return self.add_action(Price::INFINITY, &[], Vec::new());
        }
        let per_hour = self.problem.stations[call.station].room_per_hour;
        let hours = self.actions.hours[index].to_vec();
        let trains = self.timetable.services[call.service].trains.len() as f64;
        let most = (trains * room.min(call.room_moved))
            .min(self.problem.total_parcels() * self.problem.max_transfers.max(1) as f64);
        let is_implied = !hours.is_empty() && most >= per_hour * hours.len() as f64;
        let tie = (!is_implied).then(|| self.actions.add(most, Some(site), Measure::Tie));
        let lifting = |hour: Hour| {
            let new_tie = || self.actions.add(per_hour, Some(site), Measure::Tie);
            let tie = *self
                .lift_ties
                .entry((site, hour.lifts))
                .or_insert_with(new_tie);
            [Some(hour.lifts), hour.share, tie]
        };
        let liftings = hours.into_iter().map(lifting).collect();
        self.add_action(
            price,
            &[self.at_call[index], tie.flatten(), more[0], more[1]],
            liftings,
        )
    }

    /// In the order of `Step`.
    fn add_steps(&mut self, call: usize) {
        let problem = self.problem;
        let Call {
            service,
            station,
            room,
            room_moved,
            ..
        } = self.timetable.calls[call];
        let owner = Some(problem.facilities.len() + service);
        let service = &self.timetable.services[service];
        let train = &problem.trains[service.trains[0]];
        let room_before = self.room_before(call);
        let can_bind = room_moved < room_before + room;
        let at_call = can_bind.then(|| self.actions.add(room_moved, owner, Measure::Room));
        self.at_call.push(at_call.flatten());

        let track = train.stops[call - service.calls.start].track;
        let on_board = self.actions.add(room, owner, Measure::OnBoard { call });
        self.add_action(
            problem.tracks[track].price,
            &[on_board, self.track[track]],
            Vec::new(),
        );

        let site = problem.station_facility(station);
        let handling = problem.stations[station].price;
        self.add_handling(
            call,
            site,
            room_before,
            handling,
            [self.station[station], None],
        );

        if let Some(hub) = problem.hub_at[station] {
            let site = problem.hub_facility(hub);
            self.add_handling(
                call,
                site,
                room_before,
                problem.hubs[hub].price,
                [self.hub[hub], None],
            );
            self.add_handling(call, site, room, 0.0, [self.line[train.line], None]);
        } else {
            self.add_action(Price::INFINITY, &[], Vec::new());
            self.add_action(Price::INFINITY, &[], Vec::new());
        }
    }

    fn add_entrances(&mut self, index: usize) {
        let (problem, timetable) = (self.problem, self.timetable);
        let entry = &problem.entries[index];
        let mut entrances = Vec::new();
        for (at, call) in timetable.calls.iter().enumerate() {
            let line = || problem.trains[timetable.services[call.service].trains[0]].line;
            if call.calls && call.station == entry.station && line() == entry.line {
                let uses = [self.intake[entry.line], self.line[entry.line]];
                entrances.push((
                    at,
                    self.add_handling(at, index, call.room, entry.price, uses),
                ));
            }
        }
        self.actions.entrances.push(entrances);
    }
}
