//! The progress bar, which appears on a terminal when checking takes long.

use crate::bar::current;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use peri_theories::loader::{Loader, Progress};
use std::io::{self, IsTerminal};
use std::thread;
use std::time::Duration;
use tracing::level_filters::LevelFilter;

/// Work that ends sooner than this shows nothing.
const DELAY: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(200);
const TEMPLATE: &str = "checking {msg:24!} [{wide_bar}] {pos}/{len} items, {elapsed}";

/// Shows the progress of `loader`, unless the bar would mix with a pipe's output or with a log.
pub fn follow(loader: &mut Loader) {
    let can_redraw = std::env::var_os("TERM").is_none_or(|kind| kind != "dumb");
    if can_redraw
        && io::stdout().is_terminal()
        && io::stderr().is_terminal()
        && LevelFilter::current() == LevelFilter::OFF
    {
        loader.on_progress(update);
    }
}

fn update(progress: Progress) {
    let mut current = current();
    match (progress, &*current) {
        (Progress::Begun(items), _) => {
            let style = ProgressStyle::with_template(TEMPLATE).unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = ProgressBar::with_draw_target(Some(items as u64), ProgressDrawTarget::hidden());
            *current = Some(bar.with_style(style.progress_chars("=> ")));
        }
        (Progress::Checking(theory), Some(bar)) => {
            if bar.message().is_empty() {
                reveal_later(bar.clone());
            }
            bar.set_message(crate::terminal::spelt(&crate::terminal::harmless(theory.as_str())).replace('\n', " "));
        }
        (Progress::Passed(items), Some(bar)) => bar.inc(items as u64),
        (Progress::Ended, _) => current.take().iter().for_each(ProgressBar::finish_and_clear),
        (_, None) => {}
    }
}

fn reveal_later(bar: ProgressBar) {
    let reveal = move || {
        thread::sleep(DELAY);
        let _exclusive = current();
        if !bar.is_finished() {
            bar.set_draw_target(ProgressDrawTarget::stderr());
            bar.enable_steady_tick(REDRAW);
        }
    };
    // Without a thread there is no bar, which does no harm.
    drop(thread::Builder::new().spawn(reveal));
}
