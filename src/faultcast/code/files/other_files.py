"""The files that people write and fix, but that no grammar parses, and the ones that are data.

Languages are too many to list, so any text file counts unless it is known to be something else.
"""

import re
from functools import lru_cache

from faultcast.messages import N_

TEXT, SCRIPT = "text", "script"
"""These stand in for a language. A file with no suffix is a script only if it has a shebang."""

NO_GRAMMAR = N_("no grammar")
DOCUMENTATION = N_("documentation")
LOCK = N_("lock file")
DEPENDENCIES = N_("list of dependencies")
SETTINGS = N_("settings")
DATA = N_("data")
MEDIA = N_("image or other asset")

_SUFFIXES = {
    DOCUMENTATION: "md mdx markdown mkd rst adoc asciidoc rdoc org textile pod tex bib texi man "
    "livemd rtf pdf doc docx odt ppt pptx epub cff license drawio puml dot",
    LOCK: "lock lockb lockfile sum resolved freeze",
    SETTINGS: "toml ini cfg env editorconfig plist entitlements pbxproj xcscheme xcworkspacedata "
    "sln iml dotsettings code-workspace",
    DATA: "json jsonc json5 jsonl ndjson geojson webmanifest har csv tsv psv tab txt text dat data "
    "arff xls xlsx ods parquet feather arrow avro orc h5 hdf5 nc npy npz pkl pickle mat rds rdata "
    "db sqlite sqlite3 mmdb dump log out xml xsd rdf ttl nt gpx kml ics vcf eml mbox fasta fa "
    "po pot mo xlf xliff arb resx strings stringsdict properties dic aff map snap golden patch "
    "diff pem crt cer der key pub p12 pfx jks gpg asc sig csr sarif fcm onnx pt pb bin hex",
    MEDIA: "png jpg jpeg gif bmp ico icns cur tif tiff webp avif heic svg svgz psd ai eps xcf xpm "
    "sketch ttf otf eot woff woff2 sfd mp3 wav ogg flac m4a mp4 mov avi webm mkv swf obj stl fbx "
    "glb gltf blend zip gz tgz bz2 xz zst 7z rar tar jar war whl gem deb rpm apk dmg exe dll so "
    "dylib a o lib pdb class pyc wasm",
}
_BY_SUFFIX = {suffix: why for why, suffixes in _SUFFIXES.items() for suffix in suffixes.split()}
# The first that matches a path in lower case decides, whatever the suffix. `None` marks code.
_BY_PATH = [
    (why, re.compile(rule))
    for why, rule in (
        (LOCK, r"([.-]lock|shrinkwrap)\.(json|ya?ml|hcl)$|(^|/)gemfile[^/]*\.lock$"),
        (
            DEPENDENCIES,
            r"(^|/)((requirements|constraints)[^/]*(/[^/]+)?\.(txt|in)|go\.(mod|work)"
            r"|(package|composer|vcpkg)\.json|(pyproject|cargo)\.toml|pom\.xml|versions\.tf"
            r"|(pubspec|stack|environment|pnpm-workspace)\.ya?ml"
            r"|(gem|pip|pod|brew)file|[^/]+\.(gem|pod)(spec|file))$",
        ),
        (
            DOCUMENTATION,
            r"(^|/)(readme|licen[cs]e|copying|notice|authors|contributors|change(s|log)|news"
            r"|thanks|todo)([-_]\w+)?(\.txt)?$|\.\d[a-z]?$|^(docs?|documentation|man)/.*\.html?$",
        ),
        (
            None,
            r"(^|/)(cmakelists\.txt|\.(gitlab-ci|travis|drone|woodpecker)\.ya?ml|\.htaccess)$"
            r"|(^|/)(res/layout[^/]*|mappers?|db/changelog)/.*\.xml$|\.tf\.json$"
            r"|(^|/)templates?/.*\.(txt|xml)$|^\.github/(workflows|actions)/.*\.ya?ml$",
        ),
        (SETTINGS, r"(^|/)\.[^/]+$|^\.(github/.*\.ya?ml$|(idea|vscode)/)"),
        (
            DATA,
            r"(^|/)(_?data(sets?)?|seeds?|locales?|i18n|l10n|lang(uage)?s?|translations?|cassettes"
            r"|changelogs?|releasenotes)/.*\.ya?ml$|(^|/)(seeds?/.*|structure|[^/]*dump)\.sql$",
        ),
    )
]
# Build and deployment files that have no suffix, as Dockerfile, or only a variant's name.
_NAMED_CODE = re.compile(r"[a-z]+file([.-].*)?|build|workspace|pkgbuild|kconfig|kbuild")


@lru_cache(maxsize=100_000)
def why_not_code(path: str) -> str | None:
    """Say what a file that has no grammar is, unless it may be code."""
    path = path.lower()
    for why, rule in _BY_PATH:
        if rule.search(path):
            return why
    stem, _, suffix = path.rpartition("/")[2].rpartition(".")
    return _BY_SUFFIX.get(suffix) if stem else None


def text_or_script(path: str) -> str:
    name = path.rpartition("/")[2].lower()
    return TEXT if "." in name or _NAMED_CODE.fullmatch(name) else SCRIPT
