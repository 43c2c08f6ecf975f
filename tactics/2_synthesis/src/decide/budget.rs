//! The counted steps of a search. It must not know what they are spent on.

use peri_budgets::errors::Exceeded;
use peri_budgets::limits;

/// A step is about one multiplication, and this many take as long as an inference.
const STEPS_PER_TICK: u64 = 256;

pub enum Halt {
    /// The budget is spent, or a number is too large.
    Spent,
    Limit(Exceeded),
}

impl From<Exceeded> for Halt {
    fn from(exceeded: Exceeded) -> Halt {
        Halt::Limit(exceeded)
    }
}

pub type Search<T> = Result<T, Halt>;

pub struct Budget {
    pub left: u64,
}

impl Budget {
    pub fn spend(&mut self, steps: usize) -> Search<()> {
        let before = self.left;
        self.left = before.saturating_sub(steps as u64);
        match before / STEPS_PER_TICK - self.left / STEPS_PER_TICK {
            _ if self.left == 0 => Err(Halt::Spent),
            0 => Ok(()),
            ticks => Ok(limits::charge(ticks)?),
        }
    }

    /// Gives `work` no more than so many of the steps that are left. `None` if it needs more.
    pub fn turn<T>(&mut self, steps: u64, work: impl FnOnce(&mut Budget) -> Search<T>) -> Result<Option<T>, Exceeded> {
        let mut own = Budget { left: steps.min(self.left) };
        self.left -= own.left;
        let outcome = work(&mut own);
        self.left += own.left;
        match outcome {
            Ok(result) => Ok(Some(result)),
            Err(Halt::Spent) => Ok(None),
            Err(Halt::Limit(exceeded)) => Err(exceeded),
        }
    }
}
