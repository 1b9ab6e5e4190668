"""The characters that pdflatex can set with no package, and how to ask for them."""


def _pairs(table: str) -> dict[str, str]:
    return {entry[0]: entry[1:] for entry in table.split()}


GREEK = _pairs(
    r"""α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota κ\kappa
    λ\lambda μ\mu ν\nu ξ\xi π\pi ϖ\varpi ρ\rho ϱ\varrho σ\sigma ς\varsigma τ\tau υ\upsilon φ\phi ϕ\varphi
    χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega"""
)
RELATIONS = _pairs(
    r"""≤\le ≥\ge ≠\ne ≈\approx ≡\equiv ∼\sim ∝\propto ≪\ll ≫\gg ≺\prec ≻\succ ∈\in ∉\notin ⊂\subset
    ⊆\subseteq ⊃\supset ⊇\supseteq →\to ←\leftarrow ↔\leftrightarrow ⇒\Rightarrow ⇐\Leftarrow
    ⇔\Leftrightarrow ↦\mapsto ↑\uparrow ↓\downarrow ∣\mid ∥\parallel ⊥\perp"""
)
OPERATORS = _pairs(
    r"±\pm ∓\mp ×\times ÷\div ·\cdot •\bullet ∘\circ ∩\cap ∪\cup ⊔\sqcup ∧\wedge ∨\vee ∖\setminus"
)
_OTHERS = _pairs(
    r"""∞\infty ∅\emptyset ∂\partial ∇\nabla ¬\neg ∀\forall ∃\exists ℓ\ell √\surd ∑\sum ∏\prod ∫\int ⟨\langle
    ⟩\rangle ⌊\lfloor ⌋\rfloor ⌈\lceil ⌉\rceil †\dagger ⋯\cdots −- °{}^{\circ} ′{}^{\prime} ο\mathrm{o}
    ½\frac{1}{2} ⅓\frac{1}{3} ⅔\frac{2}{3} ¼\frac{1}{4} ¾\frac{3}{4} µ{\mu} Ω{\Omega}"""
)
_LIKE_LATIN = {
    greek: rf"\mathrm{{{latin}}}" for greek, latin in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)
}
_SCRIPTS = {
    small: f"{{}}{mark}{{{char}}}"
    for mark, smalls in (("^", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿᵏᴿ"), ("_", "₀₁₂₃₄₅₆₇₈₉₊₋ₙₖ"))
    for small, char in zip(smalls, "0123456789+-nkR", strict=False)
}
IN_MATH = {**GREEK, **RELATIONS, **OPERATORS, **_OTHERS, **_LIKE_LATIN, **_SCRIPTS}

# LaTeX's default font encoding lacks these, and its T1 encoding has them.
_IN_T1 = {char: rf"{{\fontencoding{{T1}}\selectfont {char}}}" for char in "ąĄęĘįĮųŲðÐþÞđĐŋŊ«»‹›„‚"}
IN_TEXT = {
    **{char: "\\" + char for char in "#$%&_{}"},
    **_pairs(
        r"""\\textbackslash{} ^\textasciicircum{} ~\textasciitilde{} <\textless{} >\textgreater{} |\textbar{}
        "\texttt{\char34} `\`{} “\textquotedblleft{} ”\textquotedblright{} ‘\textquoteleft{}
        ’\textquoteright{} –\textendash{} —\textemdash{} …\dots{}"""
    ),
    "\u00a0": "~",
    **_IN_T1,
    **{char: rf"\ensuremath{{{command}}}" for char, command in IN_MATH.items()},
}
AS_THEY_ARE = "ßæÆøØœŒłŁı¡¿§¶£€¥©®™"
ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
