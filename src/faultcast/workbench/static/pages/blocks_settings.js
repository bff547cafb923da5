// The fields for how a component or a basic event fails and is repaired. See inspector.js.

import { N_ } from "../dom.js";
import { asList, asText, withUnit } from "../inspector.js";

const LIVES = ["failure_rate", "mtbf", "weibull", "sources"];
const REPAIRS = ["repair_rate", "mttr"];

// A rate and a fixed probability are two ways to say how it fails, so either displaces the other.
export const FAILING = [...LIVES, "failure_probability"];

export const TIMES = [
  { words: N_("MTBF (1000 h, 2 years)"), keys: ["mtbf"], rivals: FAILING, parse: withUnit },
  { words: N_("MTTR (30 min, 4 h)"), keys: ["mttr"], rivals: REPAIRS, parse: withUnit },
  { words: N_("Failure rate"), keys: ["failure_rate"], rivals: FAILING, parse: withUnit },
  { words: N_("Repair rate"), keys: ["repair_rate"], rivals: REPAIRS, parse: withUnit },
];
export const INDIVIDUAL = [
  { words: N_("Failure probability"), keys: ["failure_probability"], rivals: [...FAILING, ...REPAIRS, "repairs"] },
  { words: N_("Source paths"), keys: ["sources"], rivals: FAILING, parse: asList },
];
export const TIME_UNIT = { words: N_("Time unit"), path: ["time_unit"], parse: asText };
// These get a field only where the file has them.
const RARE = [
  { words: N_("Weibull shape"), keys: ["weibull", "shape"] },
  { words: N_("Weibull scale"), keys: ["weibull", "scale"], parse: withUnit },
  { words: N_("Crew"), keys: ["crew"], parse: asText },
  { words: N_("On standby while"), keys: ["standby_while"], parse: asText },
  { words: N_("Failure rate on standby"), keys: ["standby_failure_rate"], parse: withUnit },
];

export function settingsOf(entry, path, always) {
  const present = RARE.filter(({ keys }) => entry?.[keys[0]] != null);
  return [...always, ...present].map((setting) => ({ ...setting, path: [...path, ...setting.keys] }));
}
