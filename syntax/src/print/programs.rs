//! Loops with their annotations, specification statements and the blocks of programs, as they are written.

use super::{Doc, Printed, Writer, text};
use crate::notation::level;
use crate::parse::ANNOTATIONS;
use crate::terms::{as_constant, head};
use peri_kernel::Term;
use pretty::RcDoc;

impl Writer<'_> {
    pub(super) fn statement(&mut self, term: &Term, name: &str, args: &[&Term]) -> Option<Printed> {
        let signature = self.printer.signature;
        let is_annotated_action = |this: &Self, guard| {
            as_constant(head(term)).is_some_and(|it| signature.is_action_loop(it)) && this.annotation(guard).is_some()
        };
        match (name, args) {
            _ if !signature.has_programs() => None,
            ("while_R", [guard, body]) => Some(self.annotated_loop(guard, body)),
            ("while_do", [guard, body]) if is_annotated_action(self, guard) => Some(self.annotated_loop(guard, body)),
            ("spec", [frame, before, after]) => {
                let frame = self.lens(frame).at_least(level::ATOM).doc;
                let doc = frame.append(":").append(self.list("[", &[before, after], "]").doc);
                Some(Printed { doc, level: level::ATOM - 1, open: level::ATOM })
            }
            ("var_R", [function]) => self.block(name, function),
            ("outer_R" | "outer_D", [program]) if self.blocks > 0 => Some(self.term(program)),
            _ => None,
        }
    }

    /// The guard under the last annotation, that annotation's word, and its term.
    fn annotation<'t>(&self, guard: &'t Term) -> Option<(&'t Term, &'static str, &'t Term)> {
        let with = |(word, constant)| self.applied(guard, constant).map(|[inner, term]| (inner, word, term));
        ANNOTATIONS.into_iter().find_map(with)
    }

    fn heading(&mut self, guard: &Term) -> Doc {
        let Some((inner, word, term)) = self.annotation(guard) else { return self.term(guard).doc };
        self.heading(inner).append(RcDoc::line()).append(word).append(" ").append(self.term(term).doc.nest(2))
    }

    fn annotated_loop(&mut self, guard: &Term, body: &Term) -> Printed {
        let heading = text("while ").append(self.heading(guard).nest(2)).append(RcDoc::line()).append("do").group();
        let body = RcDoc::line().append(self.term(body).doc).nest(2);
        Printed::atom(heading.append(body).append(RcDoc::line()).append("od").group())
    }
}
