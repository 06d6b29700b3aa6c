use mulsrs_core::location::{self, Design, Icsa, Metro, Sites, Status};
use pyo3::prelude::*;

use crate::network::Network;
use crate::running::run;
use crate::{arcs, array, refuse};

#[pyclass(frozen, get_all, module = "mulsrs._core")]
pub struct Found {
    assignment: Vec<usize>,
    hubs: Vec<bool>,
    cost: f64,
    overload: f64,
    bound: f64,
    floors: Vec<f64>,
    history: Vec<(usize, f64, f64)>,
    trials: u64,
}

#[pyclass(frozen, module = "mulsrs._core")]
pub struct Problem(location::Problem);

fn sites(object: &Bound<'_, PyAny>) -> PyResult<Sites> {
    let status = |(must, may)| match (must, may) {
        (true, _) => Status::Open,
        (_, true) => Status::Candidate,
        _ => Status::Closed,
    };
    let flags = array(object, "must_open")?
        .into_iter()
        .zip(array(object, "may_open")?);
    Ok(Sites {
        fixed_cost: array(object, "fixed_cost")?,
        status: flags.map(status).collect(),
    })
}

impl Problem {
    fn export(
        &self,
        location::Found {
            design,
            bound,
            floors,
            history,
            trials,
        }: location::Found,
    ) -> Found {
        let assignment = self.0.assignment(&design);
        let Design {
            hubs,
            cost,
            overload,
            ..
        } = design;
        Found {
            assignment,
            hubs,
            cost,
            overload,
            bound,
            floors,
            history,
            trials,
        }
    }
}

#[pymethods]
impl Problem {
    #[new]
    fn new(data: &Bound<'_, PyAny>, network: Option<&Network>) -> PyResult<Self> {
        let (demand, capacity) = (array(data, "demand")?, array(data, "capacity")?);
        let arcs = arcs(&data.getattr("arcs")?, capacity.len(), demand.len())?;
        let mix = array(data, "mix")?;
        let metro = network.map(|network| Metro {
            network: network.0.clone(),
            mix,
        });
        let (stations, hubs) = (
            sites(&data.getattr("sites")?)?,
            sites(&data.getattr("hubs")?)?,
        );
        location::Problem::new(arcs, demand, capacity, stations, hubs, metro)
            .map(Self)
            .map_err(refuse)
    }

    fn search(
        &self,
        budget: &Bound<'_, PyAny>,
        seed: u64,
        effort: f64,
        start: Option<(Vec<bool>, Vec<usize>)>,
    ) -> PyResult<Found> {
        let start = start
            .map(|(hubs, assignment)| self.0.design(hubs, &assignment))
            .transpose()
            .map_err(refuse)?;
        Ok(self.export(run(budget, |control| {
            location::search(&self.0, start, seed, effort, control)
        })?))
    }

    fn icsa(
        &self,
        budget: &Bound<'_, PyAny>,
        seed: u64,
        population: usize,
        generations: usize,
        omega: f64,
        tolls: Vec<f64>,
    ) -> PyResult<Found> {
        let options = Icsa {
            population,
            generations,
            omega,
            tolls,
        };
        Ok(self.export(
            run(budget, |control| {
                location::icsa(&self.0, &options, seed, control)
            })?
            .map_err(refuse)?,
        ))
    }

    fn bound(&self, budget: &Bound<'_, PyAny>, known: f64) -> PyResult<(f64, Vec<f64>)> {
        let effort = budget.getattr("effort")?.extract()?;
        run(budget, |control| {
            location::bound(&self.0, known, effort, control)
        })
    }
}
