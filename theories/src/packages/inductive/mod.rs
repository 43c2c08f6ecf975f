//! `inductive name (parameters) : type | rule | … and …`: the least predicates that obey some rules.

pub(super) mod least;
pub(super) mod rules;
mod written;

use super::header::derived;
use crate::commands::Command;
use crate::context::Space;
use crate::error::Located;
use crate::{Entry, Result};
use least::Least;
use peri_kernel::{Name, Thm};
use peri_syntax::{Declaration, Span};
use peri_tactics::knowledge::Inductive;
use peri_tactics::logic::conj_all;
use rules::{Rule, Rules};
use written::Reader;

/// The name of a rule's case and theorem, and where it is written, if it is.
type Label = (Name, Option<Span>);

pub(crate) fn inductive(command: &mut Command<'_>) -> Result<()> {
    let (headings, written) = written::parse(command)?;
    command.names.extend(headings.iter().flat_map(|it| ["cases", "induct"].map(|role| derived(it.name, role))));
    for heading in &headings {
        command.context.claim(Space::Constant, heading.name, heading.span)?;
    }
    let reader = Reader::new(&command.context, &headings)?;
    let mut rules: Vec<(Rule, Label)> = Vec::new();
    for one in &written {
        let rule = reader.rule(one, &mut command.warnings)?;
        let number = 1 + rules.iter().filter(|(other, _)| other.predicate == rule.predicate).count();
        let numbered = derived(headings[rule.predicate].name, &number.to_string());
        rules.push((rule, (one.label.map_or(numbered, |(name, _)| name), one.label.map(|(_, span)| span))));
    }
    rules.sort_by_key(|(rule, _)| rule.predicate);
    let owners: Vec<usize> = rules.iter().map(|(rule, _)| rule.predicate).collect();
    let (rules, labels): (Vec<Rule>, Vec<Label>) = rules.into_iter().unzip();
    let (names, span) = (Vec::from_iter(headings.iter().map(|heading| heading.name)), headings[0].span);
    let Reader { parameters, predicates, .. } = reader;
    let given = Rules { knowledge: &command.context.knowledge, parameters, predicates, rules };
    let (Least { constants, introductions, unfoldings, least, induct }, parameters) =
        (given.define(&names).at(span)?, given.parameters.len());

    let (context, origin, mut cases) = (&mut command.context, &command.origin, Vec::new());
    constants.iter().for_each(|constant| context.declare(Declaration::Constant(*constant)));
    for (position, heading) in headings.iter().enumerate() {
        let own = labels.iter().zip(&introductions).zip(&owners).filter(|(_, owner)| **owner == position);
        let (labels, rules): (Vec<Label>, Vec<Thm>) = own.map(|((label, rule), _)| (*label, rule.clone())).unzip();
        for ((name, place), rule) in labels.iter().zip(&rules) {
            match place {
                Some(span) => {
                    context.claim_theorem(*name, *span, origin)?;
                    context.add_theorem(*name, rule.clone(), &[], origin);
                }
                None => context.add_derived_theorem(*name, rule.clone(), origin),
            }
        }
        context.claim_theorem(heading.name, heading.span, origin)?;
        context.add_theorem(heading.name, conj_all(&rules).at(span)?, &heading.attributes, origin);
        context.add_derived_theorem(derived(heading.name, "cases"), unfoldings[position].clone(), origin);
        context.add_derived_theorem(derived(heading.name, "induct"), induct.clone(), origin);
        cases.push(labels.into_iter().map(|(name, _)| name).collect());
    }
    let inductive = Inductive { constants, parameters, labels: cases, unfoldings, least, induct };
    context.add(Entry::Inductive(inductive.into()));
    Ok(())
}
