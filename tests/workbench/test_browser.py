"""`cyclesim serve` as a user runs it, with a real Chromium in front of it."""

import http.client
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.workbench.machine import EFFICIENCY, EVAPORATING, TEXT, heating_cop, lab_table

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
expect.set_options(timeout=60_000)


def start(folder, *arguments):
    process = subprocess.Popen(
        [sys.executable, "-m", "cyclesim", "serve", "--no-browser", "--port", "0", *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])},
        stdout=subprocess.PIPE,
        text=True,
    )
    return process, process.stdout.readline().split()[-1]


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder = tmp_path_factory.mktemp("around") / "served"
    folder.mkdir()
    (folder / "mine.yaml").write_text(TEXT, encoding="utf-8")
    (folder.parent / "private.csv").write_text("refrigerant,cop_heating\nR134a,4.321\n")
    process, address = start(folder, "mine.yaml")
    with process:
        yield address
        process.send_signal(signal.SIGINT)
        # The workers share its output, so this ends only once they have too.
        process.communicate(timeout=30)
    assert [file.name for file in folder.iterdir()] == ["mine.yaml"]
    assert (folder / "mine.yaml").read_text(encoding="utf-8") == TEXT


@pytest.fixture(scope="module")
def browser():
    if not BROWSER:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER)


@pytest.fixture
def page(browser, address):
    """It must raise no error, and ask for nothing but the workbench."""
    page, troubles, hosts = browser.new_page(viewport={"width": 1366, "height": 768}), [], set()
    page.on("pageerror", troubles.append)
    page.on("console", lambda message: message.type == "error" and troubles.append(message.text))
    page.on("request", lambda request: hosts.add(urlsplit(request.url).netloc))
    page.goto(address)
    expect_cop(page, heating_cop())
    yield page
    page.close()
    assert not troubles and hosts - {""} == {urlsplit(address).netloc}


def field(page, path):
    return page.locator(f'[data-path="{"/".join(map(str, path))}"]')


def enter(page, path, text):
    box = field(page, path).locator("input").first
    box.fill(text)
    box.press("Enter")


def expect_cop(page, cop):
    expect(page.locator("#table")).to_contain_text(f"{cop:.3f}")
    expect(page.locator("#results")).to_have_attribute("aria-busy", "false")


def status(address, method="GET", path=None, body=None, **headers):
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.netloc, timeout=60)
    connection.request(method, f"/?{parts.query}" if path is None else path, body, headers)
    return connection.getresponse().status


def test_a_field_a_slider_and_the_yaml_each_move_the_cop_and_the_others(page):
    drawn = page.locator("path.cycle").get_attribute("d")
    enter(page, EVAPORATING, "-10")
    expect_cop(page, heating_cop(-10))
    expect(page.locator("#text")).to_have_value(re.compile("-10 °C +# measured"))
    assert page.locator("path.cycle").get_attribute("d") != drawn

    field(page, EFFICIENCY).get_by_role("slider").fill("0.6")
    expect_cop(page, heating_cop(-10, efficiency=0.6))

    page.locator("#text").fill(TEXT.replace("0 °C  ", "5 °C  "))
    expect_cop(page, heating_cop(5))
    expect(field(page, EVAPORATING).locator("input").first).to_have_value("5")
    assert page.locator("#circuit img").evaluate("image => image.naturalWidth") > 0

    page.get_by_role("button", name="Undo").click()
    expect_cop(page, heating_cop(-10, efficiency=0.6))
    page.reload()
    expect_cop(page, heating_cop(-10, efficiency=0.6))


def test_a_dragged_slider_ends_where_it_is_let_go(page):
    slider = field(page, EVAPORATING).get_by_role("slider")
    box = slider.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    page.mouse.down()
    for step in range(1, 16):
        page.mouse.move(box["x"] + box["width"] / 2 - 4 * step, box["y"] + box["height"] / 2)
        page.wait_for_timeout(40)
    page.mouse.up()
    T = float(slider.input_value())
    assert T < -10
    expect_cop(page, heating_cop(T))
    expect(field(page, EVAPORATING).locator("input").first).to_have_value(f"{T:g}")


def test_a_bad_value_shows_at_its_field_and_line_until_it_is_mended(page):
    enter(page, EFFICIENCY, "70")
    expect(field(page, EFFICIENCY).locator(".fault")).to_contain_text("at most 1")
    expect(page.locator("#lines .faulty")).to_contain_text("isentropic_efficiency: 70")
    expect(page.locator("#results")).to_have_class(re.compile("stale"))
    enter(page, EFFICIENCY, "0,65")
    expect_cop(page, heating_cop(efficiency=0.65))
    expect(page.locator(".fault")).to_have_count(0)


def test_a_missing_key_is_named_at_its_section(page):
    page.locator("#text").fill(TEXT.replace("40 °C}", "40 °C, secondary: {mass_flow: 1 kg/s}}"))
    expect(page.locator(".fault")).to_contain_text("fluid: this is required")


def test_inch_pound_a_sweep_and_the_three_downloads(page):
    page.get_by_role("button", name="Inch-pound").click()
    expect(field(page, EVAPORATING).locator("input").first).to_have_value("32")
    field(page, EVAPORATING).get_by_role("button", name="sweep").click()
    expect(page.locator("#sweep img")).to_be_visible()
    expect_cop(page, heating_cop(-10))
    starts = {"Scenario": b"# My own note.", "Workbook": b"PK", "Report": b"<!doctype html>"}
    for name, first in starts.items():
        with page.expect_download(timeout=60_000) as download:
            page.get_by_role("button", name=name, exact=True).click()
        assert download.value.suggested_filename.startswith("mine.")
        assert download.value.path().read_bytes().startswith(first)


def test_an_uploaded_table_is_compared_and_calibrated(page):
    table = {"name": "lab.csv", "mimeType": "text/csv", "buffer": lab_table(0.62)}
    page.locator("#upload").set_input_files(table)
    for n, key in enumerate(("evaporator.saturation_temperature", "cop_heating")):
        page.locator(f"#read-{n}").fill(key)
        page.locator(f"#read-{n}").press("Enter")
    expect(page.locator("#agreement")).to_contain_text(f"{heating_cop(-10, efficiency=0.62):.2f}")
    field(page, EFFICIENCY).get_by_role("button", name="fit").click()
    for held_out, faults in (("refrigerant", 1), ("condition", 0)):  # it has but one refrigerant
        page.locator("#cross-validate").select_option(held_out)
        page.get_by_role("button", name="Calibrate").click()
        expect(page.locator("#faults p")).to_have_count(faults)
    page.get_by_role("button", name="Use these values").click()
    fitted = field(page, EFFICIENCY).locator("input").first
    expect(fitted).to_have_value(re.compile(r"^0\.6(2$|200|199)"))


def test_an_input_is_added_by_its_name_before_any_that_only_contains_it(page):
    page.get_by_role("button", name="Add an input: evaporator").click()
    page.get_by_role("searchbox").fill("ua")
    expect(page.locator("#key-list")).to_contain_text("quality")
    page.get_by_role("searchbox").press("Enter")
    expect(field(page, ["cycle", "evaporator", "UA"])).to_be_visible()


def test_long_work_shows_its_progress_and_can_be_cancelled(page):
    page.locator("#source").select_option("example:ornl_1990.yaml")
    page.get_by_role("button", name="Tests").click()
    page.locator("#cross-validate").select_option("refrigerant")
    page.get_by_role("button", name="Calibrate").click()
    expect(page.locator("#work")).to_contain_text("trials so far")
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#work", has_text="trials so far").filter(visible=True)).to_have_count(0)
    page.locator("#source").select_option("file:mine.yaml")
    page.get_by_role("button", name="Overview").click()
    expect_cop(page, heating_cop())


def test_a_users_text_stays_text(page):
    name = "<img src=x onerror=document.title=1>"
    page.locator("#text").fill(TEXT.replace("[R134a]", f"[{{name: '{name}', fluid: R134a}}, R32]"))
    for place in ("#answer", "#table", "#form", "#choice", "#lines"):
        expect(page.locator(place)).to_contain_text(name[:16])  # the table shortens it
    assert page.locator("img[src=x]").count() == 0 and page.title() == "cyclesim workbench"


def test_a_path_that_leaves_the_folder_is_refused(page):
    page.locator("#text").fill(TEXT + "measurements: ../private.csv\n")
    expect(page.locator("#faults")).to_contain_text("outside the folder")
    assert "4.321" not in page.content()


@pytest.mark.parametrize("size", [(1366, 768), (1024, 768), (768, 1024)])
def test_nothing_overflows_a_laptop_or_a_tablet(page, size):
    page.set_viewport_size({"width": size[0], "height": size[1]})
    for pane in ("html", "#form", "#sheet"):
        page.wait_for_function(
            "pane => (node => node.scrollWidth <= node.clientWidth)(document.querySelector(pane))",
            arg=pane,
        )
    for pane in ("#form", "#yaml", "#answer"):
        expect(page.locator(pane)).to_be_in_viewport()


def test_without_its_token_a_browser_gets_nothing(browser, address):
    page = browser.new_page()
    assert page.goto(address.partition("?")[0]).status == 403
    assert "token is missing" in page.content() and page.locator("#form").count() == 0


def test_the_token_the_host_and_the_origin_are_checked(address):
    query, host = urlsplit(address).query, urlsplit(address).netloc
    assert host.startswith("127.0.0.1:") and status(address) == 200
    assert status(address, path=f"/static/app.js?{query}") == 200
    for path in ("/", "/?token=", f"/?{query}x", "/?token=%C3%A9", "/static/app.js"):
        assert status(address, path=path) == 403
    assert status(address, "POST", "/api/solve", "{}") == 403
    assert status(address, Host=host.replace("127.0.0.1", "example.test")) == 403
    for origin, expected in ((f"http://{host}", 200), ("http://example.test", 403), ("null", 403)):
        assert status(address, "POST", f"/api/lists?{query}", "{}", Origin=origin) == expected
    assert status(address, path=f"/static/..%2Fserver.py?{query}") == 404
    assert status(address, "POST", f"/api/solve?{query}", bytes(9_000_001)) == 413


def test_a_scenario_outside_the_folder_is_refused_at_the_start(command, tmp_path, monkeypatch):
    (tmp_path / "mine.yaml").write_text(TEXT, encoding="utf-8")
    (tmp_path / "below").mkdir()
    monkeypatch.chdir(tmp_path / "below")
    assert "Start it in this file's" in command("serve ../mine.yaml", status=2).output
    assert "Did you mean 'us_split'" in command("serve us_splt", status=2).output
