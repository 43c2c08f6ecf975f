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

/// Whether a bar can be drawn, and would not mix with a pipe's output or with a log.
pub fn has_room() -> bool {
    let can_redraw = std::env::var_os("TERM").is_none_or(|kind| kind != "dumb");
    can_redraw && io::stdout().is_terminal() && io::stderr().is_terminal() && LevelFilter::current() == LevelFilter::OFF
}

pub fn follow(loader: &mut Loader) {
    loader.on_progress(update);
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ")
}

/// Shows a line under the bar, or takes it away. Where no theory is being checked, the line stands alone.
pub fn underline(line: Option<String>) {
    let mut current = current();
    let is_alone = current.as_ref().is_none_or(|bar| bar.length().is_none());
    match line {
        Some(line) => {
            let bar = current.get_or_insert_with(ProgressBar::no_length);
            bar.set_style(style(&if is_alone { "{prefix}".into() } else { format!("{TEMPLATE}\n{{prefix}}") }));
            bar.set_prefix(line);
        }
        None if is_alone => current.take().iter().for_each(ProgressBar::finish_and_clear),
        None => current.iter().for_each(|bar| bar.set_style(style(TEMPLATE))),
    }
}

fn update(progress: Progress) {
    let mut current = current();
    match (progress, &*current) {
        (Progress::Begun(items), _) => {
            let bar = ProgressBar::with_draw_target(Some(items as u64), ProgressDrawTarget::hidden());
            *current = Some(bar.with_style(style(TEMPLATE)));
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
