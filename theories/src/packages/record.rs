//! `state Name = { x : T }` and `alphabet Name extends Parent = { x : T }`: a datatype with one
//! constructor, and a lens for each of its arguments.

use super::construction::{Alternative, Construction, Constructor, construct};
use super::encoding::Encoding;
use super::header::{Header, all_different, derived, find_part, within_limit};
use super::names::{constant, theorem};
use super::shape::{Case, Names, Shape, fresh_type};
use super::subtype::Subtype;
use super::wide;
use crate::commands::Command;
use crate::context::Space;
use crate::error::Located;
use crate::{Entry, Mistake, Result};
use peri_kernel::{Constant, Name, Term, Thm, Type};
use peri_syntax::ast::{TypeExpr, TypeExprKind};
use peri_syntax::lexer::TokenKind;
use peri_syntax::{Declaration, ErrorKind, Parser, Record, Signature, Span};
use peri_tactics::logic::*;
use peri_tactics::records::RecordLaws;

struct Field {
    name: Name,
    span: Span,
    ty: TypeExpr,
}

/// The alphabet that a record extends.
struct Parent {
    /// With a type variable where the new record goes.
    ty: Type,
    hole: Name,
    fields: Vec<Name>,
}

struct Made {
    subtype: Subtype,
    case: Case,
    constructor: Constructor,
}

pub(crate) fn state(command: &mut Command<'_>) -> Result<()> {
    declare(command, false)
}

pub(crate) fn alphabet(command: &mut Command<'_>) -> Result<()> {
    declare(command, true)
}

fn declare(command: &mut Command<'_>, open: bool) -> Result<()> {
    let header = Header::parse(command)?;
    let Header { name, span, .. } = header;
    let parent = command.parser.eat("extends").then(|| command.parser.ty()).transpose()?;
    command.parser.expect("=")?;
    command.parser.expect("{")?;
    let fields: Vec<Field> = command.parser.list_until("}", field_group)?.into_iter().flatten().collect();
    within_limit("the number of variables", fields.iter().map(|field| field.span))?;
    command.names.extend(fields.iter().map(|field| field.name));
    fields.iter().try_for_each(|field| command.context.claim(Space::Field, field.name, field.span))?;
    command.parser.expect_end()?;

    let signature = command.context.signature();
    let parent = parent.map(|written| Parent::of(&header, signature, &written)).transpose()?;
    let inherited = parent.iter().flat_map(|parent| &parent.fields).map(|field| (*field, span));
    all_different("variable", inherited.chain(fields.iter().map(|field| (field.name, field.span))))?;
    let mut lenses = Vec::new();
    for field in &fields {
        if [name, derived(name, "rest")].contains(&field.name) || field.name.as_str().ends_with('\'') {
            let reason = "a variable cannot be primed, or have the name of its record or of its rest";
            return Err(Mistake::Refused(reason, None).at(field.span));
        } else if let Some(own) = find_part(&field.ty, &|part| header.is_named_by(part)) {
            return Err(Mistake::Refused("a record cannot hold itself", None).at(own.span));
        }
        lenses.push((field.name, header.ty(signature, &field.ty)?));
    }
    let rest = open.then(|| fresh_type("r", &header.params));
    lenses.extend(rest.map(|rest| (derived(name, "rest"), rest)));
    let params = [&header.params[..], rest.map_or(&[][..], Type::vars)].concat();

    // A parameter that only the parent needs would be undetermined wherever the record stood alone.
    let is_own = |param: &Name| parent.is_none() || lenses.iter().any(|(_, ty)| ty.vars().contains(param));
    let own_params: Vec<Name> = params.iter().copied().filter(is_own).collect();
    let own_name = if parent.is_some() { derived(name, "part") } else { name };
    // Nobody asked for the constructor, so it must not hide what this theory calls by that name.
    let namesake =
        command.context.signature().constant(name).filter(|_| command.context.has_claimed(Space::Constant, name));
    let made = make(command, own_name, &own_params, alternative(name, &lenses, open)).at(span)?;
    let (mut constants, laws) = define_lenses(&Encoding(&command.context.knowledge), &made, &lenses).at(span)?;
    let (op, own) = (made.subtype.op, made.subtype.ty);
    namesake.into_iter().for_each(|constant| command.context.declare(Declaration::Constant(constant)));
    let home = parent.map_or(own, |parent| parent.ty.subst(&[(parent.hole, own)]));
    if home != own {
        command.context.declare(Declaration::Abbreviation { name, params, body: home });
    }
    let rest = rest.and_then(|_| constants.pop());
    rest.into_iter().for_each(|rest| command.context.declare(Declaration::Constant(rest)));
    command.context.declare(Declaration::Record(Record { op, fields: constants, rest, home }));
    command.context.add(Entry::Record(laws));
    Ok(())
}

/// The new type and its constructor, both declared.
fn make(command: &mut Command<'_>, name: Name, params: &[Name], only: Alternative) -> peri_tactics::Result<Made> {
    let known = &command.context.knowledge;
    if only.args.len() > wide::NARROW {
        let (subtype, case, constructor) =
            wide::construct(&Encoding(known), name, params, only.name, only.plain_variables())?;
        Shape { ty: subtype.ty, cases: vec![case.clone()] }.declare(&mut command.context);
        return Ok(Made { subtype, case, constructor });
    }
    let constructor_name = only.name;
    let Construction { free, subtype, mut constructors } = construct(known, name, params, &[only])?;
    let case = free.shape.cases[0].clone();
    free.introduce(constructor_name, &mut command.context, &command.origin)?;
    Ok(Made { subtype, case, constructor: constructors.remove(0) })
}

/// `x y : T`, where a name may be a numeral.
fn field_group(parser: &mut Parser<'_>) -> peri_syntax::Result<Vec<Field>> {
    let name = |parser: &mut Parser<'_>| match parser.peek() {
        token if token.kind == TokenKind::Number => {
            let digits = parser.text(token.span).trim_start_matches('0');
            Ok((Name::new(if digits.is_empty() { "0" } else { digits }), parser.advance().span))
        }
        _ => parser.name(),
    };
    let mut names = vec![name(parser)?];
    while matches!(parser.peek().kind, TokenKind::Name(_) | TokenKind::Number) {
        names.push(name(parser)?);
    }
    parser.expect(":")?;
    let ty = parser.ty()?;
    Ok(names.into_iter().map(|(name, span)| Field { name, span, ty: ty.clone() }).collect())
}

impl Parent {
    /// `written` gives every argument of an open alphabet but the last.
    fn of(header: &Header, signature: &Signature, written: &TypeExpr) -> Result<Parent> {
        let span = written.span;
        let closed = || Mistake::Refused("only an open alphabet can be extended", None).at(span);
        let TypeExprKind::Named(name, args) = &written.kind else { return Err(closed()) };
        let applied = |args| TypeExpr { span, kind: TypeExprKind::Named(*name, args) };
        let (mut fields, mut inner) = (Vec::new(), header.elaborator(signature).closed_type(&applied(Vec::new()))?);
        while let Some((op, args)) = as_type_app(inner) {
            let record = signature.record(op).filter(|record| record.rest.is_some()).ok_or_else(closed)?;
            fields.extend(record.fields.iter().map(|field| field.name()));
            inner = *args.last().ok_or_else(closed)?;
        }

        let hole = Name::new("%rest");
        let args = args.iter().cloned().chain([TypeExpr { span, kind: TypeExprKind::Var(hole) }]).collect();
        let with_hole = Header { params: [&header.params[..], &[hole]].concat(), ..*header };
        let ty = with_hole.ty(signature, &applied(args)).map_err(|error| match *error.mistake {
            Mistake::Syntax(ErrorKind::TypeArity { name, expected, found }) if error.span == span => {
                ErrorKind::TypeArity { name, expected: expected.saturating_sub(1), found: found - 1 }.at(span).into()
            }
            _ => error,
        })?;
        // An abbreviation may have its parameters in another order.
        let innermost = std::iter::successors(Some(ty), |ty| as_type_app(*ty)?.1.last().copied()).skip(1).last();
        if innermost == Some(Type::var(hole)) { Ok(Parent { ty, hole, fields }) } else { Err(closed()) }
    }
}

/// The constructor. Its arguments are named after the variables, which `rel_auto` then shows.
fn alternative(name: Name, lenses: &[(Name, Type)], open: bool) -> Alternative {
    let mut names = Names::default();
    let argument = |(position, (lens, ty)): (usize, &(Name, Type))| {
        let hint = match lens.as_str() {
            _ if open && position + 1 == lenses.len() => "rest".into(),
            digits if digits.starts_with(|c: char| c.is_ascii_digit()) => Name::new(&format!("v{digits}")),
            _ => *lens,
        };
        (names.fresh(hint), Some(*ty))
    };
    Alternative { name, args: lenses.iter().enumerate().map(argument).collect() }
}

/// The record is in bijection with the tuple of its values, and each lens is a path into that tuple.
fn define_lenses(
    encoding: &Encoding<'_>,
    Made { subtype, case, constructor }: &Made,
    lenses: &[(Name, Type)],
) -> peri_tactics::Result<(Vec<Constant>, RecordLaws)> {
    let (abs, rep, tuple) = (&subtype.abs, &subtype.rep, rhs(&constructor.represented)?);
    let returns = ap_term(rep, &constructor.unfolded)?.sym()?.trans(&constructor.represented)?;
    let t = Term::var("%t", tuple.ty());
    let parts = encoding.parts(&t, lenses.len())?;
    let returns = inst(&returns, &case.args.iter().zip(&parts).collect::<Vec<_>>())?;
    let reassembled = encoding.reassemble(&t, lenses.len())?;
    let returns = ap_term(rep, &ap_term(abs, &reassembled)?)?.sym()?.trans(&returns)?.trans(&reassembled)?;
    let variable = mp_all(
        encoding.law(theorem::Variable_bijection, &[rep, abs])?,
        [&subtype.abs_rep, &generalize(&t, &returns)?],
    )?;

    let read = encoding.law(theorem::get_bijection, &[rep, abs, &case.value])?.trans(&constructor.represented)?;
    let write = encoding.law(theorem::put_bijection, &[rep, abs, &Term::var("%s", subtype.ty), tuple])?;
    let write = write.trans(&constructor.unfolded.sym()?)?;
    let paths = paths(encoding, encoding.call(constant::bijection_lens, &[rep, abs])?, tuple, lenses.len())?;
    let defined = lenses.iter().zip(&paths).map(|((name, _), path)| Constant::define(*name, path));
    let (constants, paths): (Vec<Constant>, Vec<Thm>) = defined.collect::<peri_kernel::Result<_>>()?;
    Ok((constants, RecordLaws { paths, variable, read, write }))
}

/// The lenses to the `count` leaves of `tuple`, given the lens to `tuple` itself.
fn paths(encoding: &Encoding<'_>, lens: Term, tuple: &Term, count: usize) -> peri_tactics::Result<Vec<Term>> {
    if count < 2 {
        return Ok(vec![lens; count]);
    }
    let (halves, mut found) = (arguments(tuple), Vec::new());
    for ((law, half), count) in
        [theorem::get_unprimed, theorem::get_primed].into_iter().zip(&halves).zip([count / 2, count - count / 2])
    {
        let reading = encoding.law(law, &halves)?;
        let side = arguments(reading.sides()?.0)[0];
        found.extend(paths(encoding, encoding.call(constant::lens_comp, &[&lens, side])?, half, count)?);
    }
    Ok(found)
}
