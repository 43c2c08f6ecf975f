//! Putting together what the run of an item has noted, into a meaning for each of its tokens. It must not know
//! how they are shown.

use super::lexical::{Binder, Binds, Scopes, stem};
use super::{Analysis, Atlas, Checked, Declared, Kind, Place, Sort, Target, Word};
use crate::PROOF_WORDS;
use crate::proof::GIVEN_NAMES;
use crate::proof::trail::Role;
use peri_kernel::{Constant, Name, Type};
use peri_syntax::Span;
use peri_syntax::lexer::{Token, TokenKind, tokens};
use peri_syntax::mentions::{Meaning, Mention};

/// Most are names too, where the grammar does not expect them.
#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "assumes", "by", "proof", "qed", "calc", "have", "obtain", "where", "fix", "assume", "show", "case", "apply", "when",
    "otherwise", "end", "if", "then", "else", "while", "do", "od", "var", "extends", "and", "as", "with", "match",
    "let", "invariant", "variant", "weak",
];

impl Analysis {
    pub fn words_of(&self, atlas: &Atlas, checked: &Checked) -> Vec<Word> {
        let mut tokens = tokens(checked.before.signature(), &self.opening.source.text, checked.item.span);
        tokens.pop();
        let extents = checked.record.trail.extents.iter().filter(|it| checked.has(it.start, it.end));
        let scopes = Scopes::new(extents.map(|it| checked.present(it.start, it.end)).collect());
        let file = Name::new(&self.opening.source.label);
        let mut reader = Reader { analysis: self, atlas, checked, file, tokens: &tokens, scopes, headings: Vec::new() };
        reader.headings = reader.headings();
        let mut words = Vec::<Word>::new();
        for (position, token) in tokens.iter().enumerate() {
            // A tactic's name may run over several tokens.
            if words.last().is_none_or(|last| last.span.end <= token.span.start) {
                words.push(reader.word(position));
            }
        }
        words
    }

    /// The binder that a `variable` item before `offset` has for the name.
    fn variable(&self, name: Name, offset: usize) -> Option<usize> {
        let earlier = self.items.iter().rev().filter(|it| it.item.keyword == "variable" && it.item.span.end <= offset);
        earlier.into_iter().find_map(|checked| {
            let mention = checked.record.mentions.iter().find(|it| it.name == name && it.meaning == Meaning::Binder)?;
            Some(checked.present(mention.span.start, mention.span.end).start)
        })
    }
}

struct Reader<'a> {
    analysis: &'a Analysis,
    atlas: &'a Atlas,
    checked: &'a Checked,
    file: Name,
    tokens: &'a [Token],
    scopes: Scopes,
    /// What the item declares by name, each with the offset where it does so.
    headings: Vec<(Declared, usize)>,
}

impl Reader<'_> {
    fn text(&self, position: usize) -> &str {
        self.tokens.get(position).map_or("", |it| &self.analysis.opening.source.text[it.span.start..it.span.end])
    }

    /// The mentions that start where the token does.
    fn mentions(&self, token: Token) -> &[Mention] {
        let (all, at) = (&self.checked.record.mentions, self.checked.recorded(token.span.start));
        &all[all.partition_point(|it| it.span.start < at)..all.partition_point(|it| it.span.start <= at)]
    }

    fn meaning(&self, position: usize, name: Name) -> Option<Meaning> {
        let is_it = |it: &&Mention| it.name == name || it.name == stem(name);
        // The path `st.x` is noted as a whole.
        let steps = (0..=position / 2).take_while(|back| *back == 0 || self.text(position + 1 - 2 * back) == ".");
        let end = self.checked.recorded(self.tokens[position].span.end);
        let mut paths = steps.flat_map(|back| self.mentions(self.tokens[position - 2 * back])).filter(is_it);
        let field = paths.find(|it| matches!(it.meaning, Meaning::Field(_)) && end <= it.span.end);
        field.or(self.mentions(self.tokens[position]).iter().find(is_it)).map(|it| it.meaning)
    }

    fn role(&self, position: usize, name: Name) -> Option<(Name, Role)> {
        let (own, role) =
            *self.checked.record.trail.roles.get(&self.checked.recorded(self.tokens[position].span.start))?;
        (own == name || role == Role::Tactic && own.as_str().starts_with(name.as_str())).then_some((own, role))
    }

    fn headings(&self) -> Vec<(Declared, usize)> {
        let mut declared = self.checked.declared();
        declared.sort_by_key(|it| it.sort);
        let mut places = rustc_hash::FxHashMap::<Name, usize>::default();
        for (position, token) in self.tokens.iter().enumerate().skip(1) {
            let TokenKind::Name(name) = token.kind else { continue };
            if position == 1 || self.text(position - 1) == "and" {
                places.insert(name, token.span.start);
            } else if self.meaning(position, name).is_none() {
                places.entry(name).or_insert(token.span.start);
            }
        }
        declared.into_iter().filter_map(|it| Some((it, *places.get(&it.name)?))).collect()
    }

    fn word(&mut self, position: usize) -> Word {
        let token = self.tokens[position];
        let other = |kind| Word::new(token.span, Name::new(""), kind);
        let word = match token.kind {
            TokenKind::Name(name) if position == 0 => Word::new(token.span, name, Kind::Keyword),
            TokenKind::Name(name) => self.name(position, Word::new(token.span, name, Kind::Unknown)),
            TokenKind::Symbol(symbol) => self.symbol(token, symbol),
            TokenKind::TypeVar(_) => other(Kind::TypeVariable),
            TokenKind::Number => other(Kind::Number),
            TokenKind::Text => other(Kind::Text),
            _ => other(Kind::Unknown),
        };
        if word.kind == Kind::Tactic || word.kind == Kind::Keyword && PROOF_WORDS.contains(&word.name.as_str()) {
            self.scopes.end_terms(token.span.start);
        }
        word
    }

    fn symbol(&self, token: Token, symbol: Name) -> Word {
        let word = Word::new(token.span, symbol, Kind::Operator(None));
        match self.mentions(token).iter().find(|it| self.checked.has(it.span.start, it.span.end)).map(|it| it.meaning) {
            Some(Meaning::Constant { chosen, .. }) => {
                word.meaning(Kind::Operator(Some(chosen)), self.atlas.constant(chosen))
            }
            _ if KEYWORDS.contains(&symbol.as_str()) => Word { kind: Kind::Keyword, ..word },
            _ => word,
        }
    }

    fn name(&mut self, position: usize, word: Word) -> Word {
        let (name, at) = (word.name, word.span.start);
        if let Some((declared, _)) = self.headings.iter().find(|(_, heading)| *heading == at) {
            return Word { is_declaration: true, ..self.own(word, declared) };
        }
        let role = self.role(position, name);
        match (self.meaning(position, name), role.map(|(_, role)| role)) {
            (Some(Meaning::Field(field)), _) => self.constant(word, field),
            (Some(Meaning::Constant { written, chosen }), _) => {
                Word { written: self.atlas.constant(written), ..self.constant(word, chosen) }
            }
            (Some(Meaning::Type), _) => self.named_type(word).unwrap_or(word),
            (Some(Meaning::Local { binder, ty }), _) => self.local(word, binder, ty, role.is_some()),
            (Some(Meaning::Binder), None) => self.bind(word, Binds::WithinTerm),
            (Some(Meaning::Binder), Some(_)) => self.bind(word, Binds::Variable),
            (None, Some(Role::Binder)) if self.checked.item.keyword == "tactic" => self.bind(word, Binds::Either),
            (None, Some(Role::Binder)) => self.bind(word, Binds::Assumption),
            (None, Some(Role::Given)) => self.bound(word).unwrap_or_else(|| self.bind(word, Binds::Either)),
            (None, Some(Role::Key | Role::Attribute)) => word.meaning(Kind::Attribute, None),
            (None, Some(Role::Tactic)) => self.tactic(word, role.map_or(name, |(whole, _)| whole)),
            (None, Some(Role::Theorem)) => self.theorem(word),
            (None, Some(role @ (Role::Fact | Role::Assumption))) => {
                let is_unasked = GIVEN_NAMES.contains(&name.as_str()) && self.checked.before.theorem(name).is_none();
                match self.scopes.find(name, at, &[Binds::Assumption, Binds::Either]) {
                    Some(binder) => Word { kind: Kind::Assumption, ..self.bound_by(word, binder) },
                    None if role == Role::Assumption || is_unasked => word.meaning(Kind::Assumption, None),
                    None => self.theorem(word),
                }
            }
            (None, None) => self.unread(position, word),
        }
    }

    fn own(&self, word: Word, declared: &Declared) -> Word {
        let kind = match (declared.constant, declared.sort) {
            (Some(constant), _) => Kind::Constant(constant),
            (_, Sort::Type) => Kind::Type,
            (_, Sort::Tactic) => Kind::Tactic,
            _ => Kind::Theorem,
        };
        let place = Place::Item { line: declared.line, sort: declared.sort };
        word.meaning(kind, Some(Target { file: self.file, place, name: declared.name }))
    }

    fn declared_here(&self, word: Word, is_wanted: impl Fn(&Declared, usize) -> bool) -> Option<Word> {
        let (declared, _) = self.headings.iter().find(|(it, at)| it.name == word.name && is_wanted(it, *at))?;
        Some(self.own(word, declared))
    }

    fn constant(&self, word: Word, constant: Constant) -> Word {
        word.meaning(Kind::Constant(constant), self.atlas.constant(constant))
    }

    fn named_type(&self, word: Word) -> Option<Word> {
        let may_recur = self.checked.item.keyword != "type";
        self.declared_here(word, |it, _| may_recur && it.sort == Sort::Type).or_else(|| {
            self.checked.before.signature().named_type(word.name)?;
            let origin = self.checked.before.type_origin(word.name);
            Some(word.meaning(Kind::Type, origin.and_then(|it| self.atlas.named(word.name, Sort::Type, it))))
        })
    }

    /// As a fact, the name of a constant stands for its definition, and any other for a rule set.
    fn theorem(&self, word: Word) -> Word {
        let contexts = [&self.checked.before, &self.checked.after];
        if let Some(theorem) = contexts.iter().find_map(|it| it.theorem(word.name)) {
            word.meaning(Kind::Theorem, self.atlas.named(word.name, Sort::Theorem, &theorem.origin))
        } else if let Some(constant) = contexts.iter().find_map(|it| it.signature().constant(word.name)) {
            self.constant(word, constant)
        } else if self.checked.before.knowledge.rule_set_names().any(|set| set == word.name) {
            word.meaning(Kind::Attribute, None)
        } else {
            word
        }
    }

    fn tactic(&self, word: Word, name: Name) -> Word {
        let end = if name == word.name { word.span.end } else { word.span.start + name.as_str().len() };
        let word = Word { name, span: Span { end, ..word.span }, ..word };
        let is_definition = self.checked.item.keyword == "tactic";
        if let Some(binder) = self.scopes.find(name, word.span.start, &[Binds::Either]).filter(|_| is_definition) {
            return self.bound_by(word, binder);
        }
        let origin = self.checked.after.tactic_source(name).map(|it| &it.origin);
        word.meaning(Kind::Tactic, origin.and_then(|it| self.atlas.named(name, Sort::Tactic, it)))
    }

    fn bind(&mut self, word: Word, binds: Binds) -> Word {
        let binder = self.scopes.bind(word.name, word.span.start, binds);
        Word { is_declaration: true, ..self.bound_by(word, binder) }
    }

    fn bound_by(&self, word: Word, binder: Binder) -> Word {
        let kind = if binder.binds == Binds::Assumption { Kind::Assumption } else { Kind::Variable(None) };
        word.meaning(kind, Some(self.local_target(binder.name, binder.at)))
    }

    fn local_target(&self, name: Name, at: usize) -> Target {
        Target { file: self.file, place: Place::Binder(at), name }
    }

    /// A variable that type inference has met. While it is being defined, a recursive constant is one too.
    fn local(&mut self, word: Word, binder: Option<Span>, ty: Option<Type>, is_for_proof: bool) -> Word {
        let binder = binder.map(|it| self.checked.present(it.start, it.end).start);
        let is_its_heading = |it: &Declared, at| it.sort == Sort::Constant && binder.is_none_or(|own| own == at);
        if let Some(constant) = self.declared_here(word, is_its_heading) {
            return constant;
        }
        let name = self
            .mentions(self.token_at(word))
            .iter()
            .find(|it| it.name == word.name)
            .map_or(stem(word.name), |it| it.name);
        let found = match binder {
            Some(at) if at == word.span.start => {
                self.bind(word, if is_for_proof { Binds::Variable } else { Binds::WithinTerm })
            }
            Some(at) => word.meaning(word.kind, Some(self.local_target(name, at))),
            None => self.of_goal(word, name, &[Binds::Variable, Binds::Either]).unwrap_or(word),
        };
        Word { kind: Kind::Variable(ty), ..found }
    }

    fn token_at(&self, word: Word) -> Token {
        self.tokens[self.tokens.partition_point(|it| it.span.start < word.span.start)]
    }

    /// What a goal has under `name`.
    fn of_goal(&self, word: Word, name: Name, kinds: &[Binds]) -> Option<Word> {
        let find = |kinds| self.scopes.find(name, word.span.start, kinds).map(|binder| self.bound_by(word, binder));
        let declared = || {
            let at = self.analysis.variable(name, self.checked.item.span.start)?;
            Some(word.meaning(Kind::Variable(None), Some(self.local_target(name, at))))
        };
        find(kinds).or_else(|| find(&[Binds::WithinTerm])).or_else(declared)
    }

    fn bound(&self, word: Word) -> Option<Word> {
        let in_term = self.scopes.find_in_term(word.name, word.span.start).map(|binder| self.bound_by(word, binder));
        in_term.or_else(|| self.of_goal(word, word.name, &[Binds::Variable, Binds::Either, Binds::Assumption]))
    }

    /// A name that nothing has resolved: in a command that takes plain names, or in a term that was never inferred.
    fn unread(&self, position: usize, word: Word) -> Word {
        let signature = self.checked.before.signature();
        let labels_argument =
            ["datatype", "channels"].contains(&self.checked.item.keyword.as_str()) && self.text(position + 1) == ":";
        let is_grouping = self.checked.item.keyword == "notation"
            && ["left", "right"].contains(&word.name.as_str())
            && self.text(position - 1) != "=";
        if labels_argument {
            return word.meaning(Kind::Variable(None), None);
        } else if let Some(bound) =
            self.bound(word).or_else(|| self.declared_here(word, |it, _| it.sort != Sort::Theorem))
        {
            return bound;
        } else if KEYWORDS.contains(&word.name.as_str()) || is_grouping {
            return word.meaning(Kind::Keyword, None);
        }
        let field = || signature.fields(stem(word.name)).last().map(|(field, _)| *field);
        let constant = signature.constant(word.name).or_else(field).map(|it| self.constant(word, it));
        let ty = self.named_type(word);
        let (first, second) = if self.text(position - 1) == ":" && self.text(position + 1) != "." {
            (ty, constant)
        } else {
            (constant, ty)
        };
        first.or(second).unwrap_or_else(|| self.theorem(word))
    }
}
