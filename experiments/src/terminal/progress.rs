//! Progress on standard error: a live line on a terminal, and occasional lines in a log.

use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use lab::gb::stage_name;
use lab::{Control, Event};

use super::lines::note;

/// Shows progress until it is dropped.
pub struct Progress {
    pub bar: ProgressBar,
    _stop_log: Sender<()>,
}

impl Progress {
    /// Shows how many trials are done.
    pub fn trials() -> Self {
        let describe = |bar: &ProgressBar| {
            format!(
                "{} of {} trials, {} left",
                bar.position(),
                bar.length().unwrap_or(0),
                HumanDuration(bar.eta())
            )
        };
        Self::start(
            ProgressBar::no_length(),
            "{wide_bar} {human_pos}/{human_len} trials, {eta} left",
            Duration::from_secs(15),
            describe,
        )
    }

    /// Shows the latest message set on the bar.
    pub fn messages() -> Self {
        Self::start(
            ProgressBar::new_spinner(),
            "{spinner} {elapsed} {wide_msg}",
            Duration::from_secs(1),
            ProgressBar::message,
        )
    }

    /// A control whose events are shown here.
    pub fn control(&self) -> Control {
        let bar = self.bar.clone();
        Control::default().on_event(move |event| match event {
            Event::Matrix(m) => bar.set_message(format!(
                "degree {}: {} x {} matrix ({})",
                m.degree,
                m.rows,
                m.columns,
                stage_name(m.stage)
            )),
            Event::Trials { done, total } if bar.length().is_none() => {
                bar.set_length(total);
                bar.set_position(done);
                bar.reset_eta();
            }
            Event::Trials { done, total } => {
                bar.set_length(total);
                bar.set_position(done);
            }
            Event::Stage(stage) => {
                bar.set_prefix(stage);
                bar.set_message(stage);
            }
            Event::Cells(cells) => {
                bar.set_message(format!("{}: {cells} cells so far", bar.prefix()))
            }
            Event::Note(text) => bar.suspend(|| note(text)),
            _ => {}
        })
    }

    fn start(
        bar: ProgressBar,
        template: &str,
        log_interval: Duration,
        describe: fn(&ProgressBar) -> String,
    ) -> Self {
        bar.set_style(ProgressStyle::with_template(template).expect("a valid template"));
        let (stop_log, stopped) = channel();
        if bar.is_hidden() {
            let bar = bar.clone();
            let mut last = String::new();
            std::thread::spawn(move || {
                while stopped.recv_timeout(log_interval) == Err(RecvTimeoutError::Timeout) {
                    let line = describe(&bar);
                    if line != last {
                        note(&line);
                        last = line;
                    }
                }
            });
        } else {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Self {
            bar,
            _stop_log: stop_log,
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
