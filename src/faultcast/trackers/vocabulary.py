"""What the values in a tracker's fields mean: bug or not, open or closed, blocking or not."""

import re
from functools import lru_cache

from faultcast.trackers.column_names import folded, key_of, keys_of

_cached = lru_cache(maxsize=4096)


def _keys(names: str) -> frozenset[str]:
    return frozenset(keys_of(names))


_BUG_WORDS = _keys("""bug, bugs, bugfix, bugreport, subbug, defect, defects, defecto, defeito,
    difetto, défaut, bogue, anomalie, anomalia, anomaly, fehler, defekt, баг, дефект, ошибка,
    помилка, błąd, usterka, chyba, hata, バグ, 不具合, 障害, 缺陷, 故障, 错误, 錯誤, 버그, 결함""")
# These name a bug when they are a type or a whole label, but not in `error handling`.
_WEAK_BUG_WORDS = _keys("""error, erro, errore, erreur, fallo, falha, fout, crash, regression,
    failure, fault""")
_NEGATIONS = _keys("not, no, non, kein, pas, не, nie, nao")
_ABOUT_BUGS = _keys("""bash, bounty, tracker, tracking, template, handling, message, messages, test,
    tests, testing, suite""")
_KIND_PREFIXES = _keys("type, kind, t, c, i, is, issue, category, tipo, typ")
_GENERIC_TYPES = _keys("issue, none, null")
_DOUBTFUL_TYPES = _keys("""incident, problem, incidente, incidencia, problema, problème, störung,
    vorfall, инцидент, проблема, vulnerability, security, outage, hotfix""")
_OTHER_WORK = _keys("""story, user story, task, sub-task, epic, feature, new feature, improvement,
    enhancement, feature request, support, wish, test, test case, documentation, question, spike,
    product backlog item, requirement, historia, tarea, subtarea, mejora, aufgabe, unteraufgabe,
    verbesserung, récit, tâche, amélioration, évolution, história, tarefa, melhoria, storia,
    attività, история, задача, улучшение, історія, завдання, zadanie, taak, ストーリー, タスク,
    機能, 故事, 任务, 功能, 스토리, 작업""")
_CHORES = _keys("""chore, docs, doc, idea, proposal, request, initiative, refactor, refactoring,
    cleanup, dependency, dependencies, upgrade, umbrella, discussion, patch, debt, research,
    precondition, epica, subtask""")
_PULL_REQUESTS = _keys("pull request, merge request, pr, merged")
_ENHANCEMENTS = _keys("enhancement, feature, feature request, wishlist")

_NOT_A_FAILURE = re.compile(
    "duplicated?|dupe?|invalid|(not|no|non)(an?)?(bug|defect|problem|issue)|rejected|worksforme"
    "|(work(s|ing))?(as|by)(design(ed)?|intended|expected)|(cannot|cant|couldnot|not|unableto|no|un"
    "|non)repro(duc(e|ed|ible))?|removed|moved|spam|usererror"
)
_NOT_A_FAILURE_ELSEWHERE = _keys("""duplicado, duplicada, no se puede reproducir, no reproducible,
    no es un error, rechazada, rechazado, inválido, inválida, no válido, duplikat, doppelt,
    nicht reproduzierbar, kann nicht reproduziert werden, kein fehler, ungültig, abgewiesen,
    abgelehnt, doublon, dupliqué, en double, impossible à reproduire, non reproductible,
    reproduction impossible, rejeté, invalide, não reproduzível, não pode ser reproduzido,
    não é possível reproduzir, rejeitada, rejeitado, duplicato, impossibile riprodurre,
    non riproducibile, rifiutato, дубликат, дубль, повтор, не воспроизводится,
    не удается воспроизвести, невозможно воспроизвести, не ошибка, отклонена, отклонено, отказ,
    дублікат, не відтворюється, неможливо відтворити, відхилено, відмовлено, nie można odtworzyć,
    odrzucony, duplicaat, niet reproduceerbaar, kan niet reproduceren, afgewezen, 重複, 再現不可,
    再現できない, 再現しない, 却下, 重复, 重复提交, 无法再现, 无法复现, 无法重现, 不能重现, 已拒绝,
    중복, 재현 불가""")
_NOT_FIXED = _keys("""won't fix, will not fix, won't do, not planned, deferred, later, obsolete,
    incomplete, inactive, expired, stale, abandoned, auto closed, declined, cancelled, canceled,
    copied to backlog, no se solucionará, no se hará, no se corregirá, wird nicht behoben,
    wird nicht erledigt, ne sera pas corrigé, ne sera pas fait, não será corrigido,
    не будет исправлено, не буде виправлено, 修正しない, 対応しない, 不修复, 不予解决""")
_UNRESOLVED = _keys("""---, unresolved, none, null, reopened, sin resolver, no resuelta,
    nicht erledigt, ungelöst, non résolu, não resolvido, non risolto, irrisolto, не решен,
    не решено, нет решения, не вирішено, nierozwiązane, onopgelost, 未解決, 未解决, 미해결""")
_CLOSED = _keys("""closed, done, resolved, fixed, verified, completed, complete, released, shipped,
    cerrada, cerrado, resuelta, resuelto, finalizada, finalizado, listo, hecho, geschlossen,
    erledigt, fertig, gelöst, behoben, fermé, fermée, résolu, résolue, terminé, terminé(e), clos,
    fechado, fechada, resolvido, resolvida, concluído, concluída, feito, chiuso, chiusa, risolto,
    risolta, fatto, completato, закрыт, закрыта, закрыто, решен, решена, решено, готово, выполнено,
    закрито, вирішено, зачинено, zamknięte, zamknięty, rozwiązane, rozwiązany, gotowe, gesloten,
    opgelost, gereed, 完了, 終了, 解決, 解決済み, クローズ, 已关闭, 关闭, 已解决, 完成, 已完成,
    완료, 해결됨, 닫힘""")
_OPEN = _keys("""unresolved, submitted,
    open, opened, new, reopened, active, to do, in progress, backlog, assigned,
    confirmed, unconfirmed, approved, committed, proposed, doing, in review, feedback, blocked,
    triage, patch available, indeterminate, abierta, abierto, nueva, nuevo, reabierta, en curso,
    por hacer, tareas por hacer, offen, neu, in arbeit, in bearbeitung, zu erledigen,
    erneut geöffnet, ouvert, ouverte, nouveau, rouvert, en cours, à faire, aberto, aberta, nova,
    em andamento, a fazer, aperto, aperta, nuovo, in corso, da completare, открыт, открыта, новая,
    переоткрыт, в работе, сделать, к выполнению, відкрито, новий, в роботі, otwarte, nowy, w toku,
    do zrobienia, nieuw, 新規, 進行中, オープン, 新建, 进行中, 处理中, 待办, 打开, 열림, 진행 중""")
_BLOCKING_WORDS = _keys("""blocker, blocking, critical, crit, highest, urgent, immediate,
    showstopper, stopper, blocks, catastrophic,
    fatal, emergency, bloqueante, bloqueador, bloqueadora, crítica, crítico, urgente,
    inmediata, imediata, kritisch, höchste, dringend, sofort, bloquant, bloquante, critique,
    immédiat, bloccante, massima, altíssima, блокер, блокирующий, блокирующая, критический,
    критическая, критичный, наивысший, срочный, немедленный, блокуючий, критичний, найвищий,
    терміновий, негайний, blokujący, krytyczny, najwyższy, pilny, blokkerend, kritiek, hoogste,
    ブロッカー, クリティカル, 最高, 緊急, 致命的, 急いで, 今すぐ, 致命, 严重, 紧急, 阻塞, 立刻,
    긴급, 심각""")
_BLOCKING_PHRASES = _keys("""la más alta, más alta, muy alta, la plus élevée, mais alta, very high,
    must fix, stop ship, ship stop, unbreak now""")
_LESSER_LEVELS = _keys("""high, major, medium, med, moderate, average, normal, standard, minor, low,
    lowest, very low, trivial, cosmetic, tweak, text, optional, nice to have, important,
    important soon, important long term, backlog, error, warning, info, debug, alta, alto, media,
    medio, baja, bajo, más baja, la más baja, mayor, menor, hoch, mittel, niedrig, niedrigste,
    gering, geringfügig, schwer, haute, haut, élevée, moyenne, moyen, normale, basse, bas, faible,
    la plus basse, majeur, majeure, mineur, mineure, baixa, baixo, mais baixa, maior, bassa, minima,
    maggiore, minore, hoog, gemiddeld, normaal, laag, laagste, wysoki, średni, normalny, niski,
    najniższy, высокий, высокая, средний, средняя, нормальный, обычный, обычная, низкий, низкая,
    самый низкий, значительный, незначительный, основной, тривиальный, високий, середній,
    нормальний, звичайний, низький, найнижчий, значний, незначний, 高, 高め, 中, 通常, 低, 低め,
    最低, 重要, 主要, 次要, 一般, 普通, 轻微, 높음, 보통, 중간, 낮음""")
_USUAL_LEVELS = {"high": 2, "major": 2, "medium": 3, "normal": 3, "low": 4, "minor": 4}
_LEVEL_WORDS = _keys("severity, sev, priority, prio, level")
_SCALE = re.compile(
    r"\W*(?:(?:severity|sev|s|priority|prio|p|level)[\W_]*)*0?(\d)(?:\.0)?(?:[\W_]\D*)?"
)
_BLOCKING_FLAG = re.compile(
    "(is)?(release|ship)?(blocker|blocking|showstopper)|blocks(the)?release"
)
_SCOPED_LABEL = re.compile(r"\W*(\w+?)\s*(?:::|[:/=_ -])\s*(.+)")
_LABEL_SCOPES = {
    "severity": _keys("severity, sev, impact"),
    "priority": _keys("priority, prio, pri, p"),
    "version": _keys("version, affects"),
    "fix_version": _keys("release, milestone, target"),
    "component": _keys("component, comp, area, module, a"),
    "resolution": _keys("resolution, status, closed, triage, r"),
}


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", folded(text))


@_cached
def is_bug_type(name: str) -> bool:
    words = set(_words(name))
    names_a_bug = words & (_BUG_WORDS | _WEAK_BUG_WORDS)
    # `Test Failure` and `Test Defect` are bugs, and `Regression Test` is not.
    return bool(names_a_bug) and not words & _NEGATIONS and _words(name)[-1] not in _ABOUT_BUGS


@_cached
def is_bug_label(label: str) -> bool:
    words = set(_words(label)) - _KIND_PREFIXES
    if words & _BUG_WORDS:
        return not words & (_NEGATIONS | _ABOUT_BUGS)
    return (len(words) == 1 and words <= _WEAK_BUG_WORDS) or label.strip() == "🐛"


@_cached
def is_generic_type(name: str) -> bool:
    """Whether a type says nothing of the work, as GitLab's `Issue` does."""
    return key_of(name) in _GENERIC_TYPES


@_cached
def may_be_bug_type(name: str) -> bool:
    """Whether a type, such as `Incident`, holds bugs in some teams and not in others."""
    return not _DOUBTFUL_TYPES.isdisjoint(_words(name))


@_cached
def is_other_work(name: str) -> bool:
    return key_of(name) in _OTHER_WORK


@_cached
def names_other_work(label: str) -> bool:
    """Whether a type or a label such as `kind/feature` says that a report is no bug."""
    words = [word for word in _words(label) if word not in _KIND_PREFIXES]
    return is_other_work(label) or not (_OTHER_WORK | _CHORES | _ENHANCEMENTS).isdisjoint(words)


@_cached
def is_pull_request(type_or_state: str) -> bool:
    return key_of(type_or_state) in _PULL_REQUESTS


@_cached
def is_enhancement(severity: str) -> bool:
    """Whether a severity marks a request for a feature, as Bugzilla's `enhancement` does."""
    return key_of(severity) in _ENHANCEMENTS


@_cached
def is_not_a_failure(value: str) -> bool:
    """Whether a resolution, state or label says duplicate, invalid or not reproducible."""
    key = key_of(label_value(value, "resolution") or value)
    return key in _NOT_A_FAILURE_ELSEWHERE or _NOT_A_FAILURE.fullmatch(key) is not None


@_cached
def is_not_fixed(value: str) -> bool:
    """Whether a resolution, state or label says that a real bug was closed without a fix."""
    return key_of(label_value(value, "resolution") or value) in _NOT_FIXED


@_cached
def is_unresolved(resolution: str) -> bool:
    return key_of(resolution) in _UNRESOLVED


@_cached
def is_open_state(state: str) -> bool | None:
    """Return `None` for a state of a team's own, such as `In QA`."""
    key = key_of(state)
    if key in _CLOSED or is_not_a_failure(state) or is_not_fixed(state):
        return False
    return True if key in _OPEN else None


@_cached
def is_blocking(level: str) -> bool:
    """Whether a severity, priority or label says blocker or critical in words."""
    words = set(_words(level))
    says_so = bool(words & _BLOCKING_WORDS) or key_of(level) in _BLOCKING_PHRASES
    return says_so and not words & _NEGATIONS


@_cached
def is_only_blocking(label: str) -> bool:
    """Whether a label is only a blocking level, as `release-blocker` is and `critical-css` not."""
    fillers = _BUG_WORDS | _KIND_PREFIXES | _LEVEL_WORDS | {"release", "ship", "show", "s"}
    is_bare = set(_words(label)) <= _BLOCKING_WORDS | fillers or key_of(label) in _BLOCKING_PHRASES
    return is_bare and is_blocking(label) and key_of(label) != "blocks"


@_cached
def is_known_level(level: str) -> bool:
    """Whether a severity or a priority is understood, blocking or not."""
    key = "".join(word for word in _words(level) if word not in _LEVEL_WORDS)
    is_worded = key in _LESSER_LEVELS | _ENHANCEMENTS or not _BLOCKING_WORDS.isdisjoint(
        _words(level)
    )
    return is_worded or is_blocking(level) or numbered_level(level) is not None


def level_rank(level: str) -> float:
    """Return a rough place for a level that does not block, to list the more severe first."""
    number, key = numbered_level(level), key_of(level)
    return number if number is not None else _USUAL_LEVELS.get(key, 9)


def names_a_blocking_flag(key: str) -> bool:
    return _BLOCKING_FLAG.fullmatch(key) is not None


def is_yes(value: str) -> bool:
    return key_of(value) in ("true", "1", "yes", "y", "x", "+", "approved")


@_cached
def numbered_level(level: str) -> int | None:
    """Return the number in a level such as `S1`, `P0`, `2` or `3 - Medium`."""
    found = _SCALE.fullmatch(folded(level))
    return int(found[1]) if found else None


@_cached
def label_value(label: str, field: str) -> str | None:
    """Return what a label says of a field: `high` for the label `severity::high` and `severity`."""
    scoped = _SCOPED_LABEL.fullmatch(label)
    if scoped and key_of(scoped[1]) in _LABEL_SCOPES.get(field, {key_of(field)}):
        is_version = field not in ("version", "fix_version") or re.search(r"\d", scoped[2])
        return scoped[2].strip() if is_version else None
    key = key_of(label)
    if field == "version":
        return label if re.fullmatch(r"v\d+(\.\w+)+", label) else None
    if field == "severity":
        is_level = re.fullmatch(r"s(ev)?\d", key) or is_only_blocking(label)
        return label if is_level else None
    return label if field == "priority" and re.fullmatch(r"p\d", key) else None
