//! Names that a theory can use for what a script defines.

use rustc_hash::FxHashSet;

/// The words of the theory language's notation, and the names that a translation itself needs.
const RESERVED: &str = "Inf Sigma Sup dagger div do else emptyset eps exists false forall fun if in inter is mod mu \
    not not_r notin nu od setminus subseteq then true union while wp_r and by proof calc assumes ε λ μ ν Σ \
    Action Event Stop Skip Chaos CDF Deterministic action unit int nat bool set list linked e";

pub struct Names(FxHashSet<String>);

impl Default for Names {
    fn default() -> Self {
        Names(RESERVED.split_whitespace().map(String::from).collect())
    }
}

impl Names {
    /// The wanted name if it is free, with `_` for whatever a name cannot hold. `_` is added until it is.
    pub fn claim(&mut self, wanted: &str) -> String {
        let mut name = spelt(wanted);
        while !self.0.insert(name.clone()) {
            name.push('_');
        }
        name
    }

    /// The first free name of `stem_1`, `stem_2` and so on.
    pub fn numbered(&mut self, stem: &str) -> String {
        let stem = spelt(stem);
        let wanted = (1..).map(|number| format!("{stem}_{number}")).find(|it| !self.0.contains(it));
        self.claim(&wanted.unwrap_or_default())
    }
}

pub fn spelt(wanted: &str) -> String {
    let wanted = wanted.replace('\'', "_prime").replace('-', "minus");
    let words = wanted.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|it| !it.is_empty());
    let name = words.collect::<Vec<_>>().join("_");
    if name.starts_with(char::is_alphabetic) { name } else { format!("x{name}") }
}
