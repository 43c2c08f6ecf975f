//! Telling a listener how far a long search has come. It must not know who listens.

use peri_budgets::exploration::{Exploration, Headway};
use std::time::{Duration, Instant};

/// A search that ends sooner than this says nothing.
const DELAY: Duration = Duration::from_millis(500);
const PAUSE: Duration = Duration::from_millis(100);

pub struct Gauge {
    listener: Option<fn(Headway)>,
    start: Instant,
    told: Option<Duration>,
}

impl Gauge {
    pub fn new(exploration: &Exploration) -> Gauge {
        Gauge { listener: exploration.listener, start: Instant::now(), told: None }
    }

    pub fn note(&mut self, states: usize) {
        let Some(listener) = self.listener else { return };
        let elapsed = self.start.elapsed();
        if elapsed >= self.told.map_or(DELAY, |told| told + PAUSE) {
            self.told = Some(elapsed);
            listener(Headway::Searching { states, elapsed });
        }
    }
}

impl Drop for Gauge {
    fn drop(&mut self) {
        self.listener.filter(|_| self.told.is_some()).into_iter().for_each(|listener| listener(Headway::Ended));
    }
}
