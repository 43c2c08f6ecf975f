//! The equations of the processes in a graph.

use super::graph::Graph;
use super::laid_out;
use super::names::Names;
use crate::evaluation::{Code, Printer, State};
use crate::groups::groups;
use crate::processes::{Event, Operator, Process};
use crate::program::Program;
use crate::stack::deeper;
use rustc_hash::FxHashMap;

/// A part with more operators than this gets a name if it stands in several places.
const SHARED_SIZE: usize = 6;
/// Of a name that is made from a call's arguments.
const LONGEST_NAME: usize = 32;

pub struct Equations<'a> {
    state: &'a State,
    graph: &'a Graph,
    free: Names,
    names: FxHashMap<Process, String>,
    /// The calls whose names do not show what they are.
    calls: FxHashMap<Process, String>,
}

impl<'a> Equations<'a> {
    pub fn new(program: &Program, state: &'a State, graph: &'a Graph, free: Names) -> Self {
        let mut equations = Equations { state, graph, free, names: FxHashMap::default(), calls: FxHashMap::default() };
        equations.name_calls(program);
        let mut uses: FxHashMap<Process, usize> = FxHashMap::default();
        for process in graph.processes.iter().filter(|it| equations.through(**it) == **it) {
            graph.next[process].iter().for_each(|next| *uses.entry(equations.through(*next)).or_default() += 1);
        }
        let mut sizes = FxHashMap::default();
        for process in &graph.processes {
            equations.size(*process, &uses, &mut sizes);
        }
        equations
    }

    fn operator(&self, process: Process) -> &'a Operator {
        &self.state.calls.operators[process.0 as usize]
    }

    fn name_calls(&mut self, program: &Program) {
        let closure = |process: Process| match self.state.calls.operators[process.0 as usize] {
            Operator::Call(call) => Some((process, &self.state.calls.closures[call.0 as usize].closure)),
            _ => None,
        };
        let mut calls: Vec<_> = self.graph.processes.iter().copied().filter_map(closure).collect();
        // What the script itself calls by a name keeps that name.
        calls.sort_by_key(
            |(_, it)| !matches!(it.code, Code::Definition(defined) if it.lists == 0 && program[defined].home.is_none()),
        );
        for (process, closure) in calls.into_iter().filter(|(_, it)| !matches!(it.code, Code::Expression(_))) {
            let call = Printer::brief(program, self.state).written(|it| it.closure(closure));
            let (stem, arguments) = call.split_once('(').unwrap_or((&call, ""));
            let is_plain = call.len() <= LONGEST_NAME && !arguments.contains(['<', '>', '{', '(', '"', '\'']);
            let is_local = matches!(closure.code, Code::Definition(defined) if program[defined].home.is_some());
            let name = if !is_local && (is_plain || closure.lists == 0) {
                self.free.claim(&call)
            } else {
                self.free.numbered(stem)
            };
            if name != call {
                self.calls.insert(process, call.replace(char::is_control, " "));
            }
            self.names.insert(process, name);
        }
    }

    /// What a call without a name unfolds to.
    fn through(&self, mut process: Process) -> Process {
        while matches!(self.operator(process), Operator::Call(_)) && !self.names.contains_key(&process) {
            process = self.graph.next[&process][0];
        }
        process
    }

    /// How many operators it takes to write a process, once the parts that need names have them.
    fn size(
        &mut self,
        process: Process,
        uses: &FxHashMap<Process, usize>,
        sizes: &mut FxHashMap<Process, usize>,
    ) -> usize {
        let process = self.through(process);
        if let Some(size) = self.names.get(&process).map(|_| 1).or(sizes.get(&process).copied()) {
            return size;
        }
        let size = 1 + self.graph.next[&process].iter().map(|it| deeper(|| self.size(*it, uses, sizes))).sum::<usize>();
        let stem = match self.operator(process) {
            Operator::Chaos(_) => "CHAOS",
            Operator::Run(_) => "RUN",
            _ if size > SHARED_SIZE && uses.get(&process) > Some(&1) => "Part",
            _ => return *sizes.entry(process).or_insert(size),
        };
        self.names.insert(process, self.free.numbered(stem));
        1
    }

    /// The name of a process, which it is given if it has none.
    pub fn name(&mut self, process: Process, wanted: &str) -> String {
        let process = self.through(process);
        match self.operator(process) {
            Operator::Stop | Operator::Skip | Operator::Div => self.term(process),
            _ => self.names.entry(process).or_insert_with(|| self.free.numbered(wanted)).clone(),
        }
    }

    /// The named processes that the equation of one mentions.
    fn mentions(&self, process: Process) -> Vec<Process> {
        let (mut found, mut waiting) = (Vec::new(), self.graph.next[&process].clone());
        found.extend(matches!(self.operator(process), Operator::Chaos(_) | Operator::Run(_)).then_some(process));
        while let Some(next) = waiting.pop() {
            if self.names.contains_key(&next) { found.push(next) } else { waiting.extend(&self.graph.next[&next]) }
        }
        found
    }

    /// Each after those that it needs, and in one command with those that need it in turn.
    pub fn all(&self) -> String {
        let named: Vec<_> = self.graph.processes.iter().copied().filter(|it| self.names.contains_key(it)).collect();
        let mut lines = Vec::new();
        for group in groups(&named, |it| self.mentions(it)) {
            let is_recursive = group.len() > 1 || self.mentions(group[0]).contains(&group[0]);
            lines.extend(
                group.iter().filter_map(|it| Some(format!("-- {} is {}", self.names[it], self.calls.get(it)?))),
            );
            for (at, process) in group.iter().enumerate() {
                let keyword = if at > 0 {
                    "    and"
                } else if is_recursive {
                    "process"
                } else {
                    "def"
                };
                let (symbol, parts) = self.body(*process);
                lines.push(laid_out(&format!("{keyword} {} : Action", self.names[process]), symbol, &parts));
            }
        }
        lines.join("\n")
    }

    fn term(&self, process: Process) -> String {
        let process = self.through(process);
        self.names.get(&process).cloned().unwrap_or_else(|| {
            let (symbol, parts) = deeper(|| self.body(process));
            parts.join(&format!(" {symbol} "))
        })
    }

    /// In brackets, unless it is a name, or a prefix where that binds tightly enough.
    fn operand(&self, process: Process, admits_prefix: bool) -> String {
        let process = self.through(process);
        match self.operator(process) {
            _ if self.names.contains_key(&process) => self.term(process),
            Operator::Stop | Operator::Skip | Operator::Div => self.term(process),
            Operator::Prefixes(prefixes) if admits_prefix && prefixes.len() == 1 => self.term(process),
            _ => format!("({})", self.term(process)),
        }
    }

    fn renamed<'e>(&self, process: Process, pairs: impl Iterator<Item = (&'e Event, String)>) -> String {
        let pairs: Vec<_> = pairs.map(|(from, to)| format!("{} ← {to}", self.graph.events[from])).collect();
        self.operand(process, false)
            + &if pairs.is_empty() { String::new() } else { format!("[[{}]]", pairs.join(", ")) }
    }

    /// The operands of the outermost operator, and its symbol.
    fn body(&self, process: Process) -> (&'static str, Vec<String>) {
        let Graph { events, sets, next, .. } = self.graph;
        let operands =
            |admits_prefix| next[&process].iter().map(|it| self.operand(*it, admits_prefix)).collect::<Vec<_>>();
        let whole = match *self.operator(process) {
            Operator::Call(_) => match self.through(next[&process][0]) {
                body if self.names.contains_key(&body) => self.term(body),
                body => return self.body(body),
            },
            Operator::Prefixes(ref prefixes) => {
                return (
                    "□",
                    prefixes
                        .iter()
                        .map(|(event, then)| format!("{} → {}", events[event], self.operand(*then, true)))
                        .collect(),
                );
            }
            Operator::External(_) => return ("□", operands(true)),
            Operator::Internal(_) => return ("⊓", operands(true)),
            Operator::Sequence(..) => return (";", operands(false)),
            Operator::Interrupt(..) => return ("△", operands(false)),
            Operator::Timeout(..) => return ("[>", operands(false)),
            Operator::Parallel(set, _) if sets[&set] == "∅" => return ("|||", operands(false)),
            Operator::Parallel(set, _) => operands(false).join(&format!(" ⟦{}⟧ ", sets[&set])),
            Operator::Alphabetised(ref parts) => {
                let mut parts = parts.iter().map(|(set, _)| sets[set].clone()).zip(operands(false));
                let first = parts.next().unwrap_or_default();
                let second = parts.next().unwrap_or(("∅".into(), "Skip".into()));
                let join = |(a, p): (String, String), (b, q): (String, String)| {
                    (format!("{a} ∪ {b}"), format!("{p} ⟦{a} ∥ {b}⟧ {q}"))
                };
                parts.fold(join(first, second), |(a, p), next| join((a, format!("({p})")), next)).1
            }
            Operator::Hide(inner, set) => format!("{} \\ {}", self.operand(inner, false), sets[&set]),
            Operator::Rename(inner, pairs) => self.renamed(
                inner,
                self.state.events.relations[pairs.0 as usize].iter().map(|(a, b)| (a, events[b].clone())),
            ),
            Operator::Linked(left, pairs, right) => {
                let links =
                    || self.state.events.relations[pairs.0 as usize].iter().zip((0..).map(|it| format!("linked.{it}")));
                let left = self.renamed(left, links().map(|((event, _), link)| (event, link)));
                let right = self.renamed(right, links().map(|((_, event), link)| (event, link)));
                format!("({left} ⟦⦃linked⦄⟧ {right}) \\ ⦃linked⦄")
            }
            Operator::Chaos(set) | Operator::Run(set) => {
                let members = self.state.events.sets[set.0 as usize].events.iter().flat_map(|it| it.iter());
                let members: Vec<_> = members.map(|it| &events[it][..]).collect();
                let offer = format!("□ e ∈ {{{}}} • e → {}", members.join(", "), self.names[&process]);
                match self.operator(process) {
                    _ if members.is_empty() => "Stop".into(),
                    Operator::Chaos(_) => format!("Stop ⊓ ({offer})"),
                    _ => offer,
                }
            }
            Operator::Stop => "Stop".into(),
            Operator::Skip => "Skip".into(),
            Operator::Div => "Chaos".into(),
            Operator::Exception(..) | Operator::SynchronisingExternal(..) | Operator::SynchronisingInterrupt(..) => {
                unreachable!("the graph has no such operator")
            }
        };
        ("", vec![whole])
    }
}
