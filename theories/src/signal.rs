//! The trace of a counterexample as values over time, for a table or a plot. It must not know terminals or pages.
//!
//! The numbers here are rounded, and only for showing. The exact ones are in the trace's term.

use peri_kernel::{Kind, Term};
use peri_syntax::terms::{arguments, as_type_app, head};
use peri_syntax::{Printer, Signature};
use peri_tactics::refute::{Counterexample, Witness};

/// Each segment is sampled at the ends of so many equal parts.
const PARTS: u8 = 16;

pub struct Signal {
    /// Of the variables.
    pub names: Vec<String>,
    pub segments: Vec<Segment>,
}

pub struct Segment {
    /// As it stands in the trace.
    pub term: Term,
    pub start: f64,
    pub end: f64,
    /// One for each variable.
    pub courses: Vec<Course>,
}

pub enum Course {
    /// The values of a real at equal steps, from the start to the end.
    Samples(Vec<f64>),
    /// Any other value, as text.
    Fixed(String),
}

impl Signal {
    /// `None` unless the trace is a row of segments whose reals are written out.
    pub fn of(printer: Printer<'_>, counterexample: &Counterexample) -> Option<Signal> {
        let signature = printer.signature();
        let Witness::Run(run) = &counterexample.witness else { return None };
        let (mut signal, mut rest) = (Signal { names: Vec::new(), segments: Vec::new() }, Some(&run.trace));
        while let Some(trace) = rest.take() {
            let first = match arguments(trace)[..] {
                [_, first, others] if signature.has_head(trace, "cat") => {
                    rest = Some(others);
                    first
                }
                _ => trace,
            };
            let [length, function] = arguments(first)[..] else { return None };
            let (true, Kind::Abs(_, state)) = (signature.has_head(first, "segment"), function.kind()) else {
                return None;
            };
            let (start, length) = (signal.duration(), number(signature, length, 0.0)?);
            let course = |value: &Term| match signature.type_arguments(value.ty(), "real") {
                Some(_) => {
                    let times = (0..=PARTS).map(|part| length * f64::from(part) / f64::from(PARTS));
                    times.map(|time| number(signature, value, time)).collect::<Option<_>>().map(Course::Samples)
                }
                None => (value.dangling() == 0).then(|| Course::Fixed(printer.term(value))),
            };
            let (names, values): (Vec<String>, Vec<&Term>) = variables(signature, "value", state).into_iter().unzip();
            let courses = values.into_iter().map(course).collect::<Option<_>>()?;
            signal.names = names;
            signal.segments.push(Segment { term: first.clone(), start, end: start + length, courses });
        }
        Some(signal)
    }

    pub fn duration(&self) -> f64 {
        self.segments.last().map_or(0.0, |segment| segment.end)
    }

    /// The trace, with a line for each segment.
    pub fn written(&self, printer: Printer<'_>) -> String {
        let lines = Vec::from_iter(self.segments.iter().map(|segment| printer.term(&segment.term)));
        lines.join(&format!("\n{} ", printer.symbol("⁀")))
    }

    /// A line in words for each segment.
    pub fn table(&self) -> Vec<String> {
        let cell = |(name, course): (&String, &Course)| match course {
            Course::Samples(values) if values.iter().all(|value| *value == values[0]) => {
                format!("{name} = {}", rounded(values[0]))
            }
            Course::Samples(values) => {
                format!("{name} goes from {} to {}", rounded(values[0]), rounded(values[values.len() - 1]))
            }
            Course::Fixed(text) => format!("{name} = {text}"),
        };
        let line = |segment: &Segment| {
            let cells = Vec::from_iter(self.names.iter().zip(&segment.courses).map(cell));
            format!("time {} to {}: {}", rounded(segment.start), rounded(segment.end), cells.join(", "))
        };
        self.segments.iter().map(line).collect()
    }
}

/// To at most four places.
pub fn rounded(number: f64) -> String {
    let text = format!("{number:.4}");
    let text = text.trim_end_matches('0').trim_end_matches('.');
    if text == "-0" { "0" } else { text }.to_owned()
}

/// The fields of a record, and of the records in it; or else the value itself.
fn variables<'t>(signature: &Signature, name: &str, value: &'t Term) -> Vec<(String, &'t Term)> {
    let record = as_type_app(value.ty()).and_then(|(op, _)| signature.record(op));
    let fields = record.map(|record| Vec::from_iter(record.fields.iter().chain(&record.rest)));
    match fields.filter(|fields| fields.len() == arguments(value).len() && matches!(head(value).kind(), Kind::Const(_)))
    {
        Some(fields) => {
            let parts = fields.into_iter().zip(arguments(value));
            parts.flat_map(|(field, part)| variables(signature, field.name().as_str(), part)).collect()
        }
        None if signature.type_arguments(value.ty(), "unit").is_some() => Vec::new(),
        None => vec![(name.to_owned(), value)],
    }
}

/// The value of a real in which the time is the only variable.
fn number(signature: &Signature, term: &Term, time: f64) -> Option<f64> {
    if let Some(whole) = signature.as_whole_real_numeral(term) {
        return whole.to_string().parse().ok();
    } else if matches!(term.kind(), Kind::Bound(0)) {
        return Some(time);
    }
    let operands = arguments(term).into_iter().map(|it| number(signature, it, time)).collect::<Option<Vec<f64>>>()?;
    let is = |name| signature.has_head(term, name);
    let value = match operands[..] {
        [a] if is("real_negate") => -a,
        [a, b] if is("real_add") => a + b,
        [a, b] if is("real_sub") => a - b,
        [a, b] if is("real_mul") => a * b,
        [a, b] if is("real_div") => a / b,
        _ => return None,
    };
    value.is_finite().then_some(value)
}
