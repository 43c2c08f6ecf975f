//! Inductive predicates at known values. Running their rules decides them even where they go round in a cycle, which
//! unrolling cannot. It must not know how the rules are run.

use super::evaluate::Evaluator;
use super::readback::Reader;
use super::stop::Outcome;
use super::value::{Function, Slot, Value};
use peri_hol::inductive::decide;
use peri_hol::logic::*;
use peri_kernel::Term;
use peri_solvers::circuits::{Assignment, Bit};

impl Evaluator<'_> {
    /// The predicate at these values. `unrolled` gives it for those that are not known, or cannot be decided.
    pub fn derived(
        &mut self,
        predicate: &Term,
        values: &[Value],
        unrolled: &mut dyn FnMut(&mut Self, &[Value]) -> Outcome<Value>,
    ) -> Outcome<Value> {
        if !values.iter().flat_map(Value::cases).all(|(_, case)| self.is_known(&case)) {
            return unrolled(self, values);
        } else if let Some(position) = values.iter().position(|value| matches!(value, Value::Cases(_))) {
            return self.split(&values[position], &mut |this, case| {
                let mut values = values.to_vec();
                values[position] = case.clone();
                this.derived(predicate, &values, unrolled)
            });
        }
        let mut reader = Reader::new(self, Assignment::default());
        let typed = values.iter().zip(split_function(predicate.ty()).0);
        let atom = apply(predicate, &typed.map(|(value, ty)| reader.term(value, ty)).collect::<Outcome<Vec<_>>>()?)?;
        self.verdict(atom)?.map_or_else(|| unrolled(self, values), |holds| Ok(Value::bit(Bit::TRUE.signed(holds))))
    }

    fn verdict(&mut self, atom: Term) -> Outcome<Option<bool>> {
        if let Some(known) = self.memory.verdicts.get(&atom) {
            return Ok(*known);
        } else if self.memory.verdicts.values().filter(|verdict| verdict.is_none()).count() >= MAX_UNDECIDED {
            return Ok(None);
        }
        self.circuit.spend(STEPS_PER_VERDICT)?;
        let answers = decide(self.knowledge, &atom)?.map(|equation| rhs(&equation).cloned()).transpose()?;
        let verdict = answers.as_ref().map(disjunct_terms).and_then(|cases| match cases[..] {
            [only] if is_false(only) => Some(false),
            _ => cases.into_iter().any(is_true).then_some(true),
        });
        self.memory.verdicts.insert(atom, verdict);
        Ok(verdict)
    }

    /// Whether the value depends on no unknown.
    fn is_known(&mut self, value: &Value) -> bool {
        let is_settled = |bit: Bit| bit == Bit::TRUE || bit == Bit::FALSE;
        match value {
            Value::Truth(truth) => truth.surely == truth.maybe && is_settled(truth.surely),
            Value::Number(form) => form.as_number().is_some(),
            Value::Real(fraction) => fraction.as_number().is_some(),
            Value::Data(_, fields) => fields.iter().all(|field| self.is_known(field)),
            Value::Function(_, function) => match &**function {
                Function::Closure(term, scope) => self.is_slot_known(&Slot::Term(term.clone(), scope.clone())),
                Function::Partial(_, args) => args.iter().all(|arg| self.is_known(arg)),
                Function::Constant(inner) | Function::Within(_, inner) => self.is_known(inner),
                Function::Override(row, rest) => {
                    is_settled(row.present) && [&row.key, &row.value, rest].into_iter().all(|part| self.is_known(part))
                }
            },
            _ => false,
        }
    }

    fn is_slot_known(&mut self, slot: &Slot) -> bool {
        match slot {
            Slot::Value(value) => self.is_known(value),
            Slot::Hole(hole) => self.holes[*hole].value.clone().is_some_and(|value| self.is_known(&value)),
            Slot::Term(term, scope) => self
                .loose(term)
                .iter()
                .all(|index| scope.iter().nth(*index as usize).is_some_and(|outer| self.is_slot_known(outer))),
        }
    }
}

/// What running the rules once counts as.
const STEPS_PER_VERDICT: usize = 200;
/// A run that comes to no end is dear, so after so many no more are started.
const MAX_UNDECIDED: usize = 3;
