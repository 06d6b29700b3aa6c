//! Running a search off the interpreter's thread, which stays free to take signals and show
//! progress.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use mulsrs_core::control::Control;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::ThreadPoolBuilder;

const POLL_INTERVAL: Duration = Duration::from_millis(50);

fn runtime_error(error: impl ToString) -> PyErr {
    PyRuntimeError::new_err(error.to_string())
}

/// Takes any signal, reports the progress, and returns whether to go on.
fn poll(budget: &Bound<'_, PyAny>, control: &Control) -> PyResult<bool> {
    budget.py().check_signals()?;
    budget
        .call_method1("report", (control.progress(),))?
        .is_truthy()
}

/// Runs `task` under a `Budget` from Python: on its `threads`, for its `seconds_left()`, and while
/// `report(share)` is true. An exception from a signal handler or from `report` stops the task,
/// and is raised once it has ended.
pub fn run<T: Send>(
    budget: &Bound<'_, PyAny>,
    task: impl FnOnce(&Control) -> T + Send,
) -> PyResult<T> {
    let time_limit = budget.call_method0("seconds_left")?.extract()?;
    let control = &Control::new(time_limit);
    let threads = budget.getattr("threads")?.extract()?;
    let pool = ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .map_err(runtime_error)?;
    let (sender, mut receiver) = mpsc::channel();
    let mut exception = None;
    let result = std::thread::scope(|scope| {
        scope.spawn(move || sender.send(pool.install(|| task(control))).is_ok());
        loop {
            let receiver = &mut receiver;
            match budget
                .py()
                .detach(move || receiver.recv_timeout(POLL_INTERVAL))
            {
                Err(RecvTimeoutError::Timeout) => {}
                ended => break ended,
            }
            match poll(budget, control) {
                Ok(true) => {}
                Ok(false) => control.cancel(),
                Err(error) => {
                    exception.get_or_insert(error);
                    control.cancel();
                }
            }
        }
    });
    match exception {
        Some(error) => Err(error),
        None => result.map_err(runtime_error),
    }
}
