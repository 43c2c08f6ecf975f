//! Sequential programs, which share their notation with actions, and designs written over the state alone.
//!
//! `while`, `var` and `x(i) := e` mean an action wherever they may. That is decided at once, so that their operands
//! are read with all that is known of their types.

use super::{Draft, Elaborator, Ty};
use crate::ast::{Expr, ExprKind};
use crate::terms::{as_type_app, split_function};
use crate::{Result, Span};
use peri_kernel::{Constant, Type};

/// These are told apart by the alphabet of the program that they are given.
const ABOUT_PROGRAMS: [&str; 4] = ["Hoare", "wp", "wlp", "sp"];

impl Elaborator<'_> {
    /// What a form that actions have too stands for, if it is a program here.
    pub(super) fn as_program(&self, expr: &Expr) -> Option<Expr> {
        let ExprKind::Call(head, args) = &expr.kind else { return None };
        let renamed = |name| ExprKind::Call(Expr::library(head.span, name, []).into(), args.clone());
        let is_program = || self.signature.has_programs() && !self.may_be_action(expr);
        let kind = match (&head.kind, args.as_slice()) {
            (ExprKind::Notation(own), _) if self.signature.is_action_loop(*own) && is_program() => renamed("while_R"),
            (ExprKind::Library("var_block"), _) if is_program() => renamed("var_R"),
            (ExprKind::Library("indexed_assign"), [array, index, value]) if is_program() || self.is_total(array) => {
                let target =
                    Expr::new(array.span.to(index.span), ExprKind::Call(array.clone().into(), vec![index.clone()]));
                assignment(expr.span, vec![(target, value.clone())]).kind
            }
            (ExprKind::Library("assign"), [target, value]) => {
                let pairs = paired(target, value);
                (pairs.iter().any(|(target, _)| self.is_element(target)) && is_program()).then_some(())?;
                assignment(expr.span, pairs).kind
            }
            _ => return None,
        };
        Some(Expr::new(expr.span, kind))
    }

    fn is_element(&self, target: &Expr) -> bool {
        matches!(&target.kind, ExprKind::Call(array, _) if self.is_variable(array) || self.is_element(array))
    }

    /// Whether the variable is plainly no partial function, so that assigning to an element cannot diverge.
    fn is_total(&self, array: &Expr) -> bool {
        let ExprKind::Name(name) = array.kind else { return false };
        let lens = self.local(name).map(|it| it.1).or_else(|| Some(self.signature.fields(name).last()?.0.ty().into()));
        let value = lens.and_then(|lens| self.parts_of("lens", &lens)).map(|(value, _)| self.types.shallow(&value));
        matches!(value, Some(Ty::App(op, _)) if !self.signature.is_original_type(op, "pfun"))
    }

    /// By the alphabet that is expected or, if that leaves it open, by those of the names in the text.
    fn may_be_action(&self, expr: &Expr) -> bool {
        if self.signature.original_type("Refusals").is_none() {
            return false;
        }
        let expected = self.observation.as_ref().and_then(|it| self.is_of_actions(&self.alphabets[it.id].0, true));
        expected.unwrap_or_else(|| {
            let mut names = Vec::new();
            expr.names(&mut names);
            let of_name = |name| {
                let (ty, is_local) = match self.local(name) {
                    Some((_, ty)) => (self.resolve(&ty), Some(ty)),
                    None => (self.signature.constant(name)?.ty(), None),
                };
                let is_rigid = is_local.as_ref().is_some_and(|ty| self.parts_of("expr", ty).is_some());
                let result = is_local.filter(|_| is_rigid).unwrap_or_else(|| split_function(ty).1.into());
                self.is_of_actions(&self.parts_of("expr", &result)?.0, is_rigid)
            };
            let hints = Vec::from_iter(names.into_iter().filter_map(|(name, _)| of_name(name)));
            hints.is_empty() || hints.contains(&true)
        })
    }

    /// Whether a relation over this alphabet is reactive, as actions and their timed kin are, if that is known.
    /// A type variable that is not rigid may be anything.
    fn is_of_actions(&self, alphabet: &Ty, is_rigid: bool) -> Option<bool> {
        let action = split_function(self.signature.original_constant("assigns_R")?.ty()).1;
        let general =
            self.signature.type_arguments(*self.signature.type_arguments(action, "expr")?.first()?, "pair")?[0];
        let (before, after) = self.parts_of("pair", alphabet)?;
        self.has_records_of(general, &before, is_rigid).or_else(|| self.has_records_of(general, &after, is_rigid))
    }

    /// Whether `ty` is made of the same records as `general`, each in the rest of the last.
    fn has_records_of(&self, general: Type, ty: &Ty, is_rigid: bool) -> Option<bool> {
        let Some((wanted, parts)) = as_type_app(general) else { return Some(true) };
        match self.types.shallow(ty) {
            Ty::App(op, args) if op == wanted => self.has_records_of(*parts.last()?, args.last()?, is_rigid),
            Ty::App(..) => Some(false),
            Ty::Var(_) if is_rigid => Some(false),
            _ => None,
        }
    }

    pub(super) fn is_about_programs(&self, base: Constant) -> bool {
        self.signature.has_programs() && ABOUT_PROGRAMS.iter().any(|name| self.signature.is_original(base, name))
    }

    /// Of the viable variants of such an overload, the most specific whose program has the type that is known.
    /// Unless it is to guess, none while a more specific one may yet fit.
    pub(super) fn by_program(&mut self, ty: &Ty, viable: &[Constant], guess: bool) -> Option<Constant> {
        let is_relation =
            |this: &Self, ty: &Ty| this.parts_of("expr", ty).is_some_and(|it| this.parts_of("pair", &it.0).is_some());
        let general = split_function(self.signature.base(*viable.first()?).ty()).0;
        let position = general.iter().position(|param| is_relation(self, &Ty::from(*param)))?;
        let rest = (0..position).try_fold(ty.clone(), |ty, _| Some(self.types.as_fun(&ty)?.1))?;
        let (program, _) = self.types.as_fun(&rest)?;
        let own = |variant: &Constant| split_function(self.signature.visible_type(*variant)).0.get(position).copied();
        let mut variants: Vec<(Constant, Type)> = viable.iter().filter_map(|it| Some((*it, own(it)?))).collect();
        let all = variants.clone();
        variants.sort_by_key(|(_, own)| all.iter().filter(|(_, other)| own.matches(*other, &mut Vec::new())).count());
        variants.truncate(if guess { variants.len() } else { 1 });
        variants.into_iter().find(|(_, own)| self.types.fits(*own, &program) == Some(true)).map(|(variant, _)| variant)
    }

    /// For a program over the state outside some blocks: what brings it inside one, and how many there are.
    pub(super) fn program_outside(&mut self, found: &Ty) -> Option<(&'static str, usize)> {
        let (here, outer) = self.program_state(&self.alphabets[self.observation.as_ref()?.id].0)?;
        self.parts_of(super::blocks::SCOPE, &here)?;
        let (own, _) = self.program_state(&self.parts_of("expr", found)?.0).filter(|(_, own)| *own == outer)?;
        let rest = |state: &Ty| Some(self.parts_of(super::blocks::SCOPE, state)?.1);
        let states = Vec::from_iter(std::iter::successors(Some(here), rest));
        Some((outer, states.iter().position(|state| self.types.unify(&own, state))?))
    }

    /// The state of a relation or a design over this alphabet, and the constant that brings it into a block.
    fn program_state(&self, alphabet: &Ty) -> Option<(Ty, &'static str)> {
        match self.types.shallow(&self.parts_of("pair", alphabet)?.0) {
            Ty::App(op, args) if self.signature.is_original_type(op, "Design") => {
                Some((args.last()?.clone(), "outer_D"))
            }
            Ty::Unknown(_) => None,
            state => Some((state, "outer_R")),
        }
    }

    /// Checks the operands of a call by `work`. Within those of `⊢`, a relation may be over the state alone.
    pub(super) fn operands_of<T>(&mut self, head: &Expr, work: impl FnOnce(&mut Self) -> T) -> T {
        let is_design = match head.kind {
            ExprKind::Library(name) => name == "design",
            ExprKind::Notation(constant) => self.signature.is_original(constant, "design"),
            _ => false,
        };
        let outer = self.is_in_design;
        self.is_in_design |= is_design;
        let result = work(self);
        self.is_in_design = outer;
        result
    }

    /// For a relation over the state alone within a design: the call of `over_state`, and the type that it gives.
    pub(super) fn bring_into_design(&mut self, found: &Ty, span: Span) -> Result<Option<(Draft, Ty)>> {
        let kind = |alphabet: &Ty| self.program_state(alphabet).map(|(_, outer)| outer);
        let here = self.observation.as_ref().and_then(|it| kind(&self.alphabets[it.id].0));
        let own = self.parts_of("expr", found).and_then(|(alphabet, _)| kind(&alphabet));
        if !(self.is_in_design && self.signature.has_programs() && (here, own) == (Some("outer_D"), Some("outer_R"))) {
            return Ok(None);
        }
        let ((call, call_type), inside) = (self.constant(self.library("over_state", span)?, 0, span), self.unknown());
        let Some(alphabet) = self.observation.as_ref().map(|it| self.alphabets[it.id].0.clone()) else {
            return Ok(None);
        };
        let wanted = self.library_type("expr", &[alphabet, Ty::bool()], span)?;
        let fits =
            self.types.unify(&call_type, &Ty::fun(found.clone(), wanted.clone())) && self.types.unify(&inside, &wanted);
        Ok(fits.then_some((call, inside)))
    }
}

/// Each target of a multiple assignment with its value, as far as both are written as tuples.
fn paired(target: &Expr, value: &Expr) -> Vec<(Expr, Expr)> {
    match target.library_arguments("Pair").zip(value.library_arguments("Pair")) {
        Some((targets, values)) => {
            targets.iter().zip(values).flat_map(|(target, value)| paired(target, value)).collect()
        }
        None => vec![(target.clone(), value.clone())],
    }
}

/// The assignment of whole variables that does this to their elements. Of two for one element, the later wins.
fn assignment(span: Span, pairs: Vec<(Expr, Expr)>) -> Expr {
    let mut wholes: Vec<(Expr, Expr)> = Vec::new();
    for (target, value) in pairs {
        let (mut variable, mut indices) = (target, Vec::new());
        while let ExprKind::Call(array, more) = variable.kind.clone()
            && !matches!(array.kind, ExprKind::Library(_) | ExprKind::Notation(_))
        {
            indices.splice(0..0, more);
            variable = *array;
        }
        let is_same =
            |other: &Expr| matches!((&other.kind, &variable.kind), (ExprKind::Name(a), ExprKind::Name(b)) if a == b);
        match wholes.iter_mut().find(|(other, _)| !indices.is_empty() && is_same(other)) {
            Some((_, whole)) => *whole = updated(span, whole.clone(), &indices, value),
            None => wholes.push((variable.clone(), updated(span, variable, &indices, value))),
        }
    }
    let (targets, values) = wholes.into_iter().unzip();
    Expr::library(span, "assign", [crate::parse::tuple(span, targets), crate::parse::tuple(span, values)])
}

/// `array`, with `value` at the element that the indices lead to.
fn updated(span: Span, array: Expr, indices: &[Expr], value: Expr) -> Expr {
    let [index, further @ ..] = indices else { return value };
    let element = Expr::new(span, ExprKind::Call(array.clone().into(), vec![index.clone()]));
    Expr::library(span, "update", [array, index.clone(), updated(span, element, further, value)])
}
