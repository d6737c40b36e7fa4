//! Round values along an axis, and their labels.

use super::scale::{Scale, Span};

#[derive(Default)]
pub struct Ticks {
    /// Coordinates, with their labels.
    pub major: Vec<(f64, String)>,
    pub minor: Vec<f64>,
    /// What the labels are to be multiplied by, such as `×10⁻¹²`.
    pub factor: Option<String>,
}

impl Ticks {
    /// At most about `most` labelled ticks.
    pub fn new(scale: Scale, span: Span, most: usize) -> Self {
        if scale != Scale::Log {
            return Self::even(span, most);
        }
        let multiples = |of: &'static [u8]| {
            let decades = span.from.floor() as i32..=span.to.ceil() as i32;
            let all = decades.flat_map(move |decade| of.iter().map(move |&digit| (digit, decade)));
            all.filter(|&tick| (span.from..=span.to).contains(&logarithm(tick))).collect::<Vec<_>>()
        };
        let (decades, finer) = (multiples(&[1]), multiples(&[1, 2, 5]));
        if finer.len() < 3 {
            let [from, to] = [span.from, span.to].map(|end| 10f64.powf(end).clamp(1e-300, 1e308));
            if from < to {
                let mut ticks = Self::even(Span { from, to, is_whole: false }, most);
                ticks.major.iter_mut().for_each(|(at, _)| *at = at.log10());
                return ticks;
            }
        }
        let stride = decades.len().div_ceil(most).max(1) as i32;
        let minor = multiples(if stride == 1 { &[1, 2, 3, 4, 5, 6, 7, 8, 9] } else { &[] });
        let mut major = if finer.len() <= most { finer } else { decades };
        major.retain(|(_, decade)| decade % stride == 0);
        let is_plain = major.iter().all(|(_, decade)| (-3..=3).contains(decade));
        let label = |(digit, decade): (u8, i32)| match digit {
            _ if is_plain => decimal(f64::from(digit) * 10f64.powi(decade), -decade),
            1 => power_of_ten(decade),
            _ => format!("{digit}×{}", power_of_ten(decade)),
        };
        Self {
            major: major.into_iter().map(|tick| (logarithm(tick), label(tick))).collect(),
            minor: minor.into_iter().map(logarithm).collect(),
            factor: None,
        }
    }

    fn even(span: Span, most: usize) -> Self {
        let least_step = (span.half() / most as f64 * 2.0).max(f64::from(span.is_whole));
        let decade = least_step.log10().floor() as i32;
        let (digit, decade) = [(1.0, decade), (2.0, decade), (5.0, decade)]
            .into_iter()
            .find(|&(digit, decade)| digit * ten_to(decade) >= least_step)
            .unwrap_or((1.0, decade + 1));
        let step = digit * ten_to(decade);
        let size = span.from.abs().max(span.to.abs()).log10().floor() as i32;
        let common = if (-3..=4).contains(&size) { 0 } else { size };
        let tick = |count: i64| {
            let shown = count as f64 * digit * ten_to(decade - common);
            (count as f64 * step, decimal(shown, common - decade))
        };
        let counts = (span.from / step).ceil() as i64..=(span.to / step).floor() as i64;
        Self {
            major: counts.take(most + 1).map(tick).collect(),
            minor: Vec::new(),
            factor: (common != 0).then(|| format!("×{}", power_of_ten(common))),
        }
    }
}

/// `powi` would overflow on the way to the smallest powers.
fn ten_to(exponent: i32) -> f64 {
    10f64.powf(exponent.into())
}

fn logarithm((digit, decade): (u8, i32)) -> f64 {
    f64::from(digit).log10() + f64::from(decade)
}

fn decimal(value: f64, places: i32) -> String {
    format!("{value:.*}", places.max(0) as usize).replace('-', "−")
}

fn power_of_ten(exponent: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raised = |it: char| it.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    "10".chars().chain(exponent.to_string().chars().map(raised)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ticks(scale: Scale, ends: [f64; 2]) -> (Span, Ticks) {
        let span = Span::around(ends.into_iter().map(|end| scale.apply(end))).unwrap();
        (span, Ticks::new(scale, span, 7))
    }

    fn labels(scale: Scale, ends: [f64; 2]) -> String {
        let (_, Ticks { major, factor, .. }) = ticks(scale, ends);
        major.into_iter().map(|(_, label)| label).chain(factor).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn labels_are_round_and_short() {
        assert_eq!(labels(Scale::Linear, [-0.2, 0.7]), "−0.2 0.0 0.2 0.4 0.6");
        assert_eq!(labels(Scale::Linear, [1.0, 3.0]), "1 2 3");
        assert_eq!(labels(Scale::Linear, [1e-12, 5e-12]), "1 2 3 4 5 ×10⁻¹²");
        assert_eq!(labels(Scale::Log, [1.0, 100.0]), "1 2 5 10 20 50 100");
        assert_eq!(labels(Scale::Log, [1e-12, 1e-9]), "10⁻¹² 10⁻¹¹ 10⁻¹⁰ 10⁻⁹");
        assert_eq!(labels(Scale::Log, [3.0, 4.0]), "3.0 3.2 3.4 3.6 3.8 4.0");
        assert_eq!(labels(Scale::Dbm, [1e-3, 1.0]), "0 5 10 15 20 25 30");
    }

    #[test]
    fn any_range_gets_distinct_ticks_within_it() {
        let sizes = [1e-290, 1e-12, 0.3, 1.0, 1.0 + 1e-8, 1.1, 7.0, 99.0, 1e15, 1e300];
        for scale in [Scale::Linear, Scale::Log, Scale::Db] {
            for ends in sizes.iter().flat_map(|&from| sizes.map(|to| [from, to])) {
                let (span, Ticks { major, .. }) = ticks(scale, ends);
                assert!((2..=8).contains(&major.len()), "{scale:?} {ends:?} {major:?}");
                assert!(major.windows(2).all(|two| two[0].1 != two[1].1), "{major:?}");
                assert!(major.iter().all(|(at, _)| (-1e-4..1.0001).contains(&span.share(*at))));
            }
        }
    }
}
