//! Any text, made safe for LaTeX with its default fonts.

/// The Greek letters that differ from Latin ones, each with its command.
const GREEK: [(&str, char, &str); 35] = [
    ("alpha", 'α', r"\alpha"),
    ("beta", 'β', r"\beta"),
    ("gamma", 'γ', r"\gamma"),
    ("delta", 'δ', r"\delta"),
    ("epsilon", 'ε', r"\varepsilon"),
    ("eps", 'ϵ', r"\varepsilon"),
    ("zeta", 'ζ', r"\zeta"),
    ("eta", 'η', r"\eta"),
    ("theta", 'θ', r"\theta"),
    ("iota", 'ι', r"\iota"),
    ("kappa", 'κ', r"\kappa"),
    ("lambda", 'λ', r"\lambda"),
    ("mu", 'μ', r"\mu"),
    ("nu", 'ν', r"\nu"),
    ("xi", 'ξ', r"\xi"),
    ("pi", 'π', r"\pi"),
    ("rho", 'ρ', r"\rho"),
    ("sigma", 'σ', r"\sigma"),
    ("tau", 'τ', r"\tau"),
    ("upsilon", 'υ', r"\upsilon"),
    ("phi", 'φ', r"\varphi"),
    ("chi", 'χ', r"\chi"),
    ("psi", 'ψ', r"\psi"),
    ("omega", 'ω', r"\omega"),
    ("Gamma", 'Γ', r"\Gamma"),
    ("Delta", 'Δ', r"\Delta"),
    ("Theta", 'Θ', r"\Theta"),
    ("Lambda", 'Λ', r"\Lambda"),
    ("Xi", 'Ξ', r"\Xi"),
    ("Pi", 'Π', r"\Pi"),
    ("Sigma", 'Σ', r"\Sigma"),
    ("Upsilon", 'Υ', r"\Upsilon"),
    ("Phi", 'Φ', r"\Phi"),
    ("Psi", 'Ψ', r"\Psi"),
    ("Omega", 'Ω', r"\Omega"),
];

/// A run of this many characters may end a line.
const LONGEST_RUN: usize = 16;

/// The command for a Greek letter, given as itself or spelled out.
pub(super) fn greek(word: &str) -> Option<&'static str> {
    let word = match word {
        "µ" => "μ",
        "ϕ" => "φ",
        _ => word,
    };
    let is_it =
        |(name, letter, _): &&(&str, char, &str)| *name == word || word.chars().eq([*letter]);
    GREEK.iter().find(is_it).map(|it| it.2)
}

/// Whether the default fonts have this letter beyond ASCII.
fn is_accented(letter: char) -> bool {
    (('À'..='ÿ').contains(&letter) && !"ÐÞðþ×÷".contains(letter))
        || "ČčŁłŐőŒœŘřŠšŽž".contains(letter)
}

/// The characters of a name, for math mode. One that the fonts lack is shown by its code point.
pub(super) fn letters(name: &str) -> String {
    let letter = |letter: char| match greek(letter.encode_utf8(&mut [0; 4])) {
        Some(command) => format!("{{{command}}}"),
        None if letter == '_' => r"\_".to_owned(),
        None if letter == '…' => r"{\ldots}".to_owned(),
        None if letter.is_ascii_alphanumeric() => letter.to_string(),
        None if is_accented(letter) => format!(r"\textup{{{letter}}}"),
        None => format!(r"[\mathrm{{U{{+}}{:04X}}}]", u32::from(letter)),
    };
    name.chars().map(letter).collect()
}

/// An upper estimate of the width of [`letters`], in ems.
pub(super) fn width(name: &str) -> f64 {
    let letter = |letter: char| match letter {
        'M' | 'W' | '…' => 1.15,
        'A'..='Z' | 'm' | 'w' => 0.9,
        _ if letter.is_ascii() => 0.58,
        _ if is_accented(letter) || greek(letter.encode_utf8(&mut [0; 4])).is_some() => 0.9,
        _ => 5.5,
    };
    name.chars().map(letter).sum()
}

/// Text for a paragraph. A long word may break anywhere.
pub fn text(plain: &str) -> String {
    let (mut tex, mut run) = (String::new(), 0);
    for letter in plain.chars() {
        run = if letter.is_whitespace() { 0 } else { run + if letter.is_ascii() { 1 } else { 4 } };
        if run > LONGEST_RUN {
            tex += r"\allowbreak{}";
            run = 1;
        }
        tex += &character(letter);
    }
    tex
}

/// Text in the typewriter font.
pub fn code(plain: &str) -> String {
    format!(r"\texttt{{{}}}", text(plain))
}

fn character(letter: char) -> String {
    let math = |tex: &str| format!(r"\ensuremath{{{tex}}}");
    match letter {
        _ if letter.is_whitespace() => " ".to_owned(),
        '#' | '%' | '&' | '_' => format!(r"\{letter}"),
        '$' | '{' | '}' | '\\' | '^' | '~' | '|' | '"' => {
            format!(r"\texttt{{\char{}}}", u32::from(letter))
        }
        // Braces keep these from joining into ligatures, or being read as an optional argument.
        '-' | '`' | '\'' | '[' | ']' => format!("{{{letter}}}"),
        '<' | '>' => math(&letter.to_string()),
        '≤' => math(r"\le"),
        '≥' => math(r"\ge"),
        '≠' => math(r"\ne"),
        '≈' => math(r"\approx"),
        '±' => math(r"\pm"),
        '−' => math("-"),
        '×' => math(r"\times"),
        '∞' => math(r"\infty"),
        '²' => math("{}^2"),
        '…' => r"\dots{}".to_owned(),
        _ if letter.is_ascii_graphic() || is_accented(letter) => letter.to_string(),
        _ => math(&letters(&letter.to_string())),
    }
}
