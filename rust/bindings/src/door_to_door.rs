//! The search for a door-to-door design.

use mulsrs_core::door_to_door::problem::{
    Delivery, Entry, Facility, Haul, Hub, Input, Line, Lot, Problem, Shuttle, Station, Stop,
    Terminal, Track, Train,
};
use mulsrs_core::door_to_door::{self, Outcome, Reach, Request};
use numpy::Element;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arrays::array;
use crate::refuse;
use crate::worker::run;

/// An object whose attributes are arrays of one length.
struct Table<'py> {
    object: Bound<'py, PyAny>,
    rows: usize,
}

impl<'py> Table<'py> {
    fn of(owner: &Bound<'py, PyAny>, name: &str) -> PyResult<Self> {
        let object = owner.getattr(name)?;
        let rows = object.len()?;
        Ok(Self { object, rows })
    }

    fn column<T: Element + Clone>(&self, name: &str) -> PyResult<Vec<T>> {
        let values = array(&self.object, name)?;
        if values.len() != self.rows {
            return Err(PyValueError::new_err(format!(
                "{name} has the wrong length"
            )));
        }
        Ok(values)
    }

    fn numbers<const N: usize>(&self, names: [&str; N]) -> PyResult<Vec<[f64; N]>> {
        self.rows_of(names, |value: f64| value)
    }

    /// A negative index becomes one that is out of range, which the core refuses.
    fn indices<const N: usize>(&self, names: [&str; N]) -> PyResult<Vec<[usize; N]>> {
        self.rows_of(names, |value: i64| value as usize)
    }

    fn rows_of<From: Element + Copy, To, const N: usize>(
        &self,
        names: [&str; N],
        convert: fn(From) -> To,
    ) -> PyResult<Vec<[To; N]>> {
        let columns = names.iter().map(|name| self.column(name));
        let columns: Vec<Vec<From>> = columns.collect::<PyResult<_>>()?;
        let row = |row: usize| std::array::from_fn(|column| convert(columns[column][row]));
        Ok((0..self.rows).map(row).collect())
    }
}

/// The rows of a table, from its indices and its numbers.
fn read<T, const I: usize, const N: usize>(
    table: &Table,
    indices: [&str; I],
    numbers: [&str; N],
    row: impl Fn([usize; I], [f64; N]) -> T,
) -> PyResult<Vec<T>> {
    let rows = table
        .indices(indices)?
        .into_iter()
        .zip(table.numbers(numbers)?);
    Ok(rows
        .map(|(indices, numbers)| row(indices, numbers))
        .collect())
}

fn sites(problem: &Bound<'_, PyAny>) -> PyResult<Vec<Facility>> {
    let table = Table::of(problem, "sites")?;
    let flags = table.rows_of(["may_open", "must_open"], |flag: bool| flag)?;
    let rows = table.numbers(["fixed_cost"])?.into_iter().zip(flags);
    let site = |([fixed_cost], [may_open, must_open]): ([f64; 1], [bool; 2])| Facility {
        fixed_cost,
        may_open,
        must_open,
    };
    Ok(rows.map(site).collect())
}

fn shuttles(problem: &Bound<'_, PyAny>) -> PyResult<Vec<Shuttle>> {
    type HaulBetween = fn([usize; 2]) -> Haul;
    let kinds: [(&str, HaulBetween); 3] = [
        ("access", |[_, entry]| Haul::Access { entry }),
        ("trucks", |[depot, terminal]| Haul::Truck {
            depot,
            terminal,
        }),
        ("feeders", |[station, terminal]| Haul::Feeder {
            station,
            terminal,
        }),
    ];
    let mut all = Vec::new();
    for (name, haul) in kinds {
        let shuttle = |ends, [trip_cost, load, minutes]: [f64; 3]| Shuttle {
            haul: haul(ends),
            trip_cost,
            load,
            minutes,
        };
        let numbers = ["trip_cost", "load", "minutes"];
        all.extend(read(
            &Table::of(problem, name)?,
            ["origin", "end"],
            numbers,
            shuttle,
        )?);
    }
    Ok(all)
}

fn trains(problem: &Bound<'_, PyAny>) -> PyResult<Vec<Train>> {
    let table = Table::of(problem, "stops")?;
    let indices = table.indices(["train", "line", "station", "track"])?;
    let numbers = table.numbers(["minute", "room", "room_moved"])?;
    let calls = table.column("calls")?;
    let mut trains: Vec<Train> = Vec::new();
    for (row, &[train, line, station, track]) in indices.iter().enumerate() {
        if row == 0 || indices[row - 1][0] != train {
            trains.push(Train {
                line,
                stops: Vec::new(),
            });
        }
        let [minute, room, room_moved] = numbers[row];
        let stop = Stop {
            station,
            minute,
            calls: calls[row],
            track,
            room,
            room_moved,
        };
        let last = trains.len() - 1;
        trains[last].stops.push(stop);
    }
    Ok(trains)
}

fn input(problem: &Bound<'_, PyAny>) -> PyResult<Input> {
    let table = |name| Table::of(problem, name);
    let lot = |[depot, wave]: [usize; 2], [parcels, pickup]: [f64; 2]| Lot {
        depot,
        wave,
        parcels,
        pickup,
    };
    let delivery = |[lot, terminal]: [usize; 2], [price, latest_min]: [f64; 2]| Delivery {
        lot,
        terminal,
        price,
        latest_min,
    };
    let entry = |[depot, station, line]: [usize; 3], [price]: [f64; 1]| Entry {
        depot,
        station,
        line,
        price,
    };
    let station = |[]: [usize; 0], [price, capacity, room_per_hour]: [f64; 3]| Station {
        price,
        capacity,
        room_per_hour,
    };
    let hub = |[station]: [usize; 1], [price, capacity]: [f64; 2]| Hub {
        station,
        price,
        capacity,
    };
    let line = |[]: [usize; 0], [intake, capacity]: [f64; 2]| Line { intake, capacity };
    let track = |[]: [usize; 0], [price, capacity]: [f64; 2]| Track { price, capacity };
    let terminals = table("terminals")?;
    let terminals = terminals
        .column("capacity")?
        .into_iter()
        .zip(terminals.column("is_lockers")?);
    Ok(Input {
        ready_min: problem.getattr("ready_min")?.extract()?,
        lots: read(
            &table("lots")?,
            ["depot", "wave"],
            ["parcels", "pickup"],
            lot,
        )?,
        deliveries: read(
            &table("deliveries")?,
            ["lot", "terminal"],
            ["price", "latest_min"],
            delivery,
        )?,
        sites: sites(problem)?,
        entries: read(
            &table("entries")?,
            ["depot", "station", "line"],
            ["price"],
            entry,
        )?,
        stations: read(
            &table("stations")?,
            [],
            ["price", "capacity", "room_per_hour"],
            station,
        )?,
        hubs: read(&table("hubs")?, ["station"], ["price", "capacity"], hub)?,
        terminals: terminals
            .map(|(capacity, is_lockers)| Terminal {
                capacity,
                is_lockers,
            })
            .collect(),
        shuttles: shuttles(problem)?,
        lines: read(&table("lines")?, [], ["intake", "capacity"], line)?,
        tracks: read(&table("tracks")?, [], ["price", "capacity"], track)?,
        trains: trains(problem)?,
        has_clock: problem.getattr("has_clock")?.extract()?,
        train_cost: problem.getattr("train_cost")?.extract()?,
        cage: problem.getattr("cage_parcels")?.extract()?,
        max_transfers: problem.getattr("max_transfers")?.extract()?,
        transfer_min: problem.getattr("transfer_min")?.extract()?,
        min_parcels: problem.getattr("min_parcels")?.extract()?,
    })
}

/// The entry, the last wave, the minute of arrival, the parcels; each ride's train, day and stops.
type ConsignmentRow = (usize, usize, f64, f64, Vec<(usize, usize, usize, usize)>);

#[pyclass(frozen, get_all, module = "mulsrs._core")]
pub struct DoorToDoorOutcome {
    cost: f64,
    bound: f64,
    /// The delivery, the shuttle and the parcels.
    flows: Vec<(usize, usize, f64)>,
    consignments: Vec<ConsignmentRow>,
}

impl From<Outcome> for DoorToDoorOutcome {
    fn from(Outcome { solution, bound }: Outcome) -> Self {
        let consignments = solution.consignments.iter().map(|c| {
            let rides = c.rides.iter().map(|r| (r.train, r.day, r.board, r.alight));
            (c.entry, c.wave, c.arrives_min, c.parcels, rides.collect())
        });
        Self {
            cost: solution.cost,
            bound,
            flows: solution
                .flows
                .iter()
                .map(|f| (f.delivery, f.shuttle, f.parcels))
                .collect(),
            consignments: consignments.collect(),
        }
    }
}

#[pyfunction]
pub fn solve_door_to_door(
    problem: &Bound<'_, PyAny>,
    starts: Vec<Vec<usize>>,
    reach: &str,
    budget: &Bound<'_, PyAny>,
) -> PyResult<DoorToDoorOutcome> {
    let request = Request {
        seed: budget.getattr("seed")?.extract()?,
        effort: budget.getattr("effort")?.extract()?,
        starts,
        reach: match reach {
            "local" => Reach::Local,
            "guided" => Reach::Guided,
            "proven" => Reach::Proven,
            _ => return Err(PyValueError::new_err("reach is local, guided or proven")),
        },
    };
    let problem = Problem::new(input(problem)?).map_err(refuse)?;
    let outcome = run(budget, |control| {
        door_to_door::solve(&problem, &request, control)
    })?;
    Ok(outcome.map_err(refuse)?.into())
}
