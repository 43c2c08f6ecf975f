//! The types of definitions: recursive groups, and what is general about them.

use super::annotations::Letters;
use super::dots::{Boldness, Constraint, Rule};
use super::printing::Printer;
use super::store::{Clash, Class, Former, MAX_STEPS, Store, Ty};
use crate::assertions::{Claim, Expression};
use crate::errors::{Error, Fault, Result};
use crate::program::{Body, Program};
use crate::sources::Span;
use crate::tree::{Defined, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

/// More than these are left to the evaluator, since each use copies them all.
const MAX_CONSTRAINTS: usize = 24;

#[derive(Clone, Debug)]
struct Scheme {
    ty: Ty,
    is_generic: bool,
    constraints: Vec<Constraint>,
}

/// What is known of a program's types.
#[derive(Clone, Debug, Default)]
pub struct Types {
    pub store: Store,
    /// A faulty definition has none, and fits anywhere.
    schemes: FxHashMap<Defined, Scheme>,
    pub(super) variables: FxHashMap<Variable, Ty>,
}

impl Types {
    pub fn text(&self, program: &Program, defined: Defined) -> Option<String> {
        self.schemes.get(&defined).map(|it| Printer::new(&self.store, program).constrained(it.ty))
    }

    pub fn variable_text(&self, program: &Program, variable: Variable) -> Option<String> {
        self.variables.get(&variable).map(|ty| Printer::new(&self.store, program).text(*ty))
    }

    /// The types of the fields of a channel or constructor.
    pub fn fields(&self, head: Defined) -> Option<Vec<Ty>> {
        self.schemes.get(&head).map(|it| self.store.needs(it.ty).0)
    }

    /// Tells the definitions from `first` on what their evaluation needs to know of their types.
    pub fn inform(&self, program: &mut Program, first: usize) {
        for defined in program.all().skip(first) {
            let (Some(Scheme { ty, .. }), entry) = (self.schemes.get(&defined), &mut program[defined]) else {
                continue;
            };
            let lists = if let Body::Function { lists, .. } = &entry.body { lists.len() } else { 0 };
            let result = (0..lists).try_fold(*ty, |ty, _| self.store.known(ty)?.1.last().copied());
            let is_process = |ty: Ty| self.store.former(ty) == Some(Former::Proc);
            entry.is_process = result.is_some_and(is_process);
            entry.arity = self.store.needs(*ty).0.len();
            if entry.is_timed && self.store.parts(&[*ty]).into_iter().any(is_process) {
                entry.fault.get_or_insert(Fault::Unsupported("timed sections (`Timed`)".into()).at(entry.span));
            }
        }
    }
}

pub struct Checker<'a> {
    pub(super) program: &'a Program,
    pub(super) types: &'a mut Types,
    pub(super) pending: Vec<Constraint>,
    /// The outermost definition that is being checked.
    pub(super) owner: Option<Defined>,
}

impl<'a> Checker<'a> {
    pub fn new(program: &'a Program, types: &'a mut Types) -> Self {
        Checker { program, types, pending: Vec::new(), owner: None }
    }

    /// Checks all the definitions of the script and its modules, and gives the first error of each.
    pub fn script(&mut self) -> Vec<(Defined, Error)> {
        let is_due = |it: &Defined| self.program[*it].home.is_none() && self.program[*it].fault.is_none();
        let groups = self.program.groups(&self.program.all().filter(is_due).collect::<Vec<_>>());
        groups.iter().flat_map(|group| self.global_group(group)).collect()
    }

    fn global_group(&mut self, group: &[Defined]) -> Vec<(Defined, Error)> {
        self.enter(group);
        let (mut failures, mut annotated) = (Vec::new(), Vec::new());
        for &defined in group {
            self.owner = Some(defined);
            match self.definition(defined) {
                Ok(letters) => annotated.push((defined, letters)),
                Err(error) => failures.push((defined, error)),
            }
            self.types.store.level = 1;
        }
        failures
            .extend(self.settle_pending(0, Boldness::Last).into_iter().filter_map(|(it, error)| Some((it?, error))));
        failures.extend(annotated.iter().filter_map(|(it, letters)| Some((*it, self.is_general(*it, letters).err()?))));
        let pending = std::mem::take(&mut self.pending);
        self.leave(group, &pending);
        let mut seen = FxHashSet::default();
        failures.retain(|(defined, _)| seen.insert(*defined));
        for (defined, _) in &failures {
            self.types.schemes.remove(defined);
        }
        failures
    }

    pub(super) fn local_group(&mut self, group: &[Defined]) -> Result<()> {
        let first = self.pending.len();
        self.enter(group);
        let annotated = group.iter().map(|it| self.definition(*it)).collect::<Result<Vec<_>>>()?;
        self.settle_pending(first, Boldness::Certain).into_iter().next().map_or(Ok(()), |(_, error)| Err(error))?;
        group.iter().zip(&annotated).try_for_each(|(it, letters)| self.is_general(*it, letters))?;
        // What is not settled yet may be by the uses, which therefore share it.
        let unsettled: Vec<_> = self.pending[first..].iter().flat_map(|it| it.types.clone()).collect();
        self.types.store.level -= 1;
        self.types.store.pin(&unsettled);
        self.types.store.level += 1;
        self.leave(group, &[]);
        Ok(())
    }

    fn enter(&mut self, group: &[Defined]) {
        self.types.store.level += 1;
        for defined in group {
            let scheme = Scheme { ty: self.types.store.fresh(), is_generic: false, constraints: Vec::new() };
            self.types.schemes.insert(*defined, scheme);
        }
    }

    fn leave(&mut self, group: &[Defined], unsettled: &[Constraint]) {
        let Types { store, schemes, .. } = &mut *self.types;
        store.level -= 1;
        for head in group.iter().filter(|it| matches!(self.program[**it].body, Body::Head { .. })) {
            store.pin(&[schemes[head].ty]);
        }
        for defined in group {
            let ty = schemes[defined].ty;
            let constraints = bearing_on(store, ty, unsettled);
            let types: Vec<_> = constraints.iter().flat_map(|it| it.types.clone()).chain([ty]).collect();
            schemes.insert(*defined, Scheme { ty, is_generic: store.generalise(&types), constraints });
        }
    }

    /// Gives the variables of its annotation.
    fn definition(&mut self, defined: Defined) -> Result<Letters> {
        let (entry, own) = (&self.program[defined], self.types.schemes[&defined].ty);
        let (span, mut letters) = (entry.span, Letters::new());
        if let Some(annotation) = &entry.annotation {
            let written = self.annotation(annotation, &mut letters, annotation.span)?;
            self.expect(own, written, annotation.span)?;
        }
        match &entry.body {
            Body::Value(value) | Body::Type(value) => self.check(*value, own)?,
            Body::Function { lists, clauses } => self.function(lists, clauses, own, span)?,
            Body::Matched { pattern, value, variables } => {
                let ty = self.infer(*value)?;
                self.pattern(pattern, ty)?;
                let parts: Vec<_> = variables.iter().map(|it| self.types.variables[it]).collect();
                self.shaped(own, Former::Tuple, &parts, span)?;
            }
            Body::Part { whole, index } => {
                let Body::Matched { variables, .. } = &self.program[*whole].body else { return Ok(letters) };
                let parts = (0..variables.len()).map(|at| if at == *index { own } else { self.types.store.fresh() });
                let (parts, whole): (Vec<_>, _) = (parts.collect(), self.defined(*whole, span)?);
                self.shaped(whole, Former::Tuple, &parts, span)?;
            }
            Body::Head { fields, datatype } => {
                let mut types = fields.iter().map(|it| self.member_of(*it)).collect::<Result<Vec<_>>>()?;
                if datatype.is_none() {
                    types.iter().try_for_each(|it| self.require(*it, Class::Eq, span))?;
                }
                types.extend([self.make(datatype.map_or(Former::Event, Former::Data), &[]), own]);
                self.constrain(Rule::Head, types, span)?;
            }
            Body::Datatype(_) => {
                let member = self.make(Former::Data(defined), &[]);
                self.shaped(own, Former::Set, &[member], span)?;
            }
            Body::Missing => {}
        }
        Ok(letters)
    }

    /// The variables of an annotation must have stayed unknown and apart.
    fn is_general(&self, defined: Defined, letters: &Letters) -> Result<()> {
        let store = &self.types.store;
        let unknown = letters.iter().filter(|(_, it)| store.known(*it).is_none()).map(|(_, it)| store.find(*it));
        match &self.program[defined].annotation {
            Some(annotation) if unknown.collect::<FxHashSet<_>>().len() < letters.len() => {
                Err(Fault::TooGeneral(self.text(self.types.schemes[&defined].ty)).at(annotation.span))
            }
            _ => Ok(()),
        }
    }

    /// The type of one use of a definition.
    pub(super) fn defined(&mut self, defined: Defined, span: Span) -> Result<Ty> {
        let Scheme { ty, constraints, .. } = match self.types.schemes.get(&defined) {
            None => return Ok(self.types.store.fresh()),
            Some(scheme) if !scheme.is_generic => return Ok(scheme.ty),
            Some(scheme) => scheme.clone(),
        };
        let mut copies = FxHashMap::default();
        let mut copy = |it: &mut Self, ty| it.types.store.instance(ty, &mut copies).map_err(|_| too_large().at(span));
        for Constraint { mut rule, types, .. } in constraints {
            if let Rule::Join(roles) = &mut rule {
                roles.iter_mut().for_each(|(_, place)| *place = span);
            }
            let types = types.iter().map(|ty| copy(self, *ty)).collect::<Result<_>>()?;
            self.pending.push(Constraint { rule, types, span, owner: self.owner });
        }
        copy(self, ty)
    }

    pub fn claim(&mut self, claim: &Claim) -> Result<()> {
        let (process, event, truth) =
            (self.make(Former::Proc, &[]), self.make(Former::Event, &[]), self.make(Former::Bool, &[]));
        let parts = match *claim {
            Claim::Refines { specification, implementation, .. } => {
                vec![(specification, process), (implementation, process)]
            }
            Claim::Is { process: subject, .. } => vec![(subject, process)],
            Claim::HasTrace { process: subject, trace, .. } => {
                vec![(subject, process), (trace, self.make(Former::Sequence, &[event]))]
            }
            Claim::Holds(condition) => vec![(condition, truth)],
        };
        parts.into_iter().try_for_each(|(expression, ty)| self.alone(expression, ty))
    }

    /// Checks an expression that stands in no definition, and says what kind of type it has.
    pub fn request(&mut self, expression: Expression) -> Result<Option<Former>> {
        let ty = self.types.store.fresh();
        self.alone(expression, ty).map(|()| self.types.store.former(ty))
    }

    fn alone(&mut self, expression: Expression, ty: Ty) -> Result<()> {
        self.owner = None;
        let checked = self.check(expression.id, ty);
        let failures = self.settle_pending(0, Boldness::Last);
        self.pending.clear();
        self.types.store.level = 0;
        checked.and(failures.into_iter().next().map_or(Ok(()), |(_, error)| Err(error)))
    }

    pub(super) fn make(&mut self, former: Former, parts: &[Ty]) -> Ty {
        self.types.store.make(former, parts)
    }

    pub(super) fn text(&self, ty: Ty) -> String {
        Printer::new(&self.types.store, self.program).text(ty)
    }

    /// What stands at `span` is made by `former`, and must be of the expected type.
    pub(super) fn shaped(&mut self, expected: Ty, former: Former, parts: &[Ty], span: Span) -> Result<()> {
        let found = self.make(former, parts);
        self.expect(expected, found, span)
    }

    pub(super) fn expect(&mut self, expected: Ty, found: Ty, span: Span) -> Result<()> {
        self.types.store.unify(expected, found).map_err(|clash| self.fault(clash, expected, found).at(span))
    }

    pub(super) fn require(&mut self, ty: Ty, class: Class, span: Span) -> Result<()> {
        self.types.store.require(ty, class).map_err(|clash| self.fault(clash, ty, ty).at(span))
    }

    fn fault(&self, clash: Clash, expected: Ty, found: Ty) -> Fault {
        let mut printer = Printer::new(&self.types.store, self.program);
        let (ty, use_) = match clash {
            Clash::Differ => return Fault::Mismatch { expected: printer.text(expected), found: printer.text(found) },
            Clash::TooLarge => return too_large(),
            Clash::Outside(ty, Class::Ord) => (ty, "ordered"),
            Clash::Outside(ty, Class::Eq) => (ty, "compared"),
            Clash::Outside(ty, _) => (ty, "members of a set"),
        };
        Fault::Constraint { ty: printer.text(ty), use_ }
    }
}

fn too_large() -> Fault {
    Fault::TooLarge { what: "this type", limit: MAX_STEPS / 10 }
}

/// The constraints that share an unknown with a type, or with one another.
fn bearing_on(store: &Store, ty: Ty, constraints: &[Constraint]) -> Vec<Constraint> {
    let mut unknowns: FxHashSet<_> = store.unknowns(&[ty]).into_iter().collect();
    let mut others: Vec<_> = if unknowns.is_empty() {
        Vec::new()
    } else {
        constraints.iter().map(|it| (it, store.unknowns(&it.types))).collect()
    };
    let mut found = Vec::new();
    while found.len() < MAX_CONSTRAINTS
        && let Some(at) = others.iter().position(|(_, own)| own.iter().any(|it| unknowns.contains(it)))
    {
        let (constraint, own) = others.remove(at);
        unknowns.extend(own);
        found.push(constraint.clone());
    }
    found
}
