//! The symbols outside ASCII: how to type them, and what to print in their place.

use std::ops::Range;

/// Each symbol, its ASCII spelling, and its names after a backslash.
#[rustfmt::skip]
pub const SYMBOLS: &[(char, &str, &[&str])] = &[
    ('∀', "forall", &["forall"]), ('∃', "exists", &["exists"]), ('λ', "fun", &["lambda"]), ('•', "@", &["bullet", "spot"]),
    ('¬', "not", &["neg", "lnot", "not"]), ('∧', "/\\", &["land", "wedge", "and"]), ('∨', "\\/", &["lor", "vee", "or"]),
    ('⇒', "=>", &["Rightarrow"]), ('⇔', "<=>", &["Leftrightarrow"]),
    ('⟹', "==>", &["implies", "Longrightarrow"]), ('⟺', "<==>", &["iff", "Longleftrightarrow"]),
    ('≡', "==", &["equiv"]), ('≠', "!=", &["neq", "ne"]), ('≤', "<=", &["leq", "le"]), ('≥', ">=", &["geq", "ge"]),
    ('∈', "in", &["in"]), ('∉', "notin", &["notin"]), ('⊆', "subseteq", &["subseteq"]), ('∅', "emptyset", &["emptyset"]),
    ('∪', "union", &["cup"]), ('∩', "inter", &["cap"]), ('∖', "setminus", &["setminus"]), ('×', "><", &["times"]),
    ('⟨', "<<", &["langle"]), ('⟩', ">>", &["rangle"]), ('⁀', "++", &["cat", "frown"]), ('∘', "<.>", &["circ"]),
    ('→', "->", &["to", "rightarrow", "then"]), ('←', "<-", &["leftarrow", "gets"]), ('↦', "|->", &["mapsto"]),
    ('⇸', "+->", &["pfun"]), ('⊢', "|-", &["vdash"]), ('♯', "##", &["sharp"]), ('†', "dagger", &["dagger"]),
    ('⊑', "[=", &["sqsubseteq", "refines"]), ('⊓', "|~|", &["sqcap", "intchoice"]), ('⊔', "|_|", &["sqcup"]),
    ('⨅', "Inf", &["bigsqcap"]), ('⨆', "Sup", &["bigsqcup"]), ('□', "[]", &["Box", "square", "extchoice"]),
    ('◁', "<|", &["lhd", "triangleleft"]), ('▷', "|>", &["rhd", "triangleright"]), ('∥', "||", &["parallel"]),
    ('⟦', "[|", &["llbracket", "lbrakk"]), ('⟧', "|]", &["rrbracket", "rbrakk"]), ('△', "/_\\", &["triangle", "interrupt"]),
    ('⦃', "{|", &["lbrace", "lchanset"]), ('⦄', "|}", &["rbrace", "rchanset"]),
    ('⊤', "top", &["top"]), ('⊥', "bot", &["bot"]), ('⊕', "(+)", &["oplus"]), ('⊛', "(*)", &["circledast"]),
    ('…', "...", &["ldots"]), ('Σ', "Sigma", &["Sigma", "sum"]), ('μ', "mu", &["mu"]), ('ν', "nu", &["nu"]),
    ('ε', "eps", &["epsilon", "varepsilon"]), ('α', "alpha", &["alpha"]), ('β', "beta", &["beta"]),
    ('γ', "gamma", &["gamma"]), ('δ', "delta", &["delta"]), ('θ', "theta", &["theta"]), ('π', "pi", &["pi"]),
    ('ρ', "rho", &["rho"]), ('σ', "sigma", &["sigma"]), ('τ', "tau", &["tau"]), ('φ', "phi", &["phi"]),
    ('ψ', "psi", &["psi"]), ('ω', "omega", &["omega"]),
];

/// Each `\name` that is still in `text`, with its symbol. `/\` is an operator.
pub fn unexpanded(text: &str) -> impl Iterator<Item = (Range<usize>, char)> {
    text.match_indices('\\').filter(|(at, _)| !text[..*at].ends_with(['/', '_'])).filter_map(|(at, _)| {
        let name = text[at + 1..].split(|c: char| !c.is_alphanumeric()).next()?;
        Some((at..at + 1 + name.len(), SYMBOLS.iter().find(|row| row.2.contains(&name))?.0))
    })
}

/// `text` in ASCII. A character that has no spelling there is given by its number.
pub fn to_ascii(text: &str) -> String {
    let (mut plain, mut after_word) = (String::new(), false);
    // The one symbol that is not respelt sign by sign.
    for c in text.replace("⊑T ", "[T= ").chars() {
        let spelt = match SYMBOLS.iter().find(|row| row.0 == c) {
            Some(row) => row.1.to_owned(),
            None if c.is_ascii() => c.to_string(),
            None => c.escape_unicode().to_string(),
        };
        // A symbol that is spelt as a word must not run into a name.
        let is_word = !c.is_ascii() && spelt.starts_with(char::is_alphabetic);
        if (after_word && spelt.starts_with(char::is_alphanumeric))
            || (is_word && plain.ends_with(char::is_alphanumeric))
        {
            plain.push(' ');
        }
        plain.push_str(&spelt);
        after_word = is_word;
    }
    plain
}
