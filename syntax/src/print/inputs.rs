//! `□ v • c.v → P`, given back as `c?v → P`, and `□ v • p & c.v → P` as `c?v : (p) → P`.

use super::{Printed, Writer, text};
use crate::notation::{Grouping, level};
use crate::terms::{arguments, as_constant, as_var, head};
use peri_kernel::Term;

/// A bound variable, and the guard that restricts it.
type Input = (Term, Option<Term>);

impl Writer<'_> {
    /// For the range and the function of an `ExtChoice`.
    pub(super) fn input(&mut self, args: &[&Term]) -> Option<Printed> {
        let (mut inputs, mut choice) = (Vec::new(), [args.first().copied()?.clone(), args.get(1).copied()?.clone()]);
        let body = loop {
            self.applied::<0>(&choice[0], "UNIV")?;
            let (variable, body) = self.open(&choice[1])?;
            let guarded = self.applied::<2>(&body, "guard").map(|parts| parts.map(Term::clone));
            let (guard, body) = guarded.map_or((None, body), |[guard, offer]| (Some(guard), offer));
            inputs.push((variable, guard));
            match self.applied::<2>(&body, "ExtChoice") {
                Some(inner) => choice = inner.map(Term::clone),
                None => break body,
            }
        };
        let [event, then] = self.applied(&body, "prefix")?;
        let event = self.inside(event, |this, event| this.communication(event, &inputs))?;
        let then = self.term(then);
        Some(self.infix(event, "→", then, level::PREFIX, Grouping::Right))
    }

    /// `c?u.e?v`, if the event has each of `inputs` as a whole value, in order, before any other use.
    fn communication(&mut self, event: &Term, mut inputs: &[Input]) -> Option<Printed> {
        let is_channel = |term: &Term| as_constant(head(term)).filter(|c| self.printer.signature.is_channel(*c));
        let mut doc = text(is_channel(event).map(|channel| channel.name()).or(as_var(head(event)))?);
        let values: Vec<(&Term, bool)> =
            arguments(event).into_iter().map(|value| (value, is_channel(value).is_some())).collect();
        for (value, is_event) in values {
            if let Some((_, guard)) = inputs.first().filter(|(input, _)| input == value) {
                doc = doc.append("?").append(text(as_var(value)?));
                doc = doc.append(guard.as_ref().map(|guard| text(" : ").append(self.term(guard).bracketed().doc)));
                inputs = &inputs[1..];
            } else if inputs.iter().any(|(input, _)| value.has_free(input)) {
                return None;
            } else {
                let value = self.term(value);
                doc =
                    doc.append(".").append(if is_event { value.bracketed() } else { value.at_least(level::ATOM) }.doc);
            }
        }
        inputs.is_empty().then(|| Printed::atom(doc))
    }
}
