//! Typeset mathematics that knows its width, and where it may be broken into lines.
//!
//! Brackets have fixed sizes, since a line cannot end between `\left` and `\right`.

/// The room for one line, in ems.
pub(super) const LINE: f64 = 38.0;
const INDENT: f64 = 2.0;
/// What a break costs for each pair of brackets around it.
const BRACKETED: f64 = 2.0;

/// How tall a formula is, which decides the size of brackets around it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Height {
    #[default]
    Letter,
    Brackets,
    Sum,
    Fraction,
}

/// A place where a new line may start.
#[derive(Clone, Copy, Debug)]
pub(super) struct Joint {
    cost: f64,
    within_line: &'static str,
    starting_line: &'static str,
    width: f64,
}

impl Joint {
    const fn new(
        cost: f64,
        within_line: &'static str,
        starting_line: &'static str,
        width: f64,
    ) -> Self {
        Self { cost, within_line, starting_line, width }
    }

    pub const PLUS: Self = Self::new(2.0, " + ", "+ ", 1.25);
    pub const MINUS: Self = Self::new(2.0, " - ", "- ", 1.25);
    pub const BESIDE: Self = Self::new(6.0, " ", r"\times ", 0.0);
    pub const SPACED: Self = Self::new(6.0, r"\,", r"\times ", 0.2);
    pub const DOT: Self = Self::new(6.0, r" \cdot ", r"\times ", 0.75);
    pub const SLASH: Self = Self::new(5.0, "/", r"\big/ ", 0.5);
    pub const DIGITS: Self = Self::new(20.0, "", "", 0.0);
    pub const SPACE: Self = Self::new(1.0, r" \quad ", "", 1.2);
    pub const WORD: Self = Self::new(1.0, r"\ ", "", 0.6);
    pub const THIN: Self = Self::new(3.0, " ", "", 0.2);

    pub const fn relation(within_line: &'static str) -> Self {
        Self::new(1.5, within_line, within_line, 1.4)
    }
}

#[derive(Clone, Debug)]
struct Piece {
    before: Option<Joint>,
    tex: String,
    width: f64,
}

/// Mathematics for math mode.
#[derive(Clone, Debug, Default)]
pub struct Formula {
    pieces: Vec<Piece>,
    pub(super) height: Height,
    /// How deeply fractions, radicals and exponents are nested in it.
    pub(super) nesting: usize,
}

impl Formula {
    /// A part that is never broken, and its width in ems.
    pub fn new(tex: impl Into<String>, width: f64) -> Self {
        Self { pieces: vec![Piece { before: None, tex: tex.into(), width }], ..Self::default() }
    }

    /// Words of ASCII letters.
    pub fn words(words: &str) -> Self {
        Self::new(format!(r"\text{{{words}}}"), 0.5 * words.len() as f64)
    }

    /// Whether it has a built-up fraction.
    pub fn has_fraction(&self) -> bool {
        self.height == Height::Fraction
    }

    /// The items, with commas between them.
    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        Self::separated(items, Joint::SPACE)
    }

    pub(super) fn separated(items: impl IntoIterator<Item = Self>, joint: Joint) -> Self {
        items.into_iter().reduce(|list, item| list.mark(",").join(joint, item)).unwrap_or_default()
    }

    /// An upper estimate, in ems.
    pub fn width(&self) -> f64 {
        self.pieces.iter().map(Piece::room).sum()
    }

    /// Adds a part with no break before it.
    pub fn then(self, next: Self) -> Self {
        self.append(None, next)
    }

    /// Adds a remark, after a space.
    pub fn beside(self, next: Self) -> Self {
        self.join(Joint::SPACE, next)
    }

    /// Adds punctuation.
    pub fn mark(self, mark: &str) -> Self {
        self.then(Self::new(mark, 0.3))
    }

    pub(super) fn join(self, joint: Joint, next: Self) -> Self {
        self.append(Some(joint), next)
    }

    fn append(mut self, joint: Option<Joint>, mut next: Self) -> Self {
        if let Some(first) = next.pieces.first_mut() {
            first.before = joint;
        }
        self.pieces.append(&mut next.pieces);
        self.tall(next.height, next.nesting)
    }

    pub(super) fn tall(mut self, height: Height, nesting: usize) -> Self {
        (self.height, self.nesting) = (self.height.max(height), self.nesting.max(nesting));
        self
    }

    pub(super) fn between(mut self, open: &str, close: &str) -> Self {
        let (size, width) = match self.height {
            Height::Letter => ("", 0.4),
            Height::Brackets => (r"\big", 0.5),
            Height::Sum => (r"\Big", 0.6),
            Height::Fraction => (r"\bigg", 0.75),
        };
        let sized = |side: &str, bracket: &str| match size {
            "" => Self::new(bracket, width),
            _ => Self::new(format!("{size}{side}{bracket}"), width),
        };
        for joint in self.pieces.iter_mut().filter_map(|piece| piece.before.as_mut()) {
            joint.cost += BRACKETED;
        }
        sized("l", open).then(self).then(sized("r", close)).tall(Height::Brackets, 0)
    }

    pub(super) fn bracketed(self) -> Self {
        self.between("(", ")")
    }

    /// All of it on one line.
    pub fn tex(&self) -> String {
        line(&self.pieces, false)
    }

    /// Lines of at most `room` ems, with few breaks, and those outside brackets where possible.
    /// Each after the first is indented.
    pub(super) fn lines(&self, room: f64) -> Vec<String> {
        let count = self.pieces.len();
        // For each piece, the least cost of the rest if a line starts there, and that line's end.
        let mut best = vec![(0.0, count); count + 1];
        for start in (0..count).rev().filter(|&at| at == 0 || self.pieces[at].before.is_some()) {
            let mut used = if start == 0 { 0.0 } else { INDENT + 1.0 };
            best[start].0 = f64::INFINITY;
            for end in start + 1..=count {
                used += self.pieces[end - 1].room();
                let cost = match self.pieces.get(end).map(|next| next.before) {
                    Some(None) => continue,
                    Some(Some(joint)) => joint.cost + (1.0 - used / room).powi(2) + best[end].0,
                    None => 0.0,
                };
                if used > room && best[start].0.is_finite() {
                    break;
                }
                if cost < best[start].0 {
                    best[start] = (cost, end);
                }
            }
        }
        let (mut lines, mut start) = (Vec::new(), 0);
        while start < count {
            lines.push(line(&self.pieces[start..best[start].1], start > 0));
            start = best[start].1;
        }
        lines
    }
}

impl Piece {
    fn room(&self) -> f64 {
        self.width + self.before.map_or(0.0, |joint| joint.width)
    }
}

fn line(pieces: &[Piece], is_continued: bool) -> String {
    let mut tex = String::from(if is_continued { r"\qquad {}" } else { "" });
    for (at, piece) in pieces.iter().enumerate() {
        if let Some(joint) = piece.before {
            tex += if at == 0 { joint.starting_line } else { joint.within_line };
        }
        tex += &piece.tex;
    }
    tex
}

/// Formulas one below another, each perhaps after a label.
#[derive(Clone, Debug, Default)]
pub struct Rows(Vec<(Formula, Formula)>);

impl Rows {
    /// Adds formulas, with the label before the first.
    pub fn with(mut self, mut label: Formula, formulas: impl IntoIterator<Item = Formula>) -> Self {
        self.0.extend(formulas.into_iter().map(|formula| (std::mem::take(&mut label), formula)));
        self
    }

    /// Puts a comma after each row, and `mark` after the last.
    pub fn punctuated(self, mark: &str) -> Self {
        let count = self.0.len();
        let row = |(at, (label, formula)): (usize, (Formula, Formula))| {
            (label, formula.mark(if at + 1 == count { mark } else { "," }))
        };
        Self(self.0.into_iter().enumerate().map(row).collect())
    }

    /// The lines of an `aligned` or `align*` environment, each with one `&`.
    pub fn lines(&self) -> Vec<String> {
        let margin = self.0.iter().map(|(label, _)| label.width()).fold(0.0, f64::max);
        let mut lines = Vec::new();
        for (label, formula) in &self.0 {
            let mut label = if label.pieces.is_empty() {
                String::new()
            } else {
                format!(r"{} \quad ", label.tex())
            };
            for line in formula.lines(LINE - margin) {
                lines.push(format!("{}& {line}", std::mem::take(&mut label)));
            }
        }
        lines
    }
}
