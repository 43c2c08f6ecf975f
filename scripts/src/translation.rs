//! From the evaluator's processes to states, and the moves of the lines. This is trusted for the meaning of a script.
//! It must not know how operators move, or what is claimed.
//!
//! A call is no state: it stands for what it unfolds to. Only where that would not end is there a line with one silent
//! move to it, which no model tells from the call itself.

use crate::error::{Error, Result};
use crate::filters::{Alone, Filters, Together, Union};
use crate::states::{Label, Line, Move, Node, Parallel, Roles, State};
use peri_budgets::limits;
use peri_cspm::{Call, Evaluator, EventSet, Fault, Operator, Process, Span};
use peri_machines::{Numbering, halves};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::rc::Rc;

/// Processes that are started at once, each inside the one before.
const MOST_NESTED: usize = 10_000;

/// Where the moves of a line come from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Content {
    /// The external choice of processes without silent moves.
    Menu(Rc<[Process]>),
    /// A silent move to each.
    Silent(Rc<[Process]>),
    Div,
    Chaos(EventSet),
    /// What could not be evaluated, which is a fault only if it is reached.
    Faulty(Process),
    /// A state that the search has made up, and that no state of the script leads to.
    Extra(usize),
}

pub(crate) struct Translation {
    pub evaluator: Evaluator,
    pub nodes: Numbering<Node>,
    pub filters: Filters,
    pub roles: Numbering<Roles>,
    /// The moves of the lines that were asked for.
    pub listed: FxHashMap<Line, Rc<[Move]>>,
    /// The calls that started the operands of parallels.
    pub callers: FxHashMap<State, Call>,
    contents: Numbering<Content>,
    faults: FxHashMap<Process, peri_cspm::Error>,
    states: FxHashMap<Process, State>,
    /// The processes that are being translated, and the place of the latest call.
    open: FxHashSet<Process>,
    place: Span,
}

/// The operands of an external choice, with those of the choices among them.
#[derive(Default)]
struct Branches {
    /// The choices that are being taken apart.
    within: FxHashSet<Process>,
    seen: FxHashSet<Process>,
    stable: BTreeSet<Process>,
    others: Vec<State>,
}

impl Translation {
    /// A fault that belongs to no call is blamed on `place`.
    pub fn new(evaluator: Evaluator, place: Span) -> Translation {
        let (nodes, filters, roles, listed, callers, contents, faults, states, open) = Default::default();
        Translation { evaluator, nodes, filters, roles, listed, callers, contents, faults, states, open, place }
    }

    pub fn node(&self, state: State) -> Node {
        *self.nodes.item(state.0)
    }

    pub fn numbered(&mut self, node: Node) -> State {
        State(self.nodes.number(node))
    }

    fn line(&mut self, content: Content) -> State {
        let line = Line(self.contents.number(content));
        self.numbered(Node::Line(line))
    }

    /// A new line, whose moves the caller lists.
    pub fn extra_line(&mut self) -> (Line, State) {
        let line = Line(self.contents.number(Content::Extra(self.contents.count())));
        (line, self.numbered(Node::Line(line)))
    }

    fn resolve(&mut self, process: Process, depth: usize) -> Result<Process> {
        limits::tick()?;
        if let Operator::Call(call) = self.evaluator.operator(process) {
            self.place = self.evaluator.call_span(call);
        }
        if depth > MOST_NESTED {
            let what = format!("a process that starts over {MOST_NESTED} others, one inside another, before any event");
            return Err(Fault::Unsupported(what).at(self.place).into());
        }
        Ok(self.evaluator.resolve(process)?)
    }

    pub fn state(&mut self, process: Process) -> Result<State> {
        let process = self.resolve(process, self.open.len())?;
        if let Some(known) = self.states.get(&process) {
            return Ok(*known);
        } else if !self.open.insert(process) {
            return Ok(self.line(Content::Silent([process].into())));
        }
        let state = self.operator_state(process);
        self.open.remove(&process);
        state.inspect(|state| _ = self.states.insert(process, *state))
    }

    fn operator_state(&mut self, process: Process) -> Result<State> {
        let node = match self.evaluator.operator(process) {
            Operator::Stop => return Ok(self.stop()),
            Operator::Skip | Operator::Run(_) | Operator::Prefixes(_) => {
                return Ok(self.line(Content::Menu([process].into())));
            }
            Operator::Div => return Ok(self.line(Content::Div)),
            Operator::Chaos(events) => return Ok(self.line(Content::Chaos(events))),
            Operator::Internal(operands) => return Ok(self.line(Content::Silent(operands))),
            Operator::Call(_) => return Ok(self.line(Content::Silent([process].into()))),
            Operator::External(_) => return self.external(process),
            Operator::Parallel(shared, operands) => return self.synchronised(shared, &operands),
            Operator::Alphabetised(operands) => return self.alphabetised(&operands),
            Operator::Linked(left, links, right) => {
                let (left, right) = (self.component(left)?, self.component(right)?);
                let alone = [Alone::LeftOfLinks(links), Alone::RightOfLinks(links)];
                return Ok(self.network(alone, Together::Linked(links), [left, right]));
            }
            Operator::Sequence(first, second) => Node::Followed(self.state(first)?, self.later(second)?),
            Operator::Timeout(first, second) => Node::TimingOut(self.state(first)?, self.later(second)?),
            Operator::Interrupt(first, second) => Node::Interrupted(self.state(first)?, self.state(second)?),
            Operator::Exception(body, events, handler) => Node::Throwing {
                kept: self.filters.relabelling(Alone::Outside(events)),
                caught: self.filters.relabelling(Alone::Within([events].into(), [].into())),
                body: self.state(body)?,
                handler: self.later(handler)?,
            },
            Operator::Hide(inner, events) => self.relabelled(Alone::Hiding(events), inner)?,
            Operator::Rename(inner, relation) => self.relabelled(Alone::Renaming(relation), inner)?,
            Operator::SynchronisingExternal(..) => return Err(self.unsupported("synchronising external choice")),
            Operator::SynchronisingInterrupt(..) => return Err(self.unsupported("synchronising interrupt")),
        };
        Ok(self.numbered(node))
    }

    fn unsupported(&self, what: &str) -> Error {
        Fault::Unsupported(what.to_owned()).at(self.place).into()
    }

    fn stop(&mut self) -> State {
        self.line(Content::Menu([].into()))
    }

    fn relabelled(&mut self, rule: Alone, inner: Process) -> Result<Node> {
        Ok(Node::Relabelled(self.filters.relabelling(rule), self.component(inner)?))
    }

    /// For an operand that does not run yet. It is a line, since it may hold the operator itself.
    fn later(&mut self, process: Process) -> Result<State> {
        self.deferring(process, |this| {
            let process = this.resolve(process, 0)?;
            match this.evaluator.operator(process) {
                Operator::Stop | Operator::Skip | Operator::Prefixes(_) | Operator::Internal(_) => this.state(process),
                _ => Ok(this.line(Content::Silent([process].into()))),
            }
        })
    }

    fn deferring(&mut self, process: Process, translate: impl FnOnce(&mut Self) -> Result<State>) -> Result<State> {
        if !self.faults.contains_key(&process) {
            match translate(self) {
                Err(Error::Script(fault)) => self.faults.insert(process, fault),
                outcome => return outcome,
            };
        }
        Ok(self.line(Content::Faulty(process)))
    }

    /// The branches without silent moves become one line.
    fn external(&mut self, choice: Process) -> Result<State> {
        let mut branches = Branches::default();
        self.gather(choice, &mut branches)?;
        if !branches.stable.is_empty() || branches.others.is_empty() {
            branches.others.push(self.line(Content::Menu(branches.stable.into_iter().collect())));
        }
        Ok(self.choice_of(&branches.others))
    }

    fn gather(&mut self, process: Process, branches: &mut Branches) -> Result<()> {
        let process = self.resolve(process, self.open.len() + branches.within.len())?;
        match self.evaluator.operator(process) {
            // A choice that is one of its own branches unfolds for ever.
            _ if branches.within.contains(&process) => branches.others.push(self.line(Content::Div)),
            _ if !branches.seen.insert(process) => {}
            Operator::Stop => {}
            Operator::Skip | Operator::Run(_) | Operator::Prefixes(_) => _ = branches.stable.insert(process),
            Operator::External(operands) => {
                branches.within.insert(process);
                operands.iter().try_for_each(|operand| self.gather(*operand, branches))?;
                branches.within.remove(&process);
            }
            _ => branches.others.push(self.state(process)?),
        }
        Ok(())
    }

    fn choice_of(&mut self, states: &[State]) -> State {
        let Some((left, right)) = halves(states) else { return states[0] };
        let node = Node::Choosing(self.choice_of(left), self.choice_of(right));
        self.numbered(node)
    }

    fn component(&mut self, process: Process) -> Result<State> {
        let state = self.state(process)?;
        if let Operator::Call(call) = self.evaluator.operator(process) {
            self.callers.entry(state).or_insert(call);
        }
        Ok(state)
    }

    fn network(&mut self, alone: [Alone; 2], together: Together, [left, right]: [State; 2]) -> State {
        let [left_alone, right_alone] = alone.map(|rule| self.filters.relabelling(rule));
        let roles = Roles { left_alone, together: self.filters.pairing(together), right_alone };
        let parallel = Parallel(self.roles.number(roles));
        self.numbered(Node::Network(parallel, left, right))
    }

    /// A balanced tree has the fewest states below its top.
    fn synchronised(&mut self, shared: EventSet, operands: &[Process]) -> Result<State> {
        let Some((left, right)) = halves(operands) else { return self.component(operands[0]) };
        let sides = [self.synchronised(shared, left)?, self.synchronised(shared, right)?];
        let alone = [Alone::Outside(shared), Alone::Outside(shared)];
        Ok(self.network(alone, Together::Shared([shared].into(), [shared].into()), sides))
    }

    fn alphabetised(&mut self, operands: &[(EventSet, Process)]) -> Result<State> {
        if let [(alphabet, only)] = operands {
            let node = self.relabelled(Alone::Within([*alphabet].into(), [].into()), *only)?;
            return Ok(self.numbered(node));
        }
        self.confined(operands)
    }

    /// The parallel above an operand keeps it to its alphabet.
    fn confined(&mut self, operands: &[(EventSet, Process)]) -> Result<State> {
        let Some((left, right)) = halves(operands) else { return self.component(operands[0].1) };
        let sides = [self.confined(left)?, self.confined(right)?];
        let [left, right]: [Union; 2] = [left, right].map(|side| side.iter().map(|(events, _)| *events).collect());
        let alone = [Alone::Within(left.clone(), right.clone()), Alone::Within(right.clone(), left.clone())];
        Ok(self.network(alone, Together::Shared(left, right), sides))
    }

    /// In order, and each once.
    pub fn moves_of(&mut self, line: Line) -> Result<Rc<[Move]>> {
        if let Some(known) = self.listed.get(&line) {
            return Ok(known.clone());
        }
        let (own, mut moves) = (self.numbered(Node::Line(line)), Vec::new());
        match self.contents.item(line.0).clone() {
            Content::Menu(branches) => branches.iter().try_for_each(|branch| self.add_moves(*branch, &mut moves))?,
            Content::Silent(targets) => {
                for target in targets.iter() {
                    moves.push(Move::silent(self.target(*target)?));
                }
            }
            Content::Div => moves.push(Move::silent(own)),
            Content::Chaos(events) => {
                moves.push(Move::silent(self.stop()));
                moves.extend(self.each_of(events, own)?);
            }
            Content::Faulty(process) => return Err(Error::Script(self.faults[&process].clone())),
            Content::Extra(_) => {}
        }
        moves.sort_unstable();
        moves.dedup();
        Ok(self.listed.entry(line).or_insert(moves.into()).clone())
    }

    fn target(&mut self, process: Process) -> Result<State> {
        self.deferring(process, |this| this.state(process))
    }

    fn each_of(&mut self, events: EventSet, target: State) -> Result<Vec<Move>> {
        let events = self.evaluator.members(events)?;
        Ok(events.iter().map(|event| Move { label: Label::Event(*event), target }).collect())
    }

    fn add_moves(&mut self, branch: Process, moves: &mut Vec<Move>) -> Result<()> {
        match self.evaluator.operator(branch) {
            Operator::Skip => moves.push(Move { label: Label::Tick, target: self.stop() }),
            Operator::Run(events) => {
                let target = self.state(branch)?;
                moves.extend(self.each_of(events, target)?);
            }
            Operator::Prefixes(prefixes) => {
                for (event, rest) in prefixes.iter() {
                    moves.push(Move { label: Label::Event(*event), target: self.target(*rest)? });
                }
            }
            _ => {}
        }
        Ok(())
    }
}
