import shutil

import pytest
from msgspec.structs import replace

from onoma import RecipeError, Transliterator
from onoma.bundle.manifest import read_manifest, write_manifest
from onoma.rerank.resources import Search
from onoma.training.recipe import load_recipe


def test_a_bundle_searches_as_widely_as_its_manifest_says(toy_bundle, tmp_path):
    narrow = shutil.copytree(toy_bundle, tmp_path / "narrow")
    search = Search(beam=1, origin_beam=0, listed=1)
    write_manifest(narrow, replace(read_manifest(narrow), search=search))
    few, many = (
        Transliterator.load(folder).transliterate("θαχιμο", nbest=10).candidates
        for folder in (narrow, toy_bundle)
    )
    assert 1 <= len(few) <= 2 < len(many)


def test_a_search_without_a_beam_is_refused(write):
    with pytest.raises(RecipeError, match="beam"):
        load_recipe(write('corpus = "c.toml"\n[search]\nbeam = 0', "recipe.toml"))


def test_the_fast_effort_still_knows_whole_names():
    model = Transliterator.load(effort="fast")
    best = model.transliterate("جون كيري", explain=True).candidates[0]
    assert best.text == "John Kerry"
    assert "whole-name look-up" in best.explanation[-1].found_by
