//! The obligations of a problem as clauses of the solver. It must not know how terms are read, or what is done with the answer.

use crate::names::constant;
use crate::problem::Problem;
use crate::read::{Reader, equal, is_bound, symbols_in};
use crate::sorts::{is_scalar, values};
use peri_hol::arith::Sort as NumberSort;
use peri_hol::error::inapplicable;
use peri_hol::logic::*;
use peri_hol::{Error, Knowledge, Result};
use peri_kernel::{Term, Type};
use peri_synthesis::{Clause, Conclusion, Formula, Int, Linear, Location, Sort, System, Var};

const MAX_CLAUSES: usize = 4_000;
const MAX_PARAMETERS: usize = 16;

/// What is known on the way to a conclusion.
#[derive(Clone, Default)]
struct Way {
    from: Option<(usize, Vec<Linear>)>,
    guard: Vec<Formula>,
    /// For each `∀` passed, its symbol if it is a scalar.
    bound: Vec<Option<Linear>>,
}

/// A clause in the symbols of the reader.
struct Draft {
    obligation: usize,
    way: Way,
    conclusion: Conclusion,
    /// For a descent, those before it and those after.
    arguments: Vec<Vec<Linear>>,
}

/// Where a clause of the system comes from.
pub struct Origin {
    pub obligation: usize,
    /// For each `∀` passed, its value in the variables of the clause.
    pub bound: Vec<Option<Linear>>,
    /// Whether its guard says all that the obligation does.
    pub is_exact: bool,
}

/// The variables of a function that is wanted, and the terms in them that the solver knows as its variables.
#[derive(Clone, Default)]
pub struct Frame {
    pub variables: Vec<Term>,
    pub terms: Vec<Term>,
}

pub struct Translation<'k> {
    pub reader: Reader<'k>,
    pub system: System,
    pub origins: Vec<Origin>,
    pub locations: Vec<Frame>,
    pub points: Vec<Frame>,
}

struct Drafter<'k, 'p> {
    reader: Reader<'k>,
    problem: &'p Problem,
    obligation: usize,
    drafts: Vec<Draft>,
}

impl Drafter<'_, '_> {
    fn has_unknown(&self, term: &Term) -> bool {
        let relations = self.problem.descents.iter().map(|descent| &descent.relation);
        self.problem.unknowns.iter().chain(relations).any(|unknown| term.has_free(unknown))
    }

    fn forms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Result<Vec<Linear>> {
        terms.into_iter().map(|term| self.reader.form(term)).collect()
    }

    fn as_location(&mut self, term: &Term) -> Result<Option<(usize, Vec<Linear>)>> {
        let position = self.problem.unknowns.iter().position(|unknown| unknown == head(term));
        position.map(|position| Ok((position, self.forms(arguments(term))?))).transpose()
    }

    /// The ways in which `term` can have that truth value.
    fn assume(&mut self, term: &Term, truth: bool, mut way: Way) -> Result<Vec<Way>> {
        if !self.has_unknown(term) {
            way.guard.push(self.reader.formula(term, truth)?);
        } else if let Some(p) = as_not(term) {
            return self.assume(p, !truth, way);
        } else if let Some(predicate) = as_exists(term).filter(|_| truth) {
            return self.reader.open(predicate).and_then(|(body, _)| self.assume(&body, truth, way));
        } else if let Some((p, q)) = as_conj(term).filter(|_| truth) {
            let ways = self.assume(p, truth, way)?.into_iter().map(|way| self.assume(q, truth, way));
            return Ok(ways.collect::<Result<Vec<_>>>()?.concat());
        } else if let Some((p, q)) = as_disj(term).or(as_imp(term)).filter(|_| truth) {
            return Ok([self.assume(p, as_disj(term).is_some(), way.clone())?, self.assume(q, truth, way)?].concat());
        } else if truth && let Some(location) = self.as_location(term)? {
            way.from = Some(location);
        }
        Ok(vec![way])
    }

    fn conclude_if(&mut self, premise: &Term, truth: bool, claim: &Term, way: Way) -> Result<()> {
        self.assume(premise, truth, way)?.into_iter().try_for_each(|way| self.conclude(claim, way))
    }

    fn conclude(&mut self, term: &Term, mut way: Way) -> Result<()> {
        if self.drafts.len() > MAX_CLAUSES {
            return Err(inapplicable("inference", format!("there are more than {MAX_CLAUSES} paths between loops")));
        } else if let Some(predicate) = as_forall(term) {
            let (body, x) = self.reader.open(predicate)?;
            way.bound.push(is_scalar(self.reader.knowledge, x.ty()).then(|| self.reader.form(&x)).transpose()?);
            return self.conclude(&body, way);
        } else if let Some((p, q)) = as_imp(term) {
            return self.conclude_if(p, true, q, way);
        } else if let Some((p, q)) = as_conj(term) {
            return self.conclude(p, way.clone()).and_then(|()| self.conclude(q, way));
        } else if !self.has_unknown(term) {
            way.guard.push(self.reader.formula(term, false)?);
            return self.draft(way, Conclusion::Fault, Vec::new());
        } else if let Some(p) = as_not(term) {
            return self.conclude_if(p, true, &mk_false(), way);
        } else if let Some((p, q)) = as_disj(term) {
            let (premise, claim) = if self.has_unknown(p) && as_not(p).is_none() { (q, p) } else { (p, q) };
            return self.conclude_if(premise, false, claim, way);
        } else if let Some([condition, yes, no]) = self.reader.as_conditional(term) {
            self.conclude_if(condition, true, yes, way.clone())?;
            return self.conclude_if(condition, false, no, way);
        } else if let Some((location, forms)) = self.as_location(term)? {
            return self.draft(way, Conclusion::Location(location), vec![forms]);
        }
        let descent = self.problem.descents.iter().find(|descent| descent.relation == *head(term));
        let descent = descent.ok_or_else(|| Error::shape("a Horn formula", term))?;
        let all = arguments(term);
        let (before, after) = all.split_at(descent.before.min(all.len()));
        let ends = [before, after].map(|terms| self.forms(&measures(&self.reader, terms.iter().copied())?));
        self.draft(
            way,
            Conclusion::Descent { from: descent.from, to: descent.to },
            ends.into_iter().collect::<Result<_>>()?,
        )
    }

    fn draft(&mut self, way: Way, conclusion: Conclusion, arguments: Vec<Vec<Linear>>) -> Result<()> {
        self.drafts.push(Draft { obligation: self.obligation, way, conclusion, arguments });
        Ok(())
    }
}

/// The numbers that a rank may be made from: for a value of an enumeration, 1 or 0 for each constructor but the first.
fn measures<'t>(reader: &Reader<'_>, terms: impl IntoIterator<Item = &'t Term>) -> Result<Vec<Term>> {
    let [one, zero] = [1, 0].map(|value| reader.numbers.numeral(NumberSort::Int, &value.into()));
    let (one, zero, mut measures) = (one?, zero?, Vec::new());
    for term in terms {
        measures.extend(reader.is_number(term.ty()).then(|| term.clone()));
        for value in values(reader.knowledge, term.ty()).iter().flatten().skip(1) {
            let is_it = if is_true(value) { term.clone() } else { mk_eq(term, value)? };
            measures.push(apply_constant(reader.knowledge.constant(constant::ite)?, [&is_it, &one, &zero])?);
        }
    }
    Ok(measures)
}

impl<'k> Translation<'k> {
    pub fn of(knowledge: &'k Knowledge, problem: &Problem) -> Result<Translation<'k>> {
        let reader = Reader::new(knowledge, problem.facts.iter().chain(&problem.obligations))?;
        let mut drafter = Drafter { reader, problem, obligation: 0, drafts: Vec::new() };
        let facts = problem.facts.iter().flat_map(conjunct_terms).map(|fact| drafter.reader.formula(fact, true));
        let facts = facts.collect::<Result<Vec<_>>>()?;
        for (position, obligation) in problem.obligations.iter().enumerate() {
            drafter.obligation = position;
            drafter.conclude(obligation, Way { guard: facts.clone(), ..Way::default() })?;
        }
        let Drafter { mut reader, drafts, .. } = drafter;
        reader.instantiate()?;
        let (system, origins, locations, points) = (System::default(), Vec::new(), Vec::new(), Vec::new());
        let mut this = Translation { reader, system, origins, locations, points };
        let parameters = this.parameters(problem);
        problem.unknowns.iter().for_each(|unknown| this.add_location(unknown, &parameters));
        this.add_points(problem, &parameters)?;
        problem.hints.iter().try_for_each(|(location, hint)| this.add_hint(*location, hint))?;
        drafts.into_iter().try_for_each(|draft| this.add_clause(draft, &parameters))?;
        Ok(this)
    }

    /// The terms that have one value throughout, and that an invariant may have to speak of.
    fn parameters(&self, problem: &Problem) -> Vec<Term> {
        let types = Vec::from_iter(problem.unknowns.iter().flat_map(|unknown| split_function(unknown.ty()).0));
        let is_telling = |term: &Term| match term.ty() {
            ty if ty == Type::bool() => as_var(term).is_some(),
            ty => is_scalar(self.reader.knowledge, ty) || types.contains(&ty),
        };
        let terms = self.reader.symbols.iter().filter_map(|symbol| symbol.term.as_ref());
        terms.filter(|term| is_telling(term) && !any_part(term, is_bound)).take(MAX_PARAMETERS).cloned().collect()
    }

    fn variables(&mut self, types: &[Type]) -> Vec<Term> {
        types.iter().map(|ty| self.reader.variable(*ty)).collect()
    }

    fn add_location(&mut self, unknown: &Term, parameters: &[Term]) {
        let variables = self.variables(&split_function(unknown.ty()).0);
        let terms = [&variables, parameters].concat();
        let sort = |term: &Term| match values(self.reader.knowledge, term.ty()) {
            Some(values) => Sort::Finite(Int::try_from(values.len()).unwrap_or(Int::MAX)),
            None if self.reader.is_number(term.ty()) => Sort::Number,
            None => Sort::Data(terms.iter().take_while(|other| other.ty() != term.ty()).count()),
        };
        self.system.locations.push(Location { sorts: terms.iter().map(sort).collect(), hints: Vec::new() });
        self.locations.push(Frame { variables, terms });
    }

    fn add_points(&mut self, problem: &Problem, parameters: &[Term]) -> Result<()> {
        for descent in &problem.descents {
            let types = split_function(descent.relation.ty()).0;
            let (before, after) = types.split_at(descent.before.min(types.len()));
            for (point, types) in [(descent.from, before), (descent.to, after)] {
                let variables = self.variables(types);
                let terms = measures(&self.reader, variables.iter().chain(parameters))?;
                self.points.resize(self.points.len().max(point + 1), Frame::default());
                self.points[point] = Frame { variables, terms };
            }
        }
        self.system.points = self.points.iter().map(|frame| frame.terms.len()).collect();
        Ok(())
    }

    /// Keeps each conjunct that speaks of the location's variables alone.
    fn add_hint(&mut self, location: usize, hint: &Term) -> Result<()> {
        let Frame { variables, terms } = self.locations[location].clone();
        let formula = self.reader.formula(&variables.iter().try_fold(hint.clone(), |it, x| body_at(&it, x))?, true)?;
        let forms = terms.iter().map(|term| self.reader.form(term)).collect::<Result<Vec<_>>>()?;
        let position = |symbol: Var| forms.iter().position(|form| *form == Linear::var(symbol));
        let renamed = Vec::from_iter((0..self.reader.symbols.len()).map(|x| Linear::var(position(x).unwrap_or(0))));
        let usable = formula.conjuncts().iter().filter(|part| !part.mentions(&|x| position(x).is_none()));
        self.system.locations[location].hints.extend(usable.map(|part| part.at(&renamed)));
        Ok(())
    }

    fn add_clause(&mut self, draft: Draft, parameters: &[Term]) -> Result<()> {
        let Draft { obligation, way: Way { from, guard, bound }, conclusion, arguments } = draft;
        let mut forms = |terms: &[Term]| terms.iter().map(|term| self.reader.form(term)).collect::<Result<Vec<_>>>();
        let fixed = forms(parameters)?;
        let handed_on = match conclusion {
            Conclusion::Descent { .. } => {
                measures(&self.reader, parameters)?.iter().map(|it| self.reader.form(it)).collect::<Result<_>>()?
            }
            _ => fixed.clone(),
        };
        let arguments = Vec::from_iter(arguments.into_iter().flat_map(|own| own.into_iter().chain(handed_on.clone())));
        let (from, source) = from.map_or((None, Vec::new()), |(location, own)| (Some(location), [own, fixed].concat()));
        let guard = Formula::all(guard);
        let is_exact = self.reader.definitions(symbols_in(&guard)).1.into_iter().all(|x| self.reader.is_understood(x));
        let in_forms = source.iter().chain(&arguments).flat_map(Linear::vars);
        let (definitions, symbols) = self.reader.definitions(symbols_in(&guard).chain(in_forms));
        // A symbol that is an argument of the source is that variable, and the others come after.
        let (mut renamed, mut variables) = (vec![Linear::number(0); self.reader.symbols.len()], source.len());
        for symbol in symbols {
            let position = source.iter().position(|form| *form == Linear::var(symbol));
            renamed[symbol] = Linear::var(position.unwrap_or(variables));
            variables += usize::from(position.is_none());
        }
        let links = source.iter().enumerate().map(|(x, form)| equal(&Linear::var(x), &form.at(&renamed)));
        let guard = Formula::all(links.chain([guard.at(&renamed), definitions.at(&renamed)]));
        let arguments = arguments.iter().map(|form| form.at(&renamed)).collect();
        self.system.clauses.push(Clause { from, variables, guard, conclusion, arguments });
        let bound = bound.into_iter().map(|form| form.map(|form| form.at(&renamed))).collect();
        self.origins.push(Origin { obligation, bound, is_exact });
        Ok(())
    }
}
