//! Whether an event is in a set, and whether a set lies within another. A large network asks that very often, so the
//! operators of sets are taken apart here by one law each, and `simp` sees only the rest. It must not know machines.

use crate::event_sets::{Inequality, Set};
use crate::laws::{Laws, operand};
use crate::names::{constant, theorem};
use crate::obstacle::Outcome;
use peri_hol::logic::*;
use peri_kernel::{Subst, Term, Thm};

/// The laws that give each role of an operator as a set: those of the left side alone, of both, and of the right.
const ROLES: &[(&str, [&str; 3])] = &[
    (constant::meeting_on, [theorem::left_meeting_on, theorem::together_meeting_on, theorem::right_meeting_on]),
    (constant::alphabets, [theorem::left_alphabets, theorem::together_alphabets, theorem::right_alphabets]),
    (constant::fenced, [theorem::left_fenced, theorem::together_fenced, theorem::right_fenced]),
];

fn is_positive(thm: &Thm) -> bool {
    as_not(thm.concl()).is_none()
}

impl Laws<'_> {
    /// Proves a side condition.
    pub fn establish(&mut self, claim: &Term) -> Outcome<Thm> {
        let found = self.about_events(as_not(claim).unwrap_or(claim))?;
        found.filter(|thm| thm.concl() == claim).map_or_else(|| self.data.establish(claim), Ok)
    }

    pub fn has_event(&mut self, set: &Term, event: &Term) -> Outcome<bool> {
        if event.free_mask() | set.free_mask() == 0 {
            return Ok(is_positive(&self.membership(event, set)?));
        }
        let claim = self.binary(constant::member, event, set)?;
        self.data.holds(&claim)
    }

    /// The claim or its negation, if it is of a kind that is settled here.
    fn about_events(&mut self, claim: &Term) -> Outcome<Option<Thm>> {
        let (Ok(left), Ok(right), 0) = (operand(claim, 1), operand(claim, 0), claim.free_mask()) else {
            return Ok(None);
        };
        let (events, is) = (self.event_type()?, |name| self.knowledge.signature.has_head(claim, name));
        if left.ty() == events && is(constant::member) {
            self.membership(left, right).map(Some)
        } else if left.ty() == events && claim.as_equation().is_some() {
            self.inequality(left, right)
        } else if is(constant::subset) && as_type_app(left.ty()).is_some_and(|(_, members)| members == [events]) {
            self.subset(left, right)
        } else {
            Ok(None)
        }
    }

    fn shape(&mut self, set: &Term) -> Outcome<Set> {
        if let Some(known) = self.memberships.sets.get(set) {
            return Ok(known.clone());
        }
        let (knowledge, args) = (self.knowledge, arguments(set));
        let is = |term: &Term, name| knowledge.signature.has_head(term, name);
        let role = [constant::left_alone, constant::together, constant::right_alone].iter().position(|it| is(set, it));
        let shape = match args[..] {
            [] if is(set, constant::empty) => Set::Empty,
            [] if is(set, constant::UNIV) => Set::All,
            [first, rest] if is(set, constant::insert) => Set::Insert(first.clone(), rest.clone()),
            [left, right] if is(set, constant::set_union) => Set::Union(left.clone(), right.clone()),
            [left, right] if is(set, constant::set_inter) => Set::Inter(left.clone(), right.clone()),
            [left, right] if is(set, constant::set_diff) => Set::Diff(left.clone(), right.clone()),
            [roles] if let Some((role, (_, laws))) = role.zip(ROLES.iter().find(|(name, _)| is(roles, name))) => {
                Set::Equal(self.apply(laws[role], &[roles], &[])?)
            }
            _ => match self.data.value(set)? {
                value if rhs(&value)? == set => Set::Other,
                value => Set::Equal(value),
            },
        };
        self.memberships.sets.insert(set.clone(), shape.clone());
        Ok(shape)
    }

    /// Whether the event is written in the set, outside anything but unions. That needs no proof.
    fn is_listed(&mut self, event: &Term, set: &Term) -> Outcome<bool> {
        let mut pending = vec![set.clone()];
        while let Some(set) = pending.pop() {
            match self.shape(&set)? {
                Set::Insert(first, _) if first == *event => return Ok(true),
                Set::Insert(_, rest) => pending.push(rest),
                Set::Union(left, right) => pending.extend([left, right]),
                _ => {}
            }
        }
        Ok(false)
    }

    fn membership(&mut self, event: &Term, set: &Term) -> Outcome<Thm> {
        let key = (event.clone(), set.clone());
        if let Some(known) = self.memberships.members.get(&key) {
            return Ok(known.clone());
        }
        let thm = match self.membership_law(event, set)? {
            Some((law, given)) => self.apply(law, &[event, set], &Vec::from_iter(&given))?,
            None => {
                let claim = self.binary(constant::member, event, set)?;
                let holds = self.data.holds(&claim)?;
                self.data.establish(&if holds { claim } else { mk_not(&claim)? })?
            }
        };
        self.memberships.members.insert(key, thm.clone());
        Ok(thm)
    }

    /// The law that settles it, with its premises.
    fn membership_law(&mut self, event: &Term, set: &Term) -> Outcome<Option<(&'static str, Vec<Thm>)>> {
        peri_budgets::limits::tick()?;
        Ok(Some(match self.shape(set)? {
            Set::Other => return Ok(None),
            Set::Empty => (theorem::outside_empty, Vec::new()),
            Set::All => (theorem::inside_UNIV, Vec::new()),
            Set::Insert(first, _) if first == *event => (theorem::inside_first, Vec::new()),
            Set::Insert(first, rest) => match self.membership(event, &rest)? {
                within if is_positive(&within) => (theorem::inside_rest, vec![within]),
                outside => match self.inequality(event, &first)? {
                    Some(other) => (theorem::outside_insert, vec![other, outside]),
                    None => return Ok(None),
                },
            },
            Set::Union(left, right) => {
                let is_known = self.memberships.members.contains_key(&(event.clone(), left.clone()));
                let is_right = !is_known && self.is_listed(event, &right)?;
                match (!is_right).then(|| self.membership(event, &left)).transpose()? {
                    Some(within) if is_positive(&within) => (theorem::inside_left, vec![within]),
                    outside => match self.membership(event, &right)? {
                        within if is_positive(&within) => (theorem::inside_right, vec![within]),
                        also => (theorem::outside_union, outside.into_iter().chain([also]).collect()),
                    },
                }
            }
            Set::Inter(left, right) => match self.membership(event, &left)? {
                outside if !is_positive(&outside) => (theorem::outside_left, vec![outside]),
                within => match self.membership(event, &right)? {
                    also if is_positive(&also) => (theorem::inside_inter, vec![within, also]),
                    outside => (theorem::outside_right, vec![outside]),
                },
            },
            Set::Diff(left, right) => match self.membership(event, &left)? {
                outside if !is_positive(&outside) => (theorem::outside_diff, vec![outside]),
                within => match self.membership(event, &right)? {
                    removed if is_positive(&removed) => (theorem::outside_removed, vec![removed]),
                    kept => (theorem::inside_diff, vec![within, kept]),
                },
            },
            Set::Equal(same) => match self.membership(event, rhs(&same)?)? {
                within if is_positive(&within) => (theorem::inside_equal, vec![same, within]),
                outside => (theorem::outside_equal, vec![same, outside]),
            },
        }))
    }

    /// `⊢ some ⊆ all`, if that is so and the events of the first are written out.
    fn subset(&mut self, some: &Term, all: &Term) -> Outcome<Option<Thm>> {
        let key = (some.clone(), all.clone());
        if let Some(known) = self.memberships.subsets.get(&key) {
            return Ok(known.clone());
        }
        peri_budgets::limits::tick()?;
        let (law, given) = match self.shape(some)? {
            Set::Empty => (theorem::within_empty, Vec::new()),
            Set::Insert(first, rest) => (
                theorem::within_insert,
                vec![Some(self.membership(&first, all)?).filter(is_positive), self.subset(&rest, all)?],
            ),
            Set::Union(left, right) => match self.subset(&left, all)? {
                None => (theorem::within_union, vec![None]),
                within => (theorem::within_union, vec![within, self.subset(&right, all)?]),
            },
            Set::Diff(left, removed) => match self.subset(&left, all)? {
                None => {
                    let wider = self.binary(constant::set_union, all, &removed)?;
                    (theorem::within_diff, vec![self.subset(&left, &wider)?])
                }
                within => (theorem::within_wider, vec![within]),
            },
            Set::Inter(left, right) => {
                let events = self.event_type()?;
                let others = self.binary(constant::set_diff, &self.of_members(constant::UNIV, events)?, &right)?;
                let wider = self.binary(constant::set_union, all, &others)?;
                (theorem::within_inter, vec![self.subset(&left, &wider)?])
            }
            Set::All | Set::Equal(_) | Set::Other => return Ok(None),
        };
        let given = given.iter().map(Option::as_ref).collect::<Option<Vec<_>>>();
        let thm = given.map(|given| self.apply(law, &[some, all], &given)).transpose()?;
        self.memberships.subsets.insert(key, thm.clone());
        Ok(thm)
    }

    /// `⊢ one ≠ other`, if their channels or some of their arguments are seen to differ.
    fn inequality(&mut self, one: &Term, other: &Term) -> Outcome<Option<Thm>> {
        let (Some(first), Some(second)) = (as_constant(head(one)), as_constant(head(other))) else { return Ok(None) };
        let (own, others) = (arguments(one), arguments(other));
        let position = (first == second).then(|| own.iter().zip(&others).position(|(own, other)| own != other));
        let premise = match position {
            None => None,
            Some(None) => return Ok(None),
            Some(Some(at)) => match self.argument_inequality(own[at], others[at])? {
                None => return Ok(None),
                differ => differ,
            },
        };
        let key = (first, second, position.flatten());
        if !self.memberships.inequalities.contains_key(&key) {
            let general = self.general_inequality([one, other], key.2)?;
            self.memberships.inequalities.insert(key, general);
        }
        let Some(Inequality { thm, variables }) = &self.memberships.inequalities[&key] else { return Ok(None) };
        let terms = variables.iter().cloned().zip(own.into_iter().chain(others).cloned()).collect();
        let instance = thm.subst(&Subst { types: Vec::new(), terms })?;
        Ok(Some(premise.map_or_else(|| instance.clone(), |premise| premise.prove_hyp(&instance))))
    }

    fn argument_inequality(&mut self, one: &Term, other: &Term) -> Outcome<Option<Thm>> {
        let key = (one.clone(), other.clone());
        if let Some(known) = self.memberships.arguments.get(&key) {
            return Ok(known.clone());
        }
        let value = self.data.value(&mk_eq(one, other)?)?;
        let thm = is_false(rhs(&value)?).then(|| eqf_elim(&value)).transpose()?;
        self.memberships.arguments.insert(key, thm.clone());
        Ok(thm)
    }

    fn general_inequality(&mut self, events: [&Term; 2], position: Option<usize>) -> Outcome<Option<Inequality>> {
        let Some(channels) = as_type_app(events[0].ty()).and_then(|(op, _)| self.knowledge.datatype(op)) else {
            return Ok(None);
        };
        let (mut variables, mut general) = (Vec::new(), Vec::new());
        for event in events {
            if !channels.constructors.iter().any(|channel| Some(*channel) == as_constant(head(event))) {
                return Ok(None);
            }
            let earlier = variables.len();
            for argument in arguments(event) {
                variables.push(fresh_var("x".into(), argument.ty(), &Vec::from_iter(&variables)));
            }
            general.push(apply(head(event), &variables[earlier..])?);
        }
        let claim = mk_not(&mk_eq(&general[0], &general[1])?)?;
        let Some(at) = position else { return Ok(Some(Inequality { thm: self.data.establish(&claim)?, variables })) };
        let differ = mk_not(&mk_eq(&variables[at], &variables[at + variables.len() / 2])?)?;
        Ok(Some(Inequality { thm: undisch(&self.data.establish(&mk_imp(&differ, &claim)?)?)?, variables }))
    }
}
