//! Linear arithmetic over the naturals, the integers and the reals, with quantifiers.
//! It must not know the simplifier.
//!
//! Terms are read as linear forms (`shape`, `unknowns`) and decided away from the kernel (`solver`).
//! Only a refutation is turned into a theorem (`replay`), by the lemmas of the theory `Certificates`.
//! Case analysis is left to the search, to which arithmetic is one more theory (`theory`).
//! It gives the search instances of quantifiers (`points`, `evaluate`) and facts about products
//! (`products`) and about division by a variable (`division`).
//! `simp` has its own ways in (`tidy`, `successors`). The reals (`real`) share the ring's normal form.

mod counterparts;
mod division;
mod evaluate;
mod lemmas;
pub mod names;
mod numerals;
mod points;
mod polynomial;
mod products;
pub mod real;
mod replay;
mod shape;
mod successors;
mod summands;
mod tactic;
mod theory;
mod tidy;
mod unknowns;

pub use shape::{Comparison, Numbers, Piecewise, Relation, Shape, Sort, is_number};
pub use successors::Successors;
pub use tactic::{arith, as_theory, by_division, side_condition};
pub use tidy::simplify;
