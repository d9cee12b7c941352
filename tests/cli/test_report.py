import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright
from references import ROOT

HOSTILE = "</script><img src=x onerror=\"document.title='hacked'\">"
CLAIMS = f"""
from paretoproof.proofs_check import Claim, Model
name = {HOSTILE!r}
CLAIMS = [
    Claim(name, name, lambda t: 0 not in [x.ones for x in t.population], Model("sms-emoa", 5), source=name),
    Claim("rays", "", "extremes-survive", Model("nsga3", 5, niching="original")),
    Claim("boxes", "", "extremes-survive", Model("sms-emoa", 80, reference_point=(0, 0))),
]
"""


@pytest.fixture
def page(need):
    browser = need(shutil.which("chromium") or shutil.which("chromium-browser"), "Chromium")
    with sync_playwright() as playwright:
        opened = playwright.chromium.launch(executable_path=browser).new_context(offline=True).new_page()
        trouble = []
        opened.on("pageerror", lambda error: trouble.append(error))
        opened.on("console", lambda message: trouble.append(message.text))
        opened.on("request", lambda request: request.url.startswith(("data:", "file:")) or trouble.append(request.url))
        yield opened
        assert trouble == []


def test_the_report_of_verify(cli, page):
    Path("claims.py").write_text(CLAIMS)
    assert cli("verify claims.py theorem-14 --report out.html").status == 1
    page.goto(Path("out.html").resolve().as_uri())
    assert page.title() == "paretoproof report"
    assert page.locator("#verdicts a").all_inner_texts() == [HOSTILE, "rays", "boxes", "theorem-14"]
    assert page.locator("#result-1 h4:visible").all_inner_texts() == ["Step 1 of 2"]
    page.get_by_role("button", name="Next step").first.click()
    assert page.locator("#result-1 h4:visible").all_inner_texts() == ["Step 2 of 2"]
    assert page.locator("#result-2 .ray").count() == 2
    assert page.locator("#result-3 .box").count() >= 2
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True, True]
    assert page.locator("#result-4 .theorem math").count() > 1
    assert "as the lemma" in page.inner_text("#result-4")
    assert "paretoproof verify claims.py theorem-14 --report out.html" in page.inner_text("body")
    for width in (1200, 360):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.slow
def test_the_report_of_audit(cli, page):
    assert (
        cli(
            "audit --algorithm nsga2 --sense min --timeout 30 --report out.html", f"{ROOT}/examples/selection.py:faulty"
        ).status
        == 1
    )
    page.goto(Path("out.html").resolve().as_uri())
    assert "The definition keeps" in page.inner_text("#result-3")
    assert page.locator("#result-3 circle").count() >= 4
