//! The optimal service.

use mulsrs_core::service::{
    self, Capital, Data, Design, LastMile, OperatorStatistics, Pair, PairId, RoadLeg,
    ServiceProblem, Share,
};
use mulsrs_core::types::{Cost, SiteId, StationId};
use pyo3::prelude::*;

use crate::network::PyNetwork;
use crate::worker::run;
use crate::{array, facilities, ids, refuse};

/// In place of a station or a site.
const NONE: i64 = -1;

#[pyclass(frozen, get_all, module = "mulsrs._core")]
#[derive(Clone)]
pub struct ServiceSolution {
    hubs: Vec<bool>,
    feeds: Vec<i64>,
    served: Vec<bool>,
    /// Client, site and amount.
    shares: Vec<(usize, usize, f64)>,
    cost: Cost,
    missing_relief: f64,
}

#[pyclass(name = "Relaxed", frozen, get_all, module = "mulsrs._core")]
#[derive(Clone)]
pub struct PyRelaxed {
    cost: Cost,
    exceeded: Vec<usize>,
    has_too_many_terminals: bool,
    pairs: Vec<usize>,
}

#[pyclass(frozen, get_all, module = "mulsrs._core")]
pub struct ServiceOutcome {
    solutions: Vec<ServiceSolution>,
    bound: Cost,
    relaxed: Vec<PyRelaxed>,
    /// Name, tries, wins and work.
    operators: Vec<(&'static str, u64, u64, u64)>,
}

#[pyfunction]
pub fn solve_service(
    data: &Bound<'_, PyAny>,
    network: &PyNetwork,
    budget: &Bound<'_, PyAny>,
    seed: u64,
    start: Option<(Vec<bool>, Vec<i64>)>,
) -> PyResult<ServiceOutcome> {
    let problem = ServiceProblem::new(&network.0, read_data(data)?).map_err(refuse)?;
    let station = |index: i64| (index != NONE).then(|| StationId::from(index));
    let start = start.map(|(hubs, feeds)| Design {
        hubs,
        feeds: feeds.into_iter().map(station).collect(),
    });
    if let Some(design) = &start {
        design.validate(&problem).map_err(refuse)?;
    }
    let effort = budget.getattr("effort")?.extract()?;
    let outcome = run(budget, |control| {
        service::solve(&problem, start.as_ref(), seed, effort, control)
    })?;
    let counts = |of: OperatorStatistics| (of.name, of.tries, of.wins, of.work);
    Ok(ServiceOutcome {
        solutions: outcome.solutions.into_iter().map(Into::into).collect(),
        bound: outcome.bound,
        relaxed: outcome.relaxed.into_iter().map(Into::into).collect(),
        operators: outcome.statistics.into_iter().map(counts).collect(),
    })
}

impl From<service::Service> for ServiceSolution {
    fn from(solution: service::Service) -> Self {
        let index = |site: Option<SiteId>| site.map_or(NONE, |site| site.index() as i64);
        let share = |of: Share| (of.client.index(), of.site.index(), of.amount);
        Self {
            hubs: solution.design.hubs,
            feeds: solution.design.feeds.into_iter().map(index).collect(),
            served: solution.served,
            shares: solution.shares.into_iter().map(share).collect(),
            cost: solution.cost,
            missing_relief: solution.missing_relief,
        }
    }
}

impl From<service::Relaxed> for PyRelaxed {
    fn from(relaxed: service::Relaxed) -> Self {
        Self {
            cost: relaxed.cost,
            exceeded: relaxed.exceeded,
            has_too_many_terminals: relaxed.has_too_many_terminals,
            pairs: relaxed.pairs.into_iter().map(PairId::index).collect(),
        }
    }
}

fn read_data(data: &Bound<'_, PyAny>) -> PyResult<Data> {
    Ok(Data {
        clients: data.getattr("clients")?.extract()?,
        sites: data.getattr("sites")?.extract()?,
        pairs: read_pairs(&data.getattr("pairs")?)?,
        last_miles: read_last_miles(&data.getattr("last_miles")?)?,
        feeders: read_legs(&data.getattr("feeders")?)?,
        stations: facilities(&data.getattr("stations")?)?,
        station_capacity: array(data, "station_capacity")?,
        hubs: facilities(&data.getattr("hubs")?)?,
        depot_cost: array(data, "depot_cost")?,
        intake: array(data, "intake")?,
        terminal_cost: data.getattr("terminal_cost")?.extract()?,
        terminal_capacity: data.getattr("terminal_capacity")?.extract()?,
        max_terminals: data.getattr("max_terminals")?.extract()?,
        may_split: data.getattr("may_split")?.extract()?,
        min_relief: data.getattr("min_relief")?.extract()?,
        capital: read_capital(&data.getattr("capital")?)?,
    })
}

fn read_capital(capital: &Bound<'_, PyAny>) -> PyResult<Option<Capital>> {
    if capital.is_none() {
        return Ok(None);
    }
    Ok(Some(Capital {
        depots: array(capital, "depots")?,
        stations: array(capital, "stations")?,
        hubs: array(capital, "hubs")?,
    }))
}

fn read_pairs(pairs: &Bound<'_, PyAny>) -> PyResult<Vec<Pair>> {
    let ends = ids(pairs, "client")?.into_iter().zip(ids(pairs, "depot")?);
    let amounts = array(pairs, "parcels")?
        .into_iter()
        .zip(read_legs(&pairs.getattr("road")?)?);
    let pair = |((client, depot), (parcels, road)): (_, (_, RoadLeg))| Pair {
        client,
        depot,
        parcels,
        road_price: road.price,
        road_km: road.km,
    };
    Ok(ends.zip(amounts).map(pair).collect())
}

fn read_last_miles(ways: &Bound<'_, PyAny>) -> PyResult<Vec<LastMile>> {
    let ends = ids(ways, "site")?.into_iter().zip(ids(ways, "client")?);
    let last_mile = |((site, client), leg)| LastMile { site, client, leg };
    Ok(ends
        .zip(read_legs(&ways.getattr("legs")?)?)
        .map(last_mile)
        .collect())
}

fn read_legs(legs: &Bound<'_, PyAny>) -> PyResult<Vec<RoadLeg>> {
    let columns = array(legs, "price")?.into_iter().zip(array(legs, "km")?);
    Ok(columns.map(|(price, km)| RoadLeg { price, km }).collect())
}
