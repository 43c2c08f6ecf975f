use super::order::{Order, Variables};
use super::term::{UNBOUND, at, matches, replaced};
use super::*;

/// Prefix notation: `*` and `+` take two arguments, `i` one, `x` to `z` are variables, and `T` and `F` the truth values.
fn term(text: &str) -> Vec<Cell> {
    fn read(signs: &mut std::str::Chars) -> Vec<Cell> {
        let (head, count) = match signs.next().unwrap() {
            sign @ 'x'..='z' => return vec![variable(sign as usize - 'x' as usize)],
            'T' => (TRUE, 0),
            'F' => (FALSE, 0),
            sign => (
                sign as Head,
                [('*', 2), ('+', 2), ('?', 2), ('i', 1)].iter().find(|it| it.0 == sign).map_or(0, |it| it.1),
            ),
        };
        applied(head, &Vec::from_iter((0..count).map(|_| read(signs))))
    }
    read(&mut text.chars())
}

/// Whether the goal follows, which is `None` if completion does not end. Every step of a proof is checked.
fn follows(laws: &str, goal: &str, strategy: Strategy) -> Option<bool> {
    let all = format!("{laws} ?xx=T ?{}=F", goal.replace('=', ""));
    let equations =
        Vec::from_iter(all.split(' ').map(|it| it.split_once('=').unwrap()).map(|(a, b)| [term(a), term(b)]));
    let mut prover = Completion::new(&equations, strategy);
    while prover.steps() < 10_000_000 {
        match prover.advance() {
            Outcome::Unfinished => {}
            Outcome::Saturated => return Some(false),
            Outcome::Refuted(_) => {
                prover.lemmas.iter().for_each(|lemma| check(lemma, &prover.lemmas));
                return Some(true);
            }
        }
    }
    None
}

fn check(lemma: &Lemma, all: &[Lemma]) {
    for (step, pair) in lemma.steps.iter().zip(lemma.terms.windows(2)) {
        let ([left, right], [old, new]) = (all[step.lemma].sides(), [0, 1].map(|it| at(&pair[it], step.position)));
        let is_instance = |a, b| {
            let mut found = UNBOUND;
            matches(left, a, &mut found) && matches(right, b, &mut found)
        };
        assert!(is_instance(old, new) || is_instance(new, old));
        assert_eq!(replaced(&pair[0], step.position, new), pair[1]);
    }
}

const GROUP: &str = "**xyz=*x*yz *ex=x *ixx=e";

#[test]
fn what_follows_is_proved_and_nothing_else() {
    let boolean_ring = "++xyz=+x+yz +xy=+yx +ox=x +ixx=o **xyz=*x*yz *x+yz=+*xy*xz *+xyz=+*xz*yz *xx=x";
    for strategy in STRATEGIES {
        assert_eq!(follows(GROUP, "i*ab=*ibia", strategy), Some(true));
        assert_ne!(follows(GROUP, "*ab=*ba", strategy), Some(true));
        assert_eq!(follows(&format!("{GROUP} *xx=e"), "*ab=*ba", strategy), Some(true));
        assert_eq!(follows(boolean_ring, "*ab=*ba", strategy), Some(true));
        assert_eq!(follows("+x+yz=+z+xy +xy=+yx", "++ab+cd=+d+b+ca", strategy), Some(true));
        // A variable of the goal may take any value.
        assert_eq!(follows(GROUP, "*xa=b", strategy), Some(true));
        // A variable that only one side has does not matter.
        assert_eq!(follows("*xix=*yiy", "*aia=*bib", strategy), Some(true));
        assert_eq!(follows("++xyz=+x+yz +xy=+yx", "+a+bc=+a+bb", strategy), Some(false));
    }
}

#[test]
fn the_order_respects_every_instance() {
    let order = Order { precedence: (0..128).collect() };
    let greater = |a, b, assumed| order.greater(&term(a), &term(b), assumed);
    assert!(greater("**xyz", "*x*yz", Variables::Any) && greater("iix", "x", Variables::Any));
    assert!(!greater("*yx", "*xy", Variables::Any) && greater("*yx", "*xy", Variables::Ascending));
    assert!(!greater("iiix", "*xx", Variables::Ascending) && !greater("ix", "y", Variables::Ascending));
}
