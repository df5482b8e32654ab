import pytest

from lanegame.files.numbers import read_number


@pytest.mark.parametrize(
    ("text", "value"),
    [(" 12,5 ", 12.5), ("1.234", 1.234), ("−1 200", -1200), ("12,50 €/Std.", 12.5), ("$3", 3)],
)
def test_a_typed_number(text, value):
    assert read_number(text, money=True) == value


@pytest.mark.parametrize(
    ("text", "message"), [("1,234", "could mean"), ("$3", "not a number"), ("", "empty")]
)
def test_what_is_no_clear_number(text, message):
    with pytest.raises(ValueError, match=message):
        read_number(text)
