import pytest
from helpers import toy_pairs
from hypothesis import given
from hypothesis import strategies as st

from onoma import BundleError, RecipeError
from onoma.data.aligner import LetterAligner
from onoma.language.settings import language_files
from onoma.rules.language import RuleSet, read_rules
from onoma.rules.scorer import RuleScorer
from onoma.training.tables.rules import learn_rules

CORE = read_rules(language_files("to-en.rules")["ar"])
SCORER = RuleScorer(CORE)


@pytest.fixture
def cost(write):
    def cost_under(rules, source, target):
        scorer = RuleScorer(read_rules(write(rules)))
        match = scorer.match(source, target)
        assert scorer.costs(source, [target])[0] == pytest.approx(
            match.cost if match else scorer.limit
        )
        return match and pytest.approx(match.cost)

    return cost_under


def test_context_on_both_sides(cost):
    rules = "class V ae\nα a 0\n[α]κ[$] [V]k[$] 0.1\nκ k 0.5"
    assert cost(rules, "ακ", "ak") == 0.1
    assert cost(rules, "ακα", "aka") == 0.5
    assert cost(rules, "κ", "k") == 0.5


def test_a_style_is_paid_for_once(cost):
    rules = "style fr 0.3\nο eau 0.1 +fr\nβ b 0"
    assert cost(rules, "βο", "beau") == 0.4
    assert cost(rules, "βοβο", "beaubeau") == 0.5


def test_spaces_are_ordinary_characters():
    assert SCORER.match("نيويورك", "new york").cost == pytest.approx(
        SCORER.match("نيويورك", "newyork").cost + 0.1
    )


def test_the_limit_ends_a_match(cost):
    assert cost("limit 1\nα a 0.4", "αα", "aa") == 0.8
    assert cost("limit 1\nα a 0.4", "ααα", "aaa") is None


def test_the_longest_rule_goes_first_but_is_no_dead_end(write):
    scorer = RuleScorer(read_rules(write("α a 0\nβ b 0\nαβ ab 0\nβγ bx 0")))
    assert [rule.source.text for rule in scorer.match("αβ", "ab").rules] == ["αβ"]
    assert [rule.source.text for rule in scorer.match("αβγ", "abx").rules] == ["α", "βγ"]


def test_beaujolais_is_cheap_for_being_french():
    match = SCORER.match("بوجوليه", "beaujolais")
    assert {rule.style for rule in match.rules} == {"", "french"}
    assert match.cost < SCORER.costs("بوجوليه", ["beaujolais"], styles=False)[0] - 0.3


@given(st.text("التشوي ه", max_size=5), st.lists(st.text("aeulschtz ", max_size=7), min_size=1))
def test_many_at_once_cost_the_same_as_one_by_one(source, targets):
    matches = [SCORER.match(source, target) for target in targets]
    expected = [match.cost if match else CORE.limit for match in matches]
    assert SCORER.costs(source, targets) == pytest.approx(expected, abs=1e-5)


@given(
    st.lists(st.tuples(st.text("التشوه", max_size=6), st.lists(st.text("aeulscht", max_size=7)))),
    st.booleans(),
)
def test_many_sources_at_once_cost_the_same_as_one_by_one(comparisons, styles):
    expected = [cost for own in comparisons for cost in SCORER.costs(*own, styles=styles)]
    assert SCORER.costs_of(comparisons, styles=styles).tolist() == expected


def test_written_rules_read_back(write):
    assert read_rules(write("\n".join(CORE.lines()))) == CORE


@pytest.mark.parametrize(
    "line", ["α a", "α a cheap", "α a -1", "α a 0 +nope", "- - 0", "α [a 0", "α a$ 0"]
)
def test_a_bad_rule_is_named_by_its_line(write, line):
    with pytest.raises(RecipeError, match="line 2"):
        read_rules(write(f"# fine\n{line}"))


def test_a_newer_rule_file_is_refused(write):
    with pytest.raises(BundleError, match="newer"):
        read_rules(write("format 2"))


def test_learned_rules_tell_right_from_wrong():
    pairs = [(source.lower(), target.lower()) for source, target in toy_pairs()]
    scorer = RuleScorer(learn_rules(LetterAligner(pairs).align(pairs), RuleSet()))
    right, near, wrong = scorer.costs("θαχιμο", ["thachimo", "thachim", "relusa"])
    assert right < 0.3 < near < wrong
