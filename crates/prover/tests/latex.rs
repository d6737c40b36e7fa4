//! The structure of the LaTeX document, whatever steps the search takes.

use aircomp_model::Model;
use aircomp_prover::{Verdict, prove};

const PROJECTION: &str = "
index k = 1..K
param a[k]
param P > 0
var x[k] >= 0
minimize sum(k, (x[k] - a[k])^2)
constraint total: sum(k, x[k]) == P
root nu: sum(k, x[k]) == P
solution x[k] = max(0, a[k] + nu)
";

const UNBIASED: &str = "
index k = 1..K
param h[k] > 0
var b[k]
minimize sum(k, b[k]^2)
constraint mean: sum(k, h[k]*b[k]) == K
solution b[k] = K*h[k] / sum(k, h[k]^2)
claim gain_helps[k]: objective decreasing in h[k]
";

/// The document, which must be well formed and free of the certificate's own names.
fn document(name: &str, text: &str, verdict: Verdict) -> String {
    let proof = prove(&Model::parse(name, text).unwrap());
    assert_eq!(proof.verdict(), verdict);
    let tex = proof.latex();
    assert!(tex.starts_with(r"\documentclass") && tex.ends_with("\\end{document}\n"));
    for (open, close) in [("{", "}"), (r"\begin", r"\end"), (r"\[", r"\]")] {
        assert_eq!(tex.matches(open).count(), tex.matches(close).count(), "{open} in {tex}");
    }
    assert_eq!(tex.matches('$').count() % 2, 0);
    // A name without a symbol would be set in the typewriter font.
    assert!(!tex.contains(r"\mathtt") && !tex.contains(r"any\_"), "{tex}");
    assert_eq!(tex.contains(r"\begin{theorem}"), verdict == Verdict::Proved);
    assert_eq!(tex.contains(r"\begin{proof}"), verdict == Verdict::Proved);
    tex.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn assert_in_order(tex: &str, parts: &[&str]) {
    parts.iter().fold(tex, |rest, part| {
        rest.split_once(part).unwrap_or_else(|| panic!("`{part}` is missing or early in {tex}")).1
    });
}

#[test]
fn a_proof_gives_the_multiplier_the_identity_and_the_squares() {
    let tex = document("unbiased", UNBIASED, Verdict::Proved);
    assert_in_order(
        &tex,
        &[
            r"f(b) = \sum_{k} b_{k}^{2}",
            r"\begin{theorem}",
            "global minimum",
            r"b_{k}^{\star} =",
            r"$f^{\star}$ is nonincreasing in $h_{k}$",
            r"\begin{proof}",
            "with equality",
            "the multiplier",
            r"\mathcal{L}(b) = f(b)",
            r"\mathcal{L}(b) - f^{\star} =",
            "sum of squares",
            r"f(b) \ge \mathcal{L}(b) \ge f^{\star}",
            r"\frac{\partial f^{\star}}{\partial h_{k}} =",
            r"\le 0",
        ],
    );
}

#[test]
fn a_root_has_its_signs_and_slope_and_a_switch_is_defined_before_its_use() {
    let tex = document("projection", PROJECTION, Verdict::Proved);
    assert_in_order(
        &tex,
        &[
            r"\nu \to -\infty",
            r"F(\nu) < 0",
            r"\nu \to \infty",
            r"F(\nu) > 0",
            r"F'(\nu) =",
            "upwards",
        ],
    );
    assert_eq!(tex.find(r"\theta"), Some(tex.find(r"Let $\theta").unwrap() + "Let $".len()));
}

#[test]
fn a_maximum_is_bounded_from_above() {
    let tex =
        document("peak", "param a\nvar x\nmaximize 2*a*x - x^2\nsolution x = a", Verdict::Proved);
    assert_in_order(&tex, &["global maximum", r"-f(x) \ge -f^{\star}"]);
    assert!(!tex.contains(r"\mathcal{L}"));
}

#[test]
fn a_refuted_claim_has_its_counterexample_and_no_theorem() {
    let tex = document("slip", &UNBIASED.replace("decreasing", "increasing"), Verdict::Refuted);
    assert_in_order(
        &tex,
        &[
            "Verdict: refuted",
            r"\texttt{global}: \textbf{proved}",
            r"\texttt{gain\_helps}: \textbf{refuted}",
            "nondecreasing",
            "Counterexample",
            "K = ",
        ],
    );
}

#[test]
fn an_unknown_model_has_its_reason_and_a_safe_title() {
    let tex = document(r"50%_\end{", "var x\nminimize x^2", Verdict::Unknown);
    assert_in_order(
        &tex,
        &[r"50\%\_\texttt{\char92}end\texttt{\char123}", "Verdict: unknown", "no closed form"],
    );
}

#[test]
fn complex_parts_and_assumed_names_are_explained_before_the_problem() {
    let text = "param h complex\nlet energy = abs2(h)\nassume energy > 0\nvar m complex\n\
                minimize abs2(m - h)\nsolution m = h";
    let tex = document("nearest", text, Verdict::Proved);
    let (opening, _) = tex.split_once("The problem is to").unwrap();
    assert!(opening.contains(r"$(m_{\mathrm{re}}, m_{\mathrm{im}})$"), "{opening}");
    assert!(opening.contains(r"where $\mathsf{energy} ="), "{opening}");
}
