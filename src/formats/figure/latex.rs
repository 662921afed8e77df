//! Any letter as LaTeX, with only what its smallest installation has.

use std::collections::BTreeSet;

use crate::formats::listed;

/// Pairs of a letter and its command in mathematics.
const MATHS: &str = r"≤\le ≥\ge ≠\ne ≈\approx ≡\equiv ∼\sim ·\cdot ⋅\cdot ×\times ÷\div ±\pm ∓\mp −- ∗* ∞\infty
    √\surd ∑\Sigma ∏\Pi ∫\smallint ∂\partial ∇\nabla ∆\Delta ∈\in ∉\notin ∅\emptyset ∩\cap ∪\cup
    ⊂\subset ⊃\supset ⊆\subseteq ⊇\supseteq ∧\wedge ∨\vee ¬\neg ∀\forall ∃\exists ∝\propto ⊕\oplus
    ⊗\otimes ⊥\perp ⊤\top ′' ″'' →\to ←\gets ↔\leftrightarrow ↑\uparrow ↓\downarrow ⇒\Rightarrow
    ⇐\Leftarrow ⇔\Leftrightarrow ⇌\rightleftharpoons ●\bullet ∘\circ ⟨\langle ⟩\rangle ℓ\ell
    α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu
    ν\nu ξ\xi οo π\pi ρ\rho ς\varsigma σ\sigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega
    Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega";
/// Letters, each followed by the one that it looks like, is lowered from, or is raised from.
const ALIKE: &str = "ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX ‐- ‑-";
const LOWERED: &str = "₀0 ₁1 ₂2 ₃3 ₄4 ₅5 ₆6 ₇7 ₈8 ₉9 ₊+ ₋- ₌= ₍( ₎) ₐa ₑe ₒo ₓx ₙn ᵢi ⱼj";
const RAISED: &str = "⁰0 ⁴4 ⁵5 ⁶6 ⁷7 ⁸8 ⁹9 ⁺+ ⁻- ⁼= ⁽( ⁾) ⁿn ⁱi";
/// What pdfLaTeX reads beyond the Latin letters, and which of those it does not.
const KNOWN: &str = "ȘșȚț–—‘’‚“”„‹›†‡•…‰€™№℃";
const UNKNOWN: &str = "ĦħĸĿŀŉŦŧſ";

pub fn escaped(letter: char) -> String {
    let code = u32::from(letter);
    spelled(letter)
        .unwrap_or_else(|| format!(r"\ifdefined\Umathchar {letter}\else[U+{code:04X}]\fi{{}}"))
}

/// Names the letters that only an engine with Unicode fonts can set.
pub fn warning(letters: impl Iterator<Item = char>) -> Option<String> {
    let unknown = letters.collect::<BTreeSet<_>>().into_iter().filter(|&it| spelled(it).is_none());
    let unknown: Vec<String> = unknown.map(String::from).collect();
    (!unknown.is_empty()).then(|| {
        let letters = listed(&unknown);
        format!(
            "pdfLaTeX prints codes in place of {letters}; use LuaLaTeX, and a font that has them"
        )
    })
}

fn spelled(letter: char) -> Option<String> {
    let from =
        |table: &'static str| table.split_whitespace().find_map(|it| it.strip_prefix(letter));
    Some(match letter {
        '#' | '%' | '&' | '_' => format!(r"\{letter}"),
        '\\' | '{' | '}' | '^' | '~' | '"' | '$' => {
            format!(r"\texttt{{\char{}}}", u32::from(letter))
        }
        '<' | '>' | '|' => format!("${letter}$"),
        // These would join with the next letter, as "--" does.
        '-' | '!' | '?' | '`' | '\'' | ',' => format!("{letter}{{}}"),
        _ if letter.is_control() || letter.is_whitespace() => " ".to_owned(),
        _ if letter.is_ascii() => letter.to_string(),
        _ => (from(MATHS).map(|command| format!("${command}$")))
            .or_else(|| from(ALIKE).map(str::to_owned))
            .or_else(|| from(LOWERED).map(|it| format!(r"\textsubscript{{{it}}}")))
            .or_else(|| from(RAISED).map(|it| format!(r"\textsuperscript{{{it}}}")))
            .or_else(|| {
                let is_latin = letter < '\u{180}' && !UNKNOWN.contains(letter);
                (is_latin || KNOWN.contains(letter)).then(|| letter.to_string())
            })?,
    })
}
