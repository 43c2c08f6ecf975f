//! The tables of the names that Rust code needs from the library. It must not know what they are used for.

use crate::explore::animate;
use crate::{healthiness, packages, proof, warnings};
use peri_tactics::names::{self, Table};

/// What a CSPm script needs. It is in the theory `Scripts`, which `Circus` does not import.
pub const FOR_SCRIPTS: Table = peri_scripts::names::TABLE;

/// Those of the tactics, and those of the commands.
pub fn tables() -> impl Iterator<Item = &'static Table> {
    names::TABLES.iter().chain(&[
        healthiness::names::TABLE,
        packages::names::TABLE,
        packages::process::names::TABLE,
        packages::recursive::measured::names::TABLE,
        proof::names::TABLE,
        warnings::names::TABLE,
        animate::names::TABLE,
    ])
}
