//! Checks of an answer, apart from the engine that gave it.

use peri_synthesis::{Conclusion, Formula, Leg, Solution, System, needed};

/// Whether each clause holds under the invariants and the ranks.
pub fn solves(system: &System, Solution { invariants, ranks }: &Solution) -> bool {
    system.clauses.iter().all(|clause| {
        let claim = match clause.conclusion {
            Conclusion::Fault => Formula::truth(false),
            Conclusion::Location(to) => Formula::all(invariants[to].clone()).at(&clause.arguments),
            Conclusion::Descent { from, to } => {
                let (before, after) = clause.arguments.split_at(system.points[from]);
                let drop = |i: usize| ranks[from][i].at(before).minus(&ranks[to][i].at(after));
                let falls_at = |i: usize| {
                    let forms = (0..i).map(drop).chain([drop(i).shifted(-1), ranks[from][i].at(before)]);
                    Formula::all(forms.map(Formula::non_negative))
                };
                Formula::any((0..ranks[from].len()).map(falls_at))
            }
        };
        let premises = Vec::from_iter(clause.from.iter().flat_map(|from| &invariants[*from]).chain([&clause.guard]));
        needed(clause.variables, &claim.negated(), &premises).unwrap().is_some()
    })
}

/// Whether the run starts afresh, passes its guards and ends in a fault. Of a leap it checks the rounds at each end.
pub fn breaks(system: &System, legs: &[Leg]) -> bool {
    let (mut at, mut state, mut is_broken) = (None, Some(Vec::new()), false);
    for Leg { steps, rounds } in legs {
        for round in (0..*rounds.min(&3)).chain((rounds - 3).max(3)..*rounds) {
            state = state.filter(|_| round <= 3 || round != rounds - 3);
            for step in steps {
                let clause = &system.clauses[step.clause];
                let values = Vec::from_iter(step.values.iter().map(|form| form.value(&[round])));
                if clause.from != at || !clause.guard.holds(&values) || state.is_some_and(|it| !values.starts_with(&it))
                {
                    return false;
                }
                state = Some(clause.arguments.iter().map(|form| form.value(&values)).collect());
                at = if let Conclusion::Location(to) = clause.conclusion { Some(to) } else { None };
                is_broken = clause.conclusion == Conclusion::Fault;
            }
        }
    }
    is_broken
}
