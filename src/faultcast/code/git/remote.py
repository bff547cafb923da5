"""The address of a commit's web page, from the address of the repository's remote."""

import re

from faultcast.code.git.repository import Repository, run_git

# A user and any password are dropped. Only these characters are safe within a Markdown link.
_ADDRESS = re.compile(
    r"(?:(?P<scheme>https?|ssh|git)://)?(?:[^/]*@)?(?P<host>[\w-]+(?:\.[\w-]+)+)"
    r"(?(scheme)(?P<port>:\d+)?/|:/?)(?P<path>[\w.~%+-]+(?:/[\w.~%+-]+)*)/?",
    re.ASCII,
)
_WEB_HOSTS = {"ssh.github.com": "github.com", "altssh.gitlab.com": "gitlab.com"}


def commit_pages(repository: Repository) -> str | None:
    """Return what precedes a commit's id in its page's address, by `origin` or another remote."""
    asked = ["config", "-z", "--get-regexp", r"^remote\..*\.url$"]
    listing = run_git(repository.path, asked, success=(0, 1)).decode(errors="replace")
    remotes = dict(entry.partition("\n")[::2] for entry in listing.split("\0")[:-1])
    return pages_at(remotes.get("remote.origin.url") or next(iter(remotes.values()), ""))


def pages_at(address: str) -> str | None:
    if not (found := _ADDRESS.fullmatch(address)):
        return None
    host, path = _WEB_HOSTS.get(found["host"], found["host"]), found["path"].removesuffix(".git")
    is_web = found["scheme"] in ("http", "https")
    site = f"{found['scheme']}://{host}{found['port'] or ''}" if is_web else f"https://{host}"
    if host == "ssh.dev.azure.com":
        project, _, name = path.removeprefix("v3/").rpartition("/")
        return f"https://dev.azure.com/{project}/_git/{name}/commit/"
    if bitbucket_server := re.fullmatch(r"scm/([^/]+)/([^/]+)", path):
        return f"{site}/projects/{bitbucket_server[1]}/repos/{bitbucket_server[2]}/commits/"
    page = "commits" if "bitbucket" in host else "-/commit" if "gitlab" in host else "commit"
    return f"{site}/{path}/{page}/"
