//! The rules, facts and effort that `auto` is given. It must not know how they are used.

use super::names::rules;
use crate::Fact;
use crate::search::Effort;
use crate::simp::Simp;

#[derive(Clone, Debug)]
pub struct Auto {
    pub simp: Simp,
    /// Facts for the search alone, which need not be equations or end as rewrites.
    pub using: Vec<Fact>,
    pub effort: Effort,
}

impl Auto {
    pub fn standard() -> Auto {
        Auto {
            simp: Simp { sets: vec![rules::auto, rules::simp, rules::healthy], ..Simp::standard() },
            using: Vec::new(),
            effort: Effort::Normal,
        }
    }
}

impl Auto {
    /// With the `Evaluation` that was handed in, and the `rel` rules that go with it.
    pub fn relational() -> Auto {
        Auto { simp: Simp::relational(), ..Auto::standard() }
    }
}
