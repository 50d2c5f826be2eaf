import pytest

from onoma.data.recipe import OrganizationFiles
from onoma.language.terms import PartKind
from onoma.lexicon.organizations import ADDRESS_WORD
from onoma.training.tables.organizations import build_organizations
from onoma.transliterator import model_of

TOWNS = {"Тульский": "Tula", "Омский": "Omsk", "Томский": "Tomsk", "Курский": "Kursk"}


@pytest.fixture
def table(load, write):
    rows = [
        *(
            f"ru\t{own} институт пчеловодства\t{en} Beekeeping Institute"
            for own, en in TOWNS.items()
        ),
        "ru\tМинистерство моря\tMinistry of the Sea",
        "ru\tМинистерство моря\tMarine Ministry",
        "uk\tАкадемія лісу\tForest Academy",
    ]
    files = OrganizationFiles(
        names=str(write("\n".join(["language\tsource\treferences", *rows]), "names.tsv")),
        address_words=str(write("language\tsource\tvariants\nru\tтупик\tтуп\n", "words.tsv")),
    )
    own = model_of(load("ru-en"))
    return build_organizations(
        files, own.source, own.target, own.resources.established, own.lexicon, None
    )


def test_a_word_is_learned_from_what_the_known_parts_leave(table):
    term = table.term("пчеловодств")
    assert (term.kind, term.text, term.is_weak) == (PartKind.FIELD, "Beekeeping", False)


def test_only_the_languages_own_unambiguous_names_are_listed(table):
    assert table.name_of("омскийинститутпчеловодства") == "Omsk Beekeeping Institute"
    assert table.name_of("министерствоморя") == table.name_of("академіялісу") == ""


def test_an_abbreviation_gets_the_translation_of_its_word(table):
    assert table.term(ADDRESS_WORD + "туп").text == "{} Close"
