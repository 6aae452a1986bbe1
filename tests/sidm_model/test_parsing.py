import pytest

from sidm_model.checks import InputError
from sidm_model.parsing import parse_number


@pytest.mark.parametrize(
    "text", ["0.003", " 3e-3 ", "3E−3", "0,003", ".003", "3/1000", "1,5 / 500", "3 × 10^-3"]
)
def test_spellings_of_one_number(text):
    assert parse_number(text, "alpha") == 0.003


@pytest.mark.parametrize(
    ("text", "value"), [("1/137", 1 / 137), ("17,06", 17.06), ("10^3", 1000), ("-2", -2)]
)
def test_values(text, value):
    assert parse_number(text, "alpha") == value


@pytest.mark.parametrize(
    "text",
    ["", "abc", "nan", "inf", "1e999", "1/1e999", "1/0", "1/2/3", "1/", "1,000.5", "1_0", "1 2"],
)
def test_other_text_is_refused_by_name(text):
    with pytest.raises(InputError, match=f"^alpha must be a number .* not '{text}'"):
        parse_number(text, "alpha")


def test_a_comma_that_may_group_thousands_is_not_guessed():
    with pytest.raises(InputError, match=r"m_x_gev is ambiguous .* write 1000 or 1\.000"):
        parse_number("1,000", "m_x_gev")
