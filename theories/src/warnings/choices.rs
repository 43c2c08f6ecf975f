//! Two kinds of choice without brackets between them.

use super::{Concern, Warning};
use peri_kernel::Name;
use peri_syntax::MixedChoice;

/// An operand that is longer, or on several lines, is given as a letter.
const LONGEST_QUOTED: usize = 40;

/// Tightest first, as in CSPm and as `∧` binds before `∨`.
const USUAL_ORDER: [&str; 3] = ["⊔", "□", "⊓"];

/// Whether a reader would expect the one choice to bind before the other.
pub fn is_usually_tighter(one: Name, other: Name) -> bool {
    let rank = |symbol: Name| USUAL_ORDER.iter().position(|it| *it == symbol.as_str());
    rank(one) < rank(other)
}

pub(super) fn mixed(source: &str, MixedChoice { first, second, operands }: &MixedChoice) -> Warning {
    let written = operands.map(|span| &source[span.start..span.end]);
    let is_short = written.iter().all(|text| text.chars().count() <= LONGEST_QUOTED && !text.contains('\n'));
    let [a, b, c] = if is_short { written } else { ["P", "Q", "R"] };
    let (as_read, other) = (format!("({a} {first} {b}) {second} {c}"), format!("{a} {first} ({b} {second} {c})"));
    let meant = if is_usually_tighter(*second, *first) { &other } else { &as_read };
    Concern::MixedChoice.at(
        operands[0].to(operands[2]),
        format!("`{first}` and `{second}` are mixed without brackets, and read as `{as_read}`"),
        format!("write `{meant}`, if that is what you mean"),
    )
}
