//! Several routes to one basis, taking turns until one arrives.
//!
//! Each route reports its work in estimated nanoseconds, before doing it where it can, and the degree
//! that it has reached. The contenders share the time, but one that is at a lower degree gets only a
//! fraction, unless it is advancing faster. Reserves always get a fraction. No clock is read, so
//! the same route wins on every machine.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use crate::{Error, Options, Result};

/// The work between two decisions.
const TURN: u64 = 200_000;
/// A route that is behind gets this many times less.
const HANDICAP: u64 = 10;
const RESERVE_HANDICAP: u64 = 60;
/// The first route is the quicker to start. So once it is behind, it must advance this many times faster.
const CATCHING_UP: u64 = 8;
/// Once the first route has failed, the others may work this long, and as long again as it did.
const GRACE: u64 = 1_000_000_000;

#[derive(Clone, Copy, Default)]
struct Standing {
    work: u64,
    degree: u32,
    /// The work in this degree and in the one before.
    recent: [u64; 2],
    has_ended: bool,
}

struct State {
    standings: Vec<Standing>,
    /// Whose turn it is; `None` once the race is over.
    turn: Option<usize>,
    /// The work at which a route gives up.
    deadline: u64,
    /// The work that the first route still does before any other starts.
    head_start: u64,
    contenders: usize,
}

impl State {
    fn pass_turn(&mut self) {
        let running =
            || self.standings.iter().enumerate().filter(|(_, route)| !route.has_ended && route.work <= self.deadline);
        let pace = |route: &Standing| route.recent[0] + route.recent[1];
        let is_behind = |i: usize, route: &Standing| {
            let own = if i == 0 { CATCHING_UP * pace(route) } else { 2 * route.recent[0] };
            running().any(|(j, other)| j < self.contenders && other.degree > route.degree && pace(other) <= own)
        };
        let handicap = |i: usize, route: &Standing| match i {
            _ if i >= self.contenders => RESERVE_HANDICAP,
            _ if is_behind(i, route) => HANDICAP,
            _ => 1,
        };
        let claim = |&(i, route): &(usize, &Standing)| route.work.saturating_mul(handicap(i, route));
        self.turn = running().min_by_key(claim).map(|(i, _)| i);
    }
}

struct Track {
    state: Mutex<State>,
    changed: Condvar,
}

impl Track {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One route's place in a race. Only the thread that drives the route may use it.
pub(crate) struct Runner {
    track: Arc<Track>,
    index: usize,
    unreported: AtomicU64,
}

impl Runner {
    #[inline]
    pub fn spend(&self, work: u64) -> Result<()> {
        let total = self.unreported.load(Ordering::Relaxed).saturating_add(work);
        self.unreported.store(if total < TURN { total } else { 0 }, Ordering::Relaxed);
        if total < TURN { Ok(()) } else { self.report(total) }
    }

    pub fn reach(&self, degree: u32) {
        let standing = &mut self.track.state().standings[self.index];
        *standing = Standing { degree, recent: [0, standing.recent[0]], ..*standing };
    }

    fn report(&self, work: u64) -> Result<()> {
        let mut state = self.track.state();
        state.standings[self.index].recent[0] += work.min(1 << 40);
        if self.index == 0 && state.head_start > 0 {
            state.head_start = state.head_start.saturating_sub(work);
            return Ok(());
        }
        let standing = &mut state.standings[self.index];
        standing.work = standing.work.saturating_add(work);
        if state.turn.is_some() {
            state.pass_turn();
        }
        if state.turn != Some(self.index) {
            self.track.changed.notify_all();
        }
        self.wait(state)
    }

    fn wait(&self, state: MutexGuard<'_, State>) -> Result<()> {
        let is_waiting = |state: &mut State| state.turn.is_some_and(|turn| turn != self.index);
        let state = self.track.changed.wait_while(state, is_waiting).unwrap_or_else(PoisonError::into_inner);
        state.turn.map(drop).ok_or(Error::Cancelled)
    }
}

/// Hands the turn on when a route ends, also by a panic.
struct Finish<'a> {
    runner: &'a Runner,
    ends_race: bool,
    starts_deadline: bool,
}

impl Drop for Finish<'_> {
    fn drop(&mut self) {
        let mut state = self.runner.track.state();
        state.standings[self.runner.index].has_ended = true;
        if self.starts_deadline {
            state.deadline = state.standings[self.runner.index].work.saturating_add(GRACE);
        }
        if self.ends_race || state.turn.is_none() {
            state.turn = None;
        } else {
            state.pass_turn();
        }
        self.runner.track.changed.notify_all();
    }
}

pub(crate) type Route<'a, T> = &'a (dyn Fn(&Options) -> Result<T> + Sync);

/// The result of the route that arrives first. If all fail, the error is that of the earliest in the
/// list; and a lack of digits in the first leaves the others only a while to do better.
pub(crate) fn race<T: Send>(
    contenders: &[Route<T>],
    reserves: &[Route<T>],
    head_start: u64,
    options: &Options,
) -> Result<T> {
    let routes = [contenders, reserves].concat();
    let state = State {
        standings: vec![Standing::default(); routes.len()],
        turn: Some(0),
        deadline: u64::MAX,
        head_start,
        contenders: contenders.len(),
    };
    let track = Arc::new(Track { state: Mutex::new(state), changed: Condvar::new() });
    let run = |index: usize| {
        let runner = Arc::new(Runner { track: track.clone(), index, unreported: AtomicU64::new(0) });
        let mut finish = Finish { runner: &runner, ends_race: true, starts_deadline: false };
        runner.wait(track.state())?;
        let result = routes[index](&options.racing(runner.clone()));
        finish.ends_race = matches!(result, Ok(_) | Err(Error::Cancelled | Error::Discontinuous { .. }));
        finish.starts_deadline =
            index == 0 && matches!(result, Err(Error::Undecided { .. } | Error::IllConditioned { .. }));
        result
    };
    let results: Vec<Result<T>> = std::thread::scope(|scope| {
        let spawn = |index| std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, move || run(index));
        let threads: Vec<_> = (0..routes.len()).map(spawn).collect();
        if threads.iter().any(std::io::Result::is_err) {
            track.state().turn = None;
            track.changed.notify_all();
        }
        let join = |thread: std::io::Result<std::thread::ScopedJoinHandle<_>>| match thread {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(error) => Err(Error::TooLarge(format!("cannot start a thread: {error}"))),
        };
        threads.into_iter().map(join).collect()
    });
    let rank = |result: &Result<T>| match result {
        Ok(_) | Err(Error::Discontinuous { .. }) => 0,
        Err(Error::Cancelled) => 3,
        Err(Error::TooLarge(_)) => 2,
        Err(_) => 1,
    };
    let best = results.into_iter().min_by_key(rank).expect("a race has routes");
    if best.is_err() { options.check_stop().and(best) } else { best }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A route whose degree `d` costs `cost(d)`, which records what it spent.
    fn climb(options: &Options, spent: &AtomicU64, name: char, cost: fn(u32) -> u64) -> Result<char> {
        for degree in 0..12 {
            options.reach(degree);
            for _ in 0..cost(degree) {
                options.spend(TURN)?;
                spent.fetch_add(1, Ordering::Relaxed);
            }
        }
        Ok(name)
    }

    #[test]
    fn the_cheaper_route_wins_even_if_it_starts_slower_and_the_other_costs_little() {
        let [steep, flat] = [0, 0].map(AtomicU64::new);
        let routes: [Route<char>; 2] = [&|options| climb(options, &steep, 's', |d| 3u64.pow(d) / 9), &|options| {
            climb(options, &flat, 'f', |d| 5 + 2u64.pow(d))
        }];
        assert_eq!(race(&routes, &[], 0, &Options::default()), Ok('f'));
        assert!(steep.into_inner() < flat.into_inner());
    }

    #[test]
    fn a_lack_of_digits_is_reported_without_waiting_for_ever() {
        let undecided = Error::Undecided { degree: 1, precision: 0 };
        let endless: Route<()> = &|options| std::iter::repeat(TURN).try_for_each(|work| options.spend(work));
        assert_eq!(race(&[&|_| Err(undecided.clone()), endless], &[], 0, &Options::default()), Err(undecided.clone()));
    }
}
