//! The room that is left on the real trains: on board, at each call, and in the lifts.

use super::itineraries::Ride;
use super::timetable::Timetable;
use crate::types::Load;

const ROUNDING: Load = 1e-7;

pub struct Room {
    /// By call.
    on_board: Vec<Load>,
    at_call: Vec<Load>,
    lifts_of: Vec<usize>,
    /// By resource, and then one for the calls whose lifts are unlimited.
    in_lifts: Vec<Load>,
}

impl Room {
    pub fn new(timetable: &Timetable) -> Self {
        let (calls, actions) = (&timetable.calls, &timetable.actions);
        let unlimited = actions.resources.len();
        let lifts_of = |call| {
            actions.hours[call]
                .first()
                .map_or(unlimited, |hour| hour.lifts)
        };
        let capacities = actions.resources.iter().map(|resource| resource.capacity);
        Self {
            on_board: calls.iter().map(|call| call.room).collect(),
            at_call: calls.iter().map(|call| call.room_moved).collect(),
            lifts_of: (0..calls.len()).map(lifts_of).collect(),
            in_lifts: capacities.chain([Load::INFINITY]).collect(),
        }
    }

    /// Whether a ride has so much room left, after a change from the call `from` if there is one.
    #[inline]
    pub fn fits(&self, ride: Ride, room: Load, from: Option<usize>) -> bool {
        let room = room - ROUNDING;
        let lifts = self.lifts_of[ride.board];
        let is_same_hour = from.is_some_and(|call| self.lifts_of[call] == lifts);
        self.at_call[ride.board] >= room
            && self.at_call[ride.alight] >= room
            && self.in_lifts[lifts] >= if is_same_hour { 2.0 * room } else { room }
            && self.in_lifts[self.lifts_of[ride.alight]] >= room
            && self.on_board[ride.board..ride.alight]
                .iter()
                .all(|&left| left >= room)
    }

    /// Takes room, or gives it back if it is negative. Returns whether there was enough.
    pub fn take(&mut self, ride: Ride, room: Load) -> bool {
        let mut is_enough = true;
        let mut take = |left: &mut Load| {
            *left -= room;
            is_enough &= *left >= -ROUNDING;
        };
        self.on_board[ride.board..ride.alight]
            .iter_mut()
            .for_each(&mut take);
        for call in [ride.board, ride.alight] {
            take(&mut self.at_call[call]);
            take(&mut self.in_lifts[self.lifts_of[call]]);
        }
        is_enough
    }
}
