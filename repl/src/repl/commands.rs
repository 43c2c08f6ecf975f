//! The table of the REPL's own commands, which start with a colon. The session is handed it, so nothing that
//! runs a command need know it.

use super::request::{NO_PROOF, Problem};
use super::session::Command;
use super::{animation, contract, goals, help, navigation, queries, saving, tracing};
use crate::terminal::say;

pub const COMMANDS: &[Command] = &[
    Command {
        form: "show NAME",
        summary: "a theorem, a constant or a type, with its comment and its place",
        details: "A symbol may be given for the name.",
        example: ":show CDF",
        run: queries::show,
    },
    Command {
        form: "type TERM",
        summary: "the type of a term",
        details: "In a proof, the term may use the variables of the first goal.",
        example: ":type λ s • length(s ⁀ s)",
        run: queries::type_of,
    },
    Command {
        form: "eval TERM",
        summary: "the value of a term",
        details: "The value is proved unless the answer says otherwise. A term that has none, such as one with\n\
                  variables, is simplified as far as it goes.",
        example: ":eval map(λ n • n * n, reverse(⟨1, 2, 3⟩))",
        run: queries::evaluate,
    },
    Command {
        form: "find WHAT, …",
        summary: "theorems by a constant, a part of their name, or a pattern",
        details: "A word is looked for in names, and as a constant in statements; in quotes, only in names.\n\
                  In a pattern, `_` stands for any term, and an unknown name of one or two letters for the\n\
                  same term each time. A theorem must meet all that is asked. `:find --all WHAT` shows\n\
                  the library's machinery too.",
        example: ":find P ; II, \"right\"",
        run: queries::find,
    },
    Command {
        form: "calc ACTION",
        summary: "the pre-, peri- and postcondition of an action, or the cases of a program",
        details: "Unknown names of one or two letters are variables, and a function gets its own parameters.",
        example: "channels Event = a | b\n:calc a → Chaos □ b → Skip",
        run: contract::calc,
    },
    Command {
        form: "animate ACTION",
        summary: "run an action event by event; add `from x = 0, …` to give its state",
        details: "It lists the events on offer and follows every internal choice at once. Values that are\n\
                  not given stay unknown. Type an event, its number, or a whole trace; :undo goes back, and :abort stops.\n\
                  The name of a `refute` item in place of the action replays its counterexample.\n\
                  A sequential program runs to its end, and its steps are shown.",
        example: "state Store = { x : int }\nchannels Event = inp(int) | out(int)\n\
                  :animate inp?v → out!(x + v) → Skip from x = 1\ninp.2\nout.3",
        run: animation::start,
    },
    Command {
        form: "try",
        summary: "look for a proof of the first goal, or a counterexample; also `try` alone",
        details: "It runs the automatic tactics with the lemmas that look relevant, and changes nothing.",
        example: "theorem example (s : list(nat)) : map(λ n • n, s) = s\ntry\n:abort",
        run: queries::advise,
    },
    Command {
        form: "trace [TEXT]",
        summary: "which rules a step, an item or :calc applies",
        details: "It runs the text as if typed. With none, it runs the latest step or item again.",
        example: "theorem example (s : list(nat)) : s ⁀ ⟨⟩ = s\n:trace simp\nqed",
        run: tracing::trace,
    },
    Command {
        form: "goals",
        summary: "all goals, with their variables and assumptions",
        details: "",
        example: "theorem example (n : nat) : n < n + 1\n:goals\nby arith",
        run: |session, _| {
            session.state.proof.as_ref().map(|(_, proof)| goals::print(proof, true)).ok_or(NO_PROOF.into())
        },
    },
    Command {
        form: "undo",
        summary: "take back the last step, item, import or event",
        details: "",
        example: "def answer : nat = 41\n:undo\ndef answer : nat = 42",
        run: navigation::undo,
    },
    Command {
        form: "abort",
        summary: "give up the open proof, or stop an animation",
        details: ":undo brings it back.",
        example: "theorem doubtful (n : nat) : n < n\n:abort",
        run: navigation::abort,
    },
    Command {
        form: "resume",
        summary: "take up the proof that was set aside, or the file's next item",
        details: "Typing an item in the middle of a proof, such as a lemma that it needs, sets the proof aside.",
        example: "theorem main : 2 < 3\nlemma helper : 1 < 2 by arith\n:resume\nby arith",
        run: navigation::resume,
    },
    Command {
        form: "skip",
        summary: "leave the file's next item as it is, and go on to the next that does not hold",
        details: "This is for `peri repl FILE`.",
        example: ":skip",
        run: navigation::skip,
    },
    Command {
        form: "list",
        summary: "the work so far, as :save would write it",
        details: "",
        example: "def answer : nat = 42\n:list",
        run: |session, _| {
            say(session.work().trim_end());
            Ok(())
        },
    },
    Command {
        form: "save [FILE]",
        summary: "write the work as a theory file",
        details: "It asks before it overwrites. With no name, it means the file last opened or saved.",
        example: "def answer : nat = 42\n:save Answer.utp",
        run: |session, argument| session.save(&saving::typed_path(argument.text())).map_err(Problem::Plain),
    },
    Command {
        form: "help [TOPIC]",
        summary: "this list, or help on a command, a tactic, a step or `symbols`",
        details: "",
        example: ":help rdes_refine",
        run: |session, argument| help::print(session.commands, argument.text()),
    },
    Command {
        form: "quit",
        summary: "leave, as does Ctrl-D",
        details: "",
        example: ":quit",
        run: |session, _| {
            session.has_quit = true;
            Ok(())
        },
    },
];
