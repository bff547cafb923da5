// Turns a command's message into the page's own terms: fields, where it names flags or a file's keys.

import { N_, t } from "./dom.js";

const FLAG = /(?<=^|[ (])--([a-z][a-z-]*)/g;
const OR = ",? (?:or else|or|або ж|або|чи) ";
const FLAG_LIST = new RegExp(`--[a-z-]+(?:(?:${OR}|, )--[a-z-]+)+`, "g");
const CLAUSE_START = new RegExp(`(?=; |${OR.replace(",? ", ", ")}|(?<!,)${OR.replace(",? ", " ")})`);
const COMMAND = /`[^`]*`/g;
// These fields are in view only while nothing is selected.
const SELECTION_FIELDS = { "top-event": N_("Top event"), "time-unit": N_("Time unit") };

const KEYS = {
  failure_rate: N_("Failure rate"), failure_probability: N_("Failure probability"), repair_rate: N_("Repair rate"),
  mtbf: N_("MTBF"), mttr: N_("MTTR"), standby_while: N_("On standby while"), standby_failure_rate: N_("Failure rate on standby"),
  time_unit: N_("Time unit"), mission_time: N_("Time"), fault_rate: N_("Fault rate"),
};
// These are ordinary words too, so they count as keys only between backticks.
const MARKED_KEYS = {
  ...KEYS, sources: N_("Source paths"), repairs: N_("Repairs"), works: N_("Works when"), duration: N_("Duration"),
  exit: N_("Exit probability"), start: N_("A run starts at"), rate: N_("Rate"), probability: N_("Probability"),
};

export const named = (words) => t("“{}”", words);
const fieldOf = (flag) => document.querySelector(`.field > [name="${flag}"]`);
const wordsOf = (flag) => fieldOf(flag)?.dataset.words ?? (Object.hasOwn(SELECTION_FIELDS, flag) ? t(SELECTION_FIELDS[flag]) : undefined);
const lacksField = (text) => [...text.replace(COMMAND, "").matchAll(FLAG)].some(([, flag]) => !wordsOf(flag));

function offeredOf(list) {
  const offered = list.match(FLAG).filter((flag) => !lacksField(flag));
  if (offered.length < 2) return offered[0] ?? list;
  return t("{} or {}", offered.slice(0, -1).join(", "), offered.at(-1));
}

// Returns the text without its alternatives that lack a field, or "" if its first clause lacks one.
function offeredClauses(text) {
  const [first, ...others] = text.split(CLAUSE_START);
  return lacksField(first) ? "" : first + others.filter((clause) => !lacksField(clause)).join("");
}

// Leaves out advice that this page cannot follow. The first sentence is the cause, so it always stays.
function withoutAbsentFields(text) {
  const sentences = text.replace(FLAG_LIST, offeredOf).split(/(?<=[.?]) (?=[\p{Lu}-])/u).map((sentence, number) => {
    const whole = sentence.replace(/ \(([^()]*)\)/g, (aside, inner) => (lacksField(inner) ? ` (${offeredClauses(inner)})`.replace(" ()", "") : aside));
    const [, body, stop] = whole.match(/^(.*?)([.?]?)$/s);
    const left = offeredClauses(body);
    return left ? left + stop : number ? "" : whole;
  });
  return sentences.filter(Boolean).join(" ");
}

// A flag may be followed by choices, as in "--layout gaps, times or counts".
function withLabels(text) {
  const pattern = new RegExp(`${COMMAND.source}|${FLAG.source}((?: [a-z]+(?:(?:${OR}|, )[a-z]+)*)?)`, "g");
  return text.replace(pattern, (whole, flag, following) => {
    if (!flag) return whole;
    const labelOf = (word) => [...(fieldOf(flag)?.options ?? [])].find(({ value }) => value === word)?.text;
    const choices = following.replace(/[a-z]+/g, (word) => (labelOf(word) ? named(labelOf(word)) : word));
    return named(wordsOf(flag) ?? flag.replaceAll("-", " ")) + (labelOf(following.split(/[ ,]/)[1]) ? `:${choices}` : following);
  });
}

export function withFieldNames(text) {
  if (!text.includes("--")) return text;
  const plain = text.replace(/ \(--[a-z-]+ \d[^ ()]*\)/g, ""); // An aside that only spells a figure as a flag.
  const offered = lacksField(plain) ? withoutAbsentFields(plain) : plain;
  // In English, a flag is passed or given, and a field is set.
  return withLabels(offered.replace(/\b(?:pass|give)(?= --)/gi, (verb) => `${/^[PG]/.test(verb) ? "S" : "s"}et`));
}

// For an error that was made in the fields, and not in the file's text. Quoted names stay as they are.
export function withKeyNames(text) {
  return text.replace(/(?<!\p{L})'[^']*'(?!\p{L})|`(\w+)`|\b[a-z_]+\b/gu, (whole, marked) => {
    const [key, known] = marked ? [marked, MARKED_KEYS] : [whole, KEYS];
    return Object.hasOwn(known, key) ? named(t(known[key])) : marked ? named(marked) : whole;
  });
}
