//! Signs of life on a terminal, and nothing in a pipe.

use std::io::IsTerminal;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

#[derive(Clone)]
pub(super) struct Progress(ProgressBar);

impl Default for Progress {
    fn default() -> Self {
        Self(ProgressBar::hidden())
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner())
}

impl Progress {
    /// Shows itself only if the work is still going after a second.
    pub(super) fn after_a_second() -> Self {
        let progress = Self::default();
        progress.working("working");
        if std::io::stderr().is_terminal() {
            let bar = progress.0.clone();
            std::thread::spawn(move || {
                std::thread::sleep(Duration::from_secs(1));
                if !bar.is_finished() {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    bar.enable_steady_tick(Duration::from_millis(100));
                }
            });
        }
        progress
    }

    /// Names work of unknown length.
    pub(super) fn working(&self, what: &'static str) {
        self.0.set_style(style("{spinner} {msg} ({elapsed})"));
        self.0.set_message(what);
    }

    /// Names work of known length, and says how far it has got.
    pub(super) fn advanced(&self, what: &'static str, done: u64, total: u64) {
        if self.0.message() != what || self.0.length() != Some(total) {
            self.0.set_style(style("{msg} {bar:40} {percent}%"));
            self.0.set_message(what);
            self.0.set_length(total);
        }
        self.0.set_position(done);
    }

    /// Clears the line while `print` runs.
    pub(super) fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        self.0.suspend(print)
    }

    pub(super) fn finish(&self) {
        self.0.finish_and_clear();
    }
}
