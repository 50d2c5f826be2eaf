import pytest


def test_the_bare_command_prints_help_with_examples(cli):
    status, output, errors = cli()
    assert (status, errors) == (0, "")
    assert '\n  onoma transliterate "موريس رافيل"\n' in output


@pytest.mark.parametrize(
    ("arguments", "meant"),
    [
        ("transliterate --colum name", "--column"),
        ("transliterate -model=en-ar Smith", "--model"),
        ("transliterate --format xlxs", "xlsx"),
        ("evaluate --modle en-ar", "--model"),
        ("mt repair --sorce a.txt", "--source"),
        ("translit", "transliterate"),
        ("--verison", "--version"),
    ],
)
def test_a_mistyped_word_gets_a_suggestion(cli, arguments, meant):
    status, _, errors = cli(*arguments.split())
    assert (status, errors.count("\n")) == (2, 1)
    assert f"did you mean {meant}?" in errors


@pytest.mark.parametrize(
    "name",
    ["transliterate", "tag", "match", "mt repair", "serve", "evaluate", "mine", "train-tagger"],
)
def test_every_command_that_loads_a_model_takes_threads(cli, name):
    assert "--threads" in cli(*name.split(), "--help")[1]
