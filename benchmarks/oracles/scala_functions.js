// Print the path, name, first line and last line of each `def` in the Scala files named on stdin.
const fs = require("fs");
const { parseSource } = require("scalameta-parsers");

const FUNCTIONS = ["Defn.Def", "Defn.Macro", "Ctor.Secondary"];

for (const path of fs.readFileSync(0, "utf8").split("\n").filter(Boolean)) {
  const text = fs.readFileSync(path, "utf8");
  const line = (position) => text.slice(0, position).split("\n").length;
  const trees = ["Scala213", "Scala3"].map((dialect) => parseSource(text, { dialect }));
  const pending = [trees.find((tree) => !tree.error)];
  while (pending.length) {
    const node = pending.pop();
    if (!node || typeof node !== "object") continue;
    if (FUNCTIONS.includes(node.type)) {
      const name = node.name.value ?? "this";
      console.log([path, name, line(node.name.pos.start), line(node.pos.end - 1)].join("\t"));
    }
    pending.push(...Object.values(node));
  }
}
