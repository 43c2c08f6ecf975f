//! Inside `var x : T • P`, whose state is the local variable with the outer state as its rest.

use super::{Draft, Elaborator, Ty};
use crate::{Result, Span};

/// The record that holds a local variable.
pub(super) const SCOPE: &str = "LocalScope";

impl Elaborator<'_> {
    /// For an action or a program over the state outside some blocks: the calls that bring it
    /// inside, innermost first, and the type that it then has. Nothing, for any other type.
    pub(super) fn bring_inside(&mut self, found: &Ty, span: Span) -> Result<(Vec<Draft>, Ty)> {
        let (mut calls, mut ty) = (Vec::new(), found.clone());
        if let Some((call, inside)) = self.bring_into_design(found, span)? {
            return Ok((vec![call], inside));
        }
        let of_action = self.blocks_outside(found).map(|count| ("outer_action", count));
        let Some((outer, count)) = of_action.or_else(|| self.program_outside(found)) else { return Ok((calls, ty)) };
        for _ in 0..count {
            let ((call, call_type), inside) = (self.constant(self.library(outer, span)?, 0, span), self.unknown());
            self.require(&call_type, &Ty::fun(ty, inside.clone()), span)?;
            calls.push(call);
            ty = inside;
        }
        Ok((calls, ty))
    }

    pub(super) fn is_block_variable(&self, ty: &Ty) -> bool {
        self.parts_of("lens", ty).is_some_and(|(_, state)| self.parts_of(SCOPE, &state).is_some())
    }

    /// How many blocks lie between the text being read and the state of an action of this type.
    fn blocks_outside(&mut self, found: &Ty) -> Option<usize> {
        let here = self.state_of(&self.alphabets[self.observation.as_ref()?.id].0)?;
        self.parts_of(SCOPE, &here)?;
        let own = self.state_of(&self.parts_of("expr", found)?.0)?;
        let states = Vec::from_iter(std::iter::successors(Some(here), |state| Some(self.parts_of(SCOPE, state)?.1)));
        states.iter().position(|state| self.types.unify(&own, state))
    }

    /// The type of `st`, if this is the alphabet of a reactive relation.
    fn state_of(&self, alphabet: &Ty) -> Option<Ty> {
        let mut record = self.parts_of("pair", alphabet)?.0;
        loop {
            let Ty::App(op, args) = self.types.shallow(&record) else { return None };
            let fields = &self.signature.record(op)?.fields;
            if let Some(state) = fields.iter().find(|field| field.name().as_str() == super::places::STATE) {
                let [value, whole] = self.signature.type_arguments(state.ty(), "lens")? else { return None };
                let position = crate::terms::as_type_app(*whole)?.1.iter().position(|param| param == value)?;
                return args.get(position).cloned();
            }
            record = args.last()?.clone();
        }
    }
}
