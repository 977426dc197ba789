//! The letters that one position of an expression allows.

use regex_syntax::ast::{self, ClassPerlKind, ClassSet, ClassSetBinaryOpKind, ClassSetItem};

use super::source::Source;
use crate::alphabet::{Alphabet, LetterSet};
use crate::error::Result;
use crate::wording::quote;

pub(super) const NAMED_CLASS: &str = "named classes are not supported; list the letters in [ ]";

#[derive(Clone, Copy)]
pub(super) struct Letters<'a> {
    pub(super) alphabet: &'a Alphabet,
    pub(super) source: Source<'a>,
}

impl Letters<'_> {
    pub(super) fn any(self) -> LetterSet {
        self.alphabet.all_but(LetterSet::NONE)
    }

    /// A letter or a code. `\xE9` is one byte, while `é` is none.
    pub(super) fn literal(self, literal: &ast::Literal) -> Result<LetterSet> {
        let byte = literal.byte().or(u8::try_from(literal.c).ok().filter(u8::is_ascii));
        let set = byte.map(|byte| self.alphabet.code(byte)).filter(|set| !set.is_empty());
        set.ok_or_else(|| {
            let shown = quote(literal.c.encode_utf8(&mut [0; 4]));
            let name = self.alphabet.name();
            let letters = quote(self.alphabet.letters());
            let hint = match literal.c {
                '<' | '>' | '-' => {
                    "; this looks like PROSITE's syntax, which is read without --regex"
                }
                _ => "",
            };
            let cause =
                format_args!("{shown} is no letter or code of the {name} alphabet {letters}{hint}");
            self.source.error(&literal.span, cause)
        })
    }

    /// The alphabet's own letters that pass a test. Codes do not count, or `[A-C]` would hold B.
    fn passing(self, test: impl Fn(u8) -> bool) -> LetterSet {
        let folds_case = !self.alphabet.is_custom();
        let passes = |byte: &&u8| test(**byte) || (folds_case && test(byte.to_ascii_lowercase()));
        let passing = self.alphabet.letters().iter().filter(passes);
        passing.fold(LetterSet::NONE, |set, &byte| set.union(self.alphabet.code(byte)))
    }

    /// `\w`, `\d`, `\s` and their opposites.
    pub(super) fn perl(self, class: &ast::ClassPerl) -> LetterSet {
        let set = self.passing(|byte| match class.kind {
            ClassPerlKind::Digit => byte.is_ascii_digit(),
            ClassPerlKind::Space => byte.is_ascii_whitespace(),
            ClassPerlKind::Word => byte.is_ascii_alphanumeric() || byte == b'_',
        });
        if class.negated { self.alphabet.all_but(set) } else { set }
    }

    pub(super) fn bracketed(self, class: &ast::ClassBracketed) -> Result<LetterSet> {
        let set = self.set(&class.kind)?;
        Ok(if class.negated { self.alphabet.all_but(set) } else { set })
    }

    fn set(self, set: &ClassSet) -> Result<LetterSet> {
        let operation = match set {
            ClassSet::Item(item) => return self.item(item),
            ClassSet::BinaryOp(operation) => operation,
        };
        let (left, right) = (self.set(&operation.lhs)?, self.set(&operation.rhs)?);
        Ok(match operation.kind {
            ClassSetBinaryOpKind::Intersection => left.minus(left.minus(right)),
            ClassSetBinaryOpKind::Difference => left.minus(right),
            ClassSetBinaryOpKind::SymmetricDifference => left.minus(right).union(right.minus(left)),
        })
    }

    fn item(self, item: &ClassSetItem) -> Result<LetterSet> {
        match item {
            ClassSetItem::Empty(_) => Ok(LetterSet::NONE),
            ClassSetItem::Literal(literal) => self.literal(literal),
            ClassSetItem::Range(range) => {
                Ok(self.passing(|byte| (range.start.c..=range.end.c).contains(&byte.into())))
            }
            ClassSetItem::Perl(class) => Ok(self.perl(class)),
            ClassSetItem::Bracketed(class) => self.bracketed(class),
            ClassSetItem::Union(union) => {
                let add = |set: LetterSet, item| Ok(set.union(self.item(item)?));
                union.items.iter().try_fold(LetterSet::NONE, add)
            }
            ClassSetItem::Ascii(_) | ClassSetItem::Unicode(_) => {
                Err(self.source.error(item.span(), NAMED_CLASS))
            }
        }
    }
}
