//! Computations on other threads, while the calling one lets go of the interpreter and watches for Ctrl-C.
//!
//! A computation that passes its memory limit is cancelled. If it goes on growing, it is [halted](allocator).

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use experiments::backstop::{Backstop, Excess, refusal};
use lab::gb::default_memory_limit;
use lab::{Control, Event};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{allocator, errors};

const POLL: Duration = Duration::from_millis(40);
/// How long a cancelled computation may take to put its files in order. After that it ends unwatched.
const GRACE: Duration = Duration::from_millis(700);

/// The process and its number of halts. A forked child has none of the threads of its parent, and a halt may take some.
type Era = (u32, u64);

/// The shared pool, with the era in which it was made.
static POOL: Mutex<Option<(Era, Arc<ThreadPool>)>> = Mutex::new(None);

/// What a computation may take; by default, what the machine has.
#[derive(Clone, Copy, Default)]
pub struct Limits {
    pub threads: Option<usize>,
    pub memory: Option<u64>,
}

impl Limits {
    pub fn of_memory(memory: Option<u64>) -> Self {
        Self {
            threads: None,
            memory,
        }
    }
}

type Errand = Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>;

/// The thread that waits for a computation. Only it runs the user's Python, as Sage is not safe on others.
#[derive(Clone)]
pub struct Caller(Arc<dyn Fn(Errand) + Send + Sync>);

impl Caller {
    /// Runs a step there, and waits for it. `None` if the caller is gone. An error of the step ends its wait, as Ctrl-C does.
    pub fn ask<T: Send + 'static>(
        &self,
        step: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> Option<T> {
        let (sender, receiver) = channel();
        self.0(Box::new(move |py| {
            step(py).map(|answer| drop(sender.send(answer)))
        }));
        receiver.recv().ok()
    }
}

enum Message<T> {
    Errand(Errand),
    Note(String),
    OutOfMemory,
    Done(std::thread::Result<anyhow::Result<T>>),
}

fn pool(threads: Option<usize>) -> anyhow::Result<Arc<ThreadPool>> {
    let build = |count: usize| {
        Ok(Arc::new(
            ThreadPoolBuilder::new()
                .num_threads(count)
                .stack_size(16 << 20)
                .build()?,
        ))
    };
    if let Some(count) = threads {
        anyhow::ensure!(
            (1..=1024).contains(&count),
            "threads must be from 1 to 1024"
        );
        return build(count);
    }
    let mut shared = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    let era = (std::process::id(), allocator::halts());
    match shared.as_ref().filter(|(own, _)| *own == era) {
        Some((_, pool)) => Ok(pool.clone()),
        None => {
            let pool = build(0)?;
            std::mem::forget(shared.replace((era, pool.clone())));
            Ok(pool)
        }
    }
}

fn next<T: Send>(py: Python<'_>, receiver: &mut Receiver<Message<T>>) -> Option<Message<T>> {
    py.detach(move || receiver.recv_timeout(POLL).ok())
}

fn backstop<T: Send + 'static>(
    limit: u64,
    control: Control,
    caller: Sender<Message<T>>,
) -> std::io::Result<Backstop> {
    let halts = allocator::halts();
    Backstop::start(limit, move |excess| match excess {
        // Its computation is asleep, and the memory is that of a later one.
        _ if allocator::halts() > halts => {}
        Excess::Slight => {
            _ = caller.send(Message::OutOfMemory);
            control.cancel();
        }
        Excess::Grave => allocator::halt(),
    })
}

/// What the caller of a halted computation is told. It has a limit if it was the cause.
fn halted(limit: Option<u64>) -> String {
    let cause = limit.map_or(
        "another computation passed its memory limit".into(),
        refusal,
    );
    format!(
        "{cause}; it had to be halted, and holds its memory and any run that it was writing until Python is restarted"
    )
}

pub fn run<T: Send + 'static>(
    py: Python<'_>,
    limits: Limits,
    job: impl FnOnce(&Control) -> anyhow::Result<T> + Send + 'static,
) -> PyResult<T> {
    run_with_caller(py, limits, move |control, _| job(control))
}

pub fn run_with_caller<T: Send + 'static>(
    py: Python<'_>,
    Limits { threads, memory }: Limits,
    job: impl FnOnce(&Control, Caller) -> anyhow::Result<T> + Send + 'static,
) -> PyResult<T> {
    let halts = allocator::halts();
    let (sender, mut receiver) = channel();
    let notes = sender.clone();
    let control = Control::default().on_event(move |event| {
        if let Event::Note(text) = event {
            let _ = notes.send(Message::Note(text));
        }
    });
    // While the shared pool is busy with another caller, this one would wait behind it.
    let shared = pool(threads).map_err(|error| errors::convert(py, &error))?;
    let is_busy = threads.is_none() && Arc::strong_count(&shared) > 2;
    let pool = if is_busy {
        pool(Some(shared.current_num_threads())).unwrap_or(shared)
    } else {
        shared
    };
    let limit = memory.unwrap_or_else(default_memory_limit);
    let backstop = backstop(limit, control.clone(), sender.clone())?;
    let own = control.clone();
    let errands = sender.clone();
    let caller = Caller(Arc::new(move |errand| {
        drop(errands.send(Message::Errand(errand)))
    }));
    pool.spawn(move || {
        let result = catch_unwind(AssertUnwindSafe(|| job(&own, caller)));
        drop(backstop);
        drop(sender.send(Message::Done(result)));
    });
    let mut is_out_of_memory = false;
    let interruption = loop {
        let step = match next(py, &mut receiver) {
            Some(Message::Done(Ok(Err(_)))) if is_out_of_memory => {
                return Err(errors::too_large(
                    py,
                    format!("{}; raise memory_limit", refusal(limit)),
                ));
            }
            Some(Message::Done(Ok(result))) => {
                return result.map_err(|error| errors::convert(py, &error));
            }
            Some(Message::Done(Err(panic))) => return Err(errors::from_panic(py, &*panic)),
            Some(Message::Errand(errand)) => errand(py),
            Some(Message::Note(text)) => errors::remark(py, &text),
            Some(Message::OutOfMemory) => {
                is_out_of_memory = true;
                Ok(())
            }
            None if allocator::halts() > halts => {
                control.cancel();
                return Err(errors::too_large(
                    py,
                    halted(is_out_of_memory.then_some(limit)),
                ));
            }
            None => py.check_signals(),
        };
        if let Err(interruption) = step {
            break interruption;
        }
    };
    control.cancel();
    let start = Instant::now();
    while start.elapsed() < GRACE && !matches!(next(py, &mut receiver), Some(Message::Done(_))) {}
    Err(interruption)
}
