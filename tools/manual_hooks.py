"""MkDocs hooks that generate the references of commands and of the API, and the navigation."""

import re
from importlib import import_module
from pathlib import Path

from mkdocs.structure.files import File

from command_reference import command_reference
from releases.interface import public_modules

_LINK = re.compile(r"(?<!!)\[([^\]]+)\]\((?!\w+:)([^)#]+)(#[^)]*)?\)")


def on_files(files, config):
    homes = {}
    for name in public_modules():
        files.append(File.generated(config, f"api/{name}.md", content=_reference(name, homes)))
    pages = sorted(file.src_uri.removesuffix(".md") for file in files.documentation_pages())
    config.nav = _navigation(pages, config.extra["sections"])
    return files


def on_page_markdown(markdown, page, config, files):
    """Fill in the commands. Turn a link to a folder, or to a file outside the manual, into text."""
    docs = Path(config.docs_dir).resolve()

    def rewritten(link):
        target = (docs / page.file.src_uri).parent.joinpath(link[2]).resolve()
        if target.is_relative_to(docs) and not target.is_dir():
            return link[0]
        path = target.relative_to(docs.parent).as_posix()
        return f"`{path}`" if link[1].strip("`") == path else f"{link[1]} (`{path}`)"

    markdown = _LINK.sub(rewritten, markdown)
    if "<!-- commands -->" in markdown:
        return markdown.replace("<!-- commands -->", command_reference())
    return markdown


def _reference(name, homes):
    """Write a package's page. A name that an earlier page has, by `homes`, becomes a link."""
    module = import_module(name)
    lines = [f"# {name}", module.__doc__ or ""]
    for member in module.__all__:
        value = getattr(module, member)
        # A package may import its names lazily, which static analysis cannot follow.
        path = f"{value.__module__}.{value.__name__}" if callable(value) else f"{name}.{member}"
        if homes.setdefault(path, name) == name:
            lines.append(f"::: {path}\n    options: {{heading: {member}, toc_label: {member}}}")
        else:
            lines.append(f"See [`{homes[path]}.{member}`][{path}].")
    return "\n\n".join(lines)


def _navigation(pages, sections):
    """Sort pages into sections. A name that ends in a slash stands for a folder."""
    navigation, left = [], list(pages)
    for title, names in sections.items():
        chosen = [
            page
            for name in names
            for page in left
            if page == name or (name.endswith("/") and page.startswith(name))
        ]
        left = [page for page in left if page not in chosen]
        navigation.append({title: [f"{page}.md" for page in chosen]})
    if left:
        navigation.insert(-2, {"More": [f"{page}.md" for page in left]})
    return navigation
