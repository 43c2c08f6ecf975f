//! Names that do not mean what they seem to: variables that look like constructors, and fields that look
//! like observations.

use super::names::constant;
use super::{Concern, Reading, Warning};
use crate::Entry;
use peri_kernel::{Constant, Kind, Name, Term, Type, TypeOp};
use peri_syntax::lexer::TokenKind;
use peri_syntax::terms::{any_part, as_constant, as_type_app, mentions_type};
use peri_syntax::{Declaration, Span, nearest};
use peri_tactics::Knowledge;
use rustc_hash::FxHashSet;

/// The variables of the reactive alphabet, which a contract finds before those of the state.
const OBSERVATIONS: [&str; 5] = [constant::ok, constant::wait, constant::tr, constant::refusal, constant::st];

const TRUTH_VALUES: [&str; 2] = [constant::truth, constant::falsity];

/// Any shorter name, not counting a number at its end, is near too many others, as `v0` is near `V0`.
const SHORTEST_SLIP: usize = 3;

/// The constructors of `ty` that take no argument.
fn values_of(knowledge: &Knowledge, ty: Type) -> Vec<Constant> {
    if ty == Type::bool() {
        return TRUTH_VALUES.iter().filter_map(|name| knowledge.signature.original_constant(name)).collect();
    }
    let constructors = as_type_app(ty).and_then(|(op, _)| knowledge.datatype(op)).map(|it| &it.constructors);
    constructors.into_iter().flatten().copied().filter(|it| it.ty().as_fun().is_none()).collect()
}

/// For a name that a pattern or an input binds at this type. One that is used is taken for a
/// variable, unless it has a capital.
pub(crate) fn misspelt_constructor(
    knowledge: &Knowledge,
    variable: &Term,
    is_used: bool,
    span: Span,
) -> Option<Warning> {
    let name = peri_syntax::terms::as_var(variable)
        .filter(|it| it.as_str().trim_end_matches(char::is_numeric).chars().count() >= SHORTEST_SLIP)?;
    (!is_used || name.as_str().starts_with(char::is_uppercase)).then_some(())?;
    let near = nearest(name, values_of(knowledge, variable.ty()).iter().map(|it| it.name()));
    let meant = near.first().filter(|meant| **meant != name)?;
    let message = format!("unknown constructor `{name}`, so this is a new variable that matches anything");
    Some(Concern::MisspeltConstructor.at(span, message, format!("did you mean `{meant}`?")))
}

/// A variable that one of the item's terms binds.
struct Binder {
    variable: Term,
    name: Name,
    is_used: bool,
}

impl Reading<'_> {
    /// The places of the name, each with its position among the tokens.
    pub(super) fn places_of(&self, name: Name) -> impl Iterator<Item = (usize, Span)> {
        let is_it = move |kind: TokenKind| kind == TokenKind::Name(name);
        self.tokens.iter().enumerate().filter(move |(_, token)| is_it(token.kind)).map(|(i, token)| (i, token.span))
    }

    fn is_symbol(&self, position: usize, symbol: &str) -> bool {
        self.tokens.get(position).is_some_and(|token| token.kind == TokenKind::Symbol(symbol.into()))
    }

    pub(super) fn bound_names(&self) -> Vec<Warning> {
        let (knowledge, mut suspects) = (&self.before.knowledge, FxHashSet::default());
        for (position, token) in self.tokens.iter().enumerate() {
            if let TokenKind::Name(name) = token.kind
                && (self.constructor(name).is_some() || (position > 0 && self.is_symbol(position - 1, "?")))
            {
                suspects.insert(name);
            }
        }
        let mut warnings: Vec<Warning> = Vec::new();
        for binder in self.binders(&suspects) {
            let input = self.places_of(binder.name).find(|(i, _)| *i > 0 && self.is_symbol(i - 1, "?"));
            let slip = || misspelt_constructor(knowledge, &binder.variable, binder.is_used, input?.1);
            let warning = self.bound_constructor(&binder, input.map(|(position, _)| position)).or_else(slip);
            warnings.extend(warning.filter(|new| warnings.iter().all(|old| old.span != new.span)));
        }
        warnings
    }

    /// The truth values count as constructors.
    fn constructor(&self, name: Name) -> Option<Constant> {
        let constant = self.before.signature().constant(name)?;
        (self.before.knowledge.is_constructor(constant) || TRUTH_VALUES.contains(&name.as_str())).then_some(constant)
    }

    fn binders(&self, names: &FxHashSet<Name>) -> Vec<Binder> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        for term in self.terms.iter().filter(|_| !names.is_empty()) {
            term.visit(&mut |part| {
                if let (Kind::Abs(name, body), Some((domain, _))) = (part.kind(), part.ty().as_fun())
                    && names.contains(name)
                    && seen.insert((*name, domain))
                {
                    // An input is used once by its own event.
                    found.push(Binder {
                        variable: Term::var(*name, domain),
                        name: *name,
                        is_used: uses(body, 0, 2) > 1,
                    });
                }
                true
            });
        }
        found
    }

    /// `input` is the position of the name after a `?`. Channels have short names, which are often reused on purpose.
    fn bound_constructor(&self, binder: &Binder, input: Option<usize>) -> Option<Warning> {
        let (constructor, ty, name) = (self.constructor(binder.name)?, binder.variable.ty(), binder.name);
        let (fits, is_channel) =
            (constructor.ty().matches(ty, &mut Vec::new()), self.before.signature().is_channel(constructor));
        let message = format!("this binds a new variable `{name}`, which hides the constructor and matches anything");
        match input {
            Some(position) if fits || !is_channel => {
                let channel = self.tokens[position.saturating_sub(2)].span;
                let hint = format!("write `{}.{name}` for just that value", &self.source[channel.start..channel.end]);
                Some(Concern::BoundConstructor.at(self.tokens[position].span, message, hint))
            }
            None if !is_channel && (fits || (as_type_app(ty).is_none() && constructor.ty().as_fun().is_none())) => {
                let hint = "give the variable another name; only `match` and `recursive` match on constructors";
                Some(Concern::BoundConstructor.at(self.places_of(name).next()?.1, message, hint))
            }
            _ => None,
        }
    }

    pub(super) fn observation_fields(&self) -> Vec<Warning> {
        let signature = self.before.signature();
        let observations = OBSERVATIONS.iter().filter_map(|name| signature.original_constant(name));
        let warning = |lens: Constant| self.declared_like(lens).or_else(|| self.read_in_place_of_a_field(lens));
        observations.filter(|lens| signature.is_field(*lens)).filter_map(warning).collect()
    }

    fn declared_like(&self, observation: Constant) -> Option<Warning> {
        let name = observation.name();
        let declares = |entry: &Entry| {
            matches!(entry, Entry::Declare(Declaration::Record(record))
                if record.rest.is_none() && record.fields.iter().any(|field| field.name() == name))
        };
        self.added.iter().any(declares).then_some(())?;
        let message = format!("a contract reads `{name}` as the observation of that name, not as this field");
        let hint = format!("rename the field, as in `is_{name}`; or write `st.{name}` and `st'.{name}` in contracts");
        Some(Concern::ObservationField.at(self.places_of(name).last()?.1, message, hint))
    }

    fn read_in_place_of_a_field(&self, observation: Constant) -> Option<Warning> {
        let (name, primed) = (observation.name(), Name::new(&format!("{}'", observation.name())));
        let rivals = self.before.signature().fields(name).iter().filter(|(lens, _)| *lens != observation);
        let records: Vec<TypeOp> = rivals.map(|(_, record)| *record).collect();
        (!records.is_empty()).then_some(())?;
        let is_observation = |part: &Term| as_constant(part) == Some(observation);
        // A predicate is read through a lens from its whole alphabet, which holds the state.
        let is_about_rival =
            |part: &Term| as_constant(part).is_some() && records.iter().any(|op| mentions_type(part.ty(), *op));
        self.terms.iter().find(|term| any_part(term, is_observation) && any_part(term, is_about_rival))?;
        let is_read =
            |(i, _): &(usize, Span)| !self.is_symbol(i + 1, ":=") && !self.is_symbol(i.saturating_sub(1), ".");
        let (_, span) = self.places_of(primed).chain(self.places_of(name)).find(is_read)?;
        let written = &self.source[span.start..span.end];
        let state = if written == name.as_str() { "st" } else { "st'" };
        let message = format!("`{written}` here is the observation, although the state has a field `{name}`");
        Some(Concern::ObservationField.at(span, message, format!("write `{state}.{name}` for the field")))
    }
}

/// How often the variable of the binder so many levels up occurs, counted no further than `enough`.
fn uses(term: &Term, level: u32, enough: usize) -> usize {
    match term.kind() {
        _ if enough == 0 || term.dangling() <= level => 0,
        Kind::Bound(index) => usize::from(*index == level),
        Kind::Abs(_, body) => uses(body, level + 1, enough),
        Kind::App(function, argument) => {
            let first = uses(function, level, enough);
            first + uses(argument, level, enough - first)
        }
        Kind::Var(_) | Kind::Const(_) => 0,
    }
}
