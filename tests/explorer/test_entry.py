import random
from fractions import Fraction as F

import pytest

from explorer.state.entry import EntryError, format_list, parse_list, parse_number
from explorer.state.link import from_link

PAPER = (-1, 1, F(1, 3), F(1, 5))


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("-1, 1, 1/3, 1/5", PAPER),
        ("[-1 1 1/3 0.2]", PAPER),
        ("−1,\u00a01, 1 / 3, .2", PAPER),
        ("-1,1,1/3,0.2", PAPER),
        ("delta = np.array([-1., 1., 1/3, 2e-1]);", PAPER),
        ("-1\n1\r\n1/3\t1/5\n", PAPER),
        ("0,5; 1,5", (F(1, 2), F(3, 2))),
        ("1, 5", (1, 5)),
        ("0,0,1", (0, 0, 1)),
        ("(2)", (2,)),
    ],
)
def test_lists_as_people_write_them(text, weights):
    assert parse_list(text) == weights


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1,5", "decimal mark or a separator"),
        ("0,5 1,5", "decimal mark or a separator"),
        ("0,5, 1,5", "decimal mark or a separator"),
        ("1,000; 2", "decimal or thousands"),
        ("1,,2", "two separators"),
        ("[]", "empty"),
        ("1/0", "divides by zero"),
        ("1 - 2", "not a number"),
        ("nan", "not a number"),
        ("1e99999", "not a number"),
        ("__import__('os')", "not a number"),
        ("1, " * 1000, "characters long"),
    ],
)
def test_unclear_lists_are_refused_with_the_reason(text, reason):
    with pytest.raises(EntryError, match=reason):
        parse_list(text)


@pytest.mark.parametrize(
    ("text", "value"),
    [("2/3", F(2, 3)), (" 0,25 ", F(1, 4)), ("2^21", 2**21), ("1e-3", F(1, 1000)), ("−.5", -0.5)],
)
def test_numbers_are_exact(text, value):
    assert parse_number(text) == value


def test_what_the_field_shows_reads_back_the_same():
    rng = random.Random(0)
    for _ in range(500):
        weights = tuple(
            F(rng.randint(-3000, 3000), rng.choice([1, 3, 7, 10, 64, 1000, 10**9]))
            for _ in range(rng.randint(1, 6))
        )
        assert parse_list(format_list(weights)) == weights


@pytest.mark.parametrize(
    ("link", "shown"),
    [("K=900.5", "K = 900.5 is"), ("L=7/3", "L = 7/3 is"), ("x=1.25", "x = 1.25 is")],
)
def test_a_message_gives_a_number_as_it_was_typed(link, shown):
    [problem] = from_link(link).problems
    assert shown in problem
