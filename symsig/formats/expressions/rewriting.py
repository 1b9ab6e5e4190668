"""Whole phrases that are rewritten before the text is scanned."""

import re
from typing import Any

from symsig.typeset.escape import from_portable

_ORDER = r"[<>≤≥⩽⩾]|\\[lg](?:eq?|t)(?![a-z])"


def _repeating(match: re.Match[str]) -> str:
    whole, fixed, period = match[1], match[2], match[match.lastindex or 0]
    numerator = int(whole + fixed + period) - int(whole + fixed)
    return rf"\frac{{{numerator}}}{{{'9' * len(period)}{'0' * len(fixed)}}}"


def _interval(match: re.Match[str]) -> str:
    name, opening, low, high, closing = match.groups()
    return f"{low} <{'=' * (opening == '[')} {name} <{'=' * (closing == ']')} {high}"


_PHRASES: list[tuple[str, Any]] = [
    # Digits that symsig has carried over a line.
    (r"(?<=[0-9])\\backslash\s*\\\\(?:\[\w+\])?\s*&?(?:\\q?quad\s*)*(?=[0-9])", ""),
    # Plain TeX.
    (r"\{([^{}]{1,200}?)\\over(?![a-z])([^{}]{1,200})\}", r"{\\frac{\1}{\2}}"),
    (r"\\(?:rm|bf|it)(?![A-Za-z])", "   "),
    # Python, MATLAB and Mathematica.
    (r"(?<![\w.])(?:np|numpy|math|sympy|sp)\.(?=[A-Za-z])", ""),
    (r"(?<=[A-Za-z)])\.(?=[\^*/])", ""),
    (r"(?<![A-Za-z])(?:Exp|Sqrt|Log)(?=\[)", lambda match: match[0].lower()),
    # Vectors from R and NumPy, and transposed ones.
    (r"\A(\s*+)(?:c|array)(?=\([^()]*,)", r"\1"),
    (r"(?m)^[ \t]*+\[[1-9][0-9]{0,8}\](?=[ \t]+-?[0-9])", ""),
    (r"\A(\s*+(?:\\left)?[(\[][^(),]*+,[^()]*[)\]])(?:\^\{?(?:T|\\top)\}?|['′ᵀ])(?=[\s.$]*\Z)", r"\1"),
    (
        r"(?<![0-9])([0-9]{1,40})\.([0-9]{0,40})(?:\\(?:overline|bar|dot)\s*(?:\{([0-9]{1,40})\}|([0-9]))"
        r"|([0-9])[\u0304\u0305\u0307](?![0-9])|(?<=\.)\(([0-9]{1,40})\))",
        _repeating,
    ),
    # Where a formula holds.
    (r"(?<!\w)(\w{1,9})\s*(?:\\in(?![a-z])|∈)\s*([(\[])([^,()]{1,40}),([^,()\]]{1,40})([)\]])", _interval),
    (rf"\\q?quad\s*\(([^()]{{0,80}}(?:{_ORDER})[^()]{{1,80}})\)", r" if \1"),
]


def rewritten(text: str) -> str:
    text = from_portable(text)
    for pattern, replacement in _PHRASES:
        text = re.sub(pattern, replacement, text)
    if "⎧" not in text:
        return text
    lines = text.split("\n")  # a tall brace of cases, as symsig prints it
    ended = [False, *(re.search(r"\sif\s", line) is not None for line in lines)]
    return "\n".join(
        re.sub("[⎧⎪⎨⎩]", ";" if end else " ", line) for line, end in zip(lines, ended, strict=False)
    )
