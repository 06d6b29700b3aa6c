//! The location problem, its searches and its bound.

use mulsrs_core::location::{self, IcsaParams, Metro, MutationStatistics, Progress};
use mulsrs_core::types::{Cost, Load, Price, SiteId};
use pyo3::prelude::*;

use crate::network::PyNetwork;
use crate::worker::run;
use crate::{arcs, array, facilities, refuse, to_ids};

#[pyclass(name = "SearchResult", frozen, get_all, module = "mulsrs._core")]
pub struct PySearchResult {
    assignment: Vec<usize>,
    hubs: Vec<bool>,
    cost: Cost,
    overload: Load,
    bound: Cost,
    arc_bounds: Vec<Cost>,
    /// Generation, seconds and cost.
    history: Vec<(usize, f64, Cost)>,
    trials: u64,
    /// Name, tries and wins.
    operators: Vec<(&'static str, u64, u64)>,
}

#[pyclass(frozen, module = "mulsrs._core")]
pub struct LocationProblem(location::Problem);

impl LocationProblem {
    fn export(&self, result: location::SearchResult) -> PySearchResult {
        let assignment = self.0.assignment(&result.solution);
        let progress = |point: Progress| (point.generation, point.seconds, point.cost);
        let counts = |operator: MutationStatistics| (operator.name, operator.tries, operator.wins);
        PySearchResult {
            assignment: assignment.into_iter().map(SiteId::index).collect(),
            hubs: result.solution.open_hubs,
            cost: result.solution.cost,
            overload: result.solution.overload,
            bound: result.bound,
            arc_bounds: result.arc_bounds,
            history: result.history.into_iter().map(progress).collect(),
            trials: result.trials,
            operators: result.operators.into_iter().map(counts).collect(),
        }
    }
}

#[pymethods]
impl LocationProblem {
    #[new]
    fn new(data: &Bound<'_, PyAny>, network: Option<&PyNetwork>) -> PyResult<Self> {
        let demand = array(data, "demand")?;
        let capacity = array(data, "capacity")?;
        let arcs = arcs(&data.getattr("arcs")?, capacity.len(), demand.len())?;
        let sites = facilities(&data.getattr("sites")?)?;
        let hubs = facilities(&data.getattr("hubs")?)?;
        let mix = array(data, "mix")?;
        let metro = network.map(|network| Metro {
            network: network.0.clone(),
            mix,
        });
        let problem = location::Problem::new(arcs, demand, capacity, sites, hubs, metro);
        problem.map(Self).map_err(refuse)
    }

    fn evaluate(&self, hubs: Vec<bool>, assignment: Vec<i64>) -> PyResult<PySearchResult> {
        let solution = self.0.solution(hubs, &to_ids(assignment)).map_err(refuse)?;
        Ok(self.export(solution.into()))
    }

    fn search(
        &self,
        budget: &Bound<'_, PyAny>,
        seed: u64,
        effort: f64,
        start: Option<(Vec<bool>, Vec<i64>)>,
    ) -> PyResult<PySearchResult> {
        let start = start.map(|(hubs, assignment)| self.0.solution(hubs, &to_ids(assignment)));
        let start = start.transpose().map_err(refuse)?;
        let result = run(budget, |control| {
            location::search(&self.0, start, seed, effort, control)
        })?;
        Ok(self.export(result.map_err(refuse)?))
    }

    fn icsa(
        &self,
        budget: &Bound<'_, PyAny>,
        seed: u64,
        population: usize,
        generations: usize,
        omega: f64,
        tolls: Vec<Price>,
    ) -> PyResult<PySearchResult> {
        let params = IcsaParams {
            population,
            generations,
            omega,
            tolls,
        };
        let result = run(budget, |control| {
            location::icsa(&self.0, &params, seed, control)
        })?;
        Ok(self.export(result.map_err(refuse)?))
    }

    fn bound(&self, budget: &Bound<'_, PyAny>, known: Cost) -> PyResult<(Cost, Vec<Price>)> {
        let effort = budget.getattr("effort")?.extract()?;
        run(budget, |control| {
            location::bound(&self.0, known, effort, control)
        })
    }
}
