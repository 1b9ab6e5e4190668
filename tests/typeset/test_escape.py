import unicodedata

import pytest
from hypothesis import given, settings, strategies

from symsig.typeset.escape import escape, from_portable, name_latex, portable, unescape
from tests.typeset.gallery import LABELS

texts = strategies.text(strategies.sampled_from(sorted({*"".join(LABELS), *"U+0A`,"})), min_size=1)


@settings(derandomize=True, database=None, max_examples=300)
@given(texts)
def test_escaping_loses_nothing(text):
    assert unicodedata.normalize("NFC", unescape(escape(text))) == text


@pytest.mark.parametrize("label", [label for label in LABELS if label.isprintable()])
def test_portable_text_holds_nothing_that_mathjax_and_latex_read_differently(label):
    latex = portable(name_latex(label))
    for piece in latex.split(r"\text{")[1:]:
        assert not set(piece[: piece.index("}")]) & set("\\$%&#_^~{")
    assert unescape(from_portable(latex)) == unescape(name_latex(label))
