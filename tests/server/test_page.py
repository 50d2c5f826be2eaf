"""The page in real Chromium. Set ONOMA_SCREENSHOTS to a folder to keep pictures of it."""

import csv
import os
import re
import shutil
from itertools import count, product
from pathlib import Path

import pytest
import xlsxwriter
from openpyxl import load_workbook
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.expected_conditions import alert_is_present
from selenium.webdriver.support.ui import WebDriverWait

from onoma import Transliterator

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
DRIVER = shutil.which("chromedriver")
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not (BROWSER and DRIVER), reason="needs chromium and chromedriver"),
]

FLAGS = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking disable-sync "
    "disable-component-update disable-dev-shm-usage window-size=1200,900"
)
PHONE = {"width": 360, "height": 740, "deviceScaleFactor": 2, "mobile": True}
STAFF = [
    ("جمال", "حداد", "Lebanon"),
    ("فاطمة", "الشناوي", "مصر"),
    ("يوسف", "الصنيع", "KSA"),
    ("كريم", "بوعلام", "Algeria"),
    ("نورة", "الصنيع", "سعودية"),
    ("عبد الرحمن", "قفال", "Morocco"),
    ("ليلى", "الخطيب", "Jordan"),
    ("", "", "Lebanon"),
    ("خالد", "الصنيع", "Kuwait"),
    ("سلمى", "الحلبي", "Syria"),
    ("مريم", "بن سالم", "Tunisia"),
    ("حسين", "الجبوري", "Iraq"),
]
CHECKED = "✓ Checked"


class Page:
    """Does what a user can do, and reads what a user can see."""

    def __init__(self, browser, address, folder):
        self.browser, self.address, self._folder, self._saved = browser, address, folder, count()
        self.run = browser.execute_script

    def open(self, *, afresh=False):
        if afresh:
            self.browser.get("about:blank")
            stored = {"origin": self.address, "storageTypes": "indexeddb,local_storage"}
            self.browser.execute_cdp_cmd("Storage.clearDataForOrigin", stored)
        self.browser.get(self.address)
        # The driver may return before the page's scripts have run.
        self.wait(lambda: self.all("#model, #key-form"))
        self.settle()

    def wait(self, condition):
        return WebDriverWait(self.browser, 90, 0.02).until(lambda _: condition())

    def settle(self):
        self.wait(lambda: not self.run("return document.querySelector('[aria-busy=true]')"))

    def all(self, selector):
        visible = "e => e.checkVisibility({visibilityProperty: true})"
        return self.run(
            f"return [...document.querySelectorAll(arguments[0])].filter({visible})", selector
        )

    def texts(self, selector):
        return self.run("return arguments[0].map(e => e.innerText)", self.all(selector))

    def text(self, selector):
        return " ".join(self.texts(selector))

    def click(self, selector, *, answer=None):
        """With `answer`, the page must ask first."""
        self.all(selector)[0].click()
        if answer is not None:
            question = WebDriverWait(self.browser, 90, 0.02).until(alert_is_present())
            (question.accept if answer else question.dismiss)()
        self.settle()

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def press_control(self, key):
        keys = ActionChains(self.browser).key_down(Keys.CONTROL).send_keys(key)
        keys.key_up(Keys.CONTROL).perform()

    def fill(self, **values):
        """The driver cannot type every character, so this sets a field as a paste would."""
        script = """for (const [id, value] of arguments[0]) {
            const field = Object.assign(document.getElementById(id), {value});
            for (const type of ["input", "change"])
                field.dispatchEvent(new Event(type, {bubbles: true}));
        }"""
        self.run(script, list(values.items()))
        self.settle()

    def submit(self, task, **values):
        self.click(f"#{task}-tab")
        self.fill(**values)
        self.click(f"#{task}-form button.last")

    def spell(self, *names, **values):
        self.fill(**values, **({"names": "\n".join(names)} if names else {}))
        self.click("#spell")
        self.fill(order="file")

    def upload(self, path, field="file"):
        self.browser.find_element("id", field).send_keys(str(path))
        self.wait(lambda: not self.browser.find_element("id", field).get_property("value"))

    def table(self):
        """The rows in view, as their numbers, names, spellings, likelihoods and countries."""
        cells = "r => [...r.children].map(c => c.textContent)"
        return self.run(f"return arguments[0].map({cells})", self.all("#grid-rows > *"))

    def spellings(self):
        return [row[2] for row in self.table()]

    def choose_row(self, number):
        self.click(f"#row-{[row[0] for row in self.table()].index(str(number))}")

    def type(self, number, word, text, *, everywhere=True, apply=True):
        self.choose_row(number)
        self.run("document.getElementById('everywhere').checked = arguments[0]", everywhere)
        self.run("arguments[0].focus(); arguments[0].select()", self.all("#words input")[word])
        self.press(text, *[Keys.ENTER] * apply)

    def download(self, button="#save-file", *, meanwhile=lambda: None):
        (folder := self._folder / f"download-{next(self._saved)}").mkdir()
        allowed = {"behavior": "allow", "downloadPath": str(folder)}
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior", allowed)
        self.all(button)[0].click()
        meanwhile()
        self.settle()
        whole = self.wait(lambda: [p for p in folder.glob("[!.]*") if p.suffix != ".crdownload"])
        self.wait(lambda: len(list(folder.iterdir())) == 1 and whole[0].stat().st_size)
        return whole[0]

    def copied(self, selector, place=0):
        """What a button puts on the clipboard."""
        self.all(selector)[place].click()
        self.wait(lambda: "Copied" in self.text("main"))
        self.run("document.body.appendChild(document.createElement('textarea')).focus()")
        self.press_control("v")
        return self.run("const e = document.activeElement; e.remove(); return e.value")

    def is_on_screen(self, selector):
        box = "const box = arguments[0].getBoundingClientRect();"
        return self.run(
            f"{box} return box.top >= 0 && box.bottom <= innerHeight", *self.all(selector)
        )

    def picture(self, name):
        if folder := os.environ.get("ONOMA_SCREENSHOTS"):
            self.all("body")[0].screenshot(str(Path(folder, f"{name}.png")))


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    options = webdriver.ChromeOptions()
    options.binary_location = BROWSER
    for flag in (*FLAGS.split(), f"user-data-dir={tmp_path_factory.mktemp('profile')}"):
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as driver:
        yield driver


@pytest.fixture(scope="module")
def address(serve):
    return str(serve("--threads", 1)[1].base_url).rstrip("/")


@pytest.fixture
def page(browser, address, tmp_path):
    page = Page(browser, address, tmp_path)
    page.open(afresh=True)
    yield page
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert [entry for entry in browser.get_log("browser") if entry["source"] != "network"] == []


@pytest.fixture
def staff(tmp_path):
    with (path := tmp_path / "staff.csv").open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, delimiter=";").writerows([("first", "last", "country"), *STAFF])
    return path


@pytest.fixture
def workbook(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "staff.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([("First name", "Last name", "Nationality"), *STAFF]):
            sheet.write_row(number, 0, row)
        sheet.write_formula("A9", "=NA()", None, "#N/A")
    return path


def rows_of(path):
    if path.suffix == ".xlsx":
        return list(load_workbook(path).active.values)
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.reader(stream, delimiter=";" if path.suffix == ".csv" else "\t"))


def test_the_whole_job_by_keyboard(page, workbook):
    page.run("document.body.appendChild(document.createElement('input')).type = 'file'")
    page.all("body > input")[0].send_keys(str(workbook))
    page.run("""const [dataTransfer, carrier] = [new DataTransfer(), document.body.lastChild];
        dataTransfer.items.add(carrier.files[0]);
        carrier.remove();
        document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));""")
    page.settle()
    chosen = [
        own.text for own in page.browser.find_elements("css selector", "#columns-step :checked")
    ]
    assert {"First name", "Last name", "Nothing more", "Nationality"} <= set(chosen)
    page.click("#spell")

    failed, *rows = page.table()
    assert (failed[0], "#N/A" in failed[2]) == ("9", True)
    risks = [int(row[3].strip("<%")) for row in rows]
    assert risks == sorted(risks, reverse=True)
    assert {row[0]: row[4] for row in rows}["3"] == "Egypt"
    page.press(Keys.ENTER, "=Mona", Keys.TAB, "Haddad", Keys.ENTER, Keys.HOME)
    page.press(Keys.DOWN * [row[0] for row in page.table()].index("4"))
    page.press(Keys.ENTER, Keys.TAB, "Al-Sunaie", Keys.ENTER, Keys.END)
    assert {row[0] for row in page.table() if "Al-Sunaie" in row[2]} == {"4", "6", "10"}
    second = page.texts("#alternatives bdi")[1]
    page.press("2")
    assert page.table()[-1][2:4] == [second, CHECKED]
    page.press_control("z")
    assert page.table()[-1] == rows[-1]
    page.click("#why")
    assert "usual in" in page.text("#reasons")

    sheet = load_workbook(page.download()).active
    assert [sheet[place].value for place in ("E1", "E4", "F4", "E10", "A9", "D9", "E9")] == [
        *("Last name_spelling", "Al-Sunaie", 1, "Al-Sunaie", "=NA()", "=Mona", "Haddad")
    ]
    assert sheet["D9"].data_type == "s"
    loaded = page.run("return performance.getEntriesByType('resource').map(r => r.name)")
    assert all(url.startswith(page.address) for url in loaded)


# A review survives.


def test_a_reload_keeps_the_review_its_undo_and_text_being_typed(page, staff):
    page.upload(staff)
    page.spell()
    untouched = page.table()
    page.type(4, 1, "Al-Sanee")
    page.picture("review")
    page.type(2, 0, "Jemaal", apply=False)
    page.download("#save-glossary")
    assert page.table()[0][2:4] == ["Jemaal Haddad", CHECKED]
    page.type(3, 0, "Fattouma", apply=False)
    reviewed = page.table()

    page.open()
    assert page.table() == reviewed
    assert page.all("#words input")[0].get_property("value") == "Fattouma"
    assert "kept in this browser" in page.text("#kept")
    page.choose_row(5)
    assert page.spellings()[1].startswith("Fattouma ")
    for _ in range(3):
        page.click("#undo")
    assert page.table() == untouched
    page.click("#redo")
    assert page.spellings()[4].endswith("Al-Sanee")

    page.click("#erase", answer=False)
    page.click("#erase", answer=True)
    page.open()
    assert not page.all("#grid, #kept, #forget")


def test_back_forget_and_other_languages_keep_the_checked_rows(page):
    page.spell("جمال حداد", "سمير حداد", "خالد", style="passport")
    page.type(1, 1, "Hadêd")
    page.choose_row(3)
    page.press(" ")
    page.fill(model="en-ar")
    assert "Arabic to English review is kept" in page.text("#said")
    page.fill(model="ar-en")
    assert page.spellings()[:2] == ["JAMAL HADED", "SAMIR HADED"]

    page.click("#back")
    page.spell("ليلى", "جمال حداد", "سمير حداد", "خالد", style="usual")
    assert page.spellings()[1:3] == ["Jamal Hadêd", "Samir Hadêd"]
    assert [row[3] == CHECKED for row in page.table()] == [False, True, False, True]
    page.click("#back")
    page.click("#forget", answer=False)
    page.click("#forget", answer=True)
    page.click("#to-review")
    assert page.spellings()[1:3] == ["Jamal Hadêd", "Samir Haddad"]
    page.click("#undo")
    assert page.spellings()[2] == "Samir Hadêd"


def test_other_names_replace_a_review_only_when_asked_and_can_be_undone(page, staff):
    page.spell("جمال", "خالد")
    page.type(1, 0, "Jemaal", everywhere=False)
    reviewed = page.table()
    page.click("#back")
    page.fill(names="خالد")
    page.click("#spell", answer=False)
    page.upload(staff)
    page.click("#spell", answer=False)
    page.click("#spell", answer=True)
    assert len(page.table()) == len(STAFF)
    page.open()
    page.click("#undo")
    assert page.table() == reviewed


def test_an_edit_during_a_download_is_kept_and_said_to_be_missing_from_it(page):
    page.spell("جمال", "خالد")
    page.run("""const fetchNow = fetch;
        window.fetch = (...given) =>
            new Promise((go) => (window.go = go)).then(() => fetchNow(...given));""")

    def edit():
        page.all("#grid")[0].send_keys(Keys.ENTER, "Jemaal", Keys.ENTER)
        page.run("go()")

    page.download(meanwhile=edit)
    assert "Download again" in page.text("#said")
    page.open()
    assert page.spellings()[0] == "Jemaal"


def test_two_windows_share_one_review(page):
    page.spell("جمال", "خالد")
    first = page.browser.current_window_handle
    page.browser.switch_to.new_window("window")
    page.open()
    page.type(1, 0, "Jemaal")
    page.browser.close()
    page.browser.switch_to.window(first)
    page.type(2, 0, "Khaalid")
    assert page.spellings() == ["Jemaal", "Khaalid"]
    page.open()
    assert page.spellings() == ["Jemaal", "Khaalid"]


def test_a_browser_that_keeps_nothing_says_so(page):
    page.run("IDBObjectStore.prototype.put = () => { throw new DOMException('full'); }")
    page.spell("جمال")
    assert "could not keep" in page.text("#kept")
    assert page.spellings() == ["Jamal"]


@pytest.mark.parametrize("kind", ["staff", "workbook", "pasted"])
def test_a_downloaded_file_can_be_uploaded_to_go_on(page, kind, request):
    if kind == "pasted":
        page.spell("جمال حداد", "", "سمير حداد", "ليلى الخطيب", "Anna")
    else:
        page.upload(request.getfixturevalue(kind))
        page.spell()
    page.type(4 if kind != "pasted" else 1, 1, "Al Sanee")
    page.type(9 if kind != "pasted" else 2, 0, "=Mona")
    page.type(5, 0, Keys.DELETE)
    reviewed, file = page.table(), page.download()

    page.open(afresh=True)
    page.upload(file)
    page.spell()
    assert page.table() == reviewed
    again = page.download()
    assert (again.name, rows_of(again)) == (file.name, rows_of(file))
    assert '"Al Sanee","name"' in page.download("#save-glossary").read_text("utf-8")


def test_the_key_is_refused_visibly_and_entering_it_again_keeps_the_review(
    browser, serve, tmp_path
):
    page = Page(browser, str(serve("--threads", 1, key="sécret")[1].base_url), tmp_path)
    page.open()
    assert not page.all("#key-refused")
    page.press("wrong", Keys.ENTER)
    page.settle()
    assert "not accepted" in page.text("#key-form")
    page.press("sécret", Keys.ENTER)
    page.settle()
    page.spell("جمال")
    page.type(1, 0, "Jemaal")
    page.run("return import('./static/service.js').then(({useKey}) => useKey('expired'))")
    page.click("#save-file")
    assert "not accepted" in page.text("#key-form")
    page.press("sécret", Keys.ENTER)
    page.settle()
    assert rows_of(page.download())[0][:2] == ["جمال", "Jemaal"]


# Corrections come back whole.

# The names; the edits, as a row, a word, its text and whether it is for all rows; and what some
# of the rows must then show.
REVIEWS = {
    "ar-en": (
        ["أسامة", "اسامة حداد", "أسامة حداد", "اسامة", "الشيخ سمير", "John سميث", "جمال", "جمال"],
        [(1, 0, "Usaama", 1), (2, 0, "Osaama", 1), (5, 0, "Shaikh", 1), (6, 0, "Jon", 1)],
        {3: "Usaama Haddad", 4: "Osaama", 5: "Shaikh Samir", 6: "Jon Smith"},
    ),
    "ko-en": (
        ["김민준", "박준", "이민준", "김준", "박민준"],
        [(1, 1, "Min-joon", 1), (2, 0, "Bak", 1)],
        {2: "Bak Jun", 3: "Lee Min-joon", 5: "Bak Min-joon"},
    ),
    "zh-en": (
        ["林小明", "王林", "林丽华", "王小明"],
        [(1, 0, "Lam", 1), (4, 1, "Siu Ming", 0)],
        {1: "Lam Xiaoming", 2: "Wang Lin", 3: "Lam Lihua", 4: "Wang Siu Ming"},
    ),
    "en-zh": (["Anna Miller", "Peter Miller"], [(1, 1, "密勒", 1)], {2: "彼得·密勒"}),
    "auto": (
        ["Νίκος", "Νίκος حداد", "山田 マリア", "김민준", "이민준"],
        [(1, 0, "Nicos", 1), (3, 0, "Yamata", 1), (4, 1, "Minjun", 1)],
        {2: "Nicos Haddad", 3: "Yamata Maria", 5: "Lee Minjun"},
    ),
}


@pytest.mark.parametrize("model", REVIEWS)
def test_corrections_change_what_was_meant_and_come_back_whole(page, model):
    names, edits, expected = REVIEWS[model]
    page.spell(*names, model=model)
    for number, word, text, everywhere in edits:
        page.type(number, word, text, everywhere=bool(everywhere))
    spelled = page.texts("#grid-rows [role=gridcell]:nth-child(3) bdi")
    assert {number: spelled[number - 1] for number in expected} == expected
    glossary = page.download("#save-glossary")
    results = Transliterator.load(model, glossary=glossary, threads=1).transliterate_batch(names)
    assert [result.text for result in results] == spelled

    # A glossary cannot say this: the last row alone, though another may have the same name.
    page.type(len(names), 0, "Own", everywhere=False)
    reviewed, glossary = page.table(), page.download("#save-glossary")
    page.open(afresh=True)
    page.fill(model=model)
    page.upload(glossary, "glossary-file")
    page.spell(*names)
    assert page.table() == reviewed


def test_corrections_of_single_cells_come_back_into_their_columns(page, workbook):
    page.upload(workbook)
    page.spell()
    page.type(7, 0, "Abd er Rahman", everywhere=False)
    page.type(9, 1, 'Mo "|" na')
    page.choose_row(12)
    page.click("#as-cells")
    page.press("Maria m", Keys.TAB, "Bensalem", Keys.ENTER)
    reviewed, glossary = rows_of(page.download()), page.download("#save-glossary")
    assert [reviewed[6][3], reviewed[8][4], *reviewed[11][3:5]] == [
        *("Abd er Rahman", 'Mo "|" na', "Maria m", "Bensalem")
    ]
    Transliterator.load("ar-en", glossary=glossary, threads=1)

    page.click("#erase", answer=True)
    page.upload(glossary, "glossary-file")
    page.upload(workbook)
    page.spell()
    assert rows_of(page.download()) == reviewed


def test_a_checked_row_whose_words_change_columns_comes_back(page, tmp_path):
    (path := tmp_path / "streets.csv").write_text("first,last\nشارع,سمير 26", "utf-8")
    page.upload(path)
    page.spell()
    page.type(2, 0, "Sa Meer", everywhere=False)
    glossary = page.download("#save-glossary")
    page.click("#erase", answer=True)
    page.upload(glossary, "glossary-file")
    page.upload(path)
    page.spell()
    assert page.table()[0][2:4] == ["Sa Meer Street 26", CHECKED]


def test_any_glossary_loads_such_as_an_earlier_release_saved(page, tmp_path):
    saved = '\ufeffsource,target\r\n"سمير حداد","Sameer Hadad"\r\n"أسامة","Usama"\r\n"آمال","Aamal"'
    (path := tmp_path / "glossary.csv").write_text(saved, "utf-8")
    page.spell(*(names := ["د. سمير حداد", "سمير", "اسامة", "أمال"]))
    before = page.spellings()
    page.upload(path, "glossary-file")
    assert page.spellings() == ["Dr. Sameer Hadad", before[1], "Usama", before[3]]
    results = Transliterator.load("ar-en", glossary=path, threads=1).transliterate_batch(names)
    assert [result.text for result in results] == page.spellings()
    path.write_text("source,target,applies to,row,cells,format\nسمير,S,name,,,3", "utf-8")
    page.upload(path, "glossary-file")
    assert "later Onoma" in page.text("#error")


# A correction changes only what was meant.


def test_checked_rows_and_other_uses_of_a_title_are_left_alone(page):
    page.spell("سمير حداد", "جمال حداد", "ليلى حداد", "الشيخ سمير", "سمير الشيخ")
    before = page.spellings()
    page.choose_row(1)
    page.press(" ")
    page.type(4, 0, "Shaykh")
    page.type(2, 1, "Hadded")
    changed = [before[0], *(text.replace("Haddad", "Hadded") for text in before[1:3])]
    assert page.spellings() == [*changed, "Shaykh Samir", before[4]]
    assert "1 checked row is spelled otherwise" in page.text("#said")
    page.click("#said button")
    assert page.spellings()[0] == "Samir Hadded"


def test_an_alternative_is_for_its_row_and_a_double_click_decides_one_row(page):
    page.spell("جمال", "جمال حداد", "خالد", "سمير")
    before, offered = page.table(), page.texts("#alternatives li")
    second = page.texts("#alternatives bdi")[1]
    ActionChains(page.browser).double_click(page.all("#alternatives button")[1]).perform()
    assert page.table() == [["1", "جمال", second, CHECKED, *before[0][4:]], *before[1:]]
    assert page.texts("#alternatives li") == offered
    page.choose_row(3)
    ActionChains(page.browser).double_click(page.all("#accept")[0]).perform()
    assert [row[3] == CHECKED for row in page.table()] == [True, False, True, False]

    page.choose_row(1)
    page.click("#words button")
    assert page.spellings()[1] == f"{second} Haddad"
    page.click("#undo")
    page.click("#back")
    page.spell("جمال", "خالد", "جمال حداد")
    assert page.table()[2][2:4] == before[1][2:4]


# The download is what the screen shows.


def test_the_download_has_the_screens_spellings_confidences_and_alternatives(page, staff):
    page.upload(staff)
    page.spell(style="passport")
    page.type(4, 1, "Al-Ṣanī'")
    assert page.text("#summary").startswith("12 rows")
    assert "1\xa0with no name" in page.text("#summary")
    table, (header, *saved) = page.table(), rows_of(page.download())
    assert header[3:] == ["first_spelling", "last_spelling", "confidence", "alternatives"]
    assert (table[7][1], saved[7][3:], saved[4][4]) == ("No name", [""] * 4, "AL SANI")
    for number in (2, 4, 6):
        page.choose_row(number)
        (_, _, spelling, risk, *_), row = table[number - 2], saved[number - 2]
        assert spelling == f"{row[3]} {row[4]}"
        assert (risk == CHECKED) == (number == 4)
        assert number == 4 or f"{float(row[5]):.0%}" in page.text("#alternatives")
        assert [t for t in page.texts("#alternatives bdi") if t != spelling] == row[6].split("|")


def test_search_ignores_hamza_case_and_accents_and_text_stays_text(page):
    page.spell("أسامة", "اسامه", "", "José Müller", "لندن, <b>")
    assert page.copied("#copy-spellings").split("\n")[2:] == ["", "José Müller", "London, <b>"]
    for sought, numbers in (("إسامة", "12"), ("JOSE mul", "4"), ("lôndon", "5"), ("zz", "")):
        page.fill(filter=sought)
        assert "".join(row[0] for row in page.table()) == numbers


def test_five_thousand_rows_are_drawn_a_screen_at_a_time(page):
    names = [" ".join(words) for words in product(["محمد", "علي", "حسن", "كريم"], repeat=2)]
    page.click("#consistent")
    page.spell(*(names * 313)[-5000:])
    assert len(page.table()) < 50
    page.all("#grid")[0].send_keys(Keys.END, Keys.ENTER, "Kareem X", Keys.ENTER)
    assert page.table()[-1][0] == "5000"
    assert page.spellings()[-2].startswith("Kareem X ")
    assert "2,188 more rows" in page.text("#said")


# The other tabs, the examples and the notices.


def test_match_counts_its_hits_tells_them_from_misses_and_reads_numbered_lines(page):
    listed = [f"{n}. Sami Haddad" for n in range(8, 15)] + ["(15) Omar Khalil"]
    page.submit("match", queries="١- سامي حداد\nليلى\n" + "ب" * 201, list="\n".join(listed))
    assert page.texts("#match-results h2 small") == ["7 matches", "No match"]
    assert page.texts(".matches li > bdi") == page.texts(".hit > bdi") == listed[:7]
    assert "over 200 characters" in page.texts("article")[2]
    page.click(".misses summary")
    assert page.texts(".miss > bdi") == listed[7:]
    page.picture("match")


def test_found_and_repaired_text_is_copied_with_its_paragraphs(page):
    text = "😀 <img src=x> زار الرئيس باريس وشيكاغو"
    page.submit("sentence", sentence=f"{text}\n\nلا شيء هنا")
    assert (page.texts("mark"), page.texts("p.text")[0]) == (["باريس", "شيكاغو"], text)
    assert not page.all("img")
    assert page.copied("#sentence-results button") == "باريس\tParis\nشيكاغو\tChicago"
    assert page.copied("#sentence-results button", 1).endswith("Paris و Chicago\n\nلا شيء هنا")
    page.picture("find")
    source, translation = "فاز مايكل شوماخر\nنعم", "Michael Shumacher won\n\n\nYes"
    page.submit("repair", source=source, translation=translation)
    assert page.copied("#repair-results button") == "Michael Schumacher won\n\n\nYes"


def test_every_model_has_examples_that_work_and_none_overwrites_a_list(page):
    models = page.run("return [...document.getElementById('model').options].map(o => o.value)")
    assert len(models) == 12
    for model in models:
        page.fill(model=model)
        for task in ("names", "match"):
            page.run("document.getElementById(arguments[0]).lastChild.click()", f"{task}-examples")
            page.settle()
        assert all(int(row[3].strip("<%")) < 90 for row in page.table()), model
        assert len(page.table()) >= 5, model
        assert page.run("return document.querySelectorAll('.hit').length"), model
        if model == "en-zh":
            assert "mi le" in page.text("#grid .reading")
            assert page.all("#alternatives .reading")
            assert page.texts("[role=tab]") == ["Spell", "Match", "Find in text", "Repair"]
    assert {"Arabic", "Korean", "Ukrainian"} < {row[5] for row in page.table()}
    page.fill(model="ar-en")
    page.click("#repair-tab")
    page.click("#repair-examples button")
    assert page.texts("#repair-results mark") == ["Chopin"]
    page.click("#names-tab")
    page.click("#back")
    assert page.all("#names-examples button")
    page.fill(names="ليلى")
    assert not page.all("#names-examples button")


def test_notices_are_in_the_pages_own_words(page, tmp_path):
    (path := tmp_path / "old.csv").write_text(
        "name,country\nجمال,Egypt\nسمير,Mars\nAnna,", "cp1256"
    )
    page.upload(path)
    assert page.all("#encoding")
    page.spell()
    notices = page.texts("#notices li")
    page.click("#back")
    page.click("#drop-file")
    for model, name in (("ja-en", "山田赟"), ("auto", "Νίκος")):
        page.spell(name, model=model)
        notices += page.texts("#notices li")
    page.fill(model="ar-en")
    page.submit("match", queries="Νίκος", list="Nikos")
    notices += page.texts("#match-results .wrong")
    for notice, word in zip(
        notices, ("1256", "Row 3", "column", "kanji", "Greek", "Greek"), strict=True
    ):
        assert word in notice
        assert not re.search(r"--|onoma |model|origin|confidence|glossary|-en\b|\bline\b", notice)


def test_on_a_phone_all_fits_and_errors_are_in_view(page):
    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", PHONE | {"height": 500})
    page.click("#spell")
    assert page.run("return scrollY") > 0
    assert page.is_on_screen("#error")
    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", PHONE)
    page.spell("ب" * 150, "جمال حداد")
    assert (len(page.table()), page.all("#error")) == (2, [])
    assert page.run("return document.documentElement.scrollWidth") == PHONE["width"]


def test_the_page_offers_the_standards_that_fit_the_language(page):
    def offered():
        return page.run("return [...document.getElementById('standard')].map(own => own.value)")

    page.fill(model="ko-en")
    page.wait(lambda: offered() == ["", "korean-rr", "mccune-reischauer"])
    page.fill(model="auto")
    page.wait(lambda: "icao-9303" in offered())
    page.spell("Юлия Иванова", "김민준", standard="icao-9303")
    russian, korean = page.spellings()
    assert (russian, "korean-rr" in korean) == ("Iuliia Ivanova", True)
