//! Naming facts in a proof: `name`, `←name`, `name(t, _, x: u)` and `name[h1, h2]`.

use super::OnGoal;
use super::bindings::{Binding, Bindings};
use super::scope::Scope;
use super::statement::key;
use super::trail::{self, Role};
use crate::{Context, Mistake, Result};
use peri_kernel::{Name, Subst, Term, Thm};
use peri_syntax::ast::Expr;
use peri_syntax::{ErrorKind, Parser, Span, nearest};
use peri_tactics::logic::*;
use peri_tactics::relational::with_dictionaries;
use peri_tactics::rewrite::{chain, reversed};
use peri_tactics::{Error, Fact, Goal};

/// Gives a fact at each of the types that are worth trying.
pub(super) type Instances<'a> = dyn Fn(&Fact) -> peri_tactics::Result<Vec<Fact>> + 'a;

#[derive(Clone)]
pub(super) struct FactExpr {
    name: Name,
    /// What the name meant where the tactic that uses it was defined.
    known: Option<Thm>,
    span: Span,
    reversed: bool,
    /// For the outer `∀` variables, by name or in order. `None` skips one.
    values: Vec<(Option<Name>, Option<Expr>)>,
    /// For the premises, in order.
    premises: Vec<FactExpr>,
}

impl FactExpr {
    pub fn parse(parser: &mut Parser<'_>) -> peri_syntax::Result<FactExpr> {
        let (reversed, (name, span)) = (parser.eat("←"), parser.name()?);
        let value =
            |parser: &mut Parser<'_>| Ok((key(parser), if parser.eat("_") { None } else { Some(parser.term()?) }));
        let values = if parser.eat("(") { parser.list_until(")", value)? } else { Vec::new() };
        let premises =
            if parser.eat("[") { parser.nested(|parser| parser.list_until("]", FactExpr::parse))? } else { Vec::new() };
        Ok(FactExpr { name, known: None, span, reversed, values, premises })
    }

    pub fn note_names(&self, scope: &mut Scope<'_>) {
        scope.note_fact(self.name, self.span);
        self.values.iter().filter_map(|(_, value)| value.as_ref()).for_each(|value| scope.note_term(value));
        self.premises.iter().for_each(|premise| premise.note_names(scope));
    }

    /// The name, if nothing more is written.
    pub fn as_name(&self) -> Option<Name> {
        (!self.reversed && self.values.is_empty() && self.premises.is_empty()).then_some(self.name)
    }

    pub fn size(&self) -> usize {
        let values = self.values.iter().map(|(_, value)| value.as_ref().map_or(1, Expr::size));
        1 + values.chain(self.premises.iter().map(FactExpr::size)).sum::<usize>()
    }

    /// With a tactic's arguments in place of its parameters. One parameter may stand for many facts.
    pub fn bound(&self, bindings: &Bindings) -> Vec<FactExpr> {
        let plain = |name, known| FactExpr {
            name,
            known,
            span: self.span,
            reversed: false,
            values: Vec::new(),
            premises: Vec::new(),
        };
        let mut facts = match bindings.get(self.name) {
            Some(Binding::Facts(given)) => given.clone(),
            Some(Binding::Name(name)) => vec![plain(*name, None)],
            _ => vec![plain(self.name, bindings.theorem(self.name).cloned())],
        };
        for fact in &mut facts {
            fact.reversed ^= self.reversed;
            fact.values
                .extend(self.values.iter().map(|(name, value)| (*name, value.as_ref().map(|it| bindings.term(it)))));
            fact.premises.extend(self.premises.iter().flat_map(|premise| premise.bound(bindings)));
        }
        facts
    }

    /// An assumption of the goal, or else what the theory calls by this name.
    pub fn resolve(&self, context: &Context, goal: &Goal) -> Result<Vec<Fact>> {
        self.named(context, goal)?.into_iter().map(|fact| self.adapt(context, goal, fact)).collect()
    }

    /// Likewise, but its values are read at the types of each of its `instances`, if any of those will do.
    pub fn resolve_at(&self, context: &Context, goal: &Goal, instances: &Instances<'_>) -> Result<Vec<Fact>> {
        let mut forms = Vec::new();
        for fact in self.named(context, goal)?.iter().filter(|fact| fact.generic && !self.values.is_empty()) {
            let typed = instances(fact).on(goal, self.span)?;
            forms.extend(typed.into_iter().filter_map(|instance| self.adapt(context, goal, instance).ok()));
        }
        if forms.is_empty() { self.resolve(context, goal) } else { Ok(forms) }
    }

    fn named(&self, context: &Context, goal: &Goal) -> Result<Vec<Fact>> {
        let named = goal.assumptions.iter().rfind(|assumption| assumption.name == Some(self.name));
        trail::role(self.span, self.name, if named.is_some() { Role::Assumption } else { Role::Theorem });
        Ok(match (&self.known, named) {
            (Some(thm), _) => vec![Fact::generic(self.name, thm.clone())],
            (None, Some(assumption)) => vec![Fact::local(self.name, assumption.thm.clone())],
            (None, None) => context.facts_named(self.name, self.span)?,
        })
    }

    fn adapt(&self, context: &Context, goal: &Goal, mut fact: Fact) -> Result<Fact> {
        if !self.values.is_empty() {
            fact = Fact::local(fact.name, self.instantiate(context, goal, &fact)?);
        }
        if !self.premises.is_empty() {
            let premises =
                self.premises.iter().map(|written| written.resolve(context, goal)).collect::<Result<Vec<_>>>()?;
            let premises: Vec<Thm> = premises.concat().into_iter().map(|premise| premise.thm).collect();
            let mismatch = Error::Inapplicable {
                tactic: fact.name.as_str(),
                reason: "these facts do not match its premises".into(),
            };
            fact = chain(context.signature(), &fact, &premises)
                .and_then(|chained| chained.ok_or(mismatch))
                .on(goal, self.span)?;
        }
        if self.reversed {
            fact.thm = reversed(&fact.thm).on(goal, self.span)?;
        }
        Ok(fact)
    }

    fn instantiate(&self, context: &Context, goal: &Goal, fact: &Fact) -> Result<Thm> {
        let (span, signature) = (self.span, context.signature());
        let (variables, _) = spec_all(&fact.thm, &[]).on(goal, span)?;
        let (mut elaborator, mut types, mut drafts) =
            (context.elaborator(goal, &[]), Vec::new(), vec![None; variables.len()]);
        let mut type_of = |elaborator: &mut peri_syntax::Elaborator<'_>, x: &Term| match fact.generic {
            true => elaborator.instance(x.ty(), &mut types),
            false => x.ty().into(),
        };
        for (position, (name, value)) in self.values.iter().enumerate() {
            let index = name.map_or((position < variables.len()).then_some(position), |name| {
                variables.iter().position(|x| as_var(x) == Some(name))
            });
            let index = index.ok_or_else(|| {
                Mistake::Refused("this fact has no such variable", Some(fact.thm.concl().clone())).at(span)
            })?;
            let ty = type_of(&mut elaborator, &variables[index]);
            drafts[index] = value.as_ref().map(|value| elaborator.check(value, &ty)).transpose()?;
        }
        // The alphabets of the rest of the statement follow the goal, like those of the values.
        fact.thm.concl().visit(&mut |sub| {
            if fact.generic && as_constant(head(sub)).is_some() && signature.type_arguments(sub.ty(), "expr").is_some()
            {
                let ty = type_of(&mut elaborator, sub);
                elaborator.mention(&ty);
            }
            true
        });
        elaborator.finish()?;
        let types: Vec<_> = types.iter().map(|(name, ty)| (*name, elaborator.resolve(ty))).collect();
        let retyped = fact.thm.subst(&Subst { types, terms: Vec::new() }).on(goal, span)?;
        let mut thm = with_dictionaries(&context.knowledge, &retyped).on(goal, span)?;
        let values = drafts
            .iter()
            .map(|draft| draft.as_ref().map(|draft| elaborator.build(draft)).transpose())
            .collect::<peri_syntax::Result<Vec<_>>>()?;
        let mut open = Vec::new();
        for value in &values {
            let Some(predicate) = as_forall(thm.concl()) else { break };
            let taken: Vec<&Term> = values.iter().flatten().chain(thm.hyps()).chain(&open).collect();
            let x = value.clone().map_or_else(|| fresh_argument(predicate, &taken), Ok).on(goal, span)?;
            open.extend(value.is_none().then(|| x.clone()));
            thm = spec(&thm, &x).on(goal, span)?;
        }
        beta_rule(thm).and_then(|thm| generalize_all(&open, &thm)).on(goal, span)
    }
}

impl Context {
    /// A theorem, or the definition of a constant.
    pub(crate) fn theorem_named(&self, name: Name) -> Option<&Thm> {
        let definition = || self.signature().constant(name).and_then(|constant| self.knowledge.equations(constant));
        self.theorem(name).map(|theorem| &theorem.thm).or_else(definition)
    }

    /// Likewise, or else the theorems of a rule set. The constants of programs, such as `wp`, hide no rule set.
    pub(crate) fn facts_named(&self, name: Name, span: Span) -> Result<Vec<Fact>> {
        let facts: Vec<Fact> = self.knowledge.rule_set(name).facts().cloned().collect();
        let is_common = self.signature().constant(name).is_some_and(|it| self.signature().is_word_of_programs(it));
        let yields = is_common && !facts.is_empty() && self.theorem(name).is_none();
        if let Some(thm) = self.theorem_named(name).filter(|_| !yields) {
            return Ok(vec![Fact::generic(name, thm.clone())]);
        }
        let near = || nearest(name, self.theorems().map(|theorem| theorem.name));
        if facts.is_empty() {
            Err(ErrorKind::Unknown { what: "theorem", name, near: near() }.at(span).into())
        } else {
            Ok(facts)
        }
    }
}
