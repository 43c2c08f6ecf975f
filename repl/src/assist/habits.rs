//! Hints for what people bring from Isabelle and CSPm.

use super::symbols::{SYMBOLS, unexpanded};
use peri_syntax::{ErrorKind, lexer};
use peri_theories::loader::Source;
use peri_theories::{Mistake, Report};

const COMMENTS: &str = "a comment starts with `--` and ends with its line";
const LET: &str = "Peri writes `let x = e • body`, or `let x = e @ body`";
const MATCH: &str = "Peri writes `match e with | p ⇒ a | q ⇒ b end`";
const BACKSLASH: &str = "`P \\ A` hides a set of events, in `Circus`; the difference of sets is `∖` or `setminus`";

/// These derail the parser some way past themselves, so the whole item is searched for them.
const OPERATORS: &[(&str, &str)] = &[
    (";;", "Peri writes `;` for `;;`"),
    ("[F=", "Peri writes `⊑` or `[=`, which covers failures and divergences"),
    ("[FD=", "Peri writes `⊑` or `[=` for `[FD=`"),
    ("(*", COMMENTS),
    ("{-", COMMENTS),
    ("/*", COMMENTS),
    ("//", COMMENTS),
    ("::", "Peri writes `:` for `::`"),
    (" add:", "facts are a tactic's arguments, as in `simp(f_def, g_def)`"),
    (":[", "a property is a refinement, as in `theorem free : CDF ⊑ P by rdes_refine`"),
];

/// These count only where the mistake is. Each comes with what Peri writes.
#[rustfmt::skip]
const WORDS: &[(&str, &str)] = &[
    ("STOP", "Stop"), ("SKIP", "Skip"), ("CHAOS", "Chaos"), ("True", "true"), ("False", "false"),
    ("channel", "channels Event = a | b(int)"), ("assert", "theorem name : claim by tactic"),
    ("definition", "def"), ("abbreviation", "def"), ("primrec", "recursive"), ("fun", "recursive"), ("type_synonym", "type"),
    ("nametype", "type"), ("record", "state"), ("corollary", "theorem"), ("imports", "import"), ("include", "import"),
    ("oops", "sorry"), ("done", "proof … qed"), ("shows", ":"), ("blast", "auto"), ("force", "auto"),
    ("fastforce", "auto"), ("metis", "search"), ("linarith", "arith"), ("presburger", "arith"),
    ("and", "∧"), ("or", "∨"), ("⟶", "⇒"), ("⟷", "⇔"), ("∗", "*"), ("∣", "|"), ("·", "•"), ("⋅", "•"), ("⌢", "⁀"),
    ("⨾", ";"), ("⦀", "|||"), ("≔", ":="), ("%", "mod"), ("/", "div"), ("ℕ", "nat"), ("ℤ", "int"), ("𝔹", "bool"),
    ("⊥", "bot(H)"), ("⊤", "top(H)"),
];

/// Peri's spelling of a habit that may have caused the report's mistake.
pub fn hint(source: &Source, report: &Report) -> Option<String> {
    let error = report.error.as_ref().filter(|error| matches!(*error.mistake, Mistake::Syntax(_)))?;
    let whole = error.span.to(report.span);
    let item = source.text.get(whole.start..source.line_around(whole.end).end)?;
    let code = || item.lines().filter_map(|line| line.split("--").next());
    let escape = code().find_map(|line| Some(line.split_once("\\<")?.1.split_once('>')?.0));
    let symbol = escape.and_then(|name| {
        let (symbol, ascii, _) = SYMBOLS.iter().find(|row| row.2.contains(&name))?;
        Some(format!("Peri writes `{symbol}` or `{ascii}` for `\\<{name}>`"))
    });
    let named = || {
        let (line, (name, symbol)) = code().find_map(|line| Some((line, unexpanded(line).next()?)))?;
        Some(format!("Peri writes `{symbol}` for `{}`", &line[name]))
    };
    // `{-1}` is a set, and `(*)` may be notation.
    let stands = |line: &str, habit: &str| match habit {
        "(*" | "{-" => line.contains(&format!("{habit} ")),
        _ => line.contains(habit),
    };
    let operator = || OPERATORS.iter().find(|row| code().any(|line| stands(line, row.0))).map(|row| row.1.to_owned());
    let found = source.text.get(error.span.start..error.span.end)?;
    let is_binder = match &*error.mistake {
        Mistake::Syntax(ErrorKind::Expected { expected, .. }) => {
            expected == "`•`" || (expected == "a type" && found == "{")
        }
        _ => false,
    };
    let is_unfit_operator = matches!(*error.mistake, Mistake::Syntax(ErrorKind::NoVariant { .. }));
    let is_misplaced_string = found == "\""
        || matches!(&*error.mistake, Mistake::Syntax(ErrorKind::Mismatch { expected, .. }) if expected != "bool");
    let hides_set = code().any(|line| line.replace("/_\\", "").replace("/\\", "").replace("\\/", "").contains('\\'))
        && matches!(&*error.mistake, Mistake::Syntax(ErrorKind::Mismatch { expected, found })
            if expected.starts_with("set(") != found.starts_with("set("));
    let is_equation = error.span.start == whole.start && item[found.len()..].trim_start().starts_with(['=', '(']);
    let is_own_name =
        |kind: &ErrorKind| matches!(kind, ErrorKind::Unknown { what: "name", name, .. } if Some(*name) == report.name);
    if matches!(&*error.mistake, Mistake::Syntax(kind) if is_own_name(kind)) && lexer::first_word(item) == "def" {
        return Some(
            "hint: a `def` cannot use itself; write `process` for an action, or `recursive` for a function".to_owned(),
        );
    }
    let word = || match lexer::name(found).map_or(found, |(_, word)| word) {
        "begin" | "end" => Some("a theory needs no `begin` or `end`".to_owned()),
        "⊒" => Some("Peri writes `Q ⊑ P` for `P ⊒ Q`".to_owned()),
        "apply" => Some("a proof in steps stands between `proof` and `qed`".to_owned()),
        "using" | "unfolding" => Some("facts are a tactic's arguments, as in `by auto(f_def, using: h)`".to_owned()),
        "\\" => Some(BACKSLASH.to_owned()),
        _ if hides_set => Some(BACKSLASH.to_owned()),
        "[" if item.contains("||") => {
            Some("Peri writes `P ⟦A ∥ B⟧ Q` or `P [| A || B |] Q` for `P [A || B] Q`".to_owned())
        }
        _ if item.contains("let ") && (is_binder || !item.contains(['•', '@'])) => Some(LET.to_owned()),
        _ if (item.contains("case ") && item.contains(" of"))
            || (item.contains("match ") && ["of", "→", "->"].contains(&found)) =>
        {
            Some(MATCH.to_owned())
        }
        _ if is_binder => Some("a binder ends in `•` or `@`, and a range is written `x ∈ A`".to_owned()),
        _ if is_equation => Some("a definition starts with `def`, or with `process` if it is recursive".to_owned()),
        _ if found == "," && item.contains(":=") => {
            Some("to assign several at once, write `(x, y) := (e, f)`".to_owned())
        }
        _ if is_unfit_operator && item.contains('!') => {
            Some("a value after `!` or `.` needs brackets, as in `c!(x + 1)`".to_owned())
        }
        _ if found == ":" && item.contains('?') => Some("a restricted input is written `c?v : (v ∈ A) → P`".to_owned()),
        _ if found.starts_with('"') && !is_misplaced_string => {
            Some("terms and types are written without quotes".to_owned())
        }
        word => WORDS.iter().find(|row| row.0 == word).map(|(habit, own)| format!("Peri writes `{own}` for `{habit}`")),
    };
    symbol.or_else(named).or_else(operator).or_else(word).map(|hint| format!("hint: {hint}"))
}
