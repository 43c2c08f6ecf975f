//! What holds of a network because it holds of each member: that it is deterministic, and that hiding does not make it
//! diverge. It must not know how members are made smaller.

use super::lemmas::{Member, Replay};
use super::regrouping::Formed;
use super::summaries::{Seats, Setting};
use crate::laws::operand;
use crate::names::{constant, theorem};
use crate::obstacle::Outcome;
use crate::unrolling::in_arguments;
use peri_budgets::limits;
use peri_hol::logic::apply;
use peri_kernel::{Term, Thm};
use peri_machines::{Bracketing, Demand, Loss, Node, Operator, Order, State, Unit, Value};

impl Replay<'_> {
    fn member(&mut self, written: State) -> Outcome<Member> {
        self.lemmas.parts.get(&written).cloned().ok_or_else(|| self.astray(written))
    }

    /// `⊢ Deterministic(network)`
    pub(super) fn all_deterministic(&mut self, written: &Bracketing, members: &[Unit], ending: Value) -> Outcome<Thm> {
        Ok(self.formed_deterministic(written, members, ending)?.1)
    }

    fn formed_deterministic(
        &mut self,
        written: &Bracketing,
        members: &[Unit],
        ending: Value,
    ) -> Outcome<(Formed, Thm)> {
        limits::tick()?;
        match written {
            Bracketing::Joint(parallel, left, right) => {
                let (left, first) = self.formed_deterministic(left, members, ending)?;
                let (right, second) = self.formed_deterministic(right, members, ending)?;
                let sides = [left, right];
                let whole = self.formed_of(Some(*parallel), &sides, ending)?;
                let given = [&sides[0].thm, &sides[1].thm, &whole.thm, &first, &second];
                self.by(theorem::Forms_Deterministic, &[], &given).map(|thm| (whole, thm))
            }
            Bracketing::Seat(number) => {
                let unit = &members[*number];
                let stands = self.stands(unit, Setting { loss: Loss::Hidden, ending }, &mut Seats::new())?;
                let smaller = self.outline(unit, ending)?.state;
                let Unit::Member { state, .. } = unit else { return Err(self.astray(smaller)) };
                let agrees = self.state_meets(Demand::Agreeing(smaller), smaller)?;
                let given = [self.is_deterministic(smaller, &agrees)?, self.member(*state)?.same];
                Ok((self.seated(&stands, *number)?, self.by(theorem::Deterministic_equal, &[], &given.each_ref())?))
            }
        }
    }

    /// `⊢ conforms(true, CDF, the network under its hidings)`, from `⊢ StandsFor(…)` and the same without them.
    pub fn hidden_calmly(&mut self, stands: &Thm, hidings: &[Operator], order: &Order, free: Thm) -> Outcome<Thm> {
        let Some(hidden) = self.all_hidden(hidings)? else { return Ok(free) };
        let calm = self.calm(order, &hidden)?;
        let at_once = self.by(theorem::Calm_CDF, &[], &[&calm, &free])?;
        let same = self.hidden_at_once(stands, hidings)?.sym()?;
        Ok(in_arguments(at_once.concl(), &mut |place, _| Ok((place == 0).then(|| same.clone())))?.eq_mp(&at_once)?)
    }

    /// `⊢ Calm(network, hidden)`
    fn calm(&mut self, order: &Order, hidden: &Term) -> Outcome<Thm> {
        limits::tick()?;
        let (parallel, is_left_first, first, second) = match order {
            Order::Joint { parallel, is_left_first, first, second } => (parallel, *is_left_first, first, second),
            Order::Member(written) => {
                let Member { outline, confined, same } = self.member(*written)?;
                let node = Node::Hidden(outline.state, self.operator(hidden.clone()));
                let (demand, state) =
                    (Demand::KeepingTo(self.operator(outline.alphabet), true), self.system.table.state(node));
                let quiet = self.state_meets(demand, state)?;
                let calm = self.by(theorem::Calm_by_states, &[], &[&confined, &quiet])?;
                return self.by(theorem::Calm_equal, &[], &[&calm, &same]);
            }
        };
        let (law, role) = match is_left_first {
            true => (theorem::Calm_left_first, constant::right_alone),
            false => (theorem::Calm_right_first, constant::left_alone),
        };
        let parallel = self.item(parallel.0);
        let alone = self.make(role, &[operand(&parallel, 1)?])?;
        let own = self.system.model.laws.binary(constant::set_inter, hidden, &alone)?;
        let given = [self.calm(first, hidden)?, self.calm(second, &own)?];
        let [left, right] = [!is_left_first, is_left_first].map(|is_second| &given[usize::from(is_second)]);
        let whole = apply(&parallel, [operand(left.concl(), 1)?, operand(right.concl(), 1)?])?;
        self.by(law, &[&whole], &given.each_ref())
    }
}
