"""Set ONOMA_SCREENSHOTS to a folder to keep a picture of each step."""

import csv
import os
import shutil
from itertools import product
from pathlib import Path

import pytest
import xlsxwriter
from openpyxl import load_workbook
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.ui import Select, WebDriverWait

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
DRIVER = shutil.which("chromedriver")
pytestmark = pytest.mark.skipif(not (BROWSER and DRIVER), reason="needs chromium and chromedriver")

STAFF = [
    ("جمال", "حداد", "Lebanon"),
    ("فاطمة", "الشناوي", "مصر"),
    ("يوسف", "الصنيع", "KSA"),
    ("كريم", "بوعلام", "Algeria"),
    ("نورة", "الصنيع", "سعودية"),
    ("عبد الرحمن", "قفال", "Morocco"),
    ("ليلى", "الخطيب", "Jordan"),
    ("=A1", "حداد", "Lebanon"),
    ("خالد", "الصنيع", "Kuwait"),
    ("موريس", "رافيل", "France"),
    ("مريم", "بن سالم", "Tunisia"),
    ("حسين", "الجبوري", "Iraq"),
]


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    options = webdriver.ChromeOptions()
    options.binary_location = BROWSER
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync disable-dev-shm-usage window-size=1200,900"  # noqa: E501
    for flag in (*flags.split(), f"user-data-dir={tmp_path_factory.mktemp('profile')}"):
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as driver:
        yield driver


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("uploads")


@pytest.fixture(scope="module")
def address(serve, scratch):
    return str(serve(TMPDIR=str(scratch))[1].base_url)


@pytest.fixture
def page(browser, address, tmp_path):
    downloads = {"behavior": "allow", "downloadPath": str(tmp_path)}
    browser.execute_cdp_cmd("Browser.setDownloadBehavior", downloads)
    browser.get(address)
    shown(browser, ".examples button")
    yield browser
    assert [entry for entry in browser.get_log("browser") if entry["source"] != "network"] == []


def wait(page, condition):
    return WebDriverWait(page, 90, 0.05).until(lambda _: condition())


def shown(page, selector):
    script = "return [...document.querySelectorAll(arguments[0])].filter(e => e.checkVisibility())"
    return wait(page, lambda: page.execute_script(script, selector))


def click(page, name):
    shown(page, f"#{name}")[0].click()


def press(page, *keys):
    ActionChains(page).send_keys(*keys).perform()


def submit(page, task, **fields):
    click(page, f"{task}-tab")
    for name, text in fields.items():
        page.execute_script(
            "document.getElementById(arguments[0]).value = arguments[1]", name, text
        )
    shown(page, f"#{task}-form button.last")[0].click()


def table(page):
    """The rows in view, as their numbers, names, spellings, likelihoods and countries."""
    shown(page, "#grid")
    rows = "[...document.getElementById('grid-rows').children]"
    return page.execute_script(f"return {rows}.map(r => [...r.children].map(c => c.textContent))")


def downloaded(page, button, path):
    click(page, button)
    wait(page, lambda: path.exists() and path.stat().st_size)
    return path


def pasted_back(page):
    """What the clipboard holds."""
    page.execute_script("document.body.appendChild(document.createElement('textarea')).focus()")
    ActionChains(page).key_down(Keys.CONTROL).send_keys("v").key_up(Keys.CONTROL).perform()
    return page.switch_to.active_element.get_property("value")


def picture(page, name):
    if folder := os.environ.get("ONOMA_SCREENSHOTS"):
        shown(page, "body")[0].screenshot(str(Path(folder, f"{name}.png")))


def drop(page, path):
    page.execute_script("document.body.appendChild(document.createElement('input')).type = 'file'")
    (carrier,) = shown(page, "body > input")
    carrier.send_keys(str(path))
    script = """const dataTransfer = new DataTransfer();
        dataTransfer.items.add(arguments[0].files[0]);
        arguments[0].remove();
        document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));"""
    page.execute_script(script, carrier)


def test_the_whole_job(page, address, tmp_path, scratch):
    with xlsxwriter.Workbook(path := tmp_path / "staff.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        for number, row in enumerate([("First name", "Last name", "Nationality"), *STAFF]):
            sheet.write_row(number, 0, row)
        sheet.write_formula("A9", "=NA()", None, "#N/A")
    assert Select(shown(page, "#model")[0]).first_selected_option.text == "Arabic to English"
    picture(page, "start")
    drop(page, path)
    chosen = [Select(own).first_selected_option.text for own in shown(page, "#columns-step select")]
    assert chosen == ["First name", "Last name", "Nothing more", "Nationality"]
    picture(page, "columns")
    click(page, "spell")

    failed, *rows = table(page)
    assert (failed[0], "#N/A" in failed[2]) == ("9", True)
    shares = [int(row[3].strip("<%")) for row in rows]
    assert shares == sorted(shares)
    assert {row[0]: row[4] for row in rows}["3"] == "Egypt"
    # From here by keyboard: type the bad row's spelling, and then one word for three rows.
    press(page, Keys.ENTER, "=Mona", Keys.TAB, "Haddad", Keys.ENTER, Keys.HOME)
    press(page, Keys.DOWN * [row[0] for row in table(page)].index("4"))
    press(page, Keys.ENTER, Keys.TAB, "Al-Sunaie", Keys.ENTER)
    assert [row[0] for row in sorted(table(page)) if "Al-Sunaie" in row[2]] == ["10", "4", "6"]
    press(page, Keys.END)
    second = shown(page, "#alternatives bdi")[1].text
    press(page, "2")
    assert table(page)[-1][2:4] == [second, "✓ Checked"]
    ActionChains(page).key_down(Keys.CONTROL).send_keys("z").key_up(Keys.CONTROL).perform()
    assert table(page)[-1] == rows[-1]
    click(page, "why")
    assert any("usual in" in reason.text for reason in shown(page, "#reasons li"))

    sheet = load_workbook(downloaded(page, "save-file", tmp_path / "staff-spelled.xlsx")).active
    assert [sheet[place].value for place in ("E1", "E4", "F4", "E10", "A9", "D9", "D11")] == [
        *("Last name_spelling", "Al-Sunaie", 1, "Al-Sunaie", "=NA()", "=Mona", "Maurice")
    ]
    assert sheet["D9"].data_type == "s"
    glossary = downloaded(page, "save-glossary", tmp_path / "glossary.csv")
    assert not list(scratch.iterdir())

    page.get(address)
    shown(page, ".examples button")
    page.find_element("id", "glossary-file").send_keys(str(glossary))
    shown(page, "#forget")
    submit(page, "names", names="سارة الصنيع")
    assert table(page)[0][2].endswith(" Al-Sunaie")


def test_a_csv_file_comes_back_with_its_separator(page, tmp_path):
    with (path := tmp_path / "staff.csv").open("w", encoding="utf-8", newline="") as stream:
        rows = [("first", "last", "country"), *(row for row in STAFF if row[0] != "=A1")]
        csv.writer(stream, delimiter=";").writerows(rows)
    page.find_element("id", "file").send_keys(str(path))
    shown(page, "#preview")
    click(page, "spell")
    place = [row[0] for row in table(page)].index("4")
    click(page, f"row-{place}")
    press(page, Keys.ENTER, Keys.TAB, "Al-Sanee", Keys.ENTER)
    picture(page, "review")
    click(page, f"row-{[row[0] for row in table(page)].index('6')}")
    assert shown(page, "#alternatives bdi")[0].text.endswith("Al-Sanee")
    shown(page, "#words input")[1].send_keys("h")
    shown(page, "#words button")[0].click()
    lines = downloaded(page, "save-file", tmp_path / "staff-spelled.csv").read_text("utf-8-sig")
    assert lines.startswith("first;last;country;first_spelling;last_spelling;")
    assert [line.split(";")[4] for line in lines.splitlines()].count("Al-Saneeh") == 3


def test_ten_thousand_rows_are_drawn_a_screen_at_a_time(page):
    names = [" ".join(words) for words in product(["محمد", "علي", "حسن", "كريم"], repeat=2)]
    click(page, "consistent")
    Select(shown(page, "#style")[0]).select_by_value("passport")
    submit(page, "names", names="\n".join(names * 625))
    assert len(table(page)) < 50
    Select(shown(page, "#order")[0]).select_by_value("file")
    shown(page, "#grid")[0].send_keys(Keys.END, Keys.ENTER)
    assert table(page)[-1][2].isupper()
    press(page, "KAREEM X", Keys.ENTER)
    assert table(page)[-1][:3:2] == ["10000", "KAREEM X KAREEM X"]
    assert "4,375 rows" in shown(page, "#said")[0].text


def test_an_example_a_country_by_name_and_what_a_model_cannot_do(page):
    shown(page, "#names-examples button")[0].click()
    assert table(page)[0][2] == "Maurice Ravel"
    click(page, "back")
    Select(shown(page, "#origin")[0]).select_by_visible_text("Algeria")
    submit(page, "names", names="جمال\n\nلندن, <b>")
    assert sorted(row[2] for row in table(page)) == ["Djamel", "London, <b>"]
    click(page, "copy-spellings")
    shown(page, "#said:not(:empty)")
    assert pasted_back(page) == "Djamel\n\nLondon, <b>"
    Select(shown(page, "#model")[0]).select_by_visible_text("English to Chinese")
    wait(page, lambda: not page.find_element("id", "style").is_displayed())
    assert [tab.text for tab in shown(page, "[role=tab]")] == ["Spell", "Match"]
    assert [field.get_attribute("id") for field in shown(page, "main select")] == ["origin", "kind"]


def test_matching(page):
    shown(page, "#names-tab")[0].send_keys(Keys.ARROW_RIGHT)
    submit(page, "match", queries="شوبان\n" + "ب" * 201, list="Ravel\nChopin")
    assert shown(page, ".matches li")[0].text.startswith("Chopin")
    assert "over 200 characters" in shown(page, "article")[1].text
    shown(page, "#match-examples button")[0].click()
    shown(page, "summary")[0].click()
    picture(page, "match")


def test_a_sentence_is_highlighted_and_stays_text(page):
    text = "😀 <img src=x> زار الرئيس باريس وشيكاغو"
    submit(page, "sentence", sentence=text)
    assert [mark.text for mark in shown(page, "mark")] == ["باريس", "شيكاغو"]
    assert shown(page, "p.text")[0].text == text
    assert not page.find_elements("css selector", "img")


def test_a_repair_can_be_copied_and_all_fits_a_phone(page, address):
    phone = {"width": 360, "height": 740, "deviceScaleFactor": 2, "mobile": True}
    page.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    submit(page, "names", names="ب" * 150 + "\nجمال حداد")
    assert len(table(page)) == 2
    assert page.execute_script("return document.documentElement.scrollWidth") == 360
    picture(page, "phone")
    page.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    submit(page, "repair", source="فاز مايكل شوماخر", translation="Michael Shumacher won")
    assert shown(page, "p.text")[0].get_property("textContent") == "Michael Schumacher won"
    picture(page, "repair")
    (button,) = shown(page, "article button")
    button.click()
    wait(page, lambda: button.text == "Copied")
    assert pasted_back(page) == "Michael Schumacher won"
    loaded = page.execute_script("return performance.getEntriesByType('resource').map(r => r.name)")
    assert all(url.startswith(address) for url in loaded)


def test_the_page_asks_for_the_key(browser, serve):
    browser.get(str(serve(key="secret")[1].base_url))
    shown(browser, "#key-form input")[0].send_keys("secret", Keys.ENTER)
    assert shown(browser, ".examples button")


def test_a_list_in_mixed_scripts(page, tmp_path):
    Select(shown(page, "#model")[0]).select_by_visible_text("Any script to English (auto)")
    wait(page, lambda: shown(page, ".examples button")[0].text == "A mixed list")
    submit(page, "names", names="فاطمة\nAnna Schmidt\nΝίκος")
    assert [(row[2], row[5]) for row in table(page)] == [
        *(("Νίκος", "Copied"), ("Fatima", "Arabic"), ("Anna Schmidt", "Copied"))
    ]
    assert "Greek" in shown(page, "#notices li")[0].text
    press(page, Keys.ENTER, "Nikos", Keys.ENTER)
    click(page, "why")
    assert "read as Arabic" in shown(page, "#reasons li")[0].text
    picture(page, "mixed")
    saved = downloaded(page, "save-file", tmp_path / "names-spelled.txt").read_text("utf-8")
    rows = [line.split("\t") for line in saved.splitlines()]
    assert [(row[1], row[-1]) for row in rows] == [
        *(("Fatima", "ar-en"), ("Anna Schmidt", ""), ("Nikos", ""))
    ]
