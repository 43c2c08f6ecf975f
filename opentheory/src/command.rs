//! The named commands of an article.

macro_rules! commands {
    ($($command:ident $word:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Command {
            $($command,)*
        }

        impl Command {
            pub const ALL: &[Command] = &[$(Command::$command,)*];

            pub fn word(self) -> &'static str {
                match self {
                    $(Command::$command => $word,)*
                }
            }

            pub(crate) fn parse(line: &[u8]) -> Option<Command> {
                $(if line == $word.as_bytes() {
                    return Some(Command::$command);
                })*
                None
            }

            /// The first line and the text after it, if that line is a command with nothing else.
            #[inline(always)]
            pub(crate) fn at_start(text: &[u8]) -> Option<(Command, &[u8])> {
                $(if let Some(rest) = text.strip_prefix(concat!($word, "\n").as_bytes()) {
                    return Some((Command::$command, rest));
                })*
                None
            }
        }
    };
}

// The commonest come first.
commands! {
    Ref "ref", Cons "cons", Nil "nil", Remove "remove", Def "def", AppTerm "appTerm", Subst "subst",
    EqMp "eqMp", AppThm "appThm", AbsTerm "absTerm", ProveHyp "proveHyp", BetaConv "betaConv",
    AbsThm "absThm", Trans "trans", Pop "pop", Refl "refl", Sym "sym", DeductAntisym "deductAntisym",
    Var "var", VarTerm "varTerm", OpType "opType", Assume "assume", ConstTerm "constTerm", Thm "thm",
    TypeOp "typeOp", VarType "varType", DefineConst "defineConst", Const "const", HdTl "hdTl",
    DefineConstList "defineConstList", DefineTypeOp "defineTypeOp", Axiom "axiom", Pragma "pragma",
    Version "version",
}

impl Command {
    /// Whether it makes a theorem.
    #[inline]
    pub(crate) fn is_inference(self) -> bool {
        use Command::*;
        matches!(self, Subst | EqMp | AppThm | ProveHyp | BetaConv | AbsThm | Trans | Refl | Sym | DeductAntisym)
            || matches!(self, Assume | DefineConst | DefineConstList | DefineTypeOp | Axiom)
    }

    pub(crate) fn is_new_in_version_6(self) -> bool {
        use Command::*;
        matches!(self, DefineConstList | HdTl | Pragma | ProveHyp | Sym | Trans)
    }
}
