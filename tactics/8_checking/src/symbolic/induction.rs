//! Filling the holes of a graph from a relation: by induction on the length of traces, and within a silent cycle on
//! the rank. It must not know how the relation was found.

use super::graph::{Circles, Edge, End, Graph};
use super::machine::Machine;
use super::names::{constant, theorem};
use super::pairs::Levels;
use super::paths::Path;
use super::relation::Relation;
use super::terms::{beyond, giving, numbered, with_last};
use crate::laws::operand;
use crate::obstacle::Outcome;
use peri_hol::arith::Sort;
use peri_hol::logic::*;
use peri_kernel::{Term, Thm};

/// For each point, `invariant ⇒ conforms_below(…)` in its parameters, as far as that is known.
type Lemmas = Vec<Option<Thm>>;

pub struct Induction<'a, 'k> {
    pub machine: &'a mut Machine<'k>,
    pub graph: &'a Graph,
    pub circles: &'a Circles,
    pub relation: &'a Relation,
    pub levels: &'a Levels,
}

/// What is assumed within a silent cycle.
struct Lower {
    /// `R`, and the variable `r` for the rank of the point at hand.
    order: Term,
    rank: Term,
    /// `invariant ⇒ R(rank of the point, r) ⇒ conforms_below(…)`
    lemmas: Lemmas,
}

/// A balanced conjunction, so that no part lies deep.
fn balanced<T: Clone>(parts: &[T], join: fn(&T, &T) -> peri_hol::Result<T>) -> Outcome<T> {
    match parts {
        [] => Err(beyond("the search has no point")),
        [only] => Ok(only.clone()),
        _ => {
            let (left, right) = parts.split_at(parts.len() / 2);
            Ok(join(&balanced(left, join)?, &balanced(right, join)?)?)
        }
    }
}

impl Induction<'_, '_> {
    /// The conjuncts of a balanced conjunction about these points, each at its point's parameters.
    fn taken_apart(&self, all: &Thm, points: &[usize], lemmas: &mut Lemmas) -> Outcome<()> {
        if let [point] = points {
            let parameters = &self.graph.points[*point].parameters;
            lemmas[*point] = Some(parameters.iter().try_fold(all.clone(), |thm, x| spec(&thm, x))?);
            return Ok(());
        }
        let (left, right) = points.split_at(points.len() / 2);
        self.taken_apart(&conjunct1(all)?, left, lemmas)?;
        self.taken_apart(&conjunct2(all)?, right, lemmas)
    }

    fn put_together(&self, points: &[usize], lemmas: &Lemmas) -> Outcome<Thm> {
        let closed = points
            .iter()
            .map(|point| Ok(generalize_all(&self.graph.points[*point].parameters, lemma(lemmas, *point)?)?));
        balanced(&closed.collect::<Outcome<Vec<_>>>()?, conj)
    }

    fn proof(&self, point: usize) -> Outcome<&Thm> {
        self.graph.points[point].proof.as_ref().ok_or_else(|| beyond("a point has not been visited"))
    }

    /// `⊢ conforms(k, N, P)`, from the theorem of the start, whose hole is the first edge.
    pub fn conclude(&mut self, start: &Thm) -> Outcome<Thm> {
        let (mut start, length) = (start.clone(), &self.levels.shorter);
        if let Some(first) = self.graph.edges.first() {
            let (points, mut lemmas) =
                (Vec::from_iter(0..self.graph.points.len()), vec![None; self.graph.points.len()]);
            let always = self.at_every_length(&points)?;
            self.taken_apart(&always, &points, &mut lemmas)?;
            start = self.fill(first, &lemmas, None)?.prove_hyp(&start);
        }
        self.machine.by(theorem::below_always, &[], &[&generalize(length, &start)?])
    }

    fn at_every_length(&mut self, points: &[usize]) -> Outcome<Thm> {
        let (Levels { strictness, shorter, .. }, mut at_zero, mut claims) = (self.levels, Vec::new(), Vec::new());
        let zero = self.machine.numbers.numeral(Sort::Nat, &0.into())?;
        for (point, invariant) in self.relation.invariants.iter().enumerate() {
            let longer = self.proof(point)?.concl().clone();
            let (specification, implementation) = (operand(&longer, 1)?, operand(&longer, 0)?);
            let first =
                self.machine.by(theorem::below_zero, &[strictness, &zero, specification, implementation], &[])?;
            at_zero.push(Some(disch(invariant, &first)?));
            let claim = apply(head(&longer), [strictness, shorter, specification, implementation])?;
            claims.push(mk_foralls(&self.graph.points[point].parameters, mk_imp(invariant, &claim)?)?);
        }
        let all = balanced(&claims, mk_conj)?;
        let (mut assumed, mut proved) = (vec![None; points.len()], vec![None; points.len()]);
        self.taken_apart(&Thm::assume(&all)?, points, &mut assumed)?;
        for set in &self.circles.sets {
            let goes_round = set
                .iter()
                .flat_map(|it| &self.graph.points[*it].edges)
                .any(|it| self.circles.goes_round(&self.graph.edges[*it]));
            if goes_round {
                self.round(set, &assumed, &mut proved)?;
            } else {
                proved[set[0]] =
                    Some(disch(&self.relation.invariants[set[0]], &self.point(set[0], &assumed, &proved, None)?)?);
            }
        }
        let (base, step) = (self.put_together(points, &at_zero)?, disch(&all, &self.put_together(points, &proved)?)?);
        let named = [("p", &Term::lambda(shorter, &all)?), ("n", shorter)];
        self.machine.by_instance(theorem::below_induct, &named, &[&base, &generalize(shorter, &step)?])
    }

    /// `invariant ⊢ conforms_below(k, n + 1, …)`
    fn point(&mut self, point: usize, shorter: &Lemmas, longer: &Lemmas, lower: Option<&Lower>) -> Outcome<Thm> {
        let (mut thm, invariant) = (self.proof(point)?.clone(), &self.relation.invariants[point]);
        if is_false(invariant) {
            return Ok(ex_falso(&Thm::assume(invariant)?, thm.concl())?);
        }
        for edge in self.graph.points[point].edges.iter().map(|edge| &self.graph.edges[*edge]) {
            let filled = match lower.filter(|_| self.circles.goes_round(edge)) {
                Some(lower) => self.fill(edge, &lower.lemmas, Some(lower))?,
                None => self.fill(edge, if edge.silent_target().is_some() { longer } else { shorter }, None)?,
            };
            thm = filled.prove_hyp(&thm);
        }
        Ok(thm)
    }

    /// `invariant of its source ⊢ the edge's hole`
    fn fill(&mut self, edge: &Edge, lemmas: &Lemmas, lower: Option<&Lower>) -> Outcome<Thm> {
        let mut path = Path::default();
        for known in edge.from.map(|from| &self.relation.invariants[from]).into_iter().chain(&edge.conditions) {
            path.facts.extend(self.machine.facts_of(&Thm::assume(known)?)?);
        }
        let thm = match &edge.end {
            End::Fault(_) => self.machine.prove(&path, &mk_false())?,
            End::To { point, values, .. } => {
                let values = giving(&self.graph.points[*point].parameters, values);
                let instance = lemma(lemmas, *point)?.subst(&values)?;
                let thm = mp(&instance, &self.machine.prove(&path, operand(instance.concl(), 1)?)?)?;
                match lower.zip(edge.from) {
                    Some((lower, from)) => {
                        let (old, new) = (self.rank(from)?, self.rank(*point)?.subst(&values)?);
                        let falls = self.machine.by_formula(&path, &apply(&lower.order, [&new, &old])?)?;
                        mp(&thm, &with_last(&falls, &Thm::assume(&mk_eq(&old, &lower.rank)?)?)?)?
                    }
                    None => thm,
                }
            }
        };
        Ok(generalize_all(&edge.variables, &disch_all(&edge.conditions, thm)?)?)
    }

    /// `(first, (second, … ()))`
    fn rank(&mut self, point: usize) -> Outcome<Term> {
        let nothing =
            Term::var("°u", split_function(self.machine.knowledge.constant(constant::never_lower)?.ty()).0[0]);
        let nothing = self.machine.plain_value(&nothing)?;
        self.relation.ranks[point]
            .iter()
            .rev()
            .try_fold(nothing, |rest, part| self.machine.call(constant::Pair, &[part, &rest]))
    }

    /// Proves the points of a silent cycle.
    fn round(&mut self, set: &[usize], shorter: &Lemmas, proved: &mut Lemmas) -> Outcome<()> {
        let mut founded = self.machine.knowledge.theorem(theorem::Founded_never)?;
        for _ in &self.relation.ranks[set[0]] {
            founded = self.machine.by_instance(
                theorem::Founded_first,
                &[("R", operand(founded.concl(), 0)?)],
                &[&founded],
            )?;
        }
        let (order, ty) = (operand(founded.concl(), 0)?.clone(), self.rank(set[0])?.ty());
        let [rank, other] = [0, 1].map(|number| numbered("".into(), 'r', number, ty));
        let mut claims = Vec::new();
        for point in set {
            let premises = [self.relation.invariants[*point].clone(), mk_eq(&self.rank(*point)?, &other)?];
            claims.push(mk_foralls(
                &self.graph.points[*point].parameters,
                mk_imps(&premises, self.proof(*point)?.concl().clone())?,
            )?);
        }
        let (all, is_lower) = (balanced(&claims, mk_conj)?, apply(&order, [&other, &rank])?);
        let hypothesis = mk_forall(&other, &mk_imp(&is_lower, &all)?)?;
        let mut lemmas = vec![None; proved.len()];
        self.at_own_ranks(
            &undisch(&spec(&Thm::assume(&hypothesis)?, &other)?)?,
            set,
            (&other, Some(&is_lower)),
            &mut lemmas,
        )?;

        let (lower, mut steps) = (Lower { order, rank: rank.clone(), lemmas }, vec![None; proved.len()]);
        for point in set {
            let premises = [self.relation.invariants[*point].clone(), mk_eq(&self.rank(*point)?, &rank)?];
            steps[*point] = Some(disch_all(&premises, self.point(*point, shorter, proved, Some(&lower))?)?);
        }
        let step = generalize(&rank, &disch(&hypothesis, &self.put_together(set, &steps)?)?)?;
        let named = [("R", &lower.order), ("p", &Term::lambda(&other, &all)?), ("y", &other)];
        let always = self.machine.by_instance(theorem::Founded_induct, &named, &[&founded, &step])?;
        self.at_own_ranks(&always, set, (&other, None), proved)
    }

    /// From the claims about the points at any rank, those at each point's own. A hypothesis about the rank becomes a premise.
    fn at_own_ranks(
        &mut self,
        all: &Thm,
        set: &[usize],
        (rank, hypothesis): (&Term, Option<&Term>),
        lemmas: &mut Lemmas,
    ) -> Outcome<()> {
        self.taken_apart(all, set, lemmas)?;
        for point in set {
            let (own, invariant) = (self.rank(*point)?, &self.relation.invariants[*point]);
            let values = giving([rank], [&own]);
            let thm = mp(&undisch(&lemma(lemmas, *point)?.subst(&values)?)?, &Thm::refl(&own)?)?;
            let premises = [Some(invariant.clone()), hypothesis.map(|it| it.subst(&values)).transpose()?];
            lemmas[*point] = Some(disch_all(&Vec::from_iter(premises.into_iter().flatten()), thm)?);
        }
        Ok(())
    }
}

fn lemma(lemmas: &Lemmas, point: usize) -> Outcome<&Thm> {
    lemmas[point].as_ref().ok_or_else(|| beyond("a point is needed before it is proved"))
}
