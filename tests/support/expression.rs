//! Regular expressions as trees. The oracles get them multiplied out, which the library must not do.

use quickcheck::Gen;

use super::case::{Alternative, Element, Ending};
use super::{between, generate, one_in};

#[derive(Clone)]
pub enum Expression {
    Letters(Element),
    Start,
    End,
    Sequence(Vec<Expression>),
    Choice(Vec<Expression>),
    Repeat { inner: Box<Expression>, min: usize, max: usize },
}

use Expression::{Choice, End, Letters, Repeat, Sequence, Start};

/// One way through an expression: its leaves, told apart by their addresses.
type Path<'a> = Vec<&'a Expression>;

const MOST_PATHS: usize = 60;

fn product<'a>(first: &[Path<'a>], second: &[Path<'a>]) -> Option<Vec<Path<'a>>> {
    let joined = first.iter().flat_map(|a| second.iter().map(move |b| [&a[..], b].concat()));
    (first.len() * second.len() <= MOST_PATHS).then(|| joined.collect())
}

/// None if a letter must precede its `^` or follow its `$`. Letters there that are optional go.
fn as_alternative(path: &Path) -> Option<Alternative> {
    let start = path.iter().rposition(|leaf| matches!(leaf, Start));
    let end = path.iter().position(|leaf| matches!(leaf, End));
    let mut elements = Vec::new();
    for (index, leaf) in path.iter().enumerate() {
        let is_outside = start.is_some_and(|at| index < at) || end.is_some_and(|at| index > at);
        match leaf {
            Letters(element) if !is_outside => elements.push(*element),
            Letters(element) if element.min > 0 => return None,
            _ => {}
        }
    }
    let ending = if end.is_some() { Ending::AtEnd } else { Ending::Anywhere };
    Some(Alternative { at_start: start.is_some(), elements, ending })
}

impl Expression {
    pub fn random(g: &mut Gen, letters: usize, depth: usize) -> Expression {
        let several = |g: &mut Gen, fewest| {
            (0..between(g, fewest, 3)).map(|_| Expression::random(g, letters, depth - 1)).collect()
        };
        match between(g, if depth < 3 { 0 } else { 7 }, if depth > 0 { 13 } else { 6 }) {
            0 if one_in(g, 2) => g.choose(&[Start, End]).unwrap().clone(),
            0..=6 => {
                let (min, max) =
                    *g.choose(&[(1, 1), (1, 1), (1, 1), (2, 2), (0, 1), (1, 3)]).unwrap();
                Letters(Element { set: generate::set(g, letters), min, max })
            }
            7..=9 => Sequence(several(g, usize::from(depth > 1) * 2)),
            10..=12 => Choice(several(g, 2)),
            _ => {
                let (inner, min) = (Expression::random(g, letters, depth - 1), between(g, 0, 2));
                Repeat { inner: inner.into(), min, max: between(g, min.max(1), 3) }
            }
        }
    }

    fn children(&self) -> &[Expression] {
        match self {
            Sequence(items) | Choice(items) => items,
            Repeat { inner, .. } => std::slice::from_ref(inner),
            Letters(_) | Start | End => &[],
        }
    }

    fn anchors(&self) -> Path<'_> {
        match self {
            Start | End => vec![self],
            _ => self.children().iter().flat_map(Expression::anchors).collect(),
        }
    }

    fn paths(&self) -> Option<Vec<Path<'_>>> {
        let parts: Option<Vec<_>> = self.children().iter().map(Expression::paths).collect();
        match *self {
            Letters(_) | Start | End => Some(vec![vec![self]]),
            Sequence(_) => parts?.iter().try_fold(vec![vec![]], |all, part| product(&all, part)),
            Choice(_) => Some(parts?.concat()),
            Repeat { min, max, .. } => {
                let inner = &parts?[0];
                let power =
                    |count| (0..count).try_fold(vec![vec![]], |all, _| product(&all, inner));
                Some((min..=max).map(power).collect::<Option<Vec<_>>>()?.concat())
            }
        }
    }

    /// None if they are too many, or if some anchor holds on no way through.
    pub fn alternatives(&self) -> Option<Vec<Alternative>> {
        let mut paths = self.paths().filter(|paths| paths.len() <= MOST_PATHS)?;
        paths.retain(|path| as_alternative(path).is_some());
        let holds = |anchor| paths.iter().flatten().any(|&leaf| std::ptr::eq(leaf, anchor));
        let all_hold = self.anchors().into_iter().all(|anchor| holds(anchor as *const _));
        all_hold.then(|| paths.iter().filter_map(as_alternative).collect())
    }

    /// `position` spells one set of letters.
    pub fn text(&self, position: &dyn Fn(&Element) -> String) -> String {
        let parts: Vec<String> = self.children().iter().map(|own| own.text(position)).collect();
        let repeat = |min, max| match (min, max) {
            (1, 1) => String::new(),
            (0, 1) => "?".into(),
            _ if min == max => format!("{{{min}}}"),
            _ => format!("{{{min},{max}}}"),
        };
        match *self {
            Letters(ref element) => position(element) + &repeat(element.min, element.max),
            Start => "^".into(),
            End => "$".into(),
            Sequence(_) => parts.concat(),
            Choice(_) => format!("({})", parts.join("|")),
            Repeat { min, max, .. } => format!("(?:{}){}", parts[0], repeat(min, max)),
        }
    }

    pub fn smaller(&self) -> Vec<Expression> {
        let mut smaller = self.children().to_vec();
        let rebuild = |items: Vec<Expression>| match *self {
            Choice(_) => Choice(items),
            Repeat { min, max, .. } => Repeat { inner: Sequence(items).into(), min, max },
            _ => Sequence(items),
        };
        let fewer = generate::without_one(self.children()).into_iter().filter(|own| own.len() > 1);
        let changed = generate::with_one_changed(self.children(), Expression::smaller);
        smaller.extend(fewer.chain(changed).map(rebuild));
        smaller
    }
}
