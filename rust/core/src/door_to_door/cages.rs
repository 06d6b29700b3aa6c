//! The flows of a design's program, cut into cages, each with what it would be worth to carry.
//!
//! There are more cages than the program sends, so that spare room on the trains can be used.

use std::collections::BTreeMap;
use std::ops::Range;

use super::departures::Departures;
use super::descent::NO_PARCELS;
use super::margins::Margins;
use super::problem::{Haul, Problem, SAME_MINUTE};
use super::program::Program;
use crate::numbers::greatest_by;
use crate::types::{Cost, Load, Price};

/// Parcels whose deadlines lie within so many minutes fill cages together.
const DEADLINE_STEP_MIN: f64 = 20.0;
/// The tolls do not see what more parcels would displace, so those count for this share.
const SPARE_WORTH: f64 = 0.85;
/// Each kind of parcel has spare cages for this share of its flow, and one more.
const SPARE_SHARE: f64 = 0.3;

/// Where the case has no cages, a part of a train's load.
#[derive(Clone)]
pub struct Cage {
    /// Those of the program from its depot to its station.
    pub routes: Range<usize>,
    pub wave: usize,
    pub latest_min: f64,
    pub parcels: Load,
    /// What is saved if it reaches its station in time.
    pub worth: Cost,
    pub is_spare: bool,
}

/// Parcels of one lot.
#[derive(Clone, Copy)]
struct Piece {
    wave: usize,
    latest_min: f64,
    parcels: Load,
    worth: Price,
    is_spare: bool,
}

pub fn cages(
    problem: &Problem,
    program: &Program,
    departures: &Departures,
    size: Load,
) -> Vec<Cage> {
    let layout = &program.layout;
    let margins = Margins::new(problem, program);
    let mut at_stations: BTreeMap<_, Vec<Piece>> = BTreeMap::new();
    for lot in 0..problem.lots.len() {
        for (station, piece) in pieces(&margins, lot) {
            at_stations
                .entry((problem.lots[lot].depot, station))
                .or_default()
                .push(piece);
        }
    }
    let mut cages = Vec::new();
    let mut first = 0;
    for routes in layout
        .routes
        .chunk_by(|a, b| (a.entry, a.station) == (b.entry, b.station))
    {
        let (depot, station) = (problem.entries[routes[0].entry].depot, routes[0].station);
        let mut pieces = at_stations.remove(&(depot, station)).unwrap_or_default();
        let mut arrivals: Vec<_> = routes.iter().flat_map(|r| departures.arrivals(r)).collect();
        arrivals.sort_by(f64::total_cmp);
        for piece in &mut pieces {
            let in_time = arrivals.partition_point(|&at| at <= piece.latest_min + SAME_MINUTE);
            piece.latest_min = in_time.checked_sub(1).map_or(0.0, |last| arrivals[last]);
        }
        let waves = 0..problem.ready_min[depot].len();
        let cutter = Cutter {
            routes: first..first + routes.len(),
            earliest_min: waves
                .map(|wave| departures.earliest(problem, routes, wave))
                .collect(),
            size,
        };
        cages.extend(cutter.cut(pieces));
        first += routes.len();
    }
    cages
}

/// What a lot sends through each station, and what more it could send through its best.
///
/// A parcel is worth what it saves on going by road. That it might take another station counts
/// for nothing, since no cage there has room for it.
fn pieces(margins: &Margins, lot: usize) -> Vec<(usize, Piece)> {
    let (problem, program) = (margins.problem, margins.program);
    let is_by_metro = |index: &usize| program.layout.ways[*index].stock_row.is_some();
    let (by_metro, by_truck): (Vec<_>, Vec<_>) = margins.ways_of_lot[lot]
        .iter()
        .copied()
        .partition(is_by_metro);
    let by_road = by_truck
        .iter()
        .map(|&way| margins.of_way[way])
        .fold(0.0, f64::max);
    let sent = |index: usize| program.simplex.value(program.layout.ways[index].column);
    let left = problem.lots[lot].parcels - by_metro.iter().map(|&way| sent(way)).sum::<Load>();
    let piece = |index: usize, parcels: Load, is_spare: bool| {
        let way = &program.layout.ways[index];
        let feeder = &problem.shuttles[way.shuttle];
        let Haul::Feeder { station, .. } = feeder.haul else {
            return None;
        };
        let toll = program.toll(way.stock_row);
        let worth = if is_spare {
            SPARE_WORTH * (toll - program.simplex.reduced_cost(way.column).max(0.0))
        } else {
            toll + (margins.of_way[index] - by_road).max(0.0)
        };
        let piece = Piece {
            wave: problem.lots[lot].wave,
            latest_min: problem.deliveries[way.delivery].latest_min - feeder.minutes,
            worth,
            parcels,
            is_spare,
        };
        (parcels > NO_PARCELS && (worth > 0.0 || !is_spare)).then_some((station, piece))
    };
    let more = |&index: &usize| {
        let size = problem.size_of(&problem.deliveries[program.layout.ways[index].delivery]);
        Some((
            margins.of_way[index],
            piece(index, left.min(size - sent(index)), true)?,
        ))
    };
    let spare = greatest_by(by_metro.iter().filter_map(more), |spare| spare.0);
    let used = by_metro
        .iter()
        .filter_map(|&index| piece(index, sent(index), false));
    used.chain(spare.map(|spare| spare.1)).collect()
}

/// For one depot and station.
struct Cutter {
    routes: Range<usize>,
    /// By wave: when it can first arrive.
    earliest_min: Vec<f64>,
    size: Load,
}

impl Cutter {
    /// Like parcels fill cages of their own, the best first. What is left of each kind is pooled.
    fn cut(&self, mut pieces: Vec<Piece>) -> Vec<Cage> {
        pieces.retain(|piece| self.is_in_time(piece.wave, piece.latest_min));
        let kind = |piece: &Piece| (piece.wave, (piece.latest_min / DEADLINE_STEP_MIN) as i64);
        pieces.sort_by(|a, b| {
            (kind(a), a.is_spare)
                .cmp(&(kind(b), b.is_spare))
                .then(b.worth.total_cmp(&a.worth))
        });
        let (mut cages, mut pooled, mut spares) = (Vec::new(), Vec::new(), Vec::new());
        for alike in pieces.chunk_by(|a, b| kind(a) == kind(b)) {
            let (sent, spare) = alike.split_at(alike.partition_point(|piece| !piece.is_spare));
            let mut own = Vec::new();
            sent.iter().for_each(|&piece| self.pack(piece, &mut own));
            if let Some(rest) = own.pop_if(|cage| cage.parcels < self.size - NO_PARCELS) {
                let piece = Piece {
                    wave: rest.wave,
                    latest_min: rest.latest_min,
                    parcels: rest.parcels,
                    worth: rest.worth / rest.parcels,
                    is_spare: false,
                };
                self.pack(piece, &mut pooled);
            }
            spares.push((
                spare.to_vec(),
                1 + (SPARE_SHARE * own.len() as f64).ceil() as usize,
            ));
            cages.extend(own);
        }
        let mut fillers: Vec<_> = spares.iter_mut().flat_map(|spare| &mut spare.0).collect();
        fillers.sort_by(|a, b| b.worth.total_cmp(&a.worth));
        fillers
            .into_iter()
            .for_each(|piece| self.top_up(piece, &mut pooled));
        for (pieces, count) in spares {
            let mut own = Vec::new();
            for piece in pieces {
                if own.len() <= count {
                    self.pack(piece, &mut own);
                }
            }
            cages.extend(own.into_iter().take(count));
        }
        [cages, pooled].concat()
    }

    fn is_in_time(&self, wave: usize, latest_min: f64) -> bool {
        self.earliest_min[wave] <= latest_min + SAME_MINUTE
    }

    /// Puts a piece in those cages that have room for it, and the rest in new ones.
    fn pack(&self, mut piece: Piece, cages: &mut Vec<Cage>) {
        self.top_up(&mut piece, cages);
        while piece.parcels > NO_PARCELS {
            cages.push(Cage {
                routes: self.routes.clone(),
                wave: piece.wave,
                latest_min: piece.latest_min,
                parcels: 0.0,
                worth: 0.0,
                is_spare: piece.is_spare,
            });
            let last = cages.len() - 1;
            self.top_up(&mut piece, &mut cages[last..]);
        }
    }

    fn top_up(&self, piece: &mut Piece, cages: &mut [Cage]) {
        for cage in cages {
            let parcels = piece.parcels.min(self.size - cage.parcels);
            let (wave, latest_min) = (
                cage.wave.max(piece.wave),
                cage.latest_min.min(piece.latest_min),
            );
            if parcels > NO_PARCELS && self.is_in_time(wave, latest_min) {
                (cage.wave, cage.latest_min) = (wave, latest_min);
                cage.parcels += parcels;
                cage.worth += parcels * piece.worth;
                piece.parcels -= parcels;
            }
        }
    }
}
