//! The datatypes, channels and values of a script, in the notation of a theory.

use super::laid_out;
use super::names::Names;
use crate::evaluation::Value;
use crate::program::{Body, Program};
use crate::script::Script;
use crate::tree::Defined;
use crate::types::{Former, Store, Ty};
use rustc_hash::FxHashMap;

const MAX_TYPE_DEPTH: usize = 8;

pub struct Data<'a> {
    script: &'a Script,
    program: &'a Program,
    /// Of the datatypes, constructors and channels that the theory has.
    names: FxHashMap<Defined, String>,
    datatypes: Vec<String>,
    channels: Vec<String>,
    pub omitted: Vec<String>,
}

impl<'a> Data<'a> {
    pub fn of(script: &'a Script, names: &mut Names) -> Self {
        let program = script.program();
        let (datatypes, channels, omitted) = Default::default();
        let mut data = Data { script, program, names: FxHashMap::default(), datatypes, channels, omitted };
        let mut waiting: Vec<_> = program.all().filter(|it| matches!(program[*it].body, Body::Datatype(_))).collect();
        while let Some(at) = waiting.iter().position(|it| data.datatype(*it, names).is_some()) {
            waiting.remove(at);
        }
        for channel in program.all().filter(|it| program.is_channel(*it)) {
            match data.field_types(channel, None) {
                Some(types) => {
                    let declared = data.declare(channel, &types, names);
                    data.channels.push(declared);
                }
                None => waiting.push(channel),
            }
        }
        data.omitted = waiting.iter().map(|it| format!("{}: a theory has no such type", program[*it].name)).collect();
        data
    }

    pub fn declarations(&self, has_links: bool) -> String {
        let channels: Vec<_> = self.channels.iter().cloned().chain(has_links.then(|| "linked(nat)".into())).collect();
        let events =
            if channels.is_empty() { "type Event = unit".into() } else { laid_out("channels Event", "|", &channels) };
        [&self.datatypes[..], &[events, "type Action = action(unit, Event)".into()]].concat().join("\n")
    }

    pub fn name(&self, defined: Defined) -> Option<&str> {
        self.names.get(&defined).map(String::as_str)
    }

    /// Declares a datatype, if the types of its fields are there. Only direct recursion can be declared.
    fn datatype(&mut self, datatype: Defined, names: &mut Names) -> Option<()> {
        let Body::Datatype(constructors) = &self.program[datatype].body else { return None };
        let types = constructors.iter().map(|it| self.field_types(*it, Some(datatype))).collect::<Option<Vec<_>>>()?;
        types.iter().find(|fields| fields.iter().all(Option::is_some))?;
        let name = names.claim(&self.program[datatype].name);
        let mut alternatives = Vec::new();
        for (constructor, mut fields) in constructors.iter().zip(types) {
            fields.iter_mut().filter(|it| it.is_none()).for_each(|it| *it = Some(name.clone()));
            alternatives.push(self.declare(*constructor, &fields, names));
        }
        self.datatypes.push(laid_out(&format!("datatype {name}"), "|", &alternatives));
        self.names.insert(datatype, name);
        Some(())
    }

    fn declare(&mut self, head: Defined, fields: &[Option<String>], names: &mut Names) -> String {
        let name = names.claim(&self.program[head].name);
        self.names.insert(head, name.clone());
        applied(&name, &fields.iter().flatten().cloned().collect::<Vec<_>>())
    }

    /// A field of the `own` datatype has no text yet.
    fn field_types(&self, head: Defined, own: Option<Defined>) -> Option<Vec<Option<String>>> {
        let (types, own) = (self.script.types(), own.map(Former::Data));
        let text = |ty| {
            if own.is_some() && types.store.former(ty) == own {
                Some(None)
            } else {
                self.ty(&types.store, ty, 0).map(Some)
            }
        };
        types.fields(head).filter(|_| self.program[head].fault.is_none())?.into_iter().map(text).collect()
    }

    fn ty(&self, store: &Store, ty: Ty, depth: usize) -> Option<String> {
        let Some((former, parts)) = store.known(ty) else { return Some("unit".into()) };
        let parts = if former == Former::Dot { store.components(parts) } else { parts.to_vec() };
        let part = |it: &Ty| (depth < MAX_TYPE_DEPTH).then(|| self.ty(store, *it, depth + 1))?;
        let parts = parts.iter().map(part).collect::<Option<Vec<_>>>()?;
        Some(match former {
            Former::Int => "int".into(),
            Former::Bool => "bool".into(),
            Former::Char => "nat".into(),
            Former::Data(datatype) => self.name(datatype)?.into(),
            Former::Set => applied("set", &parts),
            Former::Sequence => applied("list", &parts),
            Former::Map => format!("({})", parts.join(" ⇸ ")),
            Former::Tuple | Former::Dot => format!("({})", parts.join(" × ")),
            Former::Proc | Former::Event | Former::Function | Former::Needs => return None,
        })
    }

    /// An event, or a channel with its first fields, if the theory can write it.
    pub fn event(&self, event: &Value) -> Option<String> {
        let [Value::Head(channel), atoms @ ..] = event.atoms() else { return None };
        let is_plain = |text: &str| text.chars().all(|it| it.is_alphanumeric() || it == '_');
        let is_bracketed = |text: &str| text.starts_with('(');
        let field = |text: String| {
            if is_plain(&text) || is_bracketed(&text) { format!(".{text}") } else { format!(".({text})") }
        };
        Some(self.name(*channel)?.to_owned() + &self.fields(atoms)?.into_iter().map(field).collect::<String>())
    }

    /// The whole values that some atoms make.
    fn fields(&self, atoms: &[Value]) -> Option<Vec<String>> {
        let mut later: Vec<String> = Vec::new();
        for atom in atoms.iter().rev() {
            let text = match atom {
                Value::Head(head) => {
                    let own = later.split_off(later.len().checked_sub(self.program[*head].arity)?);
                    applied(self.name(*head)?, &own.into_iter().rev().collect::<Vec<_>>())
                }
                _ => self.value(atom)?,
            };
            later.push(text);
        }
        later.reverse();
        Some(later)
    }

    fn value(&self, value: &Value) -> Option<String> {
        let all =
            |values: &[Value]| Some(values.iter().map(|it| self.value(it)).collect::<Option<Vec<_>>>()?.join(", "));
        Some(match value {
            Value::Int(number) => number.to_string(),
            Value::Bool(truth) => truth.to_string(),
            Value::Char(character) => u32::from(*character).to_string(),
            Value::Head(_) | Value::Dot(_) => match &self.fields(value.atoms())?[..] {
                [only] => only.clone(),
                several => format!("({})", several.join(", ")),
            },
            Value::Tuple(parts) => format!("({})", all(parts)?),
            Value::Sequence(items, _) => format!("⟨{}⟩", all(items)?),
            Value::Set(set) if set.listed()?.is_empty() => "∅".into(),
            Value::Set(set) => format!("{{{}}}", all(set.listed()?)?),
            Value::Map(entries) if entries.is_empty() => "{↦}".into(),
            Value::Map(entries) => {
                let entry = |it: &Value| match it {
                    Value::Tuple(pair) => {
                        Some(format!("{} ↦ {}", self.value(pair.first()?)?, self.value(pair.last()?)?))
                    }
                    _ => None,
                };
                format!("{{{}}}", entries.iter().map(entry).collect::<Option<Vec<_>>>()?.join(", "))
            }
            _ => return None,
        })
    }
}

fn applied(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { name.into() } else { format!("{name}({})", arguments.join(", ")) }
}
