//! Systems as text, a line for each `location N`, `point N` and clause `FROM : GUARD -> TO , ARGUMENT , …`.
//!
//! Formulas are written as they are displayed. Words are set apart by spaces, and `x2` may stand for `1*x2`.

use peri_synthesis::{Clause, Conclusion, Formula, Linear, Location, Sort, System};
use std::iter::Peekable;
use std::str::SplitWhitespace;

struct Words<'t>(Peekable<SplitWhitespace<'t>>);

impl<'t> Words<'t> {
    fn eat(&mut self, word: &str) -> bool {
        self.0.next_if_eq(&word).is_some()
    }

    fn word(&mut self) -> &'t str {
        self.0.next().unwrap()
    }

    fn count(&mut self) -> usize {
        self.word().parse().unwrap()
    }

    fn form(&mut self) -> Linear {
        let term = match self.word().split('x').collect::<Vec<_>>()[..] {
            [factor, x] => Linear::var(x.parse().unwrap()).scaled(factor.trim_end_matches('*').parse().unwrap_or(1)),
            ref number => Linear::number(number[0].parse().unwrap()),
        };
        if self.eat("+") { term.plus(&self.form()) } else { term }
    }

    fn atom(&mut self) -> Formula {
        if self.eat("not") {
            return self.atom().negated();
        } else if self.eat("(") {
            let inner = self.formula();
            assert!(self.eat(")"));
            return inner;
        }
        let (left, relation, right) = (self.form(), self.word(), self.form());
        match relation {
            ">=" => Formula::non_negative(left.minus(&right)),
            "<" => Formula::non_negative(left.minus(&right)).negated(),
            "=" => Formula::zero(left.minus(&right)),
            "!=" => Formula::zero(left.minus(&right)).negated(),
            "divides" => Formula::multiple(left.constant, right),
            other => panic!("{other}"),
        }
    }

    fn formula(&mut self) -> Formula {
        match self.atom() {
            first if self.eat("and") => Formula::all([first, self.formula()]),
            first if self.eat("or") => Formula::any([first, self.formula()]),
            only => only,
        }
    }

    fn clause(&mut self, locations: &[Location]) -> Clause {
        let from = (!self.eat("start")).then(|| self.count());
        assert!(self.eat(":"));
        let guard = self.formula();
        assert!(self.eat("->"));
        let conclusion = match self.word() {
            "fault" => Conclusion::Fault,
            "descent" => Conclusion::Descent { from: self.count(), to: self.count() },
            location => Conclusion::Location(location.parse().unwrap()),
        };
        let arguments = Vec::from_iter(std::iter::from_fn(|| self.eat(",").then(|| self.form())));
        let forms = guard.atoms().into_iter().filter_map(Formula::form).chain(&arguments);
        let arity = from.map_or(0, |from| locations[from].sorts.len());
        let variables = forms.flat_map(Linear::vars).map(|x| x + 1).fold(arity, usize::max);
        Clause { from, variables, guard, conclusion, arguments }
    }
}

pub fn system(text: &str) -> System {
    let mut system = System::default();
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let mut words = Words(line.split_whitespace().peekable());
        if words.eat("location") {
            system.locations.push(Location { sorts: vec![Sort::Number; words.count()], hints: Vec::new() });
        } else if words.eat("point") {
            system.points.push(words.count());
        } else {
            system.clauses.push(words.clause(&system.locations));
        }
    }
    system
}
