//! States and alphabets, and the names of their variables.

use super::Signature;
use peri_kernel::{Constant, Name, Type, TypeOp};
use std::sync::Arc;

/// A state or an alphabet. Its variables are lenses into the type `op(…)`.
#[derive(Clone, Debug)]
pub struct Record {
    pub op: TypeOp,
    pub fields: Vec<Constant>,
    /// The lens to the further variables of an open alphabet.
    pub rest: Option<Constant>,
    /// The whole alphabet: `op(…)`, inside the alphabets that it extends.
    pub home: Type,
}

impl Signature {
    pub fn record(&self, op: TypeOp) -> Option<&Record> {
        self.records.get(&op).map(Arc::as_ref)
    }

    /// The alphabet variables that `name` may mean, with their records; none if it is shadowed.
    pub fn fields(&self, name: Name) -> &[(Constant, TypeOp)] {
        let visible = |fields: &&Vec<(Constant, TypeOp)>| fields.last().map(|field| field.0) == self.constant(name);
        self.fields.get(&name).filter(visible).map_or(&[], Vec::as_slice)
    }

    /// Whether `lens` is a variable of some record.
    pub fn is_field(&self, lens: Constant) -> bool {
        self.fields.get(&lens.name()).is_some_and(|fields| fields.iter().any(|field| field.0 == lens))
    }

    /// Whether `lens` leads to the further variables of some record.
    pub fn is_rest(&self, lens: Constant) -> bool {
        let owners = self.fields.get(&lens.name()).into_iter().flatten();
        owners.filter_map(|(_, op)| self.record(*op)).any(|record| record.rest == Some(lens))
    }

    pub(super) fn add_record(&mut self, record: &Record) {
        for field in record.fields.iter().chain(&record.rest) {
            let earlier = self.fields.get(&field.name()).into_iter().flatten().copied();
            self.fields.insert_mut(field.name(), earlier.chain([(*field, record.op)]).collect());
            self.add_constant(*field);
        }
        self.records.insert_mut(record.op, Arc::new(record.clone()));
    }
}
