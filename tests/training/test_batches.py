import threading
from collections import Counter
from itertools import count, islice

import numpy as np
import pytest
from helpers import ARABIC, ENGLISH

from onoma.data.database import MADE, NamesDatabase, WordPair
from onoma.neural.settings import TrainingSettings
from onoma.neural.vocabulary import END
from onoma.training.network.devices import prefetched
from onoma.training.network.encoded_pairs import EncodedPairs, PairEncoder
from onoma.training.network.examples import IGNORED_LABEL, TrainingExamples
from onoma.training.network.records import build_vocabulary, streamed_records
from onoma.training.network.sampling import BATCHES_PER_BLOCK, Epochs, Position

SIZE = 4


def pair(source, target, weight=1.0, folded="", country="", reading=""):
    return WordPair(source, target, weight, country, {}, folded, True, reading, 1.0)


def examples_of(words, stream=None, **settings):
    database = NamesDatabase(ENGLISH, ARABIC, {"EG": "EG", "DZ": "DZ"}, words, [])
    paths = [str(stream)] if stream else []
    vocabulary = build_vocabulary(database, paths)
    if stream:
        encoder = PairEncoder(vocabulary, ENGLISH, ARABIC)
        encoder.write(streamed_records(paths, database), stream.with_name("encoded"))
        stream = EncodedPairs.load(stream.with_name("encoded"))
    settings = TrainingSettings(batch_size=SIZE, **settings)
    return TrainingExamples(database, vocabulary, settings, seed=1, stream=stream), vocabulary


def tokens_of(batches, vocabulary):
    """Each example's input and output, once its padding and its labels are found to agree."""
    for batch in batches:
        for inputs, mask, prefix, labels in zip(*(t.tolist() for t in batch.values()), strict=True):
            assert mask == [token != vocabulary.pad_id for token in inputs]
            output = [prefix[0], *(token for token in labels if token != IGNORED_LABEL)]
            assert prefix == output[:-1] + [vocabulary.pad_id] * labels.count(IGNORED_LABEL)
            yield tuple(
                tuple(vocabulary.tokens[t] for t in side) for side in (inputs[: sum(mask)], output)
            )


def written(examples, vocabulary, task, blocks=1):
    batches = islice(examples.batches(), blocks * BATCHES_PER_BLOCK)
    return [vocabulary.decode(out) for _, out in tokens_of(batches, vocabulary) if out[0] == task]


def test_examples_are_encoded_as_the_decoder_encodes_them():
    words = [pair("abdé allah", "عبد الإله", country="EG", reading="a b"), pair("b", "ب")]
    tasks = {"forward": 1, "channel": 1, "backwards": 1, "reading": 1}
    examples, vocabulary = examples_of(words, tasks=tasks)
    encode, read = vocabulary.encode, vocabulary.input_tokens
    expected = {
        (tuple(read(source, origin)), (task, *output, END))
        for source in ("abdé allah", "abde allah")
        for origin in ("EG", "any")
        for task, output in (
            ("<spelling:ar>", encode("عبد الإله")),
            ("<backwards:ar>", encode("عبد الإله")[::-1]),
            ("<reading:ar>", encode("a b")),
        )
    } | {
        (tuple(read(source, "any")), ("<key:en>", *encode("abdeallah"), END))
        for source in ("عبد الإله", "عبد الاله")
    }
    found = set(tokens_of(islice(examples.batches(), 200), vocabulary))
    assert {example for example in found if len(example[0]) > 2} == expected
    ((inputs, output),) = tokens_of(examples.evaluation_batches([("abß", "ب")]), vocabulary)
    assert (list(inputs), output) == (read("abß", "any"), ("<spelling:ar>", "ب", END))


def test_common_pairs_are_drawn_more_and_unreliable_sides_never_taught():
    words = [pair("ahmad", "أحمد", 81), pair("huda", "هدى"), pair("usama", "اسامه", 9, "target")]
    examples = examples_of([*words, pair("zaid", "زيد", 9, MADE)])
    spellings = Counter(written(*examples, "<spelling:ar>", blocks=3))
    assert set(spellings) == {"أحمد", "هدى", "زيد"}
    assert 6 < spellings["أحمد"] / spellings["هدى"] < 13
    assert set(written(*examples, "<key:en>")) == {"ahmad", "huda", "usama"}


def test_origins_are_drawn_by_their_shares():
    words = [pair("a", "ا", 3, country="EG"), pair("a", "ا", country="DZ"), pair("b", "ب", 4)]
    examples, vocabulary = examples_of(words, tasks={"forward": 1})
    inputs = Counter(read for read, _ in tokens_of(islice(examples.batches(), 600), vocabulary))
    assert 2.3 < inputs["a", "<origin:EG>"] / inputs["a", "<origin:DZ>"] < 4
    assert inputs["a", "<origin:any>"] == pytest.approx(0.4 * 1200, rel=0.15)
    assert inputs["b", "<origin:any>"] == 1200


def test_streamed_pairs_take_their_share(write, monkeypatch):
    monkeypatch.setattr("onoma.training.network.encoded_pairs._CHUNK", 2)
    stream = write("Zaid\tزيد\nAli\tعلي\tEG\nOmar\tعمر\n")
    examples = examples_of([pair("huda", "هدى")], stream, stream_share=0.75, tasks={"forward": 1})
    spellings = Counter(written(*examples, "<spelling:ar>"))
    assert spellings == dict.fromkeys(("هدى", "زيد", "علي", "عمر"), 96)


@pytest.mark.parametrize("size", [1, 2, 17, 1000])
def test_each_epoch_has_every_row_once(size):
    first, second = Epochs(size, None, seed=1).rows(0, 2 * size).reshape(2, size)
    assert sorted(first) == sorted(second) == list(range(size))
    assert size < 17 or (first != second).mean() > 0.7
    assert size < 1000 or abs(np.corrcoef(first[:-1], first[1:])[0, 1]) < 0.1


@pytest.fixture(scope="module")
def distinct():
    """So many pairs that none comes twice in a test."""
    texts = (str(n).translate(str.maketrans("0123456789", "ابتثجحخدذر")) for n in range(5000))
    return examples_of([pair("a", text) for text in texts], tasks={"forward": 1})[0]


def take(examples, position, batches):
    shares = (islice(examples.batches(position, p), batches) for p in range(position.processes))
    return [
        tuple(token for token in row if token != IGNORED_LABEL)
        for share in shares
        for batch in share
        for row in batch["labels"].tolist()
    ]


def test_processes_share_out_the_examples_that_one_would_have(distinct):
    alone = take(distinct, Position(batch_size=SIZE), 4 * BATCHES_PER_BLOCK)
    shared = take(distinct, Position(processes=2, batch_size=SIZE), 2 * BATCHES_PER_BLOCK)
    assert sorted(alone) == sorted(shared) == sorted(set(alone))


def test_a_resumed_run_repeats_nothing(distinct):
    start = Position(batch_size=SIZE)
    whole, stopped = take(distinct, start, 250), start.after(130)
    assert take(distinct, stopped.dealt_to(1, SIZE), 120) == whole[130 * SIZE :]
    elsewhere = take(distinct, stopped.dealt_to(3, SIZE), 120)
    assert len({*whole[: 130 * SIZE], *elsewhere}) == (130 + 3 * 120) * SIZE


def test_a_process_prepares_only_its_own_block_however_late_it_starts(distinct, monkeypatch):
    stretches, rows = [], Epochs.rows
    monkeypatch.setattr(Epochs, "rows", lambda *given: stretches.append(given[1:]) or rows(*given))
    block = SIZE * BATCHES_PER_BLOCK
    next(distinct.batches(Position(10**12, 5, 8, SIZE), process=3))
    assert stretches == [(10**12 + 3 * block, block)]


def test_batches_are_made_ahead_and_errors_reach_the_trainer():
    is_ahead = threading.Event()

    def numbers():
        for number in count():
            if number == 3:
                is_ahead.set()
            yield 1 // (5 - number)

    with prefetched(numbers(), ahead=3) as items:
        assert is_ahead.wait(30)
        assert list(islice(items, 5)) == [0, 0, 0, 0, 1]
        with pytest.raises(ZeroDivisionError):
            next(items)
    with prefetched(count(), ahead=2) as items:
        assert next(items) == 0
    assert "batches" not in [thread.name for thread in threading.enumerate()]
