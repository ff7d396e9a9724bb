//! Several routes to one basis, each on a thread of its own, taking turns until one arrives.

use super::Options;
use super::turns::{Finish, Runner, Track};
use crate::{Error, Result};

const STACK_BYTES: usize = 8 << 20;

pub(crate) type Entrant<'a, T> = &'a (dyn Fn(&Options) -> Result<T> + Sync);

/// The result of the route that arrives first. If all fail, the error is that of the earliest in the
/// list; and a lack of digits in the first leaves the others only a while to do better.
pub(crate) fn race<T: Send>(
    contenders: &[Entrant<T>],
    reserves: &[Entrant<T>],
    head_start: u64,
    options: &Options,
) -> Result<T> {
    let routes = [contenders, reserves].concat();
    let arrived = std::sync::Mutex::new(None);
    let run = |index: usize, options: &Options| {
        let result = routes[index](options)?;
        *arrived.lock().expect("only the winner takes the lock") = Some(result);
        Ok(())
    };
    run_in_turns(&run, routes.len(), contenders.len(), head_start, options)?;
    Ok(arrived
        .into_inner()
        .ok()
        .flatten()
        .expect("a route has arrived"))
}

/// The race itself, which is compiled once for all kinds of result.
fn run_in_turns(
    route: &(dyn Fn(usize, &Options) -> Result<()> + Sync),
    routes: usize,
    contenders: usize,
    head_start: u64,
    options: &Options,
) -> Result<()> {
    let track = Track::new(routes, contenders, head_start);
    let threads = options.threads();
    let run = |index: usize| {
        let runner = Runner::new(&track, index);
        let mut finish = Finish {
            runner: &runner,
            ends_race: true,
            starts_deadline: false,
        };
        runner.wait_for_turn()?;
        let result = route(index, &options.racing(runner.clone(), threads));
        let lacks_digits = matches!(
            result,
            Err(Error::Undecided { .. } | Error::IllConditioned { .. })
        );
        finish.ends_race = matches!(
            result,
            Ok(()) | Err(Error::Cancelled | Error::Discontinuous { .. })
        );
        finish.starts_deadline = index == 0 && lacks_digits;
        result
    };
    let results: Vec<Result<()>> = std::thread::scope(|scope| {
        let spawn = |index| {
            std::thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, move || run(index))
        };
        let threads: Vec<_> = (0..routes).map(spawn).collect();
        if threads.iter().any(std::io::Result::is_err) {
            track.abandon();
        }
        let join = |thread: std::io::Result<std::thread::ScopedJoinHandle<_>>| match thread {
            Ok(thread) => thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(error) => Err(Error::TooLarge(format!("cannot start a thread: {error}"))),
        };
        threads.into_iter().map(join).collect()
    });
    let rank = |result: &Result<()>| match result {
        Ok(()) | Err(Error::Discontinuous { .. }) => 0,
        Err(Error::Cancelled) => 3,
        Err(Error::TooLarge(_)) => 2,
        Err(_) => 1,
    };
    let best = results
        .into_iter()
        .min_by_key(rank)
        .expect("a race has routes");
    if best.is_err() {
        options.check_stop().and(best)
    } else {
        best
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering};

    use super::super::turns::TURN;
    use super::*;

    /// A route whose degree `d` costs `cost(d)`, which records what it spent.
    fn climb(
        options: &Options,
        spent: &AtomicU64,
        name: char,
        cost: fn(u32) -> u64,
    ) -> Result<char> {
        for degree in 0..12 {
            options.start_degree(degree)?;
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
        let routes: [Entrant<char>; 2] = [
            &|options| climb(options, &steep, 's', |d| 3u64.pow(d) / 9),
            &|options| climb(options, &flat, 'f', |d| 5 + 2u64.pow(d)),
        ];
        assert_eq!(race(&routes, &[], 0, &Options::default()), Ok('f'));
        assert!(steep.into_inner() < flat.into_inner());
    }

    #[test]
    fn a_lack_of_digits_is_reported_without_waiting_for_ever() {
        let undecided = Error::Undecided {
            degree: 1,
            precision: 0,
        };
        let endless: Entrant<()> =
            &|options| std::iter::repeat(TURN).try_for_each(|work| options.spend(work));
        assert_eq!(
            race(
                &[&|_| Err(undecided.clone()), endless],
                &[],
                0,
                &Options::default()
            ),
            Err(undecided.clone())
        );
    }
}
