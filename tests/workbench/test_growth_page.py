import re

from playwright.sync_api import expect

from browsing import downloaded, enter, press, results, shows, upload
from tracker_exports import tracker_export


def test_the_wait_follows_the_target_and_a_new_history_drops_the_examples(page):
    def wait():
        line = results(page).get_by_text(re.compile("^When:")).inner_text()
        return float(re.findall(r"after another ([\d.]+) hour", line)[-1])

    page.goto("#growth")
    shows(page, "under 1 an hour")
    longer = wait()
    for name in ("in-version", "allow-open", "scores", "scores-at", "sheet"):
        expect(page.locator(f".field:has([name={name}])")).to_have_attribute("hidden", "")
    page.locator("[name=history]").fill("day,failures\n1,20\n2,many")
    expect(page.locator(".faulty-line")).to_have_attribute("data-line", "3")
    page.locator("[name=history]").fill("day,failures\n1,20\n2,9\n3,5\n4,1\n5,1\n6,0\n7,0\n8,0")
    shows(page, "No target was given")
    page.get_by_role("button", name="Example").click()
    shows(page, "under 1 an hour")
    enter(page, "target-intensity", "0,025/min")
    shows(page, "under 0.025 a minute")
    assert wait() < longer
    page.get_by_text("The forecast", exact=True).first.click()
    page.locator("[name=model]").select_option("goel-okumoto")
    shows(page, "Model: goel-okumoto alone.")
    enter(page, "target-intensity", "2/week")
    expect(page.locator(".field:has([name=target-intensity]) .error")).to_contain_text("in hours")


def test_an_open_blocker_holds_up_the_release_until_it_is_allowed(page, tmp_path):
    tracker_export().to_csv(tmp_path / "jira.csv", index=False)
    page.goto("#growth")
    upload(page, "upload", tmp_path / "jira.csv")
    shows(page, "1 Blocker (APP-3)")
    enter(page, "end", "2025-05-31")
    enter(page, "target-intensity", "3/week")
    page.locator("[name=allow-open]").select_option("yes")
    expect(results(page).locator(".callout.good")).to_contain_text("under 3 a week")


def test_no_input_is_lost_or_hidden_and_no_old_verdict_stays(page, tmp_path):
    export, parts = (
        tracker_export().assign(Component="cart"),
        [tmp_path / "a.csv", tmp_path / "b.csv"],
    )
    export[:41].to_csv(parts[0], index=False)
    export[41:].to_csv(parts[1], index=False)
    page.goto("#growth")
    upload(page, "upload", parts)
    page.get_by_text("A tracker's bugs").click()
    enter(page, "component", "cart")
    page.locator("[name=history]").press("Space")
    shows(page, "Counted: 90 of the export's 90 reports (component cart;")
    press(page, "Example")
    shows(page, "under 1 an hour")
    press(page, "Undo")
    page.locator("[name=history]").fill("x")
    press(page, "Undo")
    page.reload()
    expect(page.locator("[name=component]")).to_be_visible()
    shows(page, "1 Blocker (APP-3)")

    report = downloaded(page, "Download the report", tmp_path).read_text("utf-8")
    assert "a.csv, b.csv" in report and "It breaks" in report and "component cart" in report
    enter(page, "component", "kart")
    expect(page.locator(".error")).to_contain_text("Did you mean 'cart'")
    expect(page.locator("#results")).to_have_text(re.compile("^There are no results[^.]*.[^.]*.$"))


def test_in_ukrainian_amounts_are_read_and_nothing_is_english(page, tmp_path):
    export = tracker_export().assign(Summary="Збій", Priority="Низький")
    export.to_csv(tmp_path / "jira.csv", index=False)
    page.add_init_script("""localStorage.setItem("faultcast.1.language", '"uk"')""")
    page.goto("#growth")
    upload(page, "upload", tmp_path / "jira.csv")
    page.locator("details:has([name=warranty]) summary").click()
    typed = {"target-intensity": "3/тиждень", "confidence": "90%", "by": "priority"}
    typed |= {"warranty": "12 months", "field-cost": "5,000", "test-cost": "700 a week"}
    for name, text in typed.items():
        enter(page, name, text)
    shows(page, "700 за тиждень")
    expect(results(page).locator(".xtick").first).to_be_visible()
    text = results(page).inner_text()
    assert "Відкрито" in text and "5000" in text and "3 за тиждень" in text
    assert re.findall("[A-Za-z]{3,}", text) == []
