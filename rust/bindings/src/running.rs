//! Running a search off the interpreter's thread, which stays free to take signals and show progress.

use std::sync::mpsc;
use std::time::Duration;

use mulsrs_core::control::Control;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

const POLL: Duration = Duration::from_millis(50);

/// Runs `task` under a `Budget` from Python: on its `threads`, for its `seconds_left()`, while `report(share)` is true.
/// An exception from a signal handler or from `report` stops the task, and is raised once it has ended.
pub fn run<T: Send>(
    budget: &Bound<'_, PyAny>,
    task: impl FnOnce(&Control) -> T + Send,
) -> PyResult<T> {
    let py = budget.py();
    let control = &Control::new(budget.call_method0("seconds_left")?.extract()?);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(budget.getattr("threads")?.extract()?)
        .build();
    let pool = pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    let (sender, mut receiver) = mpsc::channel();
    let mut failure = None;
    let result = std::thread::scope(|scope| {
        scope.spawn(move || sender.send(pool.install(|| task(control))).is_ok());
        loop {
            let waiting = &mut receiver;
            match py.detach(move || waiting.recv_timeout(POLL)) {
                Err(mpsc::RecvTimeoutError::Timeout) => {}
                ended => break ended,
            }
            let report = || budget.call_method1("report", (control.progress(),));
            match py.check_signals().and_then(|()| report()?.is_truthy()) {
                Ok(true) => continue,
                Ok(false) => {}
                Err(error) => failure = failure.take().or(Some(error)),
            }
            control.cancel();
        }
    });
    failure.map_or(
        result.map_err(|error| PyRuntimeError::new_err(error.to_string())),
        Err,
    )
}
