"""What a user does on the workbench's pages."""

from playwright.sync_api import expect


def press(page, words):
    page.get_by_role("button", name=words, exact=True).first.click()


def enter(page, name, text):
    field = page.locator(f"input[name='{name}']:visible").first
    field.fill(str(text))
    field.press("Tab")


def add(page, names):
    page.locator("[name=names]").fill(names)
    page.locator("[name=names]").press("Enter")


def node(page, name, canvas="canvas"):
    return page.locator(f"#{canvas}").get_by_role("button", name=name, exact=True)


def results(page):
    """Those that answer the latest edit."""
    return page.locator("#results:not(.stale)")


def shows(page, text):
    expect(results(page)).to_contain_text(text)


def figure(page, row):
    """The first value in the row of results that starts with these words."""
    cell = results(page).locator(f"td:first-child:has-text('{row}') + td").first
    return cell.inner_text()


def downloaded(page, words, folder):
    with page.expect_download() as waiting:
        press(page, words)
    path = folder / waiting.value.suggested_filename
    waiting.value.save_as(path)
    return path


def upload(page, name, path):
    page.locator(f"input[type=file][name={name}]").set_input_files(path)


def settle(page):
    """Wait until an editor has answered all that was done to it."""
    expect(page.locator("#inputs")).to_have_attribute("aria-busy", "false")


def type_text(page, text):
    if not page.locator("[name=source]").is_visible():
        page.get_by_text("The file", exact=True).click()
    page.locator("[name=source]").fill(text)


def apply(page, text):
    type_text(page, text)
    press(page, "Apply")
    settle(page)


def link(page, *pairs):
    """Draw links, given as "a-b"."""
    press(page, "Link")
    for pair in pairs:
        for end in pair.split("-"):
            node(page, end).click()
    press(page, "Link")


def places(page):
    return page.locator("#canvas .node").evaluate_all(
        "nodes => nodes.map(node => [node.ariaLabel, node.transform.baseVal[0].matrix])"
        ".map(([name, { e, f }]) => [name, +e.toFixed(1), +f.toFixed(1)]).sort()"
    )


def drag(page, name, across, down):
    node(page, name).hover()
    box = node(page, name).locator("rect").bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2 + across, box["y"] + box["height"] / 2 + down)
    page.mouse.up()


def restore(page, stored):
    """Put what a release stored into the browser, as JSON by key."""
    page.goto("/languages")
    page.evaluate(
        "stored => Object.entries(stored)"
        ".forEach(([key, value]) => localStorage.setItem(key, JSON.stringify(value)))",
        stored,
    )
