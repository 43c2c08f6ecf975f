//! Predicates as they are written: variables by name, and no observation in sight.

use super::{Printed, Writer, text};
use crate::notation::level;
use crate::terms::{arguments, as_constant, as_var, head};
use peri_kernel::{Kind, Term};

impl Writer<'_> {
    pub(super) fn predicate(&mut self, term: &Term) -> Option<Printed> {
        self.inside(term, |this, body| Some(this.term(body)))
            .or_else(|| self.observed(term))
            .or_else(|| self.event(term))
    }

    /// Prints the body of `Expr(λ s • body)`, if reading that back would give the same term.
    pub(super) fn inside(
        &mut self,
        term: &Term,
        print: impl FnOnce(&mut Self, &Term) -> Option<Printed>,
    ) -> Option<Printed> {
        let [function] = self.applied(term, "Expr")?;
        let observation = Term::var(format!("%{}", self.budget).as_str(), function.ty().as_fun()?.0);
        let body = function.open(&observation).ok()?;
        let outer = self.observation.replace(observation.clone());
        // An action whose arguments read the state, such as `Send(x + 1)`, is more than its evaluation.
        let is_evaluation = self.applied(&body, "eval").is_some_and(|[it, at]| *at == observation && !it.has_free(at));
        let faithful = !is_evaluation
            && self.printer.signature.counterpart(&body).is_none()
            && self.printer.signature.conditional(&observation, &body).is_none()
            && self.printer.signature.binding(&observation, &body).is_none()
            && self.is_hidden(&body, &observation);
        let printed = if faithful { print(self, &body) } else { None };
        self.observation = outer;
        printed
    }

    /// Whether `observation` occurs only where it need not be written.
    pub(super) fn is_hidden(&self, term: &Term, observation: &Term) -> bool {
        if !term.has_free(observation) {
            return true;
        }
        if let Some((subject, _)) = self.reading(term) {
            return subject.is_none_or(|subject| self.is_hidden(subject, observation));
        }
        match term.kind() {
            Kind::App(function, argument) => {
                self.applied::<1>(term, "Expr").is_none()
                    && self.is_hidden(function, observation)
                    && self.is_hidden(argument, observation)
            }
            Kind::Abs(_, body) => self.is_hidden(body, observation),
            _ => false,
        }
    }

    /// The lenses in `get(b, get(a, whole))`, outermost part first, and `whole`.
    fn path<'t>(&self, mut term: &'t Term) -> (Vec<&'t Term>, &'t Term) {
        let mut lenses = Vec::new();
        while let Some([lens, whole]) = self.applied(term, "get") {
            lenses.insert(0, lens);
            term = whole;
        }
        (lenses, term)
    }

    /// For a variable of the observation, its name. For an expression evaluated at part of the
    /// observation, that expression and its prime.
    fn reading<'t>(&self, term: &'t Term) -> Option<(Option<&'t Term>, String)> {
        let (subject, at) = self.applied(term, "eval").map_or((None, term), |[subject, at]| (Some(subject), at));
        let (lenses, _) = Some(self.path(at)).filter(|(_, whole)| Some(*whole) == self.observation.as_ref())?;
        let Some(subject) = subject else { return Some((None, self.variable_name(&lenses)?)) };
        let primed = lenses.first().is_some_and(|lens| self.applied::<0>(lens, "primed").is_some());
        let named = self.variable_name(&lenses).is_some_and(|name| name.trim_end_matches('\'') != "st");
        (!named && (!primed || as_var(subject).is_some()))
            .then(|| (Some(subject), if primed { "'" } else { "" }.to_owned()))
    }

    fn observed(&mut self, term: &Term) -> Option<Printed> {
        match self.reading(term) {
            Some((None, name)) => Some(Printed::atom(text(name))),
            Some((Some(subject), prime)) => {
                let printed = self.term(subject);
                Some(Printed { doc: printed.doc.append(prime), ..printed })
            }
            None => {
                let (lenses, whole) = self.path(term);
                let plain = |lens: &&Term| as_constant(lens).is_some() && self.side(lens).is_none();
                let name = self.variable_name(&lenses).filter(|_| lenses.iter().all(plain))?;
                Some(Printed::atom(self.term(whole).at_least(level::ATOM).doc.append(".").append(name)))
            }
        }
    }

    /// The prime that a lens onto one side of a relation's alphabet stands for.
    fn side(&self, lens: &Term) -> Option<&'static str> {
        [("unprimed", ""), ("primed", "'")]
            .into_iter()
            .find(|(name, _)| self.applied::<0>(lens, name).is_some())
            .map(|side| side.1)
    }

    /// `x`, `x'` or `0.tr`, if the lenses lead to a variable.
    fn variable_name(&self, lenses: &[&Term]) -> Option<String> {
        let signature = self.printer.signature;
        let prime = self.side(lenses.first().filter(|_| !lenses.iter().any(|lens| self.marks.spells_out(lens)))?);
        let (last, before) = lenses[usize::from(prime.is_some())..].split_last()?;
        let own =
            as_var(last).or(as_constant(last).filter(|lens| signature.is_field(*lens)).map(|lens| lens.name()))?;
        let mut name = String::new();
        for lens in before {
            if let Some(local) = as_var(lens) {
                name += &format!("{local}.");
                continue;
            }
            let lens = as_constant(lens).filter(|_| self.side(lens).is_none())?;
            if signature.is_field(lens) && !signature.is_rest(lens) && lens.name().as_str() != "st" {
                name += &format!("{}.", lens.name());
            }
        }
        Some(format!("{name}{own}{}", prime.unwrap_or("")))
    }

    /// A lens where one is expected, as on the left of `:=`.
    pub(super) fn lens(&mut self, lens: &Term) -> Printed {
        let (mut lenses, mut last) = (Vec::new(), lens);
        while let Some([outer, inner]) = self.applied(last, "lens_comp") {
            lenses.push(outer);
            last = inner;
        }
        lenses.push(last);
        self.variable_name(&lenses).map_or_else(|| self.term(lens), |name| Printed::atom(text(name)))
    }

    /// `pay.i.j.n`
    fn event(&mut self, term: &Term) -> Option<Printed> {
        let channel = as_constant(head(term)).filter(|constant| self.printer.signature.is_channel(*constant))?;
        let mut doc = text(channel.name());
        for value in arguments(term) {
            let printed = self.term(value);
            let is_event = as_constant(head(value)).is_some_and(|c| self.printer.signature.is_channel(c))
                && value.as_app().is_some();
            doc =
                doc.append(".").append(if is_event { printed.bracketed() } else { printed.at_least(level::ATOM) }.doc);
        }
        Some(Printed::atom(doc))
    }
}
