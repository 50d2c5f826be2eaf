import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.ui import WebDriverWait

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
DRIVER = shutil.which("chromedriver")
pytestmark = pytest.mark.skipif(not (BROWSER and DRIVER), reason="needs chromium and chromedriver")


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    options = webdriver.ChromeOptions()
    options.binary_location = BROWSER
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync disable-dev-shm-usage"  # noqa: E501
    for flag in (*flags.split(), f"user-data-dir={tmp_path_factory.mktemp('profile')}"):
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as driver:
        yield driver


@pytest.fixture(scope="module")
def address(serve):
    return str(serve()[1].base_url)


@pytest.fixture
def page(browser, address):
    browser.get(address)
    shown(browser, "option")
    return browser


def shown(page, selector):
    return WebDriverWait(page, 60).until(lambda _: page.find_elements("css selector", selector))


def submit(page, task, **fields):
    page.find_element("id", f"{task}-tab").click()
    for name, text in fields.items():
        page.execute_script(
            "arguments[0].value = arguments[1]", page.find_element("id", name), text
        )
    page.find_element("css selector", f"#{task}-form button").click()


def test_names_by_keyboard_alone(page):
    ActionChains(page).send_keys(Keys.TAB * 3, "جمال", Keys.TAB, "EG", Keys.ENTER).perform()
    best = shown(page, "ol > li")[0]
    assert best.text.startswith("Gamal")
    assert "Egypt" in shown(page, "h2")[0].text
    assert shown(page, "#names")[0].value_of_css_property("direction") == "rtl"
    ActionChains(page).send_keys(Keys.TAB * 2, Keys.ENTER).perform()
    assert "Against" in best.text
    shown(page, "#names-tab")[0].send_keys(Keys.ARROW_LEFT)
    assert shown(page, "#repair-panel")[0].is_displayed()


def test_a_sentence_is_highlighted_and_stays_text(page):
    text = "😀 <img src=x> زار الرئيس باريس وشيكاغو"
    submit(page, "sentence", sentence=text)
    assert [mark.text for mark in shown(page, "mark")] == ["باريس", "شيكاغو"]
    assert shown(page, "p.text")[0].text == text
    assert not page.find_elements("css selector", "img")


def test_repairs_and_errors_on_a_phone(page, address):
    phone = {"width": 360, "height": 740, "deviceScaleFactor": 2, "mobile": True}
    page.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    submit(page, "repair", source="فاز مايكل شوماخر", translation="Michael Shumacher won")
    assert [shown(page, tag)[0].text for tag in ("del", "ins")] == ["Shumacher", "Schumacher"]
    submit(page, "names", names="ب" * 150)
    shown(page, "ol > li")
    assert page.execute_script("return document.documentElement.scrollWidth") == 360
    submit(page, "names", origin="XX")
    assert "unknown origin" in shown(page, "#status:not(:empty)")[0].text
    loaded = page.execute_script("return performance.getEntriesByType('resource').map(r => r.name)")
    assert all(url.startswith(address) for url in loaded)
    page.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_the_page_asks_for_the_key(browser, serve):
    browser.get(str(serve(key="secret")[1].base_url))
    shown(browser, "#key-form:not([hidden]) input")[0].send_keys("secret", Keys.ENTER)
    assert shown(browser, "option")[0].text == "ar-en"
