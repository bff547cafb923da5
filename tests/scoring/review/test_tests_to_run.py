"""The tests to run for a change, and their back-test."""

from collections import Counter

import pytest

from faultcast.code.files.paths import Scope
from faultcast.code.git.checkout import Checkout
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository
from faultcast.code.history.loading import history_settings, load_history
from faultcast.code.history.proposed_change import proposed_change
from faultcast.evaluation.named_tests import named_test_figures, past_cases
from faultcast.scoring.review import tests_to_run as ranking
from repositories import Script

PLAIN = "def test_it():\n    assert True\n"
OTHERS = {f"tests/test_{letter * 3}.py": PLAIN for letter in "abcdefgh"}


def built(files, *later):
    script = Script()
    for day, texts in enumerate([OTHERS | files, *later]):
        script.commit(day, "Work", texts)
    return script.build()


def opened(repo):
    repository = Repository.at(repo.path)
    head = repository.commit()
    settings = history_settings(repository, head, FixRule(), Scope())
    return repository, load_history(repository, head, settings)


def ranked(repo):
    repository, history = opened(repo)
    head = repository.commit()
    change = proposed_change(repository, head, head, history, Checkout(repository))
    return ranking.tests_to_run(repository, history, change)


@pytest.mark.parametrize(
    ("product", "test", "text"),
    [
        ("shop/cart.py", "tests/test_cart.py", PLAIN),
        ("src/main/java/Cart.java", "src/test/java/CartTest.java", "class CartTest {}\n"),
        ("app/line_item.rb", "spec/line_items_spec.rb", "describe 'it'\n"),
        ("src/cart/index.ts", "src/cart/__tests__/index.test.ts", "it('works')\n"),
        ("shop/m1.py", "tests/test_zzz.py", f"from shop.m1 import total\n{PLAIN}"),
        ("lib/tax-rate.js", "test/zzz.js", "import x from '../lib/tax-rate'\nit('works')\n"),
        ("shop/sums.go", "other/zzz_test.go", "func TestIt(t *testing.T) { applyDiscount() }\n"),
    ],
)
def test_a_name_an_import_or_a_call_puts_a_test_first(product, test, text):
    repo = built({product: "first = 1\n", test: text})
    repo.append(product, "applyDiscount(2)\n")
    tests = ranked(repo)
    assert (tests[0].path, tests[0].is_edited) == (test, False)
    assert tests[0].probability > 2 * tests[1].probability


def coupled(days):
    """`shop/p0.py` changes with `test_hhh.py`, `p1.py` with `test_ggg.py`, and so on."""
    return [
        {
            f"shop/p{day % 4}.py": f"x = {day}\n",
            f"tests/test_{'hgfe'[day % 4] * 3}.py": f"{PLAIN}# {day}\n",
        }
        for day in range(days)
    ]


def test_past_changes_put_a_test_first():
    repo = built({}, *coupled(12))
    repo.append("shop/p1.py", "y = 1\n")
    assert ranked(repo)[0].path == "tests/test_ggg.py"


def test_only_files_that_a_runner_can_take_are_named():
    unwanted = ("tests/conftest.py", "tests/cart_helper.py", "tests/fixtures/test_cart.py")
    files = dict.fromkeys(unwanted, "import cart\n")
    repo = built(files | {"cart.py": "x = 1\n", "tests/test_cart.py": PLAIN + "import cart\n"})
    repo.append("cart.py", "y = 1\n")
    repo.append("tests/conftest.py", "y = 1\n")
    repo.append("tests/test_new.py", "def test_new():\n    pass\n")
    repo.append("tests/test_hhh.py", "y = 1\n")
    repo.git("mv", "tests/test_cart.py", "tests/test_basket.py")
    repo.git("rm", "-q", "tests/test_aaa.py")
    tests = ranked(repo)
    assert [(test.path, test.is_edited) for test in tests[:3]] == [
        ("tests/test_hhh.py", True),
        ("tests/test_new.py", True),
        ("tests/test_basket.py", False),
    ]
    assert max(Counter(test.path for test in tests).values()) == 1
    assert all((repo.path / test.path).exists() and test.path not in unwanted for test in tests)


def test_nothing_is_named_without_product_code_or_without_tests():
    repo = built({"cart.py": "x = 1\n"})
    repo.append("README.md", "Hello\n")
    assert ranked(repo) == []
    repo.git("rm", "-qr", "tests")
    repo.commit(1, "Drop the tests")
    repo.append("cart.py", "y = 1\n")
    assert ranked(repo) == []
    assert named_test_figures(*opened(repo)) == {"count": 0, "model": None, "names": None}


def test_the_back_test_sees_no_change_before_it_happens():
    repository, history = opened(built({}, *coupled(16)))
    # Each pair's first change is a guess, and names always give the first three in order.
    assert named_test_figures(repository, history) == {"count": 16, "model": 0.75, "names": 0}
    cases = list(past_cases(repository, history))
    assert [signals["co_change"][edited].item() for signals, edited in cases] == [0] * 4 + [1] * 12
