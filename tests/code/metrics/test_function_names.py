"""What counts as a function, and what it is called."""

import pytest

from source_samples import measure

CASES = {
    "Scala": (
        "scala",
        "trait T { def abstractOne: Int }\nobject A:\n  def f(x: Int) =\n    def g = x\n    g\n",
        ["A.f", "A.f.g"],
    ),
    "Lua": (
        "lua",
        "function M:new() end\nM.t = { key = function() end }\non('open', function() end)",
        ["M:new", "M.t.key", "on('open')"],
    ),
    "Zig": (
        "zig",
        "const A = struct { fn f() void {} };\nextern fn g() void;\n"
        'test "a" { const B = struct { fn h() void {} }; }',
        ["A.f"],
    ),
    "Objective-C": (
        "m",
        "@implementation A (B)\n+ (id)pick:(int)a with:(id)b {}\n- (void)run {}\n@end\nint f() {}",
        ["A.pick:with:", "A.run", "f"],
    ),
    "the scripts of a component": (
        "vue",
        "<!-- <script>function no() {}</script> -->\n<p>function no() {}</p>\n"
        '<script setup lang="ts" generic="T extends A<B>">\nfunction f(a: T): T {}\n</script>',
        ["f"],
    ),
    "functions in markup": (
        "svelte",
        "<p>It's {a}</p><a href={b} on:click|once={() => c('}')} onblur={function () {}}>",
        ["click", "onblur"],
    ),
    "types are no functions": (
        "ts",
        "type P = { on: (v: T) => void };\nnamespace A { export type S = (o: {\n a: 1 }) => R; }\n"
        "interface I { m(): void }\ndeclare function f(): void;\nabstract class C {abstract m()}",
        [],
    ),
    "callbacks": (
        "tsx",
        """function App() {
  useEffect(() => { return () => stop(); });
  const save = useCallback(() => 1, []);
  const ids = items.map((i) => i.id).filter(Boolean);
  new Promise((done) => done());
  return <a onClick={() => 1}>{(x) => x}</a>;
}
app.get("/users", function () {});
export default () => 1;""",
        [
            "App",
            "App.useEffect()",
            "App.useEffect().(returned)",
            "App.save",
            "App.items.map()",
            "App.Promise()",
            "App.onClick",
            "App.children",
            "app.get('/users')",
            "default",
        ],
    ),
    "objects, classes and wrappers": (
        "js",
        "(function () { const api = { users: { list() {}, 'by-id': () => 1 } };\n"
        "A.prototype.run = function run() {};\nconst B = class { get x() {} y = () => 1 }; })();",
        ["(iife)", "api.users.list", "api.users.by-id", "A.prototype.run", "B.get x", "B.y"],
    ),
    "Flow annotations": ("js", "function f(a: ?string): void { g((a: any)); }", ["f"]),
    "receivers and literals": (
        "go",
        "package p\nfunc (a A) Len() {}\nfunc (*B[K, V]) Len() {\n go func() {}()\n"
        " defer func() {}()\n less := func() {}\n sort.Slice(x, func() {})\n}",
        ["A.Len", "B.Len", "B.Len.(go)", "B.Len.(defer)", "B.Len.less", "B.Len.sort.Slice()"],
    ),
    "C# members": (
        "cs",
        """public record Row(int A);
class Box {
  static List<int> All = new() { 1 };
  int Auto { get; set; }
  int Size { get { return 1; } set { lock (this) { n = value; } } }
  int Twice => 2;
  ~Box() { void Local() { } }
  public static Box operator +(Box a, Box b) => a;
}""",
        [
            "Box::Size.get",
            "Box::Size.set",
            "Box::Twice",
            "Box::~Box",
            "Box::~Box::Local",
            "Box::operator +",
        ],
    ),
    "C++ members": (
        "cpp",
        "struct A { A() = default; ~A() {} bool operator==(A b) { return 1; } void f() {}; };\n"
        "inline A::operator bool() const { return 1; }\n"
        "template <class T> int (*B<T>::g(int))(int) { auto l = [] {\n}; }",
        ["A::~A", "A::operator ==", "A::f", "A::operator bool", "B<T>::g"],
    ),
    "Java classes": (
        "java",
        "class A { static { } abstract void x(); class B { void f() { new R<T>() { void g() { } };"
        " run(() -> {\n}); } }\nRunnable r = () -> {\n}; }",
        ["A::(static)", "A::B::f", "A::B::f::R::g", "A::r"],
    ),
    "Python scopes": (
        "py",
        "class A:\n class B:\n  @d\n  async def f(x):\n   def g(): return lambda: 1\n def f(): ...",
        ["A.B.f", "A.B.f.g", "A.f"],
    ),
    "items in Rust macros": (
        "rs",
        "mod m { impl<T> Show for &A<T> { fn f() { let c = || 1; } } }\ntrait T { fn x(); }\n"
        "cfg_unix! { impl B { fn g() {} } }",
        ["m::A::f", "B::g"],
    ),
    "Kotlin members": (
        "kt",
        "class A {\n init { }\n val p: Int\n  get() = 1\n companion object {\n  fun c() = 2\n }\n}",
        ["A.init", "A.p.get", "A.c"],
    ),
    "Swift members": (
        "swift",
        "extension A {\n init() { }\n var p: Int { 1 }\n var q: Int { get { 1 } set { } }\n}\n"
        "protocol P { var r: Int { get }\n func f() }",
        ["A.init", "A.p", "A.q.get", "A.q.set"],
    ),
    "Ruby methods": (
        "rb",
        "module M\n class A\n  def self.f = 1\n  def ok?\n<<~X\ndef no\nX\n  end\n end\nend",
        ["M::A::self.f", "M::A::ok?"],
    ),
    "PHP closures": (
        "php",
        "<?php interface I { function x(); }\n$app->get('/a', function () {\n});\n"
        "function f() { return fn() => 1; }",
        ["$app->get('/a')", "f"],
    ),
}


@pytest.mark.parametrize(("language", "source", "names"), CASES.values(), ids=CASES)
def test_names(language, source, names):
    measured = measure(source, language)
    assert ([function.name for function in measured.functions], measured.problem) == (names, None)
