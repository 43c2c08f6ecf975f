//! Linear and lexicographic ranks, by Farkas' lemma. It must not know how the invariants were found.
//!
//! Each component falls on some paths, from a value that is not negative, and rises on none that is left for later ones
//! (Alias, Darte, Feautrier and Gonnord, 2010).

use crate::decide::{Answer, Budget, Search, model, satisfy_scaled};
use crate::formula::Formula;
use crate::linear::Linear;
use crate::system::Conclusion;
use crate::transitions::{Invariants, Program, Transition};

/// For each point, the components of its rank.
pub type Ranks = Vec<Vec<Linear>>;

/// A convex part of a descent.
struct Piece<'p> {
    descent: &'p Transition,
    /// Forms that are not negative.
    bounds: Vec<Linear>,
}

/// The points of a descent, each with its measures.
fn ends<'t>(program: &Program<'_>, descent: &'t Transition) -> Option<[(usize, &'t [Linear]); 2]> {
    let Conclusion::Descent { from, to } = descent.conclusion else { return None };
    let (before, after) = descent.arguments.split_at(program.system.points[from]);
    Some([(from, before), (to, after)])
}

/// What the descent must make true. `None` for another kind of transition.
pub fn falls(program: &Program<'_>, ranks: &Ranks, descent: &Transition) -> Option<Formula> {
    let [(from, before), (to, after)] = ends(program, descent)?;
    Some(ranks[from].iter().zip(&ranks[to]).rev().fold(Formula::truth(false), |later, (old, new)| {
        let (old, drop) = (old.at(before), old.at(before).minus(&new.at(after)));
        let now = Formula::all([Formula::non_negative(old), Formula::non_negative(drop.shifted(-1))]);
        Formula::any([now, Formula::all([Formula::non_negative(drop), later])])
    }))
}

/// The ranks, or a descent that none was found for.
///
/// Pieces are taken from the ways in which the rank so far fails, so an invariant with many cases is not multiplied out.
pub fn find<'p>(
    program: &'p Program<'p>,
    invariants: &Invariants,
    budget: &mut Budget,
) -> Search<Result<Ranks, &'p Transition>> {
    let (mut pieces, mut ranks) = (Vec::new(), vec![Vec::new(); program.system.points.len()]);
    loop {
        let known = pieces.len();
        for descent in &program.transitions {
            let Some(claim) = falls(program, &ranks, descent) else { continue };
            if let Some(values) = descent.witness(invariants, &claim.negated(), budget)? {
                let atoms =
                    descent.premises(invariants).iter().chain([&descent.guard]).flat_map(|it| it.implicant(&values));
                let convex = atoms.flat_map(|it| {
                    it.sides().into_iter().flatten().find(|it| it.holds(&values)).unwrap_or(it).halves()
                });
                pieces.push(Piece { descent, bounds: tightest(descent.width, convex.collect(), budget)? });
            }
        }
        if pieces.len() == known {
            return Ok(Ok(ranks));
        }
        ranks.iter_mut().for_each(Vec::clear);
        let mut left = Vec::from_iter(&pieces);
        while let Some(first) = left.first().map(|piece| piece.descent) {
            let Some((component, rest)) = next_component(program, &left, budget)? else { return Ok(Err(first)) };
            ranks.iter_mut().zip(component).for_each(|(rank, form)| rank.push(form));
            left = rest;
        }
    }
}

/// The forms of the inequalities among the atoms. Of many, those are left out that the others imply.
fn tightest(width: usize, mut atoms: Vec<Formula>, budget: &mut Budget) -> Search<Vec<Linear>> {
    atoms.retain(|atom| matches!(atom, Formula::NonNegative(_)));
    atoms.sort_by_key(Formula::size);
    for index in (0..atoms.len()).rev() {
        let atom = atoms.remove(index);
        let denial = atom.negated();
        if atoms.len() < 4 * width || model(width, &Vec::from_iter(atoms.iter().chain([&denial])), budget)?.is_some() {
            atoms.insert(index, atom);
        }
    }
    Ok(atoms.iter().filter_map(Formula::form).cloned().collect())
}

/// A form for each point, and the pieces on which those do not fall.
type Component<'a, 'p> = (Vec<Linear>, Vec<&'a Piece<'p>>);

/// One that falls on as many pieces as a greedy choice finds.
fn next_component<'a, 'p>(
    program: &Program<'_>,
    pieces: &[&'a Piece<'p>],
    budget: &mut Budget,
) -> Search<Option<Component<'a, 'p>>> {
    let (mut strict, mut found) = (vec![true; pieces.len()], None);
    if let Some(forms) = component(program, pieces, &strict, budget)? {
        return Ok(Some((forms, Vec::new())));
    }
    strict.fill(false);
    for index in 0..pieces.len() {
        strict[index] = true;
        match component(program, pieces, &strict, budget)? {
            None => strict[index] = false,
            forms => found = forms,
        }
    }
    Ok(found.map(|forms| (forms, pieces.iter().zip(strict).filter(|(_, strict)| !strict).map(|(it, _)| *it).collect())))
}

/// The unknown coefficients of a rank, and the constraints on them.
struct Coefficients {
    count: usize,
    constraints: Vec<Formula>,
}

impl Coefficients {
    /// Demands that `target` is not negative on the piece. It has a coefficient for each variable, and then a constant.
    fn demand(&mut self, piece: &Piece<'_>, mut target: Vec<Linear>) {
        for bound in &piece.bounds {
            let factor = Linear::var(self.count);
            self.count += 1;
            for &(x, c) in bound.terms.iter().chain([&(piece.descent.width, bound.constant)]) {
                target[x] = target[x].plus_times(-c, &factor);
            }
            self.constraints.push(Formula::NonNegative(factor));
        }
        // They are not put in lowest terms, which would round as if the unknowns were integers.
        let exact = |form: Linear, atom: fn(Linear) -> Formula, holds| match form.as_number() {
            Some(_) => Formula::truth(holds),
            None => atom(form),
        };
        let slack = target.pop().unwrap_or_default();
        self.constraints.push(exact(slack.clone(), Formula::NonNegative, slack.constant >= 0));
        self.constraints.extend(target.into_iter().map(|form| exact(form, Formula::Zero, true)));
    }
}

fn component(
    program: &Program<'_>,
    pieces: &[&Piece<'_>],
    strict: &[bool],
    budget: &mut Budget,
) -> Search<Option<Vec<Linear>>> {
    // The unknowns of a point are its constant, and then a coefficient for each measure.
    let points = &program.system.points;
    let first = |point: usize| points[..point].iter().map(|count| count + 1).sum::<usize>();
    let mut unknowns = Coefficients { count: first(points.len()), constraints: Vec::new() };
    for (piece, is_strict) in pieces.iter().zip(strict) {
        let (Some(ends), width) = (ends(program, piece.descent), piece.descent.width) else { continue };
        let [old, new] = ends.map(|(point, measures)| {
            let mut value = vec![Linear::number(0); width + 1];
            for (unknown, measure) in (first(point)..).zip([&Linear::number(1)].into_iter().chain(measures)) {
                for &(x, c) in measure.terms.iter().chain([&(width, measure.constant)]) {
                    value[x] = value[x].plus_times(c, &Linear::var(unknown));
                }
            }
            value
        });
        let mut drop = Vec::from_iter(old.iter().zip(&new).map(|(old, new)| old.minus(new)));
        if *is_strict {
            drop[width] = drop[width].shifted(-1);
            unknowns.demand(piece, old);
        }
        unknowns.demand(piece, drop);
    }
    let Answer::Model(values) = satisfy_scaled(unknowns.count, &Vec::from_iter(&unknowns.constraints), budget)? else {
        return Ok(None);
    };
    let form = |point: usize| {
        let terms = values[first(point) + 1..first(point + 1)].iter().copied().enumerate().filter(|(_, c)| *c != 0);
        Linear { terms: terms.collect(), constant: values[first(point)] }
    };
    Ok(Some((0..points.len()).map(form).collect()))
}
