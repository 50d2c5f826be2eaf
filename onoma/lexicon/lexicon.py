"""The lexicon: words and two- and three-word names of the target language, with counts."""

import copy
from collections.abc import Callable, Collection, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import msgspec
import numpy as np
from numpy.typing import NDArray

from onoma.errors import BundleError
from onoma.files.storage import require_format, write_json
from onoma.language.profile import Profile
from onoma.language.styles import styled
from onoma.lexicon.arrays import (
    Arrays,
    Floats,
    Ids,
    Strings,
    find_one,
    find_sorted,
    load_arrays,
    packed_rows,
    ranges,
    save_arrays,
)
from onoma.lexicon.name_index import (
    ID_BITS,
    ID_MASK,
    ListedNames,
    WordSet,
    pack_names,
    unpack_names,
)
from onoma.lexicon.skeleton import Skeletons, count_under, look_up_skeletons, pack_skeleton_index

FORMAT = 1
HEADER_FILE = "lexicon.json"
NAME_COUNTS = ("people", "notable", "other")
# A count is stored in one byte, as log(1 + count) times this.
COUNT_SCALE = 10
_AS_COUNTED = np.expm1(np.arange(256) / COUNT_SCALE)


class WordCounts(NamedTuple):
    """For some words, log(1 + count) in each kind of list."""

    people: Floats
    notable: Floats
    pairs: Floats
    places: Floats
    census: Floats
    web: Floats
    ordinary: Floats
    """In a dictionary."""
    first: Floats
    """As the first word of a person's name."""

    @property
    def borne(self) -> Floats:
        """In the three lists of people together."""
        borne: Floats = np.log1p(np.expm1(self[:3]).sum(axis=0))
        return borne


WORD_COUNTS = WordCounts._fields


class LexiconHeader(msgspec.Struct, frozen=True):
    format: int
    profile: Profile
    classes: dict[str, tuple[str, ...]]
    clusters: tuple[str, ...]
    cluster_sizes: tuple[float, ...]


class Lexicon:
    def __init__(self, header: LexiconHeader, arrays: Arrays) -> None:
        self.header, self._arrays = header, arrays
        self.skeletons = Skeletons(header.classes, header.profile)
        self.keys = Strings("keys", arrays)
        self._written = {kind: Strings(f"{kind}-written", arrays) for kind in ("words", "names")}
        self._name_index = ListedNames(arrays["names"], len(self.keys))
        self._measured: dict[object, Floats] = {}
        self._hidden_words = self._hidden_names = np.zeros(0, np.int64)

    @classmethod
    def load(cls, folder: Path) -> "Lexicon":
        try:
            stored = msgspec.json.decode((folder / HEADER_FILE).read_bytes(), type=dict)
            require_format(f"the lexicon {folder}", stored.get("format"), FORMAT)
            return cls(msgspec.convert(stored, LexiconHeader), load_arrays(folder))
        except (OSError, ValueError, KeyError, EOFError, msgspec.DecodeError) as error:
            raise BundleError(f"{folder} is not a readable lexicon: {error}") from error

    def save(self, folder: Path) -> None:
        save_arrays(folder, self._arrays)
        write_json(folder / HEADER_FILE, self.header)

    def indexed_by(self, classes: dict[str, tuple[str, ...]]) -> "Lexicon":
        """The same words, under the skeletons of these classes."""
        if classes == self.header.classes:
            return self
        profile = self.header.profile
        forms = (
            {self.keys[n], profile.letters(self.written_word(n))} for n in range(len(self.keys))
        )
        index = pack_skeleton_index(forms, Skeletons(classes, profile))
        return Lexicon(msgspec.structs.replace(self.header, classes=classes), self._arrays | index)

    def hiding(self, words: Iterable[int] = (), names: Iterable[int] = ()) -> "Lexicon":
        """A view without some entries, to tune and measure on names that no lexicon has."""
        view = copy.copy(self)
        view._hidden_words = np.array(sorted(set(words)), np.int64)
        view._hidden_names = np.array(sorted(set(names)), np.int64)
        return view

    def find(self, keys: Iterable[str]) -> Ids:
        """The number of each word, or -1."""
        return _hide(np.fromiter(map(self.keys.find, keys), np.int64), self._hidden_words)

    def covers(self, name: str) -> bool:
        """Whether the name is one entry, or each of its words is."""
        words = self.header.profile.folded(self.header.profile.letters(name)).split()
        return any((self.find(keys) >= 0).all() for keys in (words, ["".join(words)]))

    def look_up(self, skeletons: Iterable[str]) -> Ids:
        words = look_up_skeletons(self._arrays, skeletons)
        return words[_hide(words, self._hidden_words) >= 0] if len(self._hidden_words) else words

    def count_under(self, skeleton: str) -> int:
        return count_under(self._arrays, skeleton)

    def log_counts(self, words: Ids) -> Floats:
        """log(1 + count) of each word in each of `WORD_COUNTS`."""
        return packed_rows("word-counts", self._arrays, words) / COUNT_SCALE

    def counts(self, words: Ids) -> WordCounts:
        return WordCounts(*np.moveaxis(self.log_counts(words), -1, 0))

    def measured(self, measure: Callable[[WordCounts], Floats], words: Ids) -> Floats:
        """`measure(self.counts(words))` for listed words, quick for thousands of them."""
        if measure not in self._measured:
            distinct = self._arrays["word-counts-distinct"].T / COUNT_SCALE
            self._measured[measure] = measure(WordCounts(*distinct))
        return self._measured[measure].take(self._arrays["word-counts-rows"].take(words))

    def bearers(self, words: Ids) -> Floats:
        """How many people have each word in their name. A place or a census entry counts as one."""
        counts = self.log_counts(_hide(words, self._hidden_words))
        bearers: Floats = np.expm1(counts[:, :3]).sum(axis=1) + (counts[:, 3:5] > 0).sum(axis=1)
        return bearers

    def origin_counts(self, words: Ids) -> Floats:
        """How many bearers of each word come from each cluster."""
        keys, listed = self._arrays["origin-keys"], np.flatnonzero(words >= 0)
        firsts = (words[listed] << 8).astype(keys.dtype)
        starts, ends = keys.searchsorted(firsts), keys.searchsorted(firsts | 255, side="right")
        rows, counts = ranges(starts, ends), np.zeros((len(words), len(self.header.clusters)))
        found = _AS_COUNTED[self._arrays["origin-counts"].take(rows)]
        counts[listed.repeat(ends - starts), keys.take(rows) & 255] = found
        return counts

    def bearers_in(self, clusters: Collection[str], words: Ids) -> NDArray[np.float16]:
        """A row for each word: its bearers from these clusters, and from any."""
        counts = self.origin_counts(words)
        wanted = np.array([name in clusters for name in self.header.clusters], bool)
        sums = [own.sum(axis=1) for own in (counts[:, wanted], counts)]
        rows: NDArray[np.float16] = np.minimum(np.stack(sums, 1), 60_000).astype(np.float16)
        return rows

    def written_word(self, word: int) -> str:
        return self._irregular("words", word) or styled(self.keys[word], self.header.profile)

    def written_alone(self, word: int) -> str:
        """As `written_word`, but what only the web runs together, as newyork, is parted again."""
        key = self.keys[word]
        if not self.measured(_in_a_list_of_names, np.array(word)):
            cuts = range(2, len(key) - 2)
            words = self.find(part for cut in cuts for part in (key[:cut], key[cut:]))
            names = self.find_names(words.reshape(-1, 2))
            if (counts := self.name_log_counts(names)[:, 1:].sum(axis=1)).any():
                return self.written_name(int(names[counts.argmax()]))
        return self.written_word(word)

    def written_name(self, name: int) -> str:
        if irregular := self._irregular("names", name):
            return irregular
        (words,) = self.words_of(np.array([name])).tolist()
        return self.header.profile.word_separator.join(
            self.written_word(word) for word in words if word >= 0
        )

    def find_names(self, words: Ids) -> Ids:
        """The number of the name that each row of word numbers spells, or -1."""
        if words.shape[1] not in (2, 3):
            return np.full(len(words), -1)
        names = find_sorted(self._arrays["names"], pack_names(words))
        usable = ((words >= 0) & (words < ID_MASK)).all(axis=1)
        return np.where(usable, _hide(names, self._hidden_names), -1)

    def find_name(self, words: Sequence[int]) -> int:
        """`find_names` for one name, without the cost of arrays."""
        if len(words) not in (2, 3) or min(words) < 0 or max(words) >= ID_MASK:
            return -1
        packed = words[0] << 2 * ID_BITS | words[1] << ID_BITS | (*words, -1)[2] + 1
        name = find_one(self._arrays["names"], packed)
        return -1 if name < 0 or name in self._hidden_names else name

    def shared_set(self, ordered: Ids) -> WordSet:
        """For `names_among`, where the set is to be kept."""
        return self._name_index.shared_set(ordered)

    def names_among(self, choices: Sequence[WordSet]) -> Ids:
        """In order, the numbers of the names whose n-th word is among the n-th choices."""
        return self._unhidden(self._name_index.among(choices))

    def pairs_with(self, firsts: Ids, seconds: Ids) -> Ids:
        """The numbers of the names of two words that have one of the firsts, or of the seconds."""
        pairs = self._name_index.pairs
        return self._unhidden(np.append(pairs(0, firsts), pairs(1, seconds)))

    def words_of(self, names: Ids) -> Ids:
        """A row of three word numbers for each. The last is -1 in a name of two words."""
        return unpack_names(self._arrays["names"].take(names))

    def name_log_counts(self, names: Ids) -> Floats:
        """log(1 + count) of each name in each of `NAME_COUNTS`."""
        return packed_rows("name-counts", self._arrays, names) / COUNT_SCALE

    def peoples_names(self) -> Ids:
        """The numbers of the whole names that the list of people has."""
        counts = self.name_log_counts(np.arange(len(self._arrays["names"])))
        return np.flatnonzero(counts[:, NAME_COUNTS.index("people")])

    def _irregular(self, kind: str, number: int) -> str:
        row = find_one(self._arrays[f"{kind}-irregular"], number)
        return self._written[kind][row] if row >= 0 else ""

    def _unhidden(self, names: Ids) -> Ids:
        return names[_hide(names, self._hidden_names) >= 0] if len(self._hidden_names) else names


def _in_a_list_of_names(counts: WordCounts) -> Floats:
    return counts.borne + counts.places + counts.census


def _hide(numbers: Ids, hidden: Ids) -> Ids:
    return np.where(find_sorted(hidden, numbers) < 0, numbers, -1) if len(hidden) else numbers
