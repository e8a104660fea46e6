"""The `--html` page, in Chromium."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

WIDE, NARROW = 1280, 360


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("google-chrome")
    assert path, "install Chromium, as tests/install-packages does"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def report(browser, hil, tmp_path):
    """Opens the page of a command. It has to ask for nothing else, and to fit each width."""

    def open_page(*words, status):
        path, page, requests = tmp_path / "report.html", browser.new_page(), []
        hil(*words, "--html", path, status=status)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        assert requests == [path.as_uri()]
        for width in [WIDE, NARROW]:
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") <= width
        return page

    return open_page


def rows(page, table):
    return page.locator(f"{table} tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    )


def marked(page):
    heading, *words = rows(page, ".map")
    return {(row[0], heading[at]) for row in words for at, cell in enumerate(row) if cell == "×"}


def test_a_sweep_has_each_code_and_its_matrix(report):
    page = report("sweep", "--virtual", status=0)
    assert page.title() == "PASSED: 8 tests"
    assert rows(page, "#results")[1] == ["hamming-7-4", "exhaustive", "16", "128", "0", "pass"]
    assert page.locator(".map, #waveform, #unchecked").count() == 0
    checks = ["".join(row[1:]) for row in rows(page, "details:first-of-type")[2:]]
    assert checks == ["1010101", "1100110", "1111000"]

    page.locator("summary").last.click()
    assert page.locator(".matrix").last.is_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= NARROW


def test_a_wrong_bit_is_a_column_of_the_map(report, cores):
    page = report("check", "--quick", cores / "encoder.v", cores / "broken_decoder.v", status=1)
    assert marked(page) == {(hex(data), "6") for data in range(16)}
    assert ["received word", "code[6:0]"] in rows(page, "#binding")
    assert "bit 6 is never corrected" in page.inner_text("#findings")
    assert page.locator("#waveform .expected text").all_text_contents()[-1] == "0"


def test_a_fault_in_time_is_drawn_with_the_cores_own_ports(report, checkout):
    page = report("check", "--quick", checkout / "tests/cores/time/done_early.v", status=1)
    assert {"clock", "start", "done"} <= set(page.locator("#waveform text").all_text_contents())
    assert page.locator("#waveform .wire").count() >= 2


def test_a_table_is_mapped_by_the_words_that_it_holds(report, tmp_path):
    (tmp_path / "t.csv").write_text("received,syndrome\n1010101,000\n1000101,111\n")
    page = report("vectors", "t.csv", "--code=hamming-7-4", "--virtual", status=1)
    assert marked(page) == {("0xb", "4")}
    assert "Mismatches on line 3" in page.inner_text("main")


def test_a_users_text_stays_text(report, tmp_path):
    name, file = "<img/src=x>&amp;", "<script>alert(1)<b>" + "long" * 40 + ".v"
    (tmp_path / file).write_text(
        f"module \\enc{name} (input [3:0] d, output [6:0] c, output \\{name} );"
        f"assign c = {{d, ^(d & 4'hE), ^(d & 4'hD), ^(d & 4'hB)}}, \\{name} = d[0]; endmodule"
    )
    page = report("check", "--quick", file, status=0)
    assert page.locator("img, script, b").count() == 0
    assert name in page.inner_text("#unchecked") and "a decoder" in page.inner_text("#unchecked")
    assert file in page.inner_text("footer")


def test_a_run_with_no_result_replaces_an_earlier_pass(report):
    report("sweep", "--virtual", "--code=hamming-7-4", status=0)
    page = report("check", "--quick", "<b>missing.v", status=2)
    assert page.title().startswith("INCOMPLETE") and "<b>missing.v" in page.inner_text("header")
