//! The effort that the proof of a search will take, judged before it is begun. It must not know how the proof goes.
//!
//! The rates are measured, and a test holds real proofs between the two bounds.

use crate::obstacle::{Obstacle, Outcome};
use peri_budgets::errors::Exceeded;
use peri_budgets::limits;
use peri_hol::Error;
use peri_machines::Extent;

/// The most that each unit of an [`Extent`] takes, with some room.
const MOST_PER_STATE: u64 = 20;
const MOST_PER_TRANSITION: u64 = 12;
const MOST_PER_PART_MOVE: u64 = 15;
const MOST_PER_SIFTED_MOVE: u64 = 14;
const MOST_PER_NORMAL_STEP: u64 = 26;
const MOST_PER_SUMMARISED: u64 = 400;
const MOST_PER_EVENT_PAIR: u64 = 30;
/// For the laws, which are prepared once.
const MOST_TO_BEGIN: u64 = 100_000;
const LEAST_PER_PART_MOVE: u64 = 8;
/// Two sides that match move for move need only some of their moves.
const LEAST_PER_MATCHED_MOVE: u64 = 4;
/// Where the search may be trusted, a proof leaves one part in so many of the effort for doing without it.
const RESERVE: u64 = 16;

pub struct Forecast {
    states: usize,
    least: u64,
    most: u64,
}

impl Forecast {
    pub fn of<'a>(extents: impl IntoIterator<Item = &'a Extent>) -> Forecast {
        // The side conditions of the laws are about the data that the search has worked out, and take as long again.
        let mut forecast = Forecast { states: 0, least: 0, most: MOST_TO_BEGIN + limits::used() };
        for extent in extents {
            let parts = [
                (extent.states as u64, MOST_PER_STATE),
                (extent.transitions, MOST_PER_TRANSITION),
                (extent.parts.moves, MOST_PER_PART_MOVE),
                (extent.parts.sifted, MOST_PER_SIFTED_MOVE),
                (extent.normal_steps, MOST_PER_NORMAL_STEP),
                (extent.summarised, MOST_PER_SUMMARISED),
                (extent.event_pairs, MOST_PER_EVENT_PAIR),
            ];
            let efforts = parts.map(|(count, each)| count.saturating_mul(each));
            let least = if extent.normal_steps == 0 { LEAST_PER_PART_MOVE } else { LEAST_PER_MATCHED_MOVE };
            forecast.states += extent.states;
            forecast.least += extent.parts.moves * least;
            forecast.most = efforts.into_iter().fold(forecast.most, u64::saturating_add);
        }
        forecast
    }

    /// Runs the proof if it may fit the effort that is left. None if it does not, and the search may be trusted.
    pub fn attempt<T>(&self, trusts_search: bool, proof: impl FnOnce() -> Outcome<T>) -> Outcome<Option<T>> {
        let (before, left) = (limits::used(), limits::effort().saturating_sub(limits::used()));
        let mut needed = self.most;
        if self.least <= left {
            let share = Some(left - left / RESERVE);
            match if trusts_search { limits::with_limits(None, share, proof) } else { proof() } {
                Err(Obstacle::Proof(Error::Limit(Exceeded::Effort(_)))) if needed > left => {}
                Err(Obstacle::Proof(Error::Limit(Exceeded::Effort(_)))) => needed = left.saturating_mul(2),
                outcome => return outcome.map(Some).map_err(|obstacle| obstacle.after_search(self.states, true)),
            }
        }
        let effort = rounded_up(before.saturating_add(needed));
        if trusts_search { Ok(None) } else { Err(Error::Unproved { states: self.states, effort }.into()) }
    }
}

/// To two figures.
fn rounded_up(number: u64) -> u64 {
    number.checked_next_multiple_of(10u64.pow(number.max(10).ilog10() - 1)).unwrap_or(u64::MAX)
}
