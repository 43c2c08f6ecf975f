//! The signal of a counterexample, as SVG: a panel for each variable, and time going right.

use super::html::escape;
use peri_theories::signal::{Course, Signal, rounded};

const LEFT: f64 = 64.0;
const WIDTH: f64 = 520.0;
const RIGHT: f64 = 24.0;
/// Above each panel, for its name.
const HEADING: f64 = 26.0;
const CURVE_HEIGHT: f64 = 140.0;
const BAND_HEIGHT: f64 = 22.0;
const CHARACTER_WIDTH: f64 = 8.0;
/// An axis has about so many marks.
const MARKS: f64 = 5.0;

/// A plot that is being drawn from the top.
struct Plot<'s> {
    signal: &'s Signal,
    height: f64,
    marks: String,
}

pub fn render(signal: &Signal) -> String {
    let mut plot = Plot { signal, height: 0.0, marks: String::new() };
    for (variable, name) in signal.names.iter().enumerate() {
        plot.height += HEADING;
        plot.marks += &text("variable", LEFT, plot.height - 8.0, name);
        match signal.segments.first().and_then(|segment| segment.courses.get(variable)) {
            Some(Course::Samples(_)) => plot.curve(variable),
            _ => plot.band(variable),
        }
    }
    plot.time_axis();
    let (width, Plot { height, marks, .. }) = (LEFT + WIDTH + RIGHT, plot);
    format!(
        "<div class=\"chart plot\" tabindex=\"0\"><svg role=\"img\" aria-label=\"Plot of the counterexample's signal\" \
         width=\"{width}\" viewBox=\"0 0 {width} {height}\">\n{marks}</svg></div>\n"
    )
}

impl Plot<'_> {
    fn x(&self, time: f64) -> f64 {
        LEFT + WIDTH * time / self.signal.duration().max(f64::MIN_POSITIVE)
    }

    /// The values of a real, with a dot where each segment starts.
    fn curve(&mut self, variable: usize) {
        let pieces = Vec::from_iter(self.signal.segments.iter().map(|it| (it, samples(it.courses.get(variable)))));
        let all = || pieces.iter().flat_map(|(_, values)| values.iter().copied());
        let (least, most) = (all().fold(f64::INFINITY, f64::min), all().fold(f64::NEG_INFINITY, f64::max));
        let step = round_step(most - least);
        let (low, high) = ((least / step).floor() * step, (most / step).ceil() * step);
        let (high, bottom) = (high.max(low + step), self.height + CURVE_HEIGHT);
        let y = |value: f64| bottom - CURVE_HEIGHT * (value - low) / (high - low);
        for value in steps(low, high, step) {
            self.marks += &format!("<path class=\"grid\" d=\"M{LEFT} {:.1}h{WIDTH}\"/>", y(value));
            self.marks += &text("value", LEFT - 8.0, y(value) + 4.0, &rounded(value));
        }
        for (segment, values) in pieces.iter().filter(|(_, values)| values.len() > 1) {
            let part = (segment.end - segment.start) / (values.len() - 1) as f64;
            let points =
                (0_u8..).zip(*values).map(|(i, value)| (self.x(segment.start + part * f64::from(i)), y(*value)));
            let line = Vec::from_iter(points.map(|(x, y)| format!("{x:.1} {y:.1}"))).join("L");
            let (x, y) = (self.x(segment.start), y(values[0]));
            self.marks +=
                &format!("<path class=\"curve\" d=\"M{line}\"/><circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"2.5\"/>\n");
        }
        self.height = bottom + 6.0;
    }

    /// A box for each stretch of time in which a value stays the same.
    fn band(&mut self, variable: usize) {
        let pieces = Vec::from_iter(self.signal.segments.iter().map(|it| (it, shown(it.courses.get(variable)))));
        for stretch in pieces.chunk_by(|a, b| a.1 == b.1) {
            let (words, top) = (stretch[0].1, self.height);
            let (left, right) = (self.x(stretch[0].0.start), self.x(stretch[stretch.len() - 1].0.end));
            self.marks += &format!(
                "<rect x=\"{left:.1}\" y=\"{top}\" width=\"{:.1}\" height=\"{BAND_HEIGHT}\"><title>{}</title></rect>",
                right - left,
                escape(words)
            );
            if words.chars().count() as f64 * CHARACTER_WIDTH < right - left {
                self.marks += &text("held", (left + right) / 2.0, top + 15.0, words);
            }
        }
        self.height += BAND_HEIGHT;
    }

    fn time_axis(&mut self) {
        let (top, duration) = (self.height + 12.0, self.signal.duration());
        self.marks += &format!("<path class=\"axis\" d=\"M{LEFT} {top}h{WIDTH}\"/>");
        self.marks += &text("value", LEFT - 16.0, top + 19.0, "time");
        for time in steps(0.0, duration, round_step(duration)) {
            self.marks += &format!("<path class=\"axis\" d=\"M{:.1} {top}v5\"/>", self.x(time));
            self.marks += &text("time", self.x(time), top + 19.0, &rounded(time));
        }
        self.height = top + 26.0;
    }
}

fn samples(course: Option<&Course>) -> &[f64] {
    if let Some(Course::Samples(values)) = course { values } else { &[] }
}

fn shown(course: Option<&Course>) -> &str {
    if let Some(Course::Fixed(text)) = course { text } else { "" }
}

/// One, two or five times a power of ten, which cuts the range into a few parts.
fn round_step(range: f64) -> f64 {
    let rough = if range > 0.0 { range / MARKS } else { 1.0 };
    let power = 10_f64.powf(rough.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|step| *step >= rough).unwrap_or(10.0 * power)
}

fn steps(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    (0..u8::MAX).map(move |count| low + step * f64::from(count)).take_while(move |value| *value <= high + step / 1000.0)
}

fn text(class: &str, x: f64, y: f64, words: &str) -> String {
    format!("<text class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\">{}</text>", escape(words))
}
