//! Inferred invariants and variants in the form in which a user would give them. It must not know how they were found.

use crate::unknowns::Unknown;
use peri_hol::logic::*;
use peri_hol::{Knowledge, Result};
use peri_horn::findings::{Claim, Finding, note};
use peri_kernel::Term;

/// The invariant of a loop at one place where a pass has met it.
struct Met {
    /// The smallest action around the loop that the model's text has, and the smallest that has a name.
    text: Term,
    named: Term,
    path: Vec<Term>,
    hidden: Vec<Term>,
    locals: Vec<Term>,
    pass: usize,
    invariant: Term,
}

pub struct Found<'k> {
    knowledge: &'k Knowledge,
    loops: Vec<Met>,
    variants: Vec<Finding>,
}

fn at_names(function: &Term, unknown: &Unknown) -> Result<Term> {
    unknown.names.iter().try_fold(function.clone(), |function, name| body_at(&function, name))
}

fn distinct<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Vec<Term> {
    let mut all = Vec::new();
    for term in terms {
        all.extend((!all.contains(term)).then(|| term.clone()));
    }
    all
}

impl<'k> Found<'k> {
    pub fn new(knowledge: &'k Knowledge) -> Found<'k> {
        Found { knowledge, loops: Vec::new(), variants: Vec::new() }
    }

    pub fn add_invariant(&mut self, unknown: &Unknown, function: &Term) -> Result<()> {
        let Unknown { path, hidden, locals, pass, .. } = unknown;
        let Some(whole) = path.first() else { return Ok(()) };
        // An action that reads the state has a variable for it, which the text does not.
        let is_plain = |action: &Term| {
            let is_state =
                |x: &Term| as_type_app(x.ty()).is_some_and(|(op, _)| self.knowledge.signature.record(op).is_some());
            action.ty() == whole.ty() && free_vars(action).iter().all(|x| whole.has_free(x) || !is_state(x))
        };
        let is_named = |it: &Term| as_constant(head(it)).is_some_and(|name| !self.knowledge.is_opaque(name));
        let named = path.iter().rposition(|it| is_named(it) && is_plain(it));
        let (mut text, mut around) = (whole, whole);
        for (outer, inner) in path.iter().zip(&path[1..]).filter(|(_, inner)| is_plain(inner)) {
            around = if is_named(outer) { inner } else { around };
            let is_under_binder = free_vars(inner).iter().any(|x| !around.has_free(x)) && !is_named(text);
            if any_part(around, |part| part == inner || is_under_binder && head(part) == head(inner)) {
                text = inner;
            }
        }
        let (text, named, invariant) = (text.clone(), path[named.unwrap_or(0)].clone(), at_names(function, unknown)?);
        self.loops.push(Met {
            text,
            named,
            path: path.clone(),
            hidden: hidden.clone(),
            locals: locals.clone(),
            pass: *pass,
            invariant,
        });
        Ok(())
    }

    pub fn add_variant(&mut self, unknown: &Unknown, rank: &[Term]) -> Result<()> {
        let components = rank.iter().map(|function| at_names(function, unknown)).collect::<Result<Vec<_>>>()?;
        self.variants.extend((!components.is_empty()).then(|| Finding::new("variant", components)));
        Ok(())
    }

    /// The action that stands for the loop: the one with a name, unless that has other loops or lacks an input.
    fn owner<'m>(&self, met: &'m Met) -> &'m Term {
        let is_shared = self.loops.iter().any(|other| other.named == met.named && other.text != met.text);
        let is_lacking = |x: &Term| met.invariant.has_free(x) && met.text.has_free(x) && !met.named.has_free(x);
        if is_shared || met.hidden.iter().any(is_lacking) { &met.text } else { &met.named }
    }

    /// What each pass needs of the loops of `owner`. Where one meets them several times, one of its invariants holds.
    fn claim(&self, owner: &Term, is_alone: bool) -> Result<Option<Claim>> {
        let loops = Vec::from_iter(self.loops.iter().filter(|met| self.owner(met) == owner));
        let mut conjuncts = Vec::new();
        for pass in loops.chunk_by(|a, b| a.pass == b.pass) {
            let written = |met: &&Met| {
                let can_be_said = |it: &&Term| met.hidden.iter().all(|x| owner.has_free(x) || !it.has_free(x));
                mk_conjs(&distinct(conjunct_terms(&met.invariant).into_iter().filter(can_be_said)))
            };
            let cases = distinct(&pass.iter().map(written).collect::<Result<Vec<_>>>()?);
            conjuncts.extend((!cases.iter().any(is_true)).then(|| mk_disjs(&cases)).transpose()?);
        }
        // A loop without a claim would get that of an action around it.
        let is_inside =
            |met: &Met| self.loops.iter().map(|it| self.owner(it)).any(|it| it != owner && met.path.contains(it));
        let Some(first) = loops.first().filter(|first| !conjuncts.is_empty() || is_inside(first)) else {
            return Ok(None);
        };
        let term = mk_conjs(&distinct(conjuncts.iter().flat_map(conjunct_terms)))?;
        let is_general = is_alone && first.hidden.iter().all(|x| !term.has_free(x));
        Ok(Some(Claim {
            bound: first.hidden.iter().filter(|x| !is_general && owner.has_free(x)).cloned().collect(),
            owner: (!is_general).then(|| owner.clone()),
            locals: first.locals.clone(),
            term,
        }))
    }

    /// Hands the findings to the user, with `label` for the invariants.
    pub fn note(&self, label: &str) -> Result<()> {
        // Loops are met from last to first.
        let owners = distinct(self.loops.iter().rev().map(|met| self.owner(met)));
        let claims = owners.iter().filter_map(|owner| self.claim(owner, owners.len() == 1).transpose());
        let mut claims = claims.collect::<Result<Vec<_>>>()?;
        if claims.iter().all(|claim| is_true(&claim.term)) {
            claims.clear();
        }
        note(Finding { label: if claims.is_empty() { "" } else { label }.into(), claims });
        self.variants.iter().rev().cloned().for_each(note);
        Ok(())
    }
}
