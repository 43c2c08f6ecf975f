//! Infix operators and declared notation, with the brackets that their levels call for.

use super::{Printed, Writer, text};
use crate::notation::{Form, Grouping, Notation, Piece, is_choice, level};
use peri_kernel::{Name, Term};
use pretty::RcDoc;

impl Writer<'_> {
    pub(super) fn infix(&self, left: Printed, symbol: &str, right: Printed, own: u16, grouping: Grouping) -> Printed {
        let (left_level, right_level) = grouping.operand_levels(own);
        let right = right.at_least(right_level);
        let doc = left.before(left_level, own).doc.append(RcDoc::line()).append(self.symbol(symbol)).append(" ");
        // A chain of one operator is not indented link by link.
        let indent = if right.level == own { 0 } else { 2 };
        Printed { doc: doc.append(right.doc.nest(indent)).group(), level: own, open: right.open }
    }

    /// The symbols of other notation are respelt one by one.
    pub(super) fn pieces<'n>(&self, notation: &'n Notation) -> &'n [Piece] {
        if notation.is_weak && self.printer.ascii { &notation.ascii } else { &notation.pieces }
    }

    pub(super) fn notation(&mut self, notation: &Notation, args: &[&Term]) -> Option<Printed> {
        if notation.form != Form::Mixfix {
            return self.declared_binder(notation, args);
        }
        let (operands, extra) = args.split_at_checked(notation.holes())?;
        let (mut operands, mut doc, mut open) = (operands.iter(), RcDoc::nil(), level::ATOM);
        let pieces = self.pieces(notation);
        for (position, piece) in pieces.iter().enumerate() {
            let next = pieces.get(position + 1);
            doc = doc.append(match piece {
                Piece::Symbol(symbol) => {
                    let spelt = self.printer.symbol(symbol.as_str());
                    let runs_on = next == Some(&Piece::Hole) && spelt.ends_with(char::is_alphabetic);
                    text(spelt).append(if runs_on { " " } else { "" })
                }
                Piece::Space if next == Some(&Piece::Hole) || (notation.is_weak && position > 1) => text(" "),
                Piece::Space => RcDoc::line(),
                Piece::Hole => {
                    let operand = self.term(operands.next()?);
                    let least = match (position, next) {
                        (0, _) => notation.grouping.operand_levels(notation.level).0,
                        (_, Some(_)) => level::BINDER,
                        (_, None) => notation.last_level(),
                    };
                    // Two minus signs in a row would start a comment.
                    let is_minus = |piece: &Piece| matches!(piece, Piece::Symbol(symbol) if symbol.as_str() == "-");
                    let least = least + u16::from(pieces[..position].last().is_some_and(is_minus));
                    // `P ⊓ Q □ R` would read back, but mislead.
                    let mixes = |(own, inner): (Name, Name)| own != inner && is_choice(own) && is_choice(inner);
                    let least = match notation.first_symbol().zip(self.latest_operator).is_some_and(mixes) {
                        true => least.max(notation.level + 1),
                        false => least,
                    };
                    let operand =
                        if position == 0 { operand.before(least, notation.level) } else { operand.at_least(least) };
                    if next.is_none() {
                        open = if notation.is_infix() { operand.open } else { operand.open.min(notation.level) };
                    }
                    operand.doc.nest(if position == 0 || operand.level == notation.level { 0 } else { 2 })
                }
            });
        }
        self.latest_operator = notation.first_symbol();
        let closed = !notation.is_infix() && notation.pieces.last() != Some(&Piece::Hole);
        let printed = Printed { doc: doc.group(), level: if closed { level::ATOM } else { notation.level }, open };
        Some(self.call(printed, extra))
    }
}
