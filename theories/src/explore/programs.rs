//! Running and calculating sequential programs. Nothing here is proved. It must not know terminals.

use super::{LONGEST_VARIABLE, Scope};
use crate::error::Located;
use crate::{Mistake, Result};
use peri_kernel::{Name, Term, Type};
use peri_syntax::lexer::tokens;
use peri_syntax::{Parser, Span};
use peri_tactics::logic::{as_constant, as_not, head};
use peri_tactics::programs::{Calculated, Path, animate, calculate, run_of, state_of_claim};
use peri_tactics::refute::refute;
use peri_tactics::search::Effort;

impl Scope<'_> {
    /// The sequential program in `source[range]`, and its state. One whose type is open is given that of the newest
    /// abbreviation that fits, unless it is an action of a known type.
    fn program(&self, source: &str, range: Span) -> Option<(Term, Type)> {
        let knowledge = &self.context.knowledge;
        let action = knowledge.signature.has_programs().then(|| self.action(source, range).ok())?;
        if action.as_ref().is_some_and(|it| it.ty().vars().is_empty()) {
            return None;
        }
        let written = self.parse(source, range).ok()?;
        let state_of = |ty: Type| state_of_claim(knowledge, &Term::var("P", ty));
        let is_variable = |name: Name| name.as_str().chars().count() <= LONGEST_VARIABLE;
        let read = |ty| self.saturated(self.elaborate(&written, ty, is_variable).ok()?).ok();
        let plain = read(None).filter(|_| action.is_none());
        let is_call = |term: &Term| {
            as_constant(head(term)).is_some_and(|it| !knowledge.is_opaque(it) && !knowledge.is_constructor(it))
        };
        let at_known =
            || self.abbreviations().into_iter().filter(|ty| state_of(*ty).is_some()).map(Some).find_map(read);
        let program = plain.clone().filter(is_call).or_else(at_known).or(plain)?;
        state_of(program.ty()).map(|state| (program, state))
    }

    /// If `source[range]` is a sequential program: its cases, and then those of one round of each loop.
    pub fn calculate_program(&self, source: &str, range: Span) -> Result<Option<Vec<Calculated>>> {
        self.program(source, range)
            .map(|(program, _)| calculate(&self.context.knowledge, &program).at(range))
            .transpose()
    }

    /// The paths of `program from condition, …`, or of the counterexample to the claim so named, if those are about a
    /// sequential program.
    pub fn run_program(&self, source: &str, range: Span) -> Result<Option<Vec<Path>>> {
        let (knowledge, signature) = (&self.context.knowledge, self.context.signature());
        let from =
            tokens(signature, source, range).into_iter().find(|it| &source[it.span.start..it.span.end] == "from");
        let (program, given) =
            match self.program(source, Span { end: from.map_or(range.end, |it| it.span.start), ..range }) {
                Some((program, state)) => {
                    let conditions =
                        from.map(|from| self.conditions(source, Span { start: from.span.end, ..range }, state));
                    (program, conditions.transpose()?.unwrap_or_default())
                }
                None => match self.faulty_run(source[range.start..range.end].trim().into()).at(range)? {
                    Some((program, start)) => (program, vec![start]),
                    None => return Ok(None),
                },
            };
        let paths = animate(knowledge, &program, &given).at(range)?;
        paths.map(Some).ok_or_else(|| Mistake::Refused("no state meets these conditions", None).at(range))
    }

    /// Predicates over the state, with commas between them.
    pub(super) fn conditions(&self, source: &str, range: Span, state: Type) -> Result<Vec<Term>> {
        let signature = self.context.signature();
        let expr = signature.original_type(super::animate::names::types::expr);
        let predicate = expr.and_then(|expr| Type::app(expr, &[state, Type::bool()]).ok());
        let mut parser = Parser::new(signature, source, range);
        let written = parser.separated(",", Parser::term)?;
        let conditions = written.iter().map(|it| self.elaborate(it, predicate, |_| false)).collect::<Result<_>>()?;
        parser.expect_end()?;
        Ok(conditions)
    }

    fn faulty_run(&self, refutation: Name) -> peri_tactics::Result<Option<(Term, Term)>> {
        let knowledge = &self.context.knowledge;
        let statement = self.context.theorem(refutation).and_then(|it| as_not(it.thm.concl()));
        let statement =
            statement.filter(|it| knowledge.signature.has_programs() && state_of_claim(knowledge, it).is_some());
        let found = statement.map_or(Ok(None), |statement| refute(knowledge, statement, Effort::Normal))?;
        found.map_or(Ok(None), |found| run_of(knowledge, &found))
    }
}
