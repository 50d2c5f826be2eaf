"""Repair of XLIFF, PO, TMX and subtitles. What is expected is always the whole file's bytes."""

import gzip
import json
import re
from xml.etree import ElementTree

import pytest
from helpers import run_onoma
from hypothesis import given
from hypothesis import strategies as st

from onoma import InputError, Transliterator, mt
from onoma.files.notices import collected_notices
from onoma.files.translations.formats import read_bilingual
from onoma.files.translations.rewording import Rewording
from onoma.mt import repair_units
from onoma.mt.file_languages import shipped_model_for

ARABIC = "فاز مايكل شوماخر بالسباق."
# In a fixture, ~ marks where repair must add the c of Schumacher.
WRONG, KEPT = "Michael S~humacher won the race.", "Michael Shumacher won the race."


def before(fixture):
    return fixture.replace("S~", "S")


def after(fixture):
    return fixture.replace("S~", "Sc")


def xliff(body, languages='source-language="ar" target-language="en-US"'):
    return (
        '<xliff version="1.2" xmlns="urn:oasis:names:tc:xliff:document:1.2" xmlns:t="urn:tool"\n'
        ' xmlns:sdl="http://sdl.com/FileTypes/SdlXliff/1.0">\n'
        f"<file original='a' {languages}><body>\n{body}\n</body></file></xliff>\n"
    )


def unit(target=WRONG, attributes="", state="", source=ARABIC, more=""):
    return (
        f"<trans-unit id='1' {attributes}><source>{source}</source>\n"
        f"<target {state}>{target}</target>{more}</trans-unit>"
    )


def xliff_2(body):
    return (
        '<xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" version="2.1" srcLang="ar" '
        f'trgLang="en"><file id="f">\n{body}\n</file></xliff>'
    )


def segment(target=WRONG, state="translated"):
    return f'<segment state="{state}"><source>{ARABIC}</source><target>{target}</target></segment>'


def tmx(source, *variants):
    units = "".join(f'<tuv xml:lang="{code}"><seg>{text}</seg></tuv>\n' for code, text in variants)
    return f'<tmx version="1.4"><header srclang="{source}"/><body><tu>\n{units}</tu></body></tmx>'


def po(body=f'msgid "{ARABIC}"\nmsgstr "{WRONG}"\n', language="en_GB", charset="UTF-8"):
    return (
        f'msgid ""\nmsgstr ""\n"Last-Translator: Michael Shumacher\\n"\n"Language: {language}\\n"\n'
        f'"Content-Type: text/plain; charset={charset}\\n"\n\n{body}'
    )


def srt(*cues):
    return "".join(
        f"{number}\n00:00:{start:06.3f} --> 00:00:{end:06.3f}\n".replace(".", ",") + f"{text}\n\n"
        for number, (start, end, text) in enumerate(cues, 1)
    )


def marks(*texts):
    return " ".join(f'<mrk mtype="seg" mid="{n}">{text}</mrk>' for n, text in enumerate(texts))


@pytest.fixture
def check(arabic, write, tmp_path):
    """Repairs a fixture, compares the bytes, and gives the report and the notices."""

    def check_fixture(fixture, name="a.xlf", source=None, codec="utf-8", model=arabic, **options):
        path, output = write(before(fixture).encode(codec), name), tmp_path / "out"
        source = source and write(source, "source.srt")
        with collected_notices() as notices:
            rows = mt.repair_file(model, path, output, source=source, **options)
        assert output.read_bytes() == after(fixture).encode(codec)
        return rows, " ".join(notices)

    return check_fixture


@pytest.fixture
def propose(monkeypatch, arabic, write, tmp_path):
    """Has repair ask for one given change, and gives the file that results and the notices."""

    def with_change(content, old, new, source=None, codec="utf-8"):
        def repairs(model, pairs, **_):
            for _, text in pairs:
                start = text.index(old)
                change = mt.Change(start, start + len(old), old, new, "", "glossary", 1.0)
                yield mt.Repair(text.replace(old, new, 1), (change,), ())

        monkeypatch.setattr(repair_units, "repair_stream", repairs)
        path, source = write(content.encode(codec), "a"), source and write(source, "source")
        with collected_notices() as notices:
            rows = mt.repair_file(arabic, path, path, source=source)
        assert len(rows) + len(notices) == 1
        return path.read_bytes().decode(codec), " ".join(notices)

    return with_change


@pytest.mark.parametrize(
    "target",
    [
        WRONG,
        '<g id="1">Michael</g> <g id="2">S~humacher</g> won<x id="3"/> the race.',
        'Michael <bx id="1"/>S~hu<ex id="1"/>macher won the race.',
        '<bpt id="1">&lt;a title="Shumacher"></bpt>Michael S~humacher<ept id="1">&lt;/a></ept> won',
        'Michael S~humacher won <ph id="1">{<sub>Shumacher</sub>}</ph><it id="2" pos="open">i</it>',
        "&#77;ichael S~huma&#x63;her won &quot;the&quot; race &amp; &#x1F3C6; 🏆<!-- Shumacher -->",
        "<![CDATA[<b>Michael S~humacher</b> won & left]]>",
        '&lt;a href="/Shumacher"&gt;Michael S~humacher&lt;/a&gt; won the race.',
        "\n    Michael\n    S~humacher won the race.\n",
        'Michael<x id="1" ctype="lb"/>S~humacher won the race.',
        "Michael S~humacher won %(Shumacher)s {Shumacher} ${Shumacher} %1$s {0} %s.",
        "Michael S~humacher won: https://example.org/Shumacher Shumacher@example.org",
        'Michael <mrk mtype="x-sdl-deleted">Shoemaker</mrk>S~humacher won the race.',
    ],
)
def test_only_the_name_in_a_target_changes(check, target):
    others = f"<note>{KEPT}</note><alt-trans><target>{KEPT}</target></alt-trans>"
    (row,), _ = check(xliff(unit(target, more=others)))
    assert (row.source, row.old, row.new) == ("شوماخر", "Shumacher", "Schumacher")


@pytest.mark.parametrize(
    "locked",
    [
        unit(KEPT, 'translate="no"'),
        unit(KEPT, 'approved="yes"'),
        unit(KEPT, 't:locked="true"'),
        unit(KEPT, 't:locked="locked"'),
        unit(KEPT, 't:status="Proofread"'),
        unit(KEPT, state='state="final"'),
        unit(KEPT, state='state="signed-off"'),
        unit('Michael <mrk mtype="protected"><g id="1">Shumacher</g></mrk> won the race.'),
        f'<group translate="no"><group>{unit(KEPT)}</group></group>',
        '<group translate="no">' + unit(WRONG, 'translate="yes"') + "</group>",
        f"<trans-unit id='2'><source>{ARABIC}</source></trans-unit>",
    ],
)
def test_locked_units_stay(check, locked):
    rows, _ = check(xliff(locked + unit(WRONG, 't:locked="false" approved="no"')))
    assert len(rows) == 1 + locked.count("~")


@pytest.mark.parametrize("lock", ['locked="true"', 'conf="ApprovedSignOff"'])
def test_segments_pair_by_their_marks_and_are_locked_one_by_one(check, lock):
    more = (
        f"<seg-source>{marks('الطقس جميل.', ARABIC, ARABIC)}</seg-source>"
        f'<sdl:seg-defs><sdl:seg id="1" conf="Draft"/><sdl:seg id="2" {lock}/></sdl:seg-defs>'
    )
    rows, _ = check(xliff(unit(marks(KEPT, WRONG, KEPT), more=more)))
    assert len(rows) == 1


def test_xliff_2(check):
    parts = [
        segment('<pc id="1">Michael <sc id="2"/>S~humacher</pc><ec startRef="2"/> won<ph id="3"/>'),
        "<ignorable><source> </source><target> </target></ignorable>",
        segment(KEPT, "final"),
        segment(f'<mrk id="m" translate="no">{KEPT}</mrk>'),
        segment(f'<sm id="s" translate="no"/>{KEPT}'),
        segment(f'{KEPT}<em startRef="s"/>'),
        segment(),
    ]
    body = (
        f'<unit id="1"><originalData><data id="d">{KEPT}</data></originalData>{"".join(parts)}'
        f'</unit><group id="g" translate="no"><unit id="2">{segment(KEPT)}</unit></group>'
    )
    rows, notices = check(xliff_2(body))
    assert (len(rows), notices.count("protected text")) == (2, 3)


def test_po(check):
    body = f"""# {KEPT}
#, fuzzy, python-format
#| msgid "{KEPT}"
msgctxt "{KEPT}"
msgid ""
"{ARABIC}"
msgstr ""
"\\"Michael "
"S~hu"
"macher\\" won the caf\\303\\251 race %(Shumacher)s.\\n"

msgid "سباق واحد"
msgid_plural "{ARABIC} %d"
msgstr[0] "{KEPT}"
msgstr[1] "Michael &S~humacher won %d races."

msgid "{ARABIC}"
msgstr ""

#~ msgid "{ARABIC}"
#~ msgstr "{KEPT}"
"""
    rows, _ = check(po(body), "a.po")
    assert [row.line for row in rows] == [15, 21]


@pytest.mark.parametrize("source", ["ar", "AR-eg", "*all*", "fr"])
def test_tmx_variants_are_chosen_by_the_models_languages(check, source):
    tagged = 'Michael <bpt i="1">{\\b </bpt><hi>S~humacher</hi><ept i="1">}</ept> won the race.'
    variants = [("fr", KEPT), ("EN-US", WRONG), ("ar-EG", ARABIC), ("en_GB", tagged)]
    rows, notices = check(tmx(source, *variants), "a.tmx")
    assert ([row.line for row in rows], notices) == ([3, 5], "")


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "codec"),
    [
        ("", "utf-8"),
        ("\ufeff", "utf-8"),
        ("\ufeff", "utf-16-be"),
        ("", "utf-16-le"),
        ("", "cp1256"),
    ],
)
def test_encodings_and_line_ends_stay(check, end, mark, codec):
    declared = codec.removesuffix("-be").removesuffix("-le")
    head = f'<?xml version="1.0" encoding="{declared}"?>\n'
    for name, fixture, line, source in (
        ("a.xlf", head + xliff(unit("Michael\nS~humacher won.")), 7, None),
        ("a.po", po(charset=declared), 8, None),
        ("a.srt", srt((1, 2, "Michael\nS~humacher won.")), 4, srt((1, 2, ARABIC))),
    ):
        (row,), _ = check(mark + fixture.replace("\n", end), name, source, codec)
        assert row.line == line


def test_a_given_encoding_wins_and_a_false_one_is_named(check):
    assert check(po(charset="ISO-8859-1"), "a.po", codec="cp1256", encoding="cp1256")[0]
    with pytest.raises(InputError, match="line 7: bytes that are not valid UTF-8"):
        check(po(), "a.po", codec="cp1256")


def test_a_character_with_two_codes_keeps_its_own(write):
    content = (
        po('msgid "a"\nmsgstr "@ Sumi"\n', charset="CP932").encode().replace(b"@", b"\xed\x40")
    )
    file = read_bilingual(write(content, "a.po"), None)
    rewording = Rewording(file.units[0].wordings[1].passage)
    assert rewording.replace(2, 6, "Zumi")
    assert file.original.spliced(rewording.splices()) == content.replace(b"Sumi", b"Zumi")


@pytest.mark.slow
def test_a_file_larger_than_the_parsers_buffer(write):
    units = "".join(unit(f"é{n} &amp;\r\n{'x' * 500}") for n in range(2500))
    file = read_bilingual(write(xliff(units), "a.xlf"), None)
    runs = [own.wordings[1].passage.characters()[-1] for own in file.units]
    assert [file.original.text[own.start : own.end + 1] for own in runs] == ["x<"] * 2500


def test_subtitles(check):
    source = srt((1, 2, f"<i>{ARABIC}</i>"), (3, 4, ""), (5, 6, "فاز مايكل\nشوماخر بالسباق."))
    first = '{\\an8}<font color="red">Michael\n<i>S~humacher</i></font> won\n10:30 -> 11:00\n2010'
    rows, _ = check(srt((1, 2, first), (3, 4, KEPT), (5, 6, WRONG)), "a.srt", source)
    assert [row.line for row in rows] == [4, 14]
    vtt = (
        f"WEBVTT - {KEPT}\nLanguage: en\n\nSTYLE\n::cue {{ color: red }}\n\nNOTE\n{KEPT}\n\n"
        f"{KEPT}\n00:01.000 --> 00:02.000 align:start\n"
        "<v Shumacher>&lrm;Michael <00:01.500><c.a>S~humacher</c> won &amp; left\n\n"
        f"NOTE {KEPT}\n\n00:05.000 --> 00:06.000\n \n{WRONG}"
    )
    assert len(check(vtt, "a.vtt", source)[0]) == 2


def test_subtitles_that_lack_or_add_empty_lines(check):
    source = srt((1, 2, ARABIC), (3, 4, ARABIC))
    translation = srt((1, 2, WRONG), (3, 4, "Michael\nS~humacher won."))
    for old, new in (("\n\n", "\n"), ("\n", "\n\n"), ("\n", "\r\r\n"), ("\n", " \n")):
        assert len(check(translation.replace(old, new), "a.srt", source)[0]) == 2


def test_cues_that_are_cut_otherwise_pair_by_time(check):
    source = srt((0, 2, "الطقس جميل."), (2, 6, ARABIC), (10, 11, "فاز مايكل"), (11, 12, "شوماخر"))
    cues = [(0, 2.1, KEPT), (2.1, 3, "Michael"), (3, 6, "S~humacher won."), (7, 8, KEPT)]
    rows, notices = check(srt(*cues, (10, 12, WRONG)), "a.srt", source)
    assert [row.line for row in rows] == [11, 19]
    assert re.search("1 cue.* line 15", notices)


def test_subtitles_that_run_late_pair_in_order(check):
    source = srt(*((3 * n, 3 * n + 2, "نعم" if n else ARABIC) for n in range(5)))
    late = srt(*((3 * n + 6, 3 * n + 8, "Yes" if n else WRONG) for n in range(5)))
    assert len(check(late, "a.srt", source)[0]) == 1


@pytest.mark.parametrize(
    ("target", "old", "new", "expected"),
    [
        ("<g>Hope</g> <g>Happy</g> won", "Hope Happy", "Amal Said", "<g>Amal</g> <g>Said</g> won"),
        ("<g>Sisi</g> won", "Sisi", "al-Sisi", "<g>al-Sisi</g> won"),
        ("<g>Ali</g> won", "Ali", "Ali Said", "<g>Ali Said</g> won"),
        ("<g>Ali</g> won", "Ali", "Aliy", "<g>Aliy</g> won"),
        ("Ali <bx/>Ali<ex/> won", " Ali", "", "Ali<bx/><ex/> won"),
        ("Hope <x/> Happy", "Hope \ufffc Happy", "Amal \ufffc Said", "Amal <x/> Said"),
        ("Hope <x/> Happy", "Hope \ufffc Happy", "Amal Said", None),
        ("Hope %s Happy", "Hope \ufffc Happy", "", None),
        ("Ali", "Ali", "", None),
        ("Ali won", "Ali", "A\x01li", None),
        ("Ali won", "Ali", "A&B <C>", "A&amp;B &lt;C&gt; won"),
        ("<![CDATA[Ali won]]>", "Ali", "A&li", "<![CDATA[A&li won]]>"),
    ],
)
def test_a_change_across_tags(propose, target, old, new, expected):
    content, notices = propose(xliff(unit(target)), old, new)
    assert (content, bool(notices)) == (xliff(unit(expected or target)), expected is None)


@pytest.mark.parametrize("target", ["Ali won", "<![CDATA[Ali won]]>"])
def test_new_text_is_escaped_for_xml_and_its_encoding(propose, target):
    content = '<?xml version="1.0" encoding="windows-1256"?>' + xliff(unit(target))
    repaired, _ = propose(content, "Ali", "Ālī]]>&", codec="cp1256")
    assert ElementTree.fromstring(repaired).find(".//{*}target").text == "Ālī]]>& won"


def test_new_text_is_escaped_for_po_and_webvtt(propose):
    entry = '#, c-format\nmsgid "علي"\nmsgstr "{} won"\n'
    assert propose(po(entry.format("Ali")), "Ali", 'A"\\%')[0] == po(entry.format('A\\"\\\\%%'))
    vtt = "WEBVTT\n\n00:01.000 --> 00:02.000\n{} won\n"
    source = srt((1, 2, ARABIC))
    assert propose(vtt.format("Ali"), "Ali", "A&<", source)[0] == vtt.format("A&amp;&lt;")
    with pytest.raises(InputError, match="line 9: 'Ā' cannot be written in cp1256"):
        propose(po(entry.format("Ali"), charset="cp1256"), "Ali", "Āli", codec="cp1256")


def test_a_change_keeps_the_lines_of_a_cue_and_joins_no_cues(propose):
    source, merge = srt((1, 3, ARABIC)), ("Abdul Rahman", "Abdulrahman")
    content, _ = propose(srt((1, 3, "So Abdul\nRahman won it")), *merge, source)
    assert content == srt((1, 3, "So Abdulrahman\nwon it"))
    for kept, change in (
        (srt((1, 2, "So Abdul"), (2, 3, "Rahman won")), merge),
        (srt((1, 3, "So\nAbdul\nwon")), ("Abdul", "")),
    ):
        content, notices = propose(kept, *change, source)
        assert (content, "does not become" in notices) == (kept, True)


@pytest.mark.slow
@given(
    st.lists(
        st.sampled_from(["a", "bc", " d", "-", "&amp;-", "<bx/>", "<g>e</g>", "<x/>", "\r\nf"])
    ),
    st.text("ab&<- ", max_size=6),
    st.data(),
)
def test_any_change_is_made_exactly_or_not_at_all(tmp_path_factory, parts, new, data):
    path = tmp_path_factory.getbasetemp() / "any.xlf"
    path.write_bytes(content := xliff(unit("z" + "".join(parts))).encode())
    file = read_bilingual(path, None)
    passage = file.units[0].wordings[1].passage
    start = data.draw(st.integers(0, len(passage.text)))
    end = data.draw(st.integers(start, len(passage.text)))
    rewording = Rewording(passage)
    is_made = rewording.replace(start, end, new)
    repaired = file.original.spliced(rewording.splices())
    assert re.findall(b"<.*?>", repaired) == re.findall(b"<.*?>", content)
    target = ElementTree.fromstring(repaired.replace(b"<x/>", "\ufffc".encode()))
    expected = passage.text[:start] + new + passage.text[end:] if is_made else passage.text
    assert "".join(target.find(".//{*}target").itertext()).split() == expected.split()


@pytest.mark.parametrize("one_document", [True, False])
def test_a_file_is_one_document_without_its_empty_units(check, monkeypatch, one_document):
    calls, real = [], repair_units.repair_stream

    def recorded(model, pairs, **options):
        calls.append(([*pairs], options))
        return real(model, calls[0][0], **options)

    monkeypatch.setattr(repair_units, "repair_stream", recorded)
    body = unit() + unit("Yes", source=" <bx/>") + unit("") + unit()
    check(xliff(body), one_document=one_document)
    assert calls == [([(ARABIC, KEPT)] * 2, {"one_document": one_document, "weights": None})]


@pytest.mark.parametrize(
    ("fixture", "advice"),
    [
        (xliff(unit(KEPT), 'source-language="en" target-language="ar"'), "use --model en-ar"),
        (xliff(unit(KEPT), 'source-language="fa-IR" target-language="en"'), "use --model fa-en"),
        (xliff(unit(KEPT), 'source-language="ar" target-language="fr"'), "no shipped model"),
        (xliff(unit(KEPT), 'source-language="en" target-language="zh-TW"'), "no shipped model"),
        (tmx("en", ("en", KEPT), ("ar", ARABIC)), "use --model en-ar"),
        (po(f'msgid "{ARABIC}"\nmsgstr "{KEPT}"', "zh_CN"), "use --model en-zh"),
    ],
)
def test_other_languages_get_a_notice_and_no_changes(check, fixture, advice):
    rows, notices = check(fixture, "file")
    assert (rows, advice in notices) == ([], True)


@pytest.mark.parametrize(
    ("fixture", "model", "is_open"),
    [
        (xliff(unit(), 'source-language="iw" target-language="eng"'), "he-en", False),
        (xliff(unit(), 'source-language="zh-TW" target-language="en"'), "zh-en", False),
        (xliff(unit(), 'source-language="de" target-language="fr"'), "ar-en", False),
        (tmx("ru", ("en", "a"), ("de", "b"), ("ru", "c")), "ru-en", False),
        (tmx("*all*", ("en", "a"), ("ar", "b")), "ar-en", True),
        (po(language="ar"), "en-ar", False),
        (po(), "ar-en", True),
    ],
)
def test_the_declared_languages_choose_the_model(write, fixture, model, is_open):
    with collected_notices() as notices:
        chosen = shipped_model_for(read_bilingual(write(fixture, "file"), None))
    assert (chosen, bool(notices)) == (model, is_open)


@pytest.mark.parametrize(
    ("name", "content", "problem"),
    [
        ("a.xlf", xliff(unit("a & b")), "line 5: not valid XML"),
        ("a.xlf", xliff(unit())[:-10], "line 6: not valid XML"),
        ("a.xlf", "", "line 1: not valid XML"),
        ("a.xlf", "\n<html/>", "line 2: the root is <html>"),
        ("a.xlf", xliff("<trans-unit/>"), "line 4: <trans-unit> has no <source>"),
        ("a.xlf", xliff(unit("<g>" * 300 + "</g>" * 300)), "line 5: elements are nested"),
        ("a.xlf", '<!DOCTYPE x [\n<!ENTITY a "b">]>' + xliff(unit("&a;")), "line 2: .* entity a"),
        ("a.tmx", '<!DOCTYPE x [<!ENTITY a SYSTEM "b">]><tmx/>', "line 1: .* entity a"),
        ("a.tmx", tmx("ar", ("", ARABIC)), "line 2: <tuv> needs"),
        ("a.po", po('msgid "a"\nmsgstr "b\n'), "line 8: .* closing quote"),
        ("a.po", po('msgid "a"\nmsgid "b"\n'), "line 8: .* expected msgstr"),
        ("a.po", po('msgid "a"\n'), "line 7: .* expected msgstr"),
        ("a.po", po('msgid "a"\nmsgid_plural "b"\nmsgstr[1] ""'), r"line 9: .* msgstr\[0\]"),
        ("a.po", po('msgid "a"\nmsgstr "\\q"\n'), "line 8: .* no escape"),
        ("a.srt", srt((1, 2, "a"), (3, 4, "b")).replace("3,000 -->", "3,000 ->"), "line 6: exp"),
        ("a.srt", srt((1, 2, "a")) + "2\nb\n", "line 5: this belongs to no cue"),
        ("a.vtt", "WEBVTT\n\n00:01.000 --> 00:02.000\na\n\nb\n", "line 6: this belongs to no cue"),
    ],
    ids=lambda value: value[:30],
)
def test_a_malformed_file_is_refused_with_its_line(arabic, write, tmp_path, name, content, problem):
    source = write(srt((1, 2, ARABIC)), "b.srt") if name in ("a.srt", "a.vtt") else None
    with pytest.raises(InputError, match=f"{name}, {problem}"):
        mt.repair_file(arabic, write(content, name), tmp_path / "out", source=source)
    assert not (tmp_path / "out").exists()


def test_a_file_with_no_translation_gets_a_notice(check):
    assert "no translation to repair" in check("", "a.po")[1]
    assert "no translation to repair" in check("", "a.srt", srt((1, 2, ARABIC)))[1]


def test_a_dtd_is_not_read(check, write):
    dtd = write('<!ATTLIST tu srclang CDATA "en"><!ENTITY name "Shumacher">', "tmx14.dtd")
    content = tmx("ar", ("ar", ARABIC), ("en", f"{WRONG} &name;"))
    assert len(check(f'<!DOCTYPE tmx SYSTEM "{dtd.as_uri()}">{content}', "a.tmx")[0]) == 1


def test_the_call_takes_plain_lines_and_keeps_its_inputs(arabic, write):
    source, path = write(ARABIC, "a.ar"), write(KEPT, "a.en")
    with pytest.raises(InputError, match="would lose the source"):
        mt.repair_file(arabic, path, source, source=source)
    (row,) = mt.repair_file(arabic, path, path, source=source)
    assert (row.line, path.read_text("utf-8")) == (1, after(WRONG))


@pytest.mark.slow
def test_a_glossary_wins(check):
    model = Transliterator.load(glossary={"شوماخر": "Scumacher"}, threads=1)
    (row,), _ = check(xliff(unit("Michael S~umacher won the race.")), model=model)
    assert row.reason == "glossary"


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("--source a.po --hypothesis a.po", 1, "--input"),
        ("--source a.txt --hypothesis po.txt", 1, "--input"),
        ("--source a.xlf --hypothesis a.txt --tune a.txt --output out", 1, "--input"),
        ("--source a.srt --hypothesis a.srt --tune a.txt --output out", 1, "holds subtitles"),
        ("--source a.txt --hypothesis a.srt", 1, "a.srt holds subtitles, but a.txt does not"),
        ("--input a.srt", 1, "--hypothesis"),
        ("--input a.po --output out.xlf", 1, "names another format"),
        ("--input a.po --report a.po", 1, "would lose the input"),
        ("--input a.po --format jsonl --output a.po", 1, "would lose the input"),
        ("--input a.po --source a.txt", 2, "--input goes without"),
        ("--source a.txt", 2, "--hypothesis are required"),
    ],
)
def test_the_command_says_how_to_give_a_file(cli, write, monkeypatch, arguments, status, message):
    files = {"a.po": po(), "po.txt": po(), "a.xlf": xliff(unit()), "a.srt": srt((1, 2, "a"))}
    for name, content in (files | {"a.txt": "a"}).items():
        monkeypatch.chdir(write(content, name).parent)
    result = cli("mt", "repair", "--threads", 1, *arguments.split())
    assert (result[:2], message in result[2]) == ((status, ""), True)


@pytest.mark.slow
def test_the_command_repairs_in_place_and_reports(cli, write, tmp_path):
    path, report = write(before(xliff(unit())), "a.xlf"), tmp_path / "report.tsv"
    command = ("mt", "repair", "--threads", 1, "--input", path)
    record = json.loads(cli(*command, "--format", "jsonl")[1])
    assert (record["line"], record["source"], record["text"]) == (5, ARABIC, after(WRONG))
    assert cli(*command, "--output", path, "--report", report)[0] == 0
    assert path.read_text("utf-8") == after(xliff(unit()))
    assert report.read_text("utf-8").splitlines()[1].startswith("5\tشوماخر\tShumacher\tSchumacher")


@pytest.mark.slow
def test_the_command_chooses_a_model_unless_one_is_given(cli, write):
    content = xliff(unit(KEPT, source="Да."), 'source-language="ru" target-language="en"')
    command = ("mt", "repair", "--threads", 1, "--input", write(content, "a.xlf"))
    status, output, errors = cli(*command)
    assert (status, output, "--model" in errors) == (0, content, False)
    assert "use --model ru-en" in cli(*command, "--model", "ar-en")[2]


@pytest.mark.slow
def test_a_gzipped_file_on_standard_input():
    packed = gzip.compress(before(po()).encode())
    result = run_onoma("mt", "repair", "--threads", 1, "--input", "-", stdin=packed)
    assert result[:2] == (0, after(po()))
