//! Which theorems and definitions bear on a goal.

use super::precedents::Precedent;
use crate::{Context, Theorem, cache, library};
use peri_kernel::{Constant, Name, Term};
use peri_tactics::Goal;
use peri_tactics::logic::{arguments, as_constant, head, logic};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many similar theorems are asked what they were proved from.
const NEIGHBOURS: usize = 24;
/// What the constants of a definition count for, beside those of a goal that uses it.
const WEIGHT_OF_DEFINITIONS: f64 = 0.5;
/// The theorems of the same theory count for this much more, and half as much after this many lines.
const NEARNESS: (f64, f64) = (0.8, 25.0);
/// Two rankings are merged by the sum of `1 / (place + this)`.
const HEAD_START: f64 = 6.0;

/// A constant, perhaps with the head of one of its arguments.
type Feature = (Constant, Option<Constant>);

pub(super) struct Relevant {
    /// The proved theorems that may help, best first.
    pub lemmas: Vec<Name>,
    /// The proofs of the most similar ones.
    pub tactics: Vec<String>,
}

/// What `terms` mention, in order, without the connectives, equality and the digits of numerals.
fn features(context: &Context, terms: &[&Term]) -> Vec<Feature> {
    let is_logical =
        |c: &Constant| *c == Constant::equality() || logic().connectives().iter().any(|it| it.constant == *c);
    let symbol = |term: &Term| as_constant(head(term)).filter(|it| !is_logical(it));
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    for term in terms {
        term.visit(&mut |sub| {
            if let Some(outer) = symbol(sub) {
                let inner = arguments(sub).last().and_then(|argument| symbol(argument));
                found.extend([(outer, None), (outer, inner)].into_iter().filter(|it| seen.insert(*it)));
            }
            context.signature().as_int_numeral(sub).is_none() && context.signature().as_nat_numeral(sub).is_none()
        });
    }
    found
}

fn constants(context: &Context, terms: &[&Term]) -> Vec<Constant> {
    features(context, terms).into_iter().filter(|(_, inner)| inner.is_none()).map(|(outer, _)| outer).collect()
}

impl Relevant {
    /// Merges two rankings: by what a theorem shares with the goal, and by whether similar theorems needed it.
    /// The library's machinery is left out, unless the goal speaks of it.
    pub fn to(context: &Context, goal: &Goal, definitions: &[Name]) -> Relevant {
        let wanted = wanted(context, goal, definitions);
        let wants_machinery = constants(context, &goal.terms()).iter().any(|it| context.is_internal_constant(*it));
        let is_usable = |theorem: &&Theorem| {
            theorem.thm.tags().iter().all(|tag| tag.as_str() == cache::TAG)
                && (wants_machinery || is_local(context, theorem) || !context.is_internal(theorem))
        };
        let mut all: Vec<(&Theorem, Vec<Feature>)> =
            context.theorems().filter(is_usable).map(|it| (it, features(context, &[it.thm.concl()]))).collect();
        all.sort_by_key(|(theorem, _)| (theorem.thm.concl().size(), theorem.name));
        let mut uses: FxHashMap<Feature, f64> = FxHashMap::default();
        all.iter().flat_map(|(_, own)| own).for_each(|feature| *uses.entry(*feature).or_default() += 1.0);
        // A rare constant counts for more than a common one.
        let rarity = |feature: &Feature| {
            let weight = ((all.len() + 2) as f64 / (uses.get(feature).unwrap_or(&0.0) + 1.0)).ln();
            if feature.1.is_some() { weight / 2.0 } else { weight }
        };
        let latest =
            all.iter().filter(|(it, _)| is_local(context, it)).map(|(it, _)| it.origin.line).max().unwrap_or(0);
        let (mut covered, mut similar) = (Vec::new(), Vec::new());
        for (theorem, own) in &all {
            let shared: f64 = own.iter().map(|it| rarity(it) * wanted.get(it).unwrap_or(&0.0)).sum();
            let foreign: f64 = own.iter().filter(|it| !wanted.contains_key(it)).map(rarity).sum();
            let distance = latest.saturating_sub(theorem.origin.line) as f64;
            let bonus = 1.0 + if is_local(context, theorem) { NEARNESS.0 / (1.0 + distance / NEARNESS.1) } else { 0.0 };
            if shared > 0.0 {
                covered.push((bonus * shared.sqrt() * shared / (shared + 2.0 * foreign), theorem.name));
                similar.push((bonus * shared / (shared + foreign).sqrt(), theorem.name));
            }
        }
        let (mut needed, mut tactics) = (Vec::new(), Vec::new());
        for (place, name) in ranked(similar).into_iter().take(NEIGHBOURS).enumerate() {
            let weight = 1.0 / (place as f64 + HEAD_START);
            needed.push((weight, name));
            if let Some(precedent) = context.theorem(name).and_then(|it| Precedent::of(context, it)) {
                needed.extend(precedent.facts.into_iter().map(|fact| (weight, fact)));
                tactics.extend(precedent.tactic.filter(|it| !tactics.contains(it)));
            }
        }
        let places = |ranking| {
            ranked(ranking).into_iter().zip(0..).map(|(name, place)| (1.0 / (f64::from(place) + HEAD_START), name))
        };
        let mut lemmas = ranked(places(covered).chain(places(needed)).collect());
        lemmas.retain(|name| context.theorem(*name).is_some_and(|it| is_usable(&it)));
        Relevant { lemmas, tactics }
    }
}

fn is_local(context: &Context, theorem: &Theorem) -> bool {
    theorem.origin.theory == context.name().as_str()
}

/// The features of the goal and of these definitions, with their weights.
fn wanted(context: &Context, goal: &Goal, definitions: &[Name]) -> FxHashMap<Feature, f64> {
    let equations =
        definitions.iter().filter_map(|name| context.knowledge.equations(context.signature().constant(*name)?));
    let inside = features(context, &equations.map(|thm| thm.concl()).collect::<Vec<_>>());
    let inside = inside.into_iter().map(|feature| (feature, WEIGHT_OF_DEFINITIONS));
    inside.chain(features(context, &goal.terms()).into_iter().map(|feature| (feature, 1.0))).collect()
}

/// The names by the sum of their scores. Of two that tie, the one that came first stays first.
fn ranked(scores: Vec<(f64, Name)>) -> Vec<Name> {
    let (mut names, mut totals) = (Vec::new(), FxHashMap::<Name, f64>::default());
    for (score, name) in scores {
        names.extend((!totals.contains_key(&name)).then_some(name));
        *totals.entry(name).or_default() += score;
    }
    names.sort_by(|a, b| totals[b].total_cmp(&totals[a]));
    names
}

/// The defined constants of the goal, the one that fewest theorems mention first.
pub(super) fn rarest_definitions(context: &Context, goal: &Goal) -> Vec<Name> {
    let mut found = constants(context, &goal.terms());
    found.retain(|constant| can_be_named(context, *constant));
    let mut uses = FxHashMap::<Constant, usize>::default();
    for theorem in context.theorems() {
        constants(context, &[theorem.thm.concl()]).into_iter().for_each(|it| *uses.entry(it).or_default() += 1);
    }
    found.sort_by_key(|constant| uses.get(constant));
    found.into_iter().map(|constant| constant.name()).collect()
}

fn can_be_named(context: &Context, constant: Constant) -> bool {
    context.signature().constant(constant.name()) == Some(constant) && context.knowledge.equations(constant).is_some()
}

/// The constants of this theory, and of the user's others, that the goal uses directly or through their definitions.
pub(super) fn own_definitions(context: &Context, goal: &Goal) -> Vec<Name> {
    let is_own = |constant: &Constant| {
        let origin = context.origin(*constant).filter(|_| can_be_named(context, *constant));
        origin.is_some_and(|origin| origin.theory == context.name().as_str() || library::find(&origin.theory).is_none())
    };
    let mut found: Vec<Constant> = constants(context, &goal.terms()).into_iter().filter(is_own).collect();
    let mut next = 0;
    while let Some(constant) = found.get(next) {
        let used =
            context.knowledge.equations(*constant).map(|thm| constants(context, &[thm.concl()])).unwrap_or_default();
        let new: Vec<Constant> = used.into_iter().filter(|it| is_own(it) && !found.contains(it)).collect();
        found.extend(new);
        next += 1;
    }
    found.into_iter().map(|constant| constant.name()).collect()
}
