"""`onoma rebuild` on toy data. Bundles without a network keep most of these quick."""

import json
import os
import random
import shutil
import subprocess
import time

import pytest
from helpers import RELEASED, ROOT, TOY_PAIRS, command, toy_pairs
from msgspec.structs import replace

from onoma import Transliterator, mt
from onoma.bundle.manifest import read_manifest, shipped_bundles, verify
from onoma.files.storage import checksums_under
from onoma.training.rebuild import find_targets
from onoma.training.stages import dependencies

PAIRS = toy_pairs()
PLAIN = """
engines = ["letter-map"]
english_lexicon = false
{more}
[corpus]
pairs = [{{ path = "pairs.tsv" }}]
"""
NETWORK = """
engines = ["full"]
english_lexicon = false
{more}
[corpus]
pairs = [{{ path = "{pairs}" }}]
origins = [{{ path = "people.tsv", origin_column = "country" }}]
[network]
width = 32
feedforward = 64
heads = 2
encoder_layers = 1
decoder_layers = 1
[training]
steps = {steps}
batch_size = 32
learning_rate = 0.015
dropout = 0.0
evaluations = 2
threads = 1
checkpoint_seconds = 0.3
[search]
beam = 3
"""
FOR_RUNNING_TEXT = """
[back_transliteration]
model = "reverse"
[tagger]
bitext = [{ path = "bitext.tsv", lines = 100 }]
[repair]
source = "source.txt"
reference = "reference.txt"
systems = ["system.txt"]
lines = 30
bitext = ["bitext.tsv"]
"""


class Project:
    """A folder of recipes, one of data, and one of bundles."""

    def __init__(self, folder):
        self.recipes, self.data, self.models = (folder / n for n in ("train", "data", "models"))
        self.options = ("--recipes", self.recipes, "--data-dir", self.data, "--output", self.models)

    def add(self, name, text):
        path = self.data / name if "." in name else self.recipes / f"{name}.toml"
        path.parent.mkdir(exist_ok=True)
        path.write_text(text if isinstance(text, str) else "\n".join(text) + "\n", "utf-8")

    def edit(self, name, old, new):
        text = (self.recipes / f"{name}.toml").read_text("utf-8")
        assert old in text
        self.add(name, text.replace(old, new))

    def files(self, bundle):
        return checksums_under(self.models / bundle, [""])


@pytest.fixture
def project(tmp_path):
    own = Project(tmp_path)
    own.add("pairs.tsv", map("\t".join, PAIRS[:150]))
    own.add("plain", PLAIN.format(more=""))
    return own


@pytest.fixture
def rebuild(cli, project):
    """Gives the stages that were made of each bundle."""

    def run(*arguments):
        status, _, errors = cli("rebuild", *project.options, *arguments)
        assert status == 0, errors
        lines = (line.removeprefix("onoma: ") for line in errors.splitlines())
        return dict(line.split(": making its ") for line in lines if "making its" in line)

    return run


@pytest.fixture
def stale(cli, project):
    def run(*arguments):
        status, output, errors = cli("rebuild", *project.options, "--list", *arguments)
        assert status == 0, errors
        rows = (line.split("\t") for line in output.splitlines())
        return {f"{bundle} {stage}": reason for bundle, stage, reason in rows}

    return run


def test_only_what_a_change_reaches_is_redone(project, rebuild, stale):
    assert set(stale().values()) == {"not built"}
    assert not project.models.exists()
    assert rebuild() == {"plain": "tables, ranker, matching, card"}
    assert [path.name for path in project.models.iterdir()] == ["plain"]
    assert (stale(), rebuild()) == ({}, {})

    project.edit("plain", "engines", 'notes = "Made up."\nengines')
    assert stale() == {"plain card": "changed: notes"}
    assert rebuild() == {"plain": "card"}
    assert "Made up." in (project.models / "plain" / "README.md").read_text("utf-8")

    project.add("pairs.tsv", map("\t".join, PAIRS[:160]))
    assert stale()["plain tables"] == "changed: corpus.pairs"
    assert stale()["plain card"] == "follows its tables, its ranker"


def test_moving_the_folders_leaves_a_bundle_up_to_date(cli, project, tmp_path):
    recipe, output = project.recipes / "plain.toml", project.models / "plain"
    assert cli("train", recipe, "--data-dir", project.data, "--output", output)[0] == 0
    moved = shutil.copytree(tmp_path, tmp_path / "moved", ignore=shutil.ignore_patterns("moved"))
    assert cli("rebuild", *Project(moved).options, "--list")[:2] == (0, "")


def test_one_stage_of_a_released_bundle_is_redone_and_the_rest_kept(project, rebuild, stale):
    old = RELEASED / "1" / "bundle"
    bundle = shutil.copytree(old, project.models / "old")
    (bundle / "rerank.json").write_text("mine")
    project.add("old", 'english_lexicon = false\n[corpus]\npairs = [{ path = "all.tsv" }]')
    project.add("all.tsv", TOY_PAIRS.read_text("utf-8"))
    assert set(stale("old").values()) == {"no record of how it was made"}
    before = project.files("old")
    assert rebuild("old", "--stage", "matching") == {"old": "matching"}
    changed = dict(project.files("old").items() - before.items())
    assert (set(changed), before.keys() - project.files("old")) == (
        {"manifest.json", "build.json"},
        set(),
    )
    was, now = read_manifest(old), read_manifest(bundle)
    assert now.matching["name_fit"] > 0 > now.matching["name_missing_middle"]
    assert replace(now, matching=was.matching, format=was.format, recipe=was.recipe) == was
    # The manifest goes on saying how the kept network was trained.
    assert now.recipe["training"] == was.recipe["training"]
    assert stale("old", "--stage", "matching") == {}
    assert stale("old")["old tables"] == "no record of how it was made"
    (a, first), (b, last), (_, other) = PAIRS[200:203]
    score = Transliterator.load(bundle).score
    assert score(f"{a} {b}", f"{first} {last}") > 0.5 > score(f"{a} {b}", f"{other} {last}")


@pytest.mark.slow
def test_the_lexicon_is_that_of_the_rebuilt_lender(project, rebuild, stale):
    project.add("names.txt", ["Zhivolamirov"])
    project.add("ar-en", PLAIN.format(more="") + 'lexicon = [{ path = "names.txt" }]')
    project.edit("plain", "english_lexicon = false", "")
    # What a named bundle needs is built too, if it is not there.
    assert list(rebuild("plain")) == ["ar-en", "plain"]
    keys = "tables/lexicon/keys-text.npy"
    lent = project.files("ar-en")[keys]
    assert project.files("plain")[keys] == lent

    project.add("names.txt", ["Zhivolamirov", "Karamellov"])
    assert (stale()["plain tables"], stale("plain")) == ("follows ar-en", {})
    assert list(rebuild("ar-en")) == ["ar-en"]
    assert stale()["plain tables"] == "changed: lender's lexicon"


@pytest.mark.slow
def test_a_forced_run_that_is_stopped_goes_on_where_it_was(
    cli, project, rebuild, stale, monkeypatch
):
    project.add("second", PLAIN.format(more=""))
    project.add("spare", PLAIN.format(more="on_demand = true"))
    assert list(rebuild()) == ["plain", "second"]
    move = os.replace

    def stop_between_the_two_renames(source, target):
        if target == project.models / "second":
            raise KeyboardInterrupt
        move(source, target)

    with monkeypatch.context() as patch:
        patch.setattr("os.replace", stop_between_the_two_renames)
        assert cli("rebuild", *project.options, "--stage", "matching", "--force")[0] == 130
    assert not (project.models / "second").exists()
    monkeypatch.setattr("onoma.training.run.tune_matching", None)
    assert rebuild("--stage", "matching") == {"second": "matching"}
    assert stale() == {}


@pytest.mark.parametrize(
    ("recipes", "arguments", "cause"),
    [
        ({"a": 'warm_start = "a"'}, (), "cycle: a needs a (warm_start);"),
        (
            {"a": 'warm_start = "b"', "b": 'back_transliteration = { model = "a" }'},
            ("b",),
            "b needs a (back_transliteration.model)",
        ),
        ({}, ("xx-en",), "has no recipe 'xx-en': it has plain"),
        ({}, ("--keep", "tables"), "is not built yet, so its tables cannot be kept"),
        ({"z": 'dev = ["absent.tsv"]'}, (), "absent.tsv: no such file"),
        ({"z": 'warm_start = "absent"'}, (), "absent is not a bundle"),
    ],
)
def test_a_mistake_in_any_recipe_is_named_before_any_work(cli, project, recipes, arguments, cause):
    for name, more in recipes.items():
        project.add(name, PLAIN.format(more=more))
    status, _, errors = cli("rebuild", *project.options, *arguments)
    assert (status, len(errors.splitlines()), project.models.exists()) == (1, 1, False)
    assert cause in errors


def test_a_folder_that_is_no_bundle_is_left_alone(cli, project):
    (project.models / "plain").mkdir(parents=True)
    (project.models / "plain" / "notes.txt").write_text("mine")
    assert "is not a bundle" in cli("rebuild", *project.options, "--overwrite")[2]
    assert list(project.files("plain")) == ["notes.txt"]


def test_a_newer_record_is_refused(cli, project, small_bundle):
    shutil.copytree(small_bundle, project.models / "plain")
    (project.models / "plain" / "build.json").write_text('{"format": 99}')
    assert "upgrade Onoma" in cli("rebuild", *project.options, "--list")[2]


def test_every_shipped_network_leads_back_to_one_trained_from_nothing(tmp_path):
    targets = find_targets([], ROOT / "train", tmp_path, None)
    assert {target.folder.name for target in targets} == set(shipped_bundles())
    built = {}
    for recipe, folder, lender, _ in targets:
        assert {own.bundle for own in dependencies(recipe, lender)} <= built.keys()
        built[folder] = recipe
    from_nothing = {recipe.name for recipe in built.values() if not recipe.warm_start}
    assert from_nothing == {"ar-en", "en-ar", "en-zh", "fa-en"}


def add_chain(project):
    """`main` learns from what `reverse` spells, and `child` starts from the network of `main`."""
    rng = random.Random(0)
    frames = [
        ("χθες ο {} είδε τον {} στο σπίτι", "yesterday {} saw {} at home"),
        ("το βράδυ η {} έγραψε στην {}", "in the evening {} wrote to {}"),
    ]
    sentences = []
    for frame in frames * 60:
        names = zip(*rng.sample(PAIRS[:400], 2), strict=True)
        sentences.append([side.format(*own) for side, own in zip(frame, names, strict=True)])
    sources, references = zip(*sentences, strict=True)
    project.add("pairs.tsv", map("\t".join, PAIRS[:400]))
    project.add("reversed.tsv", (f"{target}\t{source}" for source, target in PAIRS[:400]))
    project.add("other.tsv", map("\t".join, PAIRS[400:600]))
    project.add("people.tsv", ["name\tcountry", *(f"{name}\tGR" for _, name in PAIRS[600:])])
    project.add("bitext.tsv", map("\t".join, sentences))
    project.add("source.txt", sources)
    project.add("reference.txt", references)
    project.add("system.txt", (t.replace("ka", "ca").replace("li", "ly") for t in references))
    (project.recipes / "plain.toml").unlink()
    project.add("reverse", NETWORK.format(more="", pairs="reversed.tsv", steps=60))
    project.add("main", NETWORK.format(more="", pairs="pairs.tsv", steps=300) + FOR_RUNNING_TEXT)
    project.add("child", NETWORK.format(more='warm_start = "main"', pairs="other.tsv", steps=10))
    project.edit("child", "learning_rate = 0.015", "learning_rate = 0.002")


@pytest.mark.slow
def test_the_whole_chain_is_built_killed_resumed_and_partly_redone(
    cli, project, rebuild, stale, accuracy
):
    add_chain(project)
    main, checkpoint = project.models / "main", project.models / "main.work" / "checkpoint.pt"
    with subprocess.Popen(command("rebuild", *project.options)) as process:
        while not checkpoint.exists() and process.poll() is None:
            time.sleep(0.02)
        process.kill()
    verify(project.models / "reverse", read_manifest(project.models / "reverse"))
    assert not main.exists()

    # Other settings for the network would cost its checkpoint. Those of a later stage do not.
    project.edit("main", "steps = 300", "steps = 301")
    assert "unfinished run with other data or settings" in cli("rebuild", *project.options)[2]
    project.edit("main", "steps = 301", "steps = 300")
    project.edit("main", "beam = 3", "beam = 4")
    status, _, errors = cli("rebuild", *project.options)
    assert status == 0, errors
    assert errors.index("reverse: up to date") < errors.index("resuming at step")
    assert "main: making its network, tables, ranker, matching, tagger, repair, card" in errors
    assert stale() == {}
    # Ten steps from nothing would spell no name.
    assert min(accuracy(main), accuracy(project.models / "child")) > 0.3

    model, ((a, first), (b, second)) = Transliterator.load(main), PAIRS[:2]
    sentence = f"χθες ο {a} είδε τον {b} στο σπίτι"
    assert [name.candidates[0].text for name in model.tag(sentence).names] == [first, second]
    assert model.score(a, first) > 0.5 > model.score(a, second)
    right = f"yesterday {first} saw {second} at home"
    assert [repair.text for repair in mt.repair(model, [sentence], [right])] == [right]
    weights = json.loads((main / "repair.json").read_bytes())["weights"]

    project.add("system.txt", (project.data / "reference.txt").read_text("utf-8"))
    before = project.files("main")
    assert rebuild() == {"main": "repair"}
    assert set(dict(project.files("main").items() - before.items())) == {
        "repair.json",
        "build.json",
    }
    assert json.loads((main / "repair.json").read_bytes())["weights"] != weights

    project.edit("main", "steps = 300", "steps = 320")
    project.edit("main", "beam = 4", "beam = 2")
    assert stale()["child network"] == "follows main"
    before = project.files("main")
    assert rebuild("main", "--stage", "ranker") == {"main": "ranker, card"}
    kept = ("network/", "tables/", "tagger/", "repair.json")
    assert all(
        project.files("main")[name] == before[name] for name in before if name.startswith(kept)
    )
    assert (read_manifest(main).search.beam, read_manifest(main).recipe["training"]["steps"]) == (
        2,
        300,
    )
    assert stale("main", "--keep", "network")["main tagger"] == "changed: its ranker"

    project.add("other.tsv", map("\t".join, PAIRS[400:620]))
    before = project.files("child")
    assert rebuild("child", "--keep", "network") == {"child": "tables, ranker, matching, card"}
    changed = {name.split("/")[0] for name, _ in project.files("child").items() - before.items()}
    assert changed - {"README.md"} == {"tables", "manifest.json", "build.json"}
    assert accuracy(project.models / "child") > 0.3
