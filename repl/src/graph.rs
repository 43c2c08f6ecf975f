//! `peri graph`: the minimised machine of an action, as Graphviz text or SVG.

use crate::terminal::{Stream, complain, harmless, printer};
use crate::verdict::Verdict;
use crate::{arguments, diagnostic, output};
use layout::backends::svg::SVGWriter;
use layout::gv::{DotParser, GraphBuilder};
use peri_syntax::{Printer, Span};
use peri_tactics::machines::Vertex;
use peri_theories::Report;
use peri_theories::explore::Scope;
use peri_theories::loader::{Loader, Role};
use peri_theories::scripts::{self, is_script};
use std::collections::BTreeMap;
use std::path::Path;

/// Laying out more arrows than this takes long, and nobody could follow them.
const MOST_ARROWS_DRAWN: usize = 300;
/// Wide enough that no label is broken into lines.
const ONE_LINE: usize = 10_000;

/// The Graphviz text of a machine.
struct Dot {
    text: String,
    arrows: usize,
}

/// A state, in words.
enum Shape {
    Moving(Vec<(Option<String>, usize)>),
    /// With the values of the variables.
    Ended(Vec<String>),
    Diverging,
}

impl Shape {
    fn of_action(printer: Printer<'_>, vertex: &Vertex) -> Shape {
        match vertex {
            Vertex::Moving(moves) => Shape::Moving(
                moves.iter().map(|(event, target)| (event.as_ref().map(|it| printer.term(it)), *target)).collect(),
            ),
            Vertex::Ended(values) => {
                Shape::Ended(values.iter().map(|(name, value)| format!("{name} = {}", printer.term(value))).collect())
            }
            Vertex::Diverging => Shape::Diverging,
        }
    }

    fn of_script(vertex: scripts::Vertex) -> Shape {
        match vertex {
            scripts::Vertex::Moving(moves) => Shape::Moving(moves),
            scripts::Vertex::Ended => Shape::Ended(Vec::new()),
            scripts::Vertex::Diverging => Shape::Diverging,
        }
    }
}

pub fn run(loader: &mut Loader, graph: &arguments::Graph) -> Verdict {
    let is_svg = graph.svg || graph.output.as_deref().and_then(Path::extension).is_some_and(|it| it == "svg");
    if graph.output.as_deref().and_then(Path::extension).is_some_and(|it| it == "utp") {
        complain("the graph would overwrite a theory");
        return Verdict::Unusable;
    } else if graph.output.as_deref().is_some_and(is_script) {
        complain("the graph would overwrite a script");
        return Verdict::Unusable;
    }
    let text = machine(loader, graph).and_then(|dot| if is_svg { svg(&dot) } else { Ok(dot.text) });
    match (text, &graph.output) {
        (Err(verdict), _) => return verdict,
        (Ok(text), None) => Stream::Out.verbatim(text.trim_end()),
        (Ok(text), Some(path)) => {
            if let Err(error) = output::write(path, |out| out.write_all(text.as_bytes())) {
                complain(format!("cannot write {}: {error}", path.display()));
                return Verdict::Unusable;
            }
        }
    }
    Verdict::Holds
}

fn machine(loader: &mut Loader, arguments::Graph { name, file, .. }: &arguments::Graph) -> Result<Dot, Verdict> {
    if is_script(file) {
        loader.skip_proofs();
    }
    let theory = loader.add_file(file, Role::Imported).inspect_err(|it| complain(it)).map_err(|_| Verdict::Unusable)?;
    loader.load(|finding| diagnostic::print_if_wrong(Stream::Err, finding));
    if let Some(files) = loader.script(theory) {
        let vertices = loader.options().bound(|| scripts::diagram(&files.script, name));
        let vertices = vertices.inspect_err(|it| complain(files.placed(it))).map_err(|_| Verdict::Fails)?;
        return Ok(dot(vertices.into_iter().map(Shape::of_script)));
    }
    let context = loader.context("Graph".into(), &[theory]);
    let (printer, whole) = (printer(context.signature()), Span { start: 0, end: name.len() });
    match loader.options().bound(|| Scope::new(&context.with_record_laws()?, None).diagram(name, whole)) {
        Ok(vertices) => Ok(dot(vertices.iter().map(|vertex| Shape::of_action(printer.width(ONE_LINE), vertex)))),
        Err(error) => {
            let (message, details) = (error.mistake.to_string(), Report::of_error(&context, error).details(printer));
            complain([message].into_iter().chain(details).collect::<Vec<_>>().join("\n"));
            Err(Verdict::Fails)
        }
    }
}

fn dot(shapes: impl Iterator<Item = Shape>) -> Dot {
    let (mut lines, mut arrows) = (vec!["node [shape=circle];".to_owned()], Vec::new());
    for (position, shape) in shapes.enumerate() {
        let mut looks = Vec::from_iter((position == 0).then(|| "style=filled, fillcolor=lightgrey".to_owned()));
        match shape {
            Shape::Moving(moves) if moves.is_empty() => looks.push("shape=box, color=red, label=deadlock".to_owned()),
            Shape::Moving(moves) => arrows.extend(arrows_from(position, moves)),
            Shape::Diverging => looks.push("shape=box, color=red, label=diverges".to_owned()),
            Shape::Ended(values) => {
                looks.push(format!("shape=box, label={}", label(["ends".to_owned()].into_iter().chain(values))));
            }
        }
        lines.push(if looks.is_empty() {
            format!("{position};")
        } else {
            format!("{position} [{}];", looks.join(", "))
        });
    }
    let body: String = lines.iter().chain(&arrows).map(|line| format!("  {line}\n")).collect();
    Dot { text: format!("digraph {{\n{body}}}\n"), arrows: arrows.len() }
}

/// The events that lead to one target share an arrow. A silent move has a dashed one.
fn arrows_from(source: usize, moves: Vec<(Option<String>, usize)>) -> Vec<String> {
    let (mut arrows, mut events) = (Vec::new(), BTreeMap::<usize, Vec<String>>::new());
    for (event, target) in moves {
        match event {
            Some(event) => events.entry(target).or_default().push(event),
            None => arrows.push(format!("{source} -> {target} [style=dashed];")),
        }
    }
    arrows
        .extend(events.into_iter().map(|(target, events)| format!("{source} -> {target} [label={}];", label(events))));
    arrows
}

fn label(lines: impl IntoIterator<Item = String>) -> String {
    let escaped = |line: String| harmless(&line).replace('\\', "\\\\").replace('"', "\\\"");
    format!("\"{}\"", lines.into_iter().map(escaped).collect::<Vec<_>>().join("\\n"))
}

fn svg(dot: &Dot) -> Result<String, Verdict> {
    if dot.arrows > MOST_ARROWS_DRAWN {
        complain(format!(
            "the machine has {} arrows, and SVG is limited to {MOST_ARROWS_DRAWN}; write Graphviz text instead",
            dot.arrows
        ));
        return Err(Verdict::Fails);
    }
    let parsed = DotParser::new(&dot.text).process();
    let parsed =
        parsed.inspect_err(|error| complain(format!("cannot draw it: {error}"))).map_err(|_| Verdict::Fails)?;
    let (mut builder, mut writer) = (GraphBuilder::new(), SVGWriter::new());
    builder.visit_graph(&parsed);
    let (shows_guides, skips_optimising, skips_layout) = (false, false, false);
    builder.get().do_it(shows_guides, skips_optimising, skips_layout, &mut writer);
    Ok(writer.finalize())
}
