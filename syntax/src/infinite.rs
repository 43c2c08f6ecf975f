//! Telling from its text that a set is infinite. Where that is not certain, the answer is no.

use crate::Signature;
use crate::terms::{arguments, as_constant, as_type_app, head};
use num_bigint::{BigInt, Sign};
use peri_kernel::{Kind, Term, Type};
use rustc_hash::FxHashSet;

/// A condition on a number is tried far out, at each remainder by this, which every small divisor divides.
const PERIOD: i32 = 840;
/// How deep sets and conditions are looked into, and how many parts of a type.
const MAX_DEPTH: usize = 12;
const MAX_TYPES: usize = 1_000;

/// `slope * n + offset`, as `n` runs up through the multiples of [`PERIOD`].
struct Line {
    slope: BigInt,
    /// `None` if it is fixed but unknown.
    offset: Option<BigInt>,
}

/// A bound number, and the line that it runs along.
struct FarOut<'a> {
    signature: &'a Signature,
    variable: Term,
    direction: i32,
    remainder: i32,
}

impl Signature {
    pub(crate) fn is_infinite_set(&self, set: &Term) -> bool {
        self.is_infinite_within(set, MAX_DEPTH)
    }

    fn is_infinite_within(&self, set: &Term, depth: usize) -> bool {
        let is_infinite = |part: &Term| depth > 0 && self.is_infinite_within(part, depth - 1);
        match self.library_call(set) {
            ("UNIV", _) => self.type_arguments(set.ty(), "set").is_some_and(|it| self.is_infinite_type(it[0])),
            ("insert" | "set_union", parts) => parts.into_iter().any(|part| part.ty() == set.ty() && is_infinite(part)),
            ("set_diff", parts) => matches!(parts[..], [all, some] if is_infinite(all) && self.is_listed(some)),
            ("Collect", parts) => parts.iter().any(|condition| self.holds_far_out(condition)),
            ("insert_channel", parts) => {
                matches!(parts[..], [events, rest] if self.has_infinite_field(events) || is_infinite(rest))
            }
            _ => self.value_of(set).is_some_and(|value| is_infinite(&value)),
        }
    }

    /// Whether the set is an interval or a list of its members.
    fn is_listed(&self, mut set: &Term) -> bool {
        loop {
            match self.library_call(set) {
                ("insert", parts) if parts.len() == 2 => set = parts[1],
                (name, _) => return matches!(name, "empty" | "interval"),
            }
        }
    }

    /// Whether `λ v • {c(v)}`, or the like with more fields, gives infinitely many events.
    fn has_infinite_field(&self, mut events: &Term) -> bool {
        let mut fields = Vec::new();
        while let (Kind::Abs(_, body), Some((field, _))) = (events.kind(), events.ty().as_fun()) {
            fields.push(field);
            let ("insert" | "insert_channel", parts) = self.library_call(body) else { return false };
            events = parts.first().copied().unwrap_or(body);
        }
        let values = arguments(events);
        let is_given =
            |index: usize| values.iter().any(|it| matches!(it.kind(), Kind::Bound(at) if *at as usize == index));
        as_constant(head(events)).is_some_and(|channel| self.is_channel(channel))
            && fields.iter().rev().enumerate().any(|(index, ty)| is_given(index) && self.is_infinite_type(*ty))
    }

    /// Whether the type has numbers or lists in it, or is recursive.
    fn is_infinite_type(&self, ty: Type) -> bool {
        let (mut seen, mut waiting) = (FxHashSet::default(), vec![ty]);
        while let Some(ty) = waiting.pop() {
            let is = |name| self.type_arguments(ty, name).is_some();
            let parts = match (as_type_app(ty), ty.as_fun()) {
                (_, Some((_, range))) => vec![range],
                (Some((_, args)), _) if ["pair", "either", "option", "set", "pfun"].into_iter().any(is) => {
                    args.to_vec()
                }
                _ => self.constructor_arguments(ty),
            };
            if is("nat") || is("int") || is("list") || parts.contains(&ty) {
                return true;
            }
            waiting.extend(parts.into_iter().filter(|part| seen.len() < MAX_TYPES && seen.insert(*part)));
        }
        false
    }

    /// Whether a condition on a number holds of arbitrarily large ones, or of arbitrarily small ones.
    fn holds_far_out(&self, condition: &Term) -> bool {
        let Some((ty, _)) = condition.ty().as_fun() else { return false };
        let variable = Term::var("%index", ty);
        let Ok(body) = condition.open(&variable) else { return false };
        let directions: &[i32] = match ["nat", "int"].map(|name| self.type_arguments(ty, name).is_some()) {
            [true, _] => &[1],
            [_, true] => &[1, -1],
            _ => return self.library_call(&body).0 == "true" && self.is_infinite_type(ty),
        };
        let remainders = if crate::terms::any_part(&body, |it| self.library_call(it).0 == "mod") { PERIOD } else { 1 };
        directions.iter().flat_map(|direction| (0..remainders).map(|it| (*direction, it))).any(
            |(direction, remainder)| {
                FarOut { signature: self, variable: variable.clone(), direction, remainder }.truth(&body, MAX_DEPTH)
                    == Some(true)
            },
        )
    }
}

impl FarOut<'_> {
    /// What `formula` comes to in the end, if that is certain.
    fn truth(&self, formula: &Term, depth: usize) -> Option<bool> {
        let depth = depth.checked_sub(1)?;
        let (name, args) = self.signature.library_call(formula);
        let either =
            |p: Option<bool>, q: Option<bool>| if [p, q].contains(&Some(true)) { Some(true) } else { p.and(q) };
        let (holds, fails) = (|p| self.truth(p, depth), |p| self.truth(p, depth).map(|it| !it));
        match (name, &args[..]) {
            ("true" | "false", []) => Some(name == "true"),
            ("neg", [p]) => fails(p),
            ("disj", [p, q]) => either(holds(p), holds(q)),
            ("implies", [p, q]) => either(fails(p), holds(q)),
            ("conj", [p, q]) => either(fails(p), fails(q)).map(|it| !it),
            ("member", [number, set]) if **number == self.variable && !set.has_free(number) => {
                self.signature.is_listed(set).then_some(false)
            }
            ("eq" | "le" | "lt", [left, right]) => {
                let (left, right) = (self.line(left, depth)?, self.line(right, depth)?);
                let order = if left.slope == right.slope {
                    left.offset?.cmp(&right.offset?)
                } else {
                    left.slope.cmp(&right.slope)
                };
                Some((order.is_lt() && name != "eq") || (order.is_eq() && name != "lt"))
            }
            _ => None,
        }
    }

    fn line(&self, number: &Term, depth: usize) -> Option<Line> {
        let (signature, depth) = (self.signature, depth.checked_sub(1)?);
        if *number == self.variable {
            return Some(Line { slope: self.direction.into(), offset: Some(self.remainder.into()) });
        } else if !number.has_free(&self.variable) {
            let offset = signature.as_int_numeral(number).or_else(|| Some(signature.as_nat_numeral(number)?.into()));
            return Some(Line { slope: BigInt::ZERO, offset });
        }
        let (name, args) = signature.library_call(number);
        let [left, right] = args[..] else { return None };
        let (left, right) = (self.line(left, depth)?, self.line(right, depth)?);
        let offset =
            |combine: fn(&BigInt, &BigInt) -> BigInt| Some(combine(left.offset.as_ref()?, right.offset.as_ref()?));
        let value = |line: &Line| line.offset.clone().filter(|_| line.slope == BigInt::ZERO);
        match name {
            "add" => Some(Line { slope: &left.slope + &right.slope, offset: offset(|a, b| a + b) }),
            // A natural's difference stops at zero, unless it grows.
            "sub" => Some(Line { slope: &left.slope - &right.slope, offset: offset(|a, b| a - b) }).filter(|line| {
                line.slope.sign() == Sign::Plus || signature.type_arguments(number.ty(), "int").is_some()
            }),
            "mul" => {
                let slope = value(&left).map(|it| it * &right.slope).or_else(|| Some(value(&right)? * &left.slope))?;
                Some(Line { slope, offset: offset(|a, b| a * b) })
            }
            "mod" => {
                value(&right).filter(|divisor| divisor.sign() == Sign::Plus && PERIOD % divisor == BigInt::ZERO)?;
                Some(Line { slope: BigInt::ZERO, offset: offset(|a, b| (a % b + b) % b) })
            }
            _ => None,
        }
    }
}
