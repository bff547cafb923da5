"""A small application with a history, on which to review changes."""

import faultcast
from repositories import Script, function

CART = """\
def total(items, discount):
    amount = sum(item.price for item in items)
    amount -= discount
    log_the_amount(amount)
    return round(amount, 2)


def ship(order):
    retry_the_whole_order(order)
    label = print_label(order)
    return label
"""
GUARD = "    if not items:\n        return Decimal(0)\n"
FIXES = {
    "fix: crash on an empty cart": ("    amount = sum", f"{GUARD}    amount = sum"),
    "fix: negative total": ("amount -= discount", "amount = max(amount - discount, 0)"),
    "fix: orders shipped twice": ("    retry_the_whole_order(order)\n", ""),
}
OTHERS = {
    "web/split.js": 'function words(text) {\n  return text.split(" ");\n}\n',
    "src/Join.java": 'class Join {\n  String both() {\n    return "a, b";\n  }\n}\n',
    "cmd/join.go": 'package cmd\n\nfunc Both() string {\n\treturn "a, b"\n}\n',
    "web/Cart.vue": '<template>\n  <p v-if="paid">Thanks</p>\n</template>\n'
    "<script>\nexport function total(x) {\n  return x + 1;\n}\n</script>\n",
    "tests/test_cart.py": "from shop.cart import total\n\n\ndef test_total():\n    total([], 0)\n",
    "tests/test_other.py": "def test_other():\n    assert True\n",
    "README.md": "Hello\n",
}


def shop(path):
    """Ann wrote `cart.py`, and Bo, Cy and Di each fixed it. Ed made 40 changes of many sizes."""
    script, cart = Script(), CART
    texts = {f"shop/m{n}.py": function(f"f{n}", 2) for n in range(4)}
    script.commit(0, "Start", texts | OTHERS | {"shop/cart.py": cart}, "Ann")
    for step in range(40):
        name = f"shop/m{step % 4}.py"
        texts[name] += function(f"g{step}", 1 + step % 10)
        script.commit(7 * step + 1, f"feat: step {step}", {name: texts[name]}, "Ed")
    for day, author, (message, edit) in zip(
        (290, 291, 292), ("Bo", "Cy", "Di"), FIXES.items(), strict=True
    ):
        cart = cart.replace(*edit)
        script.commit(day, message, {"shop/cart.py": cart}, author)
    repo = script.build(path)
    repo.day = 300
    return repo


def edit(repo, path, old, new):
    file = repo.path / path
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def small_edit(repo):
    edit(repo, "web/split.js", '" "', '""')


def reviewed(repo, **options):
    return faultcast.review(repo.path, **options).to_dict()


def said(repo, form="table", **options):
    return " ".join(faultcast.review(repo.path, **options).to_text(form).split())
