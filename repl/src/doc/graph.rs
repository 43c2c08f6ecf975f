//! The import graph, drawn in rows as SVG.

use super::chapter::Chapter;
use super::html::escape;
use std::iter::successors;

const CHARACTER_WIDTH: usize = 8;
const BOX_HEIGHT: usize = 24;
const ROW_HEIGHT: usize = 58;
const GAP: usize = 14;

/// A theory's box, or a point where an import passes through a row.
struct Stop {
    chapter: Option<usize>,
    row: usize,
    width: usize,
    centre: usize,
    /// The stops in the row above that lead to it.
    above: Vec<usize>,
}

pub fn render(chapters: &[Chapter<'_>]) -> String {
    let mut stops = stops(chapters);
    let (width, height) = arrange(&mut stops);
    let (mut lines, mut boxes) = (String::new(), String::new());
    for stop @ Stop { chapter, row, width, centre, .. } in &stops {
        lines += &lines_into(stop, &stops);
        let Some(chapter) = chapter.map(|position| &chapters[position]) else { continue };
        let passes = |from: &usize| Some(&stops[*from]).filter(|it| it.chapter.is_none());
        let passed = stop.above.iter().flat_map(|from| successors(passes(from), |it| passes(it.above.first()?)));
        let own_lines: String = passed.chain([stop]).map(|it| lines_into(it, &stops)).collect();
        let top = row * ROW_HEIGHT + 1;
        let class = if chapter.node.is_built_in { "built-in" } else { "own" };
        let (file, name, left, baseline) = (&chapter.file, escape(chapter.name()), centre - width / 2, top + 16);
        boxes += &format!(
            "<a class=\"{class}\" href=\"{file}\"><rect x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{BOX_HEIGHT}\" \
             rx=\"5\"/><text x=\"{centre}\" y=\"{baseline}\">{name}</text><path d=\"{own_lines}\"/></a>\n"
        );
    }
    format!(
        "<div class=\"graph\"><svg width=\"{width}\" viewBox=\"0 0 {width} {height}\">\n<path d=\"{lines}\"/>\n{boxes}</svg></div>\n"
    )
}

/// The path from the row above to `stop`, and on through it unless it is a box.
fn lines_into(stop: &Stop, stops: &[Stop]) -> String {
    let (top, centre) = (stop.row * ROW_HEIGHT + 1, stop.centre);
    let curve = |above: &usize| {
        let (from, start) = (stops[*above].centre, top + BOX_HEIGHT - ROW_HEIGHT);
        let middle = start.midpoint(top);
        format!("M{from} {start}C{from} {middle} {centre} {middle} {centre} {top}")
    };
    stop.above.iter().map(curve).chain(stop.chapter.is_none().then(|| format!("v{BOX_HEIGHT}"))).collect()
}

/// All imports of one theory share a line through the rows that they pass.
fn stops(chapters: &[Chapter<'_>]) -> Vec<Stop> {
    // For each theory, its box and then its line.
    let (mut stops, mut trails) = (Vec::<Stop>::new(), Vec::<Vec<usize>>::new());
    for (position, chapter) in chapters.iter().enumerate() {
        let imports = &chapter.node.imports;
        let row = imports.iter().map(|import| stops[trails[*import][0]].row + 1).max().unwrap_or(0);
        let is_direct = |import: &&usize| imports.iter().all(|other| !chapters[*other].node.ancestors.contains(import));
        let mut above = Vec::new();
        for import in imports.iter().filter(is_direct) {
            let trail = &mut trails[*import];
            let first_row = stops[trail[0]].row;
            for row in first_row + trail.len()..row {
                stops.push(Stop {
                    chapter: None,
                    row,
                    width: 0,
                    centre: 0,
                    above: Vec::from_iter(trail.last().copied()),
                });
                trail.push(stops.len() - 1);
            }
            above.push(trail[row - 1 - first_row]);
        }
        let width = (chapter.name().chars().count() + 2) * CHARACTER_WIDTH;
        trails.push(vec![stops.len()]);
        stops.push(Stop { chapter: Some(position), row, width, centre: 0, above });
    }
    stops
}

/// Centres each row, with its stops in the order of those that lead to them. Gives the size.
fn arrange(stops: &mut [Stop]) -> (usize, usize) {
    let mut rows = vec![Vec::new(); stops.iter().map(|stop| stop.row + 1).max().unwrap_or(0)];
    stops.iter().enumerate().for_each(|(position, stop)| rows[stop.row].push(position));
    let widths: Vec<usize> = rows.iter().map(|row| row.iter().map(|stop| stops[*stop].width + GAP).sum()).collect();
    let widest = widths.iter().copied().max().unwrap_or(0);
    for (row, width) in rows.iter_mut().zip(widths) {
        row.sort_by_key(|stop| {
            let above = &stops[*stop].above;
            above.iter().map(|it| stops[*it].centre).sum::<usize>() / above.len().max(1)
        });
        let mut left = (widest - width) / 2;
        for stop in row {
            stops[*stop].centre = left + (stops[*stop].width + GAP) / 2;
            left += stops[*stop].width + GAP;
        }
    }
    (widest, rows.len() * ROW_HEIGHT)
}
