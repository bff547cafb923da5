"""The names that trackers give to each field of a report, in the languages that they export in."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

from faultcast.tables.names import squash

Field = Literal[
    "id",
    "title",
    "type",
    "labels",
    "state",
    "state_category",
    "is_open",
    "is_closed",
    "resolution",
    "duplicate_of",
    "severity",
    "priority",
    "version",
    "fix_version",
    "component",
    "created",
    "resolved",
    "url",
    "pull_request",
]

# Within a field, an earlier name is preferred: Jira's `Issue key` is cited, and its `Issue id` not.
_NAMES: dict[Field, str] = {
    "id": """issue key, work item key, key, clave de incidencia, clave de la incidencia, clave,
        vorgangsschlüssel, schlüssel, clé de ticket, clé du ticket, clé, chave da item,
        chave do item, chave do problema, chave, chiave ticket, chiave, ключ проблемы, ключ задачи,
        ключ запроса, ключ завдання, ключ, klucz zgłoszenia, klucz, issuecode, sleutel, 課題キー,
        キー, 问题关键字, 事务密钥, 关键字, 이슈 키, short id, id readable, identifier,
        iid, number, bug id, defect id, id, issue id,
        work item id, #, issue number, issue, bug""",
    "title": """summary, title, subject, short desc, resumen, título, asunto, zusammenfassung,
        titel, thema, résumé, titre, sujet, resumo, riepilogo, titolo, oggetto, тема, название,
        заголовок, резюме, podsumowanie, temat, samenvatting, onderwerp, 要約, 題名, タイトル, 概要,
        主题, 标题, 摘要, 요약, 제목""",
    "type": """issue type, work item type, work type, type, tracker, bug type, ticket type,
        tipo de incidencia, tipo de actividad, tipo de elemento de trabajo, tipo de item,
        tipo de problema, tipo de ticket, tipo ticket, tipo di ticket, tipo, vorgangstyp,
        arbeitselementtyp, typ, type de ticket, type de demande, type d'élément de travail,
        тип задачи, тип запроса, тип проблемы, тип рабочего элемента, тип завдання, тип, трекер,
        координатор, typ zgłoszenia, typ zagadnienia, 課題タイプ, トラッカー, 作業項目の種類,
        问题类型, 事务类型, 工作项类型, 跟踪, 类型, 이슈 유형, 유형, kind""",
    "labels": """labels, label, label names, tags, etiquetas, stichwörter, étiquettes, rótulos,
        categorias, etichette, метки, теги, мітки, etykiety, ラベル, 标签, 레이블""",
    "state": """status, state, bug status, issue status, estado, zustand, état, statut, situação,
        stato, статус, состояние, стан, stan, ステータス, 状態, 状态, 상태""",
    "state_category": """status category, state category, categoría de estado, statuskategorie,
        catégorie d'état, categoria do status, категория статуса""",
    "is_open": "is open",
    "is_closed": "status is closed, is closed",
    "resolution": """resolution, state reason, resolved reason, reason, resolución, motivo, lösung,
        grund, résolution, raison, resolução, risoluzione, решение, резолюция, причина, рішення,
        вирішення, rozwiązanie, oplossing, 解決状況, 解决结果, 解决方案, 해결책""",
    "duplicate_of": "dupe of, dup id, duplicate of, links closed as duplicate of",
    "severity": """severity, bug severity, sev, severidad, gravedad, schweregrad, sévérité, gravité,
        severidade, gravidade, gravità, серьезность, критичность, важность, серйозність, ważność,
        ernst, level, impact, 重大度, 重要度, 严重程度, 严重性, 심각도""",
    "priority": """priority, pri, prio, urgency, importance,
        prioridad, priorität, priorité, prioridade, priorità, приоритет,
        пріоритет, priorytet, prioriteit, 優先度, 优先级, 우선순위""",
    "version": """affects version/s, affects versions, affects version, affected version,
        affected versions, versions, found in version, found in release, detected in version,
        version, found in, found in build, versiones afectadas, versión(es) afectada(s), versión,
        betrifft version(en), betroffene versionen, affecte la/les version(s), versions affectées,
        versões afetadas, versão, versione, затронуты версии, версия, версія, wersja,
        影響バージョン, 影响版本, 版本""",
    "fix_version": """fix version/s, fix versions, fix version, fixed version, target version,
        milestone, target milestone, iteration path, iteration, release, target release, fixed in,
        fixed in version, planned for, versión prevista, lösungsversion(en),
        zielversion, version cible, 対象バージョン, 修复的版本, 目标版本""",
    "component": """component/s, components, component, comp, subsystem,
        area path, category, componentes,
        componente(s), componente, categoría, komponente(n), komponenten, kategorie, composants,
        composant(s), catégorie, componenti, компоненты, компоненти, категория, komponenty,
        コンポーネント, カテゴリ, 模块, 组件, 类别""",
    "created": """created, created at, created on, created date, date created, creation time,
        creation date, creation ts, created time, opened, opened at, open date, date opened,
        first seen, reported, date reported, submitted, date submitted, creada, creado,
        fecha de creación, erstellt, erstellt am, erstellungsdatum, angelegt, création, créé, créée,
        créé le, date de création, criado, criada, criado em, data de criação, creato, creati,
        creata, data di creazione, создано, создан, создана, дата создания, створено,
        дата створення, utworzono, utworzone, data utworzenia, aangemaakt, gemaakt, 作成日,
        作成日時, 创建日期, 创建时间, 创建于, 已创建, 생성일, 만듦, 등록""",
    "resolved": """resolved, resolution date, resolved date, resolved at, date resolved, closed at,
        closed on, closed date, date closed, closed, cf last resolved, last resolved, resuelta,
        resuelto, cerrada, fecha de resolución, fecha de cierre, erledigt, gelöst, geschlossen,
        geschlossen am, résolu, résolue, fermé, date de résolution, resolvido, concluído, risolto,
        risolti, chiuso, дата решения, решено, закрыта, закрыто, вирішено, закрито, rozwiązane,
        opgelost, 解決日, 終了日, 已解决, 解决日期, 关闭日期, 해결됨""",
    "url": "html url, web url, url",
    "pull_request": """pull request, pull request url, pull request html url, is pull request,
        is pr, pull request merged at, merged at, head ref name, head ref, source branch""",
}
_API_PREFIX = re.compile(r"^(fields\.)?(system\.|microsoft\.vsts\.\w+\.|custom\.)?", re.IGNORECASE)
_API_SUFFIX = re.compile(
    r"\.(name|value|title|nodes|edges|\d+)$|/\d+/name$|\s*\((utc|\d+)\)$", re.I
)
_CUSTOM_FIELD = re.compile(
    r"(?:custom field|campo personali[sz]+a[dt]o|benutzerdefinierte\w? feld\w*"
    r"|champs? personnalisés?|пользовательское поле)\s*\((.+)\)",
    re.IGNORECASE,
)


def folded(text: str) -> str:
    """Return text without case or accents, so that `Résolu` and `resolu` compare equal."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


def key_of(text: str) -> str:
    """Return text without case, accents, spaces or punctuation."""
    return squash(folded(text))


def keys_of(names: str) -> tuple[str, ...]:
    """Return the key of each name in a comma-separated list."""
    return tuple(key_of(name.strip()) for name in names.split(","))


_FIELDS = {
    key: (field, rank) for field, names in _NAMES.items() for rank, key in enumerate(keys_of(names))
}


@lru_cache(maxsize=4096)
def column_key(column: str) -> str:
    """Return a column's key, without what an API or a repeated heading adds to its name."""
    name = _API_SUFFIX.sub("", _API_PREFIX.sub("", unicodedata.normalize("NFKC", column)))
    custom = _CUSTOM_FIELD.fullmatch(name)
    return key_of(custom[1] if custom else name)


def field_of(column: str) -> tuple[Field, int] | None:
    """Return the field that a column holds, and its name's rank among that field's names."""
    return _FIELDS.get(column_key(column))
