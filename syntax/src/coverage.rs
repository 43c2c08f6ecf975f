//! Finding a value that one pattern fits and some others do not. It must not know terms.
//!
//! The patterns are the rows of a matrix. Its first column is split into the forms that the rows tell apart, and each
//! form leaves a smaller problem.

use crate::patterns::Shape;
use crate::terms::split_function;
use crate::{ErrorKind, Signature};
use num_bigint::BigUint;
use peri_kernel::Constant;

type Row = Vec<Shape>;

impl Signature {
    /// A case of `wanted` that none of the `others` fits.
    pub(crate) fn uncovered(&self, others: &[Shape], wanted: &Shape) -> Result<Option<Shape>, ErrorKind> {
        let rows = Vec::from_iter(others.iter().map(|shape| vec![shape.clone()]));
        Ok(self.uncovered_row(&rows, std::slice::from_ref(wanted))?.and_then(|mut row| row.pop()))
    }

    fn uncovered_row(&self, rows: &[Row], wanted: &[Shape]) -> Result<Option<Row>, ErrorKind> {
        crate::watch::step()?;
        if rows.iter().any(|row| row.iter().all(|shape| *shape == Shape::Any)) {
            return Ok(None);
        }
        let Some(first) = wanted.first() else { return Ok(Some(Row::new())) };
        for form in self.forms(first, rows) {
            let narrowed = Vec::from_iter(rows.iter().filter_map(|row| narrow(row, &form)));
            let Some(wanted) = narrow(wanted, &form) else { continue };
            if let Some(mut row) = self.uncovered_row(&narrowed, &wanted)? {
                let rebuilt = match form {
                    Shape::Built(constructor, parts) => Shape::Built(constructor, row.drain(..parts.len()).collect()),
                    plain => plain,
                };
                row.insert(0, rebuilt);
                return Ok(Some(row));
            }
        }
        Ok(None)
    }

    /// Enough outermost forms of `first` to stand for all its values, as far as the first column tells them apart.
    fn forms(&self, first: &Shape, rows: &[Row]) -> Vec<Shape> {
        let general = |it: Constant| Shape::Built(it, vec![Shape::Any; split_function(it.ty()).0.len()]);
        let (mut built, mut bounds) = (Vec::new(), Vec::new());
        for row in rows {
            match &row[0] {
                Shape::Built(constructor, _) => built.push(*constructor),
                Shape::Natural(bound) | Shape::AtLeast(bound) => bounds.extend([bound.clone(), bound + 1_u8]),
                _ => {}
            }
        }
        let mut from = |least: &BigUint| {
            bounds.push(least.clone());
            bounds.sort();
            bounds.dedup();
            bounds.iter().filter(|bound| *bound >= least).cloned().map(Shape::Natural).collect()
        };
        let has_naturals = rows.iter().any(|row| matches!(row[0], Shape::Natural(_) | Shape::AtLeast(_)));
        match (first, built.first()) {
            (Shape::Built(constructor, _), _) => vec![general(*constructor)],
            (Shape::AtLeast(least), _) => from(least),
            (Shape::Any, _) if has_naturals => from(&BigUint::ZERO),
            (Shape::Any, Some(one)) => {
                let all = self.constructors_of(split_function(one.ty()).1);
                // The fewest rows fit a constructor that none names.
                let unnamed = all.iter().copied().find(|constructor| !built.contains(constructor));
                unnamed.map_or(all, |it| vec![it]).into_iter().map(general).collect()
            }
            _ => vec![first.clone()],
        }
    }

    /// The shape as a user would write it.
    pub(crate) fn spell(&self, shape: &Shape) -> String {
        let list = |parts: &[&Shape]| Vec::from_iter(parts.iter().map(|part| self.spell(part))).join(", ");
        match shape {
            Shape::Any => "_".to_owned(),
            Shape::Natural(value) => value.to_string(),
            Shape::AtLeast(least) => format!("_ + {least}"),
            Shape::Integer(value) => value.to_string(),
            Shape::Built(constructor, parts) => match (self.links(shape, "Pair"), self.links(shape, "Cons")) {
                ((items, last), _) if !items.is_empty() => format!("({}, {})", list(&items), self.spell(last)),
                (_, (items, Shape::Built(end, _))) if self.is_original(*end, "Nil") => format!("⟨{}⟩", list(&items)),
                _ if self.is_original(*constructor, "Unit") => "()".to_owned(),
                _ if parts.is_empty() => self.constant_name(*constructor).to_string(),
                _ => format!("{}({})", self.constant_name(*constructor), list(&Vec::from_iter(parts))),
            },
        }
    }

    /// The heads of a chain of `link`, and what it ends in.
    fn links<'s>(&self, mut shape: &'s Shape, link: &str) -> (Vec<&'s Shape>, &'s Shape) {
        let mut items = Vec::new();
        while let Shape::Built(constructor, parts) = shape
            && let [item, rest] = &parts[..]
            && self.is_original(*constructor, link)
        {
            items.push(item);
            shape = rest;
        }
        (items, shape)
    }
}

/// What the row asks of a value of this form: of its parts, and then of the other columns.
fn narrow(row: &[Shape], form: &Shape) -> Option<Row> {
    let (first, rest) = row.split_first()?;
    let parts: &[Shape] = match (first, form) {
        (Shape::Any, Shape::Built(_, parts)) => parts,
        (Shape::Built(own, parts), Shape::Built(constructor, _)) if own == constructor => parts,
        (Shape::AtLeast(least), Shape::Natural(value)) if least <= value => &[],
        _ if *first == Shape::Any || first == form => &[],
        _ => return None,
    };
    Some([parts, rest].concat())
}
