//! Text to tokens. It must not know the grammar.

use crate::sources::{FileId, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token {
    Name,
    Int(i64),
    Char(char),
    Text(String),
    /// A keyword or an operator.
    Fixed(&'static str),
    /// With what is wrong.
    Invalid(&'static str),
    End,
}

#[derive(Clone, Debug)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
    pub line: usize,
    /// The indentation, if it is the first token of its line.
    pub indent: Option<usize>,
}

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "and", "or", "not", "if", "then", "else", "let", "within", "true", "false", "channel", "datatype", "subtype",
    "nametype", "assert", "print", "include", "transparent", "external", "module", "exports", "endmodule", "instance",
    "Timed",
];

/// Longer ones first. `]]` is two tokens, since it also ends `[deadlock free [F]]`.
#[rustfmt::skip]
const SYMBOLS: &[&str] = &[
    "[FD=", "[VD=", "[RD=", "[FL=", "[T=", "[F=", "[V=", "[R=", "[A=", "|~|", "|||", "<->", "=>*",
    "->", "<-", "[]", "[>", "[|", "|]", "|>", "[[", "[+", "+]", "/\\", "/+", "+\\", "|\\", "{|", "|}", "(|", "|)", "||",
    "==", "!=", "<=", ">=", "=>", "..", "::", ":[", "@@",
    "(", ")", "{", "}", "[", "]", "<", ">", ",", ".", ":", ";", "=", "+", "-", "*", "/", "%", "^", "#", "&", "@", "?",
    "!", "$", "\\", "|",
];

/// The tokens of a file, of which the last is [`Token::End`].
pub fn lexemes(file: FileId, text: &str) -> Vec<Lexeme> {
    let mut lexer = Lexer { text, at: 0, unclosed_comment: false };
    let mut lexemes: Vec<Lexeme> = Vec::new();
    let (mut line, mut counted) = (1, 0);
    loop {
        let gap = lexer.at;
        lexer.skip_blanks();
        let start = lexer.at;
        let token = lexer.token();
        line += text[counted..start].matches('\n').count();
        counted = start;
        let line_start = text[gap..start].rfind(['\n', '\r']).map(|at| gap + at + 1);
        let indent = line_start.or(lexemes.is_empty().then_some(0)).map(|it| start - it);
        let is_last = token == Token::End;
        lexemes.push(Lexeme { token, span: Span { file, start: start as u32, end: lexer.at as u32 }, line, indent });
        if is_last {
            return lexemes;
        }
    }
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    /// Whether a search for the end of a comment has reached the end of the text.
    unclosed_comment: bool,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn next(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|it| self.at += it.len_utf8())
    }

    fn take_while(&mut self, accept: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|it| !accept(it)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn skip_blanks(&mut self) {
        loop {
            self.take_while(|it| it.is_whitespace() || matches!(it, '\u{feff}' | '\u{1a}'));
            if self.rest().starts_with("--") {
                self.take_while(|it| it != '\n' && it != '\r');
            } else if let Some(length) = self.block_comment() {
                self.at += length;
            } else {
                return;
            }
        }
    }

    /// The length of the comment that starts here, if it is closed. Comments nest.
    fn block_comment(&mut self) -> Option<usize> {
        if !self.rest().starts_with("{-") || self.unclosed_comment && self.opens_negative_set() {
            return None;
        }
        let bytes = self.rest().as_bytes();
        let (mut depth, mut at) = (0, 0);
        while let Some(pair) = bytes.get(at..at + 2) {
            (depth, at) = match pair {
                b"{-" => (depth + 1, at + 2),
                b"-}" if depth == 1 => return Some(at + 2),
                b"-}" => (depth - 1, at + 2),
                _ => (depth, at + 1),
            };
        }
        self.unclosed_comment = true;
        None
    }

    /// `{-1..1}` is taken for a set where it cannot be a comment.
    fn opens_negative_set(&self) -> bool {
        self.rest()[2..].starts_with(|it: char| it.is_ascii_digit())
    }

    fn token(&mut self) -> Token {
        match self.rest().chars().next() {
            None => Token::End,
            Some('0'..='9') => {
                let digits = self.take_while(|it| it.is_ascii_digit());
                digits.parse().map_or(Token::Invalid("this number is too large"), Token::Int)
            }
            Some(first) if first.is_alphabetic() || first == '_' => {
                let word = self.take_while(|it| it.is_alphanumeric() || it == '_' || it == '\'');
                KEYWORDS.iter().find(|it| **it == word).map_or(Token::Name, |it| Token::Fixed(it))
            }
            Some('"') => self.quoted('"').map_or(Token::Invalid("this string is not closed"), Token::Text),
            Some('\'') => match self.quoted('\'').unwrap_or_default().chars().collect::<Vec<_>>()[..] {
                [only] => Token::Char(only),
                _ => Token::Invalid("a character is written as in `'a'`"),
            },
            Some('{') if self.rest().starts_with("{-") && !self.opens_negative_set() => {
                self.at = self.text.len();
                Token::Invalid("this comment is not closed")
            }
            Some(_) => self.symbol(),
        }
    }

    fn quoted(&mut self, quote: char) -> Option<String> {
        self.next();
        let mut text = String::new();
        while !self.rest().starts_with('\n') {
            match self.next()? {
                end if end == quote => return Some(text),
                '\\' => match self.next()? {
                    'n' => text.push('\n'),
                    't' => text.push('\t'),
                    'r' => text.push('\r'),
                    same @ ('\\' | '"' | '\'') => text.push(same),
                    other => text.extend(['\\', other]),
                },
                plain => text.push(plain),
            }
        }
        None
    }

    fn symbol(&mut self) -> Token {
        let rest = self.rest();
        // In these, the longest symbol is not what is meant: `(||| x : S @ P)` opens no map.
        let stands_alone = ["(|~|", "(||", "{|~|", "{|||", ">=="].iter().any(|it| rest.starts_with(it));
        let rest = if stands_alone && !rest.starts_with("(||)") { &rest[..1] } else { rest };
        let first = rest.as_bytes()[0];
        let Some(symbol) = SYMBOLS.iter().find(|it| it.as_bytes()[0] == first && rest.starts_with(**it)) else {
            self.next();
            return Token::Invalid("this character has no meaning in CSPm");
        };
        self.at += symbol.len();
        Token::Fixed(symbol)
    }
}
