"""Version 3 of the fix rule, on titles in other languages than English. All are invented."""

from dataclasses import replace
from itertools import combinations

import pytest

from faultcast.code.files.paths import Scope
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.fix_evidence import FixEvidence
from faultcast.code.git.fix_reasons import REASONS
from faultcast.code.git.fix_signals import THRESHOLD, WEIGHTS, fix_score
from faultcast.code.git.fix_translation import in_english
from faultcast.code.git.repository import Repository
from faultcast.code.history.fix_list import fix_list
from faultcast.code.history.loading import history_settings, load_history
from faultcast.code.mining_settings import from_labelling, labelling_text
from faultcast.scoring.models import repository_model
from repositories import Script, function

# The imperative, and then the present tense.
FIXES = """
Fiks feil sum | Retter feil i beregningen | Rett avrunding av beløp | Fikser innlogging
Ret fejl i kurven | Ret beregning af moms | Retter momsen | Korrigér summen
Rätta fel summa | Rättar fel summa | Fixa inloggningen | Åtgärdar dubbla ordrar
Korjaa summa | Korjataan väärä summa
Behebe falsche Summe | Korrigier die Summe | Repariert den Export | Fixe Fehler im Warenkorb
Herstel het totaal | Repareert de export | Los fout in totaal op | Corrigeer de btw
Corrigez le total | Répare le panier | Résout le double envoi | Règle un problème de total
Corrija el total | Arregle el carrito | Repara el carrito | Resuelve el doble envío
Conserte o total | Corrijo o carrinho | Resolve erro no total | Arruma o carrinho
Correggi il totale | Risolvi il doppio invio | Sistema il totale | Ripara il carrello
Popraw sumę | Poprawia sumę | Naprawia koszyk
Oprav součet | Opravuje součet | Opravit košík
Javítsd az összeget | Javítja a kosarat | Hibajavítás a kosárban
Repară totalul | Corectează totalul | Rezolvă dubla trimitere
Toplamı düzeltin | Toplamı düzeltir | Sepet hatasını gider
Betulkan jumlah | Mengatasi masalah jumlah
Sửa tổng tiền | Sửa lỗi tổng tiền
Исправь сумму | Чинит корзину | Виправ суму | Усуває подвійне списання | Лагодить кошик
修好购物车 | 合計を直す | 합계를 고친다 | 합계 고쳐
Διορθώνει το σύνολο | Διορθώστε το καλάθι
תקן את הסכום | מתקן את הסכום | أصلح المجموع | يصلح المجموع | แก้ปัญหายอดรวม
APP-12 Ret momsen | [kurv] Rett summen | kurv: retter summen | Fiks: summen
Fiks feil i kommentar til kunden
"""
OTHERS = """
Fiks skrivefeil | Retter tester | Ret stavefejl i README | Fiks bygget | Rättar stavfel
Fiks feil i testene | Korjataan testit | Korrigiere Tippfehler | Herstel typefout
Répare les tests unitaires | Repara la documentación | Conserte os testes | Correggi refuso
Popraw literówkę | Oprav překlep | Javítja az elírást | Διορθώνει τυπογραφικό λάθος
Legg til rett til dagpenger | Vis rett navn | Logg feil ved innsending | FIKS-12 Vis summen
docs: retter eksemplet | Sistema de pagos | Fixe la version de Node | Fixe Breite für Tabellen
Naprawdę szybki eksport | Nová oprávnění | Gider raporu | Sửa đổi giao diện | Los nuevos precios
Ret value is checked | Use ret for the result | Drop ret | Resolve paths lazily | Fixer options
Add a resolver | Lost messages are logged | Rename `fiks` | Call rett() early | Update src/fiks.py
"""


def titles(text):
    return [title for line in text.strip().splitlines() for title in line.split(" | ")]


def test_each_languages_imperative_and_present_tense_are_fixes():
    assert [title for title in titles(FIXES) if not FixRule().is_fix(FixEvidence(title))] == []


def test_typos_tests_and_words_that_only_look_alike_are_not():
    assert [title for title in titles(OTHERS) if FixRule().is_fix(FixEvidence(title))] == []


def test_english_is_left_as_it_is():
    for title in titles(OTHERS)[-10:]:
        assert in_english(title.lower()) == title.lower()


def test_a_merge_is_read_in_its_own_language_too():
    assert FixRule().is_fix(FixEvidence("Merge pull request #1 from a/b\n\nFiks feil sum"))
    assert FixRule().is_fix(FixEvidence("Merge branch 'b'", ("Rättar fel summa",)))


def test_the_shipped_model_gets_the_new_words_and_a_stored_one_keeps_its_own():
    script, text = Script(), ""
    for day in range(80):  # Enough for a checkpoint.
        text += function(f"f{day}", 1)
        script.commit(day, "Fiks feil sum" if day % 2 else "Ny pris", {"a.py": text})
    repository = Repository.at(script.build().path)
    stored, _ = from_labelling(labelling_text(FixRule(version=2), Scope()), (), Scope())
    shipped = replace(stored, version=repository_model().manifest.fix_rule)
    for rule, expected in ((stored, 0), (shipped, 40), (stored, 0)):
        settings = history_settings(repository, repository.commit(), rule, Scope())
        changes = load_history(repository, repository.commit(), settings).changes
        listed = fix_list([*changes, *changes])
        assert listed["signal"].tolist() == ["fix_word"] * expected
        if expected:
            latest = (repository.commit(), "Fiks feil sum", "its title says fix")
            assert tuple(listed.loc[0, ["commit", "subject", "reason"]]) == latest


@pytest.mark.parametrize(
    ("rule", "message", "signal"),
    [
        (FixRule(), "fix: crash on save", "fix_type"),
        (FixRule(), "Fiks feil sum", "fix_word"),
        (FixRule(), "Prevent a deadlock", "symptom"),
        (FixRule(), "Add a flag", ""),
        (FixRule("^hot", ("app-1",)), "APP-1 Round down", "bug_id"),
        (FixRule("^hot", ("app-1",)), "Hot: round down", "pattern"),
        (FixRule(version=1), "Fix the total", "keyword"),
    ],
)
def test_the_signal_that_decided_is_named(rule, message, signal):
    assert rule.signal(FixEvidence(message)) == signal


def test_every_signal_that_can_decide_has_its_words():
    positive = [name for name, weight in WEIGHTS.items() if weight > 0]
    fixes = (group for n in range(1, THRESHOLD + 1) for group in combinations(positive, n))
    heaviest = {max(group, key=WEIGHTS.get) for group in fixes if fix_score(group) >= THRESHOLD}
    assert heaviest == REASONS.keys() - {"bug_id", "pattern", "keyword"}
