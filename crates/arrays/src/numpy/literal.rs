//! The few Python literals in which an NPY header is written.

const MAX_DEPTH: usize = 16;

#[derive(Debug)]
pub(super) enum Literal {
    Text(String),
    Size(usize),
    Bool(bool),
    /// A list or a tuple; or a dictionary, as its keys and values in turn.
    List(Vec<Literal>),
}

pub(super) fn parse(mut text: &str) -> Option<Literal> {
    literal(&mut text, 0).filter(|_| text.trim().is_empty())
}

fn literal(text: &mut &str, depth: usize) -> Option<Literal> {
    *text = text.trim_start();
    // Python 2 marks its Unicode strings and its long integers.
    *text = text.strip_prefix('u').unwrap_or(text);
    match text.chars().next()? {
        '(' => list(text, ')', depth),
        '[' => list(text, ']', depth),
        '{' => list(text, '}', depth),
        quote @ ('\'' | '"') => {
            let (inside, rest) = text[1..].split_once(quote)?;
            *text = rest;
            Some(Literal::Text(inside.to_owned()))
        }
        _ => {
            let (word, rest) = text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric())?);
            *text = rest;
            match word {
                "True" | "False" => Some(Literal::Bool(word == "True")),
                _ => word.strip_suffix('L').unwrap_or(word).parse().ok().map(Literal::Size),
            }
        }
    }
}

fn list(text: &mut &str, close: char, depth: usize) -> Option<Literal> {
    if depth >= MAX_DEPTH {
        return None;
    }
    let mut items = Vec::new();
    *text = &text[1..];
    loop {
        if let Some(rest) = text.trim_start().strip_prefix(close) {
            *text = rest;
            return Some(Literal::List(items));
        }
        items.push(literal(text, depth + 1)?);
        *text = text.trim_start();
        if !text.starts_with(close) {
            *text = text.strip_prefix([',', ':'])?;
        }
    }
}
