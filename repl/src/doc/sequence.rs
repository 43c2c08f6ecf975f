//! The sequence chart of a counterexample, as SVG: a line for each component, and time going down.

use super::html::escape;
use peri_theories::chart::{Chart, Row};
use unicode_width::UnicodeWidthStr;

const CHARACTER_WIDTH: usize = 8;
const BOX_HEIGHT: usize = 24;
const ROW_HEIGHT: usize = 30;
const GAP: usize = 16;
/// Earlier events are only counted.
const MOST_ROWS: usize = 200;

/// A chart that is being drawn from the top.
struct Drawing {
    /// Of the components' lines.
    centres: Vec<usize>,
    /// Of the margin that holds the events' names.
    margin: usize,
    width: usize,
    height: usize,
    marks: String,
}

pub fn render(chart: &Chart) -> String {
    let mut drawing = Drawing::new(chart);
    drawing.rows(&chart.rows);
    if !chart.cycle.is_empty() {
        drawing.cycle(&chart.cycle);
    }
    let bottom = drawing.height + ROW_HEIGHT / 3;
    let (mut lines, mut height) = (String::new(), bottom);
    for (column, centre) in chart.columns.iter().zip(&drawing.centres) {
        let box_width = text_width(&column.name) + GAP;
        lines += &format!(
            "<path class=\"life\" d=\"M{centre} {BOX_HEIGHT}V{bottom}\"/>\
             <rect x=\"{}\" y=\"1\" width=\"{box_width}\" height=\"{BOX_HEIGHT}\" rx=\"5\"/>{}",
            centre - box_width / 2,
            text("name", *centre, 17, &column.name)
        );
        for (word, line) in column.standing.iter().zip(1..) {
            lines += &text("standing", *centre, bottom + line * GAP, word);
            height = height.max(bottom + line * GAP + GAP / 2);
        }
    }
    let Drawing { width, marks, .. } = drawing;
    format!(
        "<div class=\"chart\" tabindex=\"0\"><svg role=\"img\" aria-label=\"Sequence chart of the counterexample\" \
         width=\"{width}\" viewBox=\"0 0 {width} {height}\">\n{lines}\n{marks}</svg></div>\n"
    )
}

impl Drawing {
    fn new(chart: &Chart) -> Drawing {
        let rows = || shown(&chart.rows).iter().chain(shown(&chart.cycle));
        let margin = rows().map(|row| text_width(&row.marked(&row.event))).max().unwrap_or(0) + 2 * GAP;
        let (mut centres, mut width) = (Vec::new(), margin);
        for (position, column) in chart.columns.iter().enumerate() {
            let own_names = rows().flat_map(renamed).filter(|(doer, _)| *doer == position).map(|(_, it)| it.as_str());
            let texts = own_names.chain(column.standing.iter().map(String::as_str));
            let room = texts.map(text_width).fold(text_width(&column.name) + GAP, usize::max) + GAP / 2;
            centres.push(width + room / 2);
            width += room;
        }
        Drawing { centres, margin, width: width + GAP, height: BOX_HEIGHT, marks: String::new() }
    }

    fn rows(&mut self, rows: &[Row]) {
        if rows.len() > MOST_ROWS {
            self.note(&format!("{} events", rows.len() - MOST_ROWS));
        }
        shown(rows).iter().for_each(|row| self.row(row));
    }

    fn note(&mut self, words: &str) {
        self.height += ROW_HEIGHT;
        self.marks += &text("note", GAP / 2, self.height - GAP / 2, words);
    }

    /// A bar joins the components that take part.
    fn row(&mut self, row: &Row) {
        self.height += ROW_HEIGHT;
        let (y, margin) = (self.height - GAP / 2, self.margin - GAP / 2);
        let centres = || row.doers.iter().map(|(doer, _)| self.centres[*doer]);
        let (left, right) = (centres().min().unwrap_or(margin), centres().max().unwrap_or(margin));
        let mut marks = text("event", margin - GAP / 4, y + 4, &row.marked(&row.event));
        marks += &format!("<path class=\"guide\" d=\"M{margin} {y}H{left}\"/><path d=\"M{left} {y}H{right}\"/>");
        marks.extend(centres().map(|x| format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"4\"/>")));
        marks.extend(renamed(row).map(|(doer, event)| text("own", self.centres[*doer], y - 8, event)));
        self.marks += &format!("<g class=\"{}\">{marks}</g>\n", if row.is_hidden { "unseen" } else { "seen" });
    }

    fn cycle(&mut self, rows: &[Row]) {
        let top = self.height + GAP / 2;
        self.note("for ever");
        self.rows(rows);
        self.height += GAP / 2;
        let (width, height) = (self.width - 2, self.height - top);
        self.marks +=
            &format!("<rect class=\"cycle\" x=\"1\" y=\"{top}\" width=\"{width}\" height=\"{height}\" rx=\"5\"/>\n");
    }
}

fn shown(rows: &[Row]) -> &[Row] {
    &rows[rows.len().saturating_sub(MOST_ROWS)..]
}

/// The doers that have another name for the event.
fn renamed(row: &Row) -> impl Iterator<Item = &(usize, String)> {
    row.doers.iter().filter(|(_, event)| *event != row.event)
}

fn text_width(words: &str) -> usize {
    words.width() * CHARACTER_WIDTH
}

fn text(class: &str, x: usize, y: usize, words: &str) -> String {
    format!("<text class=\"{class}\" x=\"{x}\" y=\"{y}\">{}</text>", escape(words))
}
