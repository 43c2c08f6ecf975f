//! The names that every script can use, with their types. It must not know how they are evaluated.

use crate::errors::{Fault, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    True,
    False,
    Bools,
    Ints,
    Chars,
    Procs,
    Events,
    Union,
    Inter,
    Diff,
    UnionAll,
    InterAll,
    Member,
    Card,
    Empty,
    SetOf,
    SeqOf,
    Subsets,
    Sequences,
    Length,
    Null,
    Head,
    Tail,
    Concat,
    Elem,
    EmptyMap,
    MapDelete,
    MapFromList,
    MapLookup,
    MapMember,
    MapToList,
    MapUpdate,
    MapUpdateMultiple,
    Maps,
    Error,
    Show,
    Extensions,
    Productions,
    Transpose,
    Image,
    InverseImage,
    Representatives,
    Stop,
    Skip,
    Div,
    Chaos,
    Run,
    Loop,
    Buffer,
    /// It changes how FDR stores a process, and not what the process does.
    Compression,
    Refused,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Builtin {
    pub name: &'static str,
    pub primitive: Primitive,
    /// As a script would annotate it.
    pub ty: &'static str,
}

impl Builtin {
    pub fn named(name: &str) -> Option<&'static Builtin> {
        BUILTINS.iter().find(|builtin| builtin.name == name)
    }

    /// How many lists of arguments it takes, unless it is refused.
    pub fn lists(&self) -> Result<usize> {
        use Primitive::*;
        match self.primitive {
            Refused => Err(Fault::Unsupported(format!("`{}`", self.name)).unplaced()),
            True | False | Bools | Ints | Chars | Procs | Events | EmptyMap | Stop | Skip | Div => Ok(0),
            Image | InverseImage => Ok(2),
            _ => Ok(1),
        }
    }
}

const fn row(name: &'static str, primitive: Primitive, ty: &'static str) -> Builtin {
    Builtin { name, primitive, ty }
}

const ON_PROCESS: &str = "(Proc) -> Proc";

pub static BUILTINS: &[Builtin] = {
    use Primitive::*;
    &[
        row("True", True, "Bool"),
        row("False", False, "Bool"),
        row("Bool", Bools, "{Bool}"),
        row("Int", Ints, "{Int}"),
        row("Char", Chars, "{Char}"),
        row("Proc", Procs, "{Proc}"),
        row("Events", Events, "{Event}"),
        row("union", Union, "Set a => ({a}, {a}) -> {a}"),
        row("inter", Inter, "Set a => ({a}, {a}) -> {a}"),
        row("diff", Diff, "Set a => ({a}, {a}) -> {a}"),
        row("Union", UnionAll, "Set a => ({{a}}) -> {a}"),
        row("Inter", InterAll, "Set a => ({{a}}) -> {a}"),
        row("member", Member, "Eq a => (a, {a}) -> Bool"),
        row("card", Card, "Eq a => ({a}) -> Int"),
        row("empty", Empty, "({a}) -> Bool"),
        row("set", SetOf, "Set a => (<a>) -> {a}"),
        row("seq", SeqOf, "Eq a => ({a}) -> <a>"),
        row("Set", Subsets, "Set a => ({a}) -> {{a}}"),
        row("Seq", Sequences, "Set a => ({a}) -> {<a>}"),
        row("length", Length, "(<a>) -> Int"),
        row("null", Null, "(<a>) -> Bool"),
        row("head", Head, "(<a>) -> a"),
        row("tail", Tail, "(<a>) -> <a>"),
        row("concat", Concat, "(<<a>>) -> <a>"),
        row("elem", Elem, "Eq a => (a, <a>) -> Bool"),
        row("emptyMap", EmptyMap, "(| k => v |)"),
        row("mapDelete", MapDelete, "Set k => ((| k => v |), k) -> (| k => v |)"),
        row("mapFromList", MapFromList, "Set k => (<(k, v)>) -> (| k => v |)"),
        row("mapLookup", MapLookup, "Set k => ((| k => v |), k) -> v"),
        row("mapMember", MapMember, "Set k => ((| k => v |), k) -> Bool"),
        row("mapToList", MapToList, "((| k => v |)) -> <(k, v)>"),
        row("mapUpdate", MapUpdate, "Set k => ((| k => v |), k, v) -> (| k => v |)"),
        row("mapUpdateMultiple", MapUpdateMultiple, "Set k => ((| k => v |), <(k, v)>) -> (| k => v |)"),
        row("Map", Maps, "(Set k, Set v) => ({k}, {v}) -> {(| k => v |)}"),
        row("error", Error, "(<Char>) -> a"),
        row("show", Show, "(a) -> <Char>"),
        row("extensions", Extensions, "(a =>* b) -> {a}"),
        row("productions", Productions, "(a =>* b) -> {b}"),
        row("transpose", Transpose, "({(a, b)}) -> {(b, a)}"),
        row("relational_image", Image, "Eq a => ({(a, b)}) -> (a) -> {b}"),
        row("relational_inverse_image", InverseImage, "Eq b => ({(a, b)}) -> (b) -> {a}"),
        row("mtransclose", Representatives, "Eq a => ({(a, a)}, {a}) -> {(a, a)}"),
        row("STOP", Stop, "Proc"),
        row("SKIP", Skip, "Proc"),
        row("DIV", Div, "Proc"),
        row("CHAOS", Chaos, "({Event}) -> Proc"),
        row("RUN", Run, "({Event}) -> Proc"),
        row("loop", Loop, ON_PROCESS),
        row("BUFFER", Buffer, "(Int, {(Event, Event)}) -> Proc"),
        row("normal", Compression, ON_PROCESS),
        row("normalise", Compression, ON_PROCESS),
        row("lazynorm", Compression, ON_PROCESS),
        row("sbisim", Compression, ON_PROCESS),
        row("dbisim", Compression, ON_PROCESS),
        row("wbisim", Compression, ON_PROCESS),
        row("diamond", Compression, ON_PROCESS),
        row("explicate", Compression, ON_PROCESS),
        row("lazyenumerate", Compression, ON_PROCESS),
        row("model_compress", Compression, ON_PROCESS),
        row("tau_loop_factor", Compression, ON_PROCESS),
        row("chase", Refused, ON_PROCESS),
        row("chase_nocache", Refused, ON_PROCESS),
        row("deter", Refused, ON_PROCESS),
        row("prioritise", Refused, "(Proc, <{Event}>) -> Proc"),
        row("prioritise_nocache", Refused, "(Proc, <{Event}>) -> Proc"),
        row("prioritisepo", Refused, "(Proc, {Event}, {(Event, Event)}, {Event}) -> Proc"),
        row("timed_priority", Refused, ON_PROCESS),
        row("WAIT", Refused, "(Int) -> Proc"),
        row("TSTOP", Refused, "Proc"),
        row("TSKIP", Refused, "Proc"),
        row("trace_watchdog", Refused, "(Proc, {Event}, Event) -> Proc"),
        row("failure_watchdog", Refused, "(Proc, {Event}, Event) -> Proc"),
        row("WEAK_BUFFER", Refused, "(Int, Event, {(Event, Event)}) -> Proc"),
        row("SIGNAL_BUFFER", Refused, "a"),
    ]
};
