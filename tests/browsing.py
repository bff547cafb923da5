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
