"""The page of `zz plot`, in Chromium, as a user works it."""

import os
import shutil
from collections import Counter

import numpy as np
import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import WebDriverWait

FLAGS = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync"
)
# The number of the canvas's pixels that have the colour of a cycle, and their middle as a share of its size.
CYCLE = """
const canvas = document.getElementById("canvas"), { width, height } = canvas;
const pixels = canvas.getContext("2d").getImageData(0, 0, width, height).data;
let [count, x, y] = [0, 0, 0];
for (let at = 0; at < width * height; at++) {
  if (pixels[4 * at + 3] && pixels[4 * at] > pixels[4 * at + 2] + 100) [count, x, y] = [count + 1, x + at % width, y + at / width];
}
return [count, x / count / width, y / count / height];
"""
HOSTILE = ["</script><script>document.title='hit'</script>", "<img src=x onerror=document.title='hit'>", "<!--&amp;\\"]


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    # Chromium refuses to run as root with its sandbox.
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in [*FLAGS.split(), "window-size=1280,800", *["no-sandbox"] * is_root]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


@pytest.fixture
def page(zz, browser, tmp_path):
    """Opens the page of a file. No script may fail, and nothing may be fetched."""

    def open_page(path, flags):
        zz.run(zz.command, "plot", path, *flags.split(), "-o", tmp_path / "page.html")
        browser.get((tmp_path / "page.html").as_uri())
        return browser

    yield open_page
    assert browser.get_log("browser") == []
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0


def text(browser, name):
    return browser.find_element(By.ID, name).text


def slide(browser, *keys):
    browser.find_element(By.ID, "slider").send_keys(*keys)


def test_clicking_sliding_and_playing(zz, page):
    browser = page(zz.source / "examples-c/data/sensors.csv", "--radius 1.5")
    assert text(browser, "status").startswith("H1 from 5 until 24. Its cycle has") and browser.execute_script(CYCLE)[0]
    browser.find_element(By.CSS_SELECTOR, "[aria-label='H1 from 18 until 21']").click()
    assert text(browser, "time") == "time 19" and browser.execute_script(CYCLE)[0]
    slider = browser.find_element(By.ID, "slider")
    ActionChains(browser).drag_and_drop_by_offset(slider, -slider.size["width"] // 2, 0).perform()
    assert text(browser, "time") == "time 0" and "not alive" in text(browser, "status")
    assert browser.execute_script(CYCLE)[0] == 0
    slide(browser, Keys.END, Keys.LEFT, Keys.LEFT)
    browser.find_element(By.ID, "play").click()
    WebDriverWait(browser, 60).until(lambda _: (text(browser, "time"), text(browser, "play")) == ("time 29", "Play"))


def test_the_keyboard_is_enough(zz, page):
    browser = page(zz.source / "examples-c/data/sensors.csv", "--radius 1.5")
    ActionChains(browser).send_keys(Keys.TAB, Keys.DOWN, Keys.RIGHT).perform()
    assert text(browser, "status").startswith("H1 from 18 until 21") and text(browser, "time") == "time 20"
    before = browser.execute_script(CYCLE)[0]
    ActionChains(browser).send_keys(Keys.TAB * 4, Keys.SPACE).perform()
    assert browser.execute_script(CYCLE)[0] > before
    ActionChains(browser).key_down(Keys.SHIFT).send_keys(Keys.TAB * 2).key_up(Keys.SHIFT).send_keys(
        Keys.ENTER
    ).perform()
    WebDriverWait(browser, 60).until(lambda _: text(browser, "time") != "time 20")


def test_a_network_shows_its_names_as_text(page, tmp_path):
    names = [*HOSTILE, "Zoë"]
    rows = [f"2024-03-0{k + 1}\t{names[k]}\t{names[k - 1]}\n" for k in range(4)]
    (path := tmp_path / "<b>met.tsv").write_text("date\tfrom\tto\n" + "".join(rows), encoding="utf-8")
    browser = page(path, "--window 5d")
    assert text(browser, "status").startswith("H1 from 2024-03-04 until 2024-03-06")
    canvas, seen = browser.find_element(By.ID, "canvas"), Counter()
    for point in browser.execute_script("return state.drawnPoints"):
        offset = (point["x"] - canvas.size["width"] / 2, point["y"] - canvas.size["height"] / 2)
        ActionChains(browser).move_to_element_with_offset(canvas, *offset).perform()
        seen[text(browser, "tip")] += 1
    assert seen == Counter(names) and browser.title == text(browser, "title") == "Barcode of <b>met.tsv"
    assert not browser.find_elements(By.CSS_SELECTOR, "img, b")
    browser.find_element(By.CSS_SELECTOR, ".bar").click()
    assert "Its components: {" in text(browser, "status")


def test_a_hole_moves_through_a_video(page, tmp_path):
    rows, columns = np.indices((60, 80))
    np.save(path := tmp_path / "video.npy", [np.hypot(rows - 15, columns - 10 - 3 * k) > 6 for k in range(20)])
    browser = page(path, "")
    slide(browser, Keys.HOME)
    _, left, top = browser.execute_script(CYCLE)
    slide(browser, Keys.END)
    assert left < 0.3 and top < 0.4 and browser.execute_script(CYCLE)[1] > 0.7


def test_points_in_space_can_be_turned(page, tmp_path):
    angles = np.linspace(0, 2 * np.pi, 30, endpoint=False)
    np.save(path := tmp_path / "ring.npy", np.column_stack([np.cos(angles), np.sin(angles), np.cos(angles)]))
    browser = page(path, "--radius 0.4")
    before = browser.execute_script(CYCLE)
    browser.find_element(By.ID, "canvas").send_keys(Keys.LEFT * 4)
    assert before[0] > 0 and browser.execute_script(CYCLE)[0] not in (0, before[0])


def test_of_very_many_bars_the_longest_are_shown(page, tmp_path):
    # Vertex k is there from time k for a while of its own.
    rows = [f"{k}: {k} {k + 1 + (k == 777) * 5000}\n" for k in range(20_000)]
    (path := tmp_path / "many.txt").write_text("".join(row.replace("\n", ".5\n") for row in rows))
    browser = page(path, "--format lifetimes")
    assert "Showing the 200 longest of 20,000 bars" in text(browser, "notes")
    assert len(browser.find_elements(By.CSS_SELECTOR, ".bar")) == 200 and "from 777 until" in text(browser, "status")


def test_python_shows_the_same_page_in_a_notebook(zz, browser, tmp_path):
    table, cell = zz.source / "examples-c/data/sensors.csv", tmp_path / "cell.html"
    script = """import sys, zz
page = zz.Zigzag(tight=True).read(sys.argv[1], radius=1.5).finish().page("Barcode of sensors.csv")
page.save("python.html")
open("cell.html", "w", encoding="utf-8").write(page._repr_html_())"""
    zz.run(zz.python, "-c", script, table, cwd=tmp_path)
    zz.run(zz.command, "plot", table, "--radius", 1.5, "-o", tmp_path / "command.html")
    assert (tmp_path / "python.html").read_bytes() == (tmp_path / "command.html").read_bytes()
    browser.get(cell.as_uri())
    browser.switch_to.frame(0)
    browser.find_element(By.CSS_SELECTOR, "[aria-label='H1 from 0 until 2']").click()
    assert text(browser, "status").startswith("H1 from 0 until 2. Its cycle has")
