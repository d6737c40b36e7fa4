//! Seeded expressions and points over one set of data.

use std::collections::BTreeMap;

use aircomp_kernel::algebra::rational;
use aircomp_kernel::proof::Proof;
use aircomp_model::Model;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::TRIVIAL;
use crate::exact::Point;

/// Each parameter with its subscripts and its range.
pub const DATA: [(&str, &str, &str); 8] = [
    ("a", "", ""),
    ("b", "", ""),
    ("p", "", "> 0"),
    ("q", "", ">= 0"),
    ("h", "[k]", ""),
    ("w", "[k]", "> 0"),
    ("z", "[k]", ">= 0"),
    ("c", "[k, n]", ""),
];

/// The start of a proof about the data and some further statements.
pub fn proof(statements: &str) -> Proof {
    let params = DATA.map(|(name, subscripts, range)| format!("param {name}{subscripts} {range}"));
    let indices = "index k = 1..K\nindex n = 1..N";
    let text = format!("{indices}\n{}\n{statements}\n{TRIVIAL}", params.join("\n"));
    Proof::new(&Model::parse("random", &text).unwrap()).unwrap()
}

pub struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count as u32) as usize
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// The values are few, so that zeros and ties are common.
    pub fn point(&mut self) -> Point {
        const HALVES: [i64; 9] = [-4, -2, -1, 0, 0, 1, 2, 2, 8];
        let sizes = [1 + self.below(3), 1 + self.below(2)];
        let mut data = BTreeMap::new();
        for (name, size) in ["K", "N"].into_iter().zip(sizes) {
            data.insert((name.to_owned(), [0, 0]), rational(size as i64, 1));
        }
        for (name, _, range) in DATA {
            let first = match range {
                "> 0" => 5,
                ">= 0" => 3,
                _ => 0,
            };
            for at in (0..sizes[0]).flat_map(|k| (0..sizes[1]).map(move |n| [k, n])) {
                data.insert((name.to_owned(), at), rational(self.pick(&HALVES[first..]), 2));
            }
        }
        Point { sizes, at: sizes.map(|size| self.below(size)), data, ties: self.0.random() }
    }

    pub fn expr(&mut self, depth: usize) -> String {
        let leaves =
            ["a", "b", "p", "p", "q", "h[k]", "w[k]", "z[k]", "c[k, n]", "K", "0", "1", "2"];
        self.expr_over(&leaves, depth)
    }

    pub fn expr_over(&mut self, leaves: &[&str], depth: usize) -> String {
        #[rustfmt::skip]
        const FORMS: &[&str] = &[
            "($ + $)", "($ + $)", "($ - $)", "($ - $)", "($*$)", "($*$)", "($/$)", "($/(1 + $^2))", "(-$)",
            "($^2)", "($^3)", "($^0)", "($^-1)", "($^(1/3))", "($^(-3/2))", "($^$)", "sqrt($)", "sqrt($^2 + $^2)",
            "abs($)", "min($, $)", "max($, $)", "log($)", "exp($)", "sin($)", "cos($)",
            "sum(k, $)", "sum(k, $)", "sum(n, $)",
        ];
        if depth == 0 || self.below(8) == 0 {
            return self.pick(leaves).to_owned();
        }
        let mut pieces = self.pick(FORMS).split('$');
        let first = pieces.next().unwrap().to_owned();
        pieces.fold(first, |text, piece| text + &self.expr_over(leaves, depth - 1) + piece)
    }
}
