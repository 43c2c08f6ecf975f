//! Random runs with concrete states, which leap over rounds in which every variable changes by a fixed amount.
//! They find faults, and sample the states that can be reached. It must not know invariants.

use crate::decide::{Answer, Budget, Search, model, satisfy_near};
use crate::formula::Formula;
use crate::linear::{Int, Linear, numbers};
use crate::system::Leg;
use crate::transitions::{Program, Transition};
use rustc_hash::FxHashSet;

const MAX_SAMPLES: usize = 1_500;
/// The most steps in a round that is leapt over.
const MAX_PERIOD: usize = 200;
/// A shorter leap is not worth its proof, and would hide a longer period.
const MIN_LEAP: Int = 128;
/// A run ends once a value has so many bits, well before arithmetic on it overflows.
const MAX_BITS: u32 = 52;

/// A transition, and the values of its variables.
type Move = (usize, Vec<Int>);

pub struct Runs<'p> {
    program: &'p Program<'p>,
    random: fastrand::Rng,
    /// For each location, states in the order in which they were first reached.
    pub samples: Vec<Vec<Vec<Int>>>,
    seen: FxHashSet<(usize, Vec<Int>)>,
    count: usize,
}

/// How one run makes its choices.
struct Habits {
    /// The transitions are tried in the order of these.
    priorities: Vec<u32>,
    /// The values that the variables of a transition get if they can.
    inputs: Vec<Int>,
    magnitude: Int,
    /// Habits change once in about so many steps.
    patience: usize,
}

impl<'p> Runs<'p> {
    pub fn new(program: &'p Program<'p>) -> Runs<'p> {
        let samples = vec![Vec::new(); program.locations().len()];
        Runs { program, random: fastrand::Rng::with_seed(0), samples, seen: FxHashSet::default(), count: 0 }
    }

    /// Makes so many runs of up to `length` steps, and gives the first that ends in a fault.
    pub fn search(&mut self, runs: usize, length: usize, budget: &mut Budget) -> Search<Option<Vec<Leg>>> {
        for _ in 0..runs {
            self.count += 1;
            if let Some(fault) = self.run(length, budget)? {
                return Ok(Some(fault));
            }
        }
        Ok(None)
    }

    fn change(&mut self, habits: &mut Habits) {
        habits.priorities.fill_with(|| self.random.u32(..));
        let least = if self.random.bool() { 0 } else { -habits.magnitude };
        habits.inputs.fill_with(|| self.random.i64(least..=habits.magnitude));
    }

    fn run(&mut self, length: usize, budget: &mut Budget) -> Search<Option<Vec<Leg>>> {
        let transitions = &self.program.transitions;
        let mut habits = Habits {
            priorities: vec![0; transitions.len()],
            inputs: vec![0; transitions.iter().map(|it| it.width).max().unwrap_or(0)],
            magnitude: [2, 5, 12, 3, 40, 8, 1_000][self.count % 7],
            patience: [1, 4, 1, 20, usize::MAX][self.count % 5],
        };
        self.change(&mut habits);
        let (mut legs, mut moves, mut at, mut state) = (Vec::new(), Vec::<Move>::new(), None, Vec::new());
        for _ in 0..length {
            if self.random.usize(..habits.patience) == 0 {
                self.change(&mut habits);
            }
            let Some((index, values)) = self.choose(at, &state, &habits, budget)? else { break };
            (at, state) = (transitions[index].to(), transitions[index].next(&values));
            moves.push((index, values));
            let Some(location) = at else {
                legs.push(self.plain(&moves));
                return Ok(Some(legs));
            };
            if state.iter().any(|value| value.unsigned_abs() >> MAX_BITS != 0) {
                break;
            }
            self.sample(location, &state, &moves);
            let is_due = moves.len() >= 8 && (moves.len().is_power_of_two() || moves.len() % (2 * MAX_PERIOD) == 0);
            if let Some((leap, next)) = is_due.then(|| self.leap(&moves, budget)).transpose()?.flatten() {
                legs.extend([self.plain(&std::mem::take(&mut moves)), leap]);
                state = next;
            }
        }
        Ok(None)
    }

    fn plain(&self, moves: &[Move]) -> Leg {
        let step = |(index, values): &Move| self.program.transitions[*index].step(&numbers(values));
        Leg { steps: moves.iter().map(step).collect(), rounds: 1 }
    }

    /// Keeps the states just after a start, a leap or a change of course, and a few others.
    fn sample(&mut self, location: usize, state: &[Int], moves: &[Move]) {
        let has_turned = matches!(moves, [.., (before, _), (last, _)] if before != last);
        let is_telling = moves.len() < 12 || self.random.usize(..if has_turned { 4 } else { 32 }) == 0;
        if is_telling && self.samples[location].len() < MAX_SAMPLES && self.seen.insert((location, state.to_vec())) {
            self.samples[location].push(state.to_vec());
        }
    }

    /// A fault if there is one from this state, and otherwise the move that is liked best.
    fn choose(&self, at: Option<usize>, state: &[Int], habits: &Habits, budget: &mut Budget) -> Search<Option<Move>> {
        let mut options = Vec::from_iter(self.program.leaving(at));
        budget.spend(200 + 10 * self.program.transitions.len())?;
        options.sort_by_key(|(index, it)| (!it.is_fault(), habits.priorities[*index]));
        for (index, transition) in options {
            let values = [state, &habits.inputs[transition.arity..transition.width]].concat();
            let is_own = |x| x >= transition.arity;
            let mut broken = transition.guard.conjuncts().iter().filter(|it| !it.holds(&values)).peekable();
            budget.spend(30 + state.len())?;
            if broken.peek().is_none() {
                return Ok(Some((index, values)));
            } else if broken.all(|it| it.mentions(&is_own)) {
                budget.spend(30 * (transition.guard.size() + state.len()))?;
                if let Answer::Model(values) = satisfy_near(&values, &[&transition.guard.at(&numbers(state))], budget)?
                {
                    return Ok(Some((index, [state, &values[state.len()..]].concat())));
                }
            }
        }
        Ok(None)
    }

    /// If the last moves repeat, as many more rounds of them as their guards allow, or as come before a fault. With the
    /// state after those.
    fn leap(&self, moves: &[Move], budget: &mut Budget) -> Search<Option<(Leg, Vec<Int>)>> {
        for period in 1..=MAX_PERIOD.min(moves.len() / 2) {
            budget.spend(20)?;
            let (earlier, later) = moves[moves.len() - 2 * period..].split_at(period);
            let first = &self.program.transitions[later[0].0];
            let after = self.program.transitions[later[period - 1].0].next(&later[period - 1].1);
            let is_steady = |x: usize| after[x] - later[0].1[x] == later[0].1[x] - earlier[0].1[x];
            if earlier.iter().zip(later).any(|(a, b)| a.0 != b.0) || !(0..first.arity).all(is_steady) {
                continue;
            }
            budget.spend(300 * period * (1 + first.width))?;
            let onwards = |(a, b): (&Int, &Int)| Linear::number(2 * b - a).plus_times(b - a, &Linear::var(0));
            let (mut round, mut rounds) = (Vec::new(), Int::MAX);
            for ((index, before), (_, now)) in earlier.iter().zip(later) {
                let transition = &self.program.transitions[*index];
                let values = Vec::from_iter(before.iter().zip(now).map(onwards));
                let atoms = transition.guard.implicant(now);
                rounds = atoms.iter().map(|atom| lasts(&atom.at(&values))).fold(rounds, Int::min);
                round.push((transition, values));
            }
            if rounds.saturating_mul(period as Int) < MIN_LEAP {
                continue;
            }
            let rounds = self.before_fault(&round, rounds, budget)?;
            if rounds == Int::MAX || rounds.saturating_mul(period as Int) < MIN_LEAP {
                return Ok(None);
            }
            let state = round[0].1[..first.arity].iter().map(|value| value.value(&[rounds])).collect();
            let steps = round.iter().map(|(transition, values)| transition.step(values)).collect();
            return Ok(Some((Leg { steps, rounds }, state)));
        }
        Ok(None)
    }

    /// No more than `rounds`, and fewer if a fault can follow a move of a later round. If they never end, a round in
    /// which another move becomes possible will do as well.
    fn before_fault(&self, round: &[(&Transition, Vec<Linear>)], rounds: Int, budget: &mut Budget) -> Search<Int> {
        let (mut fault, mut turning) = (rounds, Int::MAX);
        for (transition, values) in round {
            for (_, other) in
                self.program.leaving(transition.from).filter(|(_, it)| it.is_fault() || rounds == Int::MAX)
            {
                let own = (1..=other.width - other.arity).map(Linear::var);
                let guard = other.guard.at(&Vec::from_iter(values[..other.arity].iter().cloned().chain(own)));
                let begun = Formula::non_negative(Linear::var(0));
                match model(1 + other.width - other.arity, &[&begun, &guard], budget)?.map(|found| found[0]) {
                    Some(first) if other.is_fault() => fault = fault.min(first),
                    Some(first) if first > 0 => turning = turning.min(first),
                    _ => {}
                }
            }
        }
        Ok(if fault == Int::MAX { turning } else { fault })
    }
}

/// For how many values of its variable, from zero upwards, the atom holds.
fn lasts(atom: &Formula) -> Int {
    let (slope, start) = atom.form().map_or((0, 0), |form| (form.coefficient(0), form.constant));
    match atom {
        _ if !atom.holds(&[0]) => 0,
        _ if slope == 0 => Int::MAX,
        Formula::NonNegative(_) | Formula::NonZero(_) if slope > 0 && start >= 0 => Int::MAX,
        Formula::NonNegative(_) => start / -slope + 1,
        Formula::NonZero(_) => -start / slope,
        _ => 1,
    }
}
