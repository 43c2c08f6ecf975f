//! The text of a script's theory. That it can be checked is tested with the command.

use crate::load;
use peri_cspm::translate;

#[test]
fn each_call_has_an_equation_and_each_omission_a_reason() {
    let script = load(
        r"
datatype Size = Small | Large.Bool
channel in : Size
channel up, down
Count(n) = n < 1 & up -> Count(n + 1) [] n > 0 & down -> Count(n - 1)
Quiet' = (Count(0) ||| in.Large?b -> SKIP) \ {| in, up |}
Up(n) = up -> Up(n + 1)
Endless = Up(0)
Throws = STOP [| {up} |> SKIP
assert Quiet' :[deadlock free]
assert Endless [T= STOP
",
    );
    let expected = r"theory Model
import Circus

datatype Size = Small | Large(bool)
channels Event = in_(Size) | up | down
type Action = action(unit, Event)

-- Count_0 is Count(0)
-- Count_1 is Count(1)
process Count_0 : Action = up → Count_1
    and Count_1 : Action = down → Count_0
-- Quiet_prime is Quiet'
def Quiet_prime : Action = (Count_0 ||| (in_.(Large(false)) → Skip □ in_.(Large(true)) → Skip)) \ ⦃in_, up⦄

-- Left out: Endless: written out, it has more than 4000 operators and events
-- Left out: Throws: actions have no operator `[| |>`

-- Line 10: assert Quiet' :[deadlock free]
--   claims CDF ⊑ Quiet_prime
-- Line 11: assert Endless [T= STOP
--   left out: written out, it has more than 4000 operators and events
";
    assert_eq!(translate(&script, "Model"), expected);
}
