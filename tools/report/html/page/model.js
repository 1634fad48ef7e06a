// The report as objects, read from the JSON that page_data.h describes, and the search in them.

const SEVERITIES = ["error", "warning", "note"];
const STATES = ["new", "open", "unchanged", "waived", "resolved"];
const isOpen = (state) => state !== "waived" && state !== "resolved";

const data = JSON.parse(document.getElementById("data").textContent);
document.getElementById("data").remove();
const { summary, strings } = data;

/** Two saved reports were compared, so there are neither texts nor rules without findings. */
const isComparison = summary.hasDiff && summary.maxLength === 0;

class Rule {
  place = "";
  description = "";
  id = "";
  classification = "";
  definition = "";
  tags = [];
  dependsOn = [];
  blockedBy = [];
  outcome = ""; // of a machine's operation: its status as ProB spells it
  isComputation = false;
  runsAfter = [];
  messages = [];
  errors = 0;
  isComplete = true;
  isInRun = true;
  totals = { open: 0, new: 0, unchanged: 0, resolved: 0, waived: 0 };
  leftOut = 0;

  constructor(members) {
    Object.assign(this, members);
    this.searchText = [this.name, this.id, this.classification, ...this.tags]
      .join("\n")
      .toLowerCase();
  }

  get open() {
    return this.totals.open + this.totals.new + this.totals.unchanged;
  }

  get status() {
    if (!this.isInRun) return "absent";
    if (this.outcome.endsWith("DISABLED")) return "disabled";
    if (this.blockedBy.length > 0) return "blocked";
    if (!this.isComplete || this.errors > 0) return "incomplete";
    return this.open > 0 ? "failed" : "passed";
  }

  get statusName() {
    return this.outcome || STATUS_NAMES[this.status];
  }
}

const STATUS_NAMES = {
  failed: "Failed",
  incomplete: "Incomplete",
  blocked: "Not checked",
  passed: "Passed",
  disabled: "Disabled",
  absent: "None open",
};

class DataRecord {
  findings = [];
  outgoing = [];
  incoming = [];
  open = 0;
  #searchText;

  constructor([label, sentence, file, line]) {
    this.label = label;
    this.text = strings[sentence];
    this.file = strings[file];
    this.line = line;
  }

  get type() {
    return this.label.slice(0, Math.max(0, this.label.indexOf("@")));
  }

  get id() {
    return this.label.slice(this.label.indexOf("@") + 1);
  }

  get place() {
    return this.file && this.line > 0 ? `${this.file}:${this.line}` : this.file;
  }

  /** It was removed, or a link names it in vain. */
  get isMissing() {
    return !this.file && !isComparison;
  }

  has(term) {
    this.#searchText ||= `${this.label}\n${this.text}\n${this.place}`.toLowerCase();
    return this.#searchText.includes(term);
  }
}

class Finding {
  detail = "";
  error = "";
  reason = "";
  errorType = 0;
  #searchText;

  constructor(rule, state, [positions, message, explanation, rareMembers]) {
    this.rule = rule;
    this.state = state;
    this.records = positions.map((position) => records[position]);
    this.message = strings[message];
    this.explanation = explanation;
    Object.assign(this, rareMembers);
  }

  get title() {
    if (this.errorType) return this.detail.trim() || "(no text)";
    if (this.error && this.records.length === 0) return `${this.rule.name} is ill-defined`;
    return (
      this.message ||
      [this.records.map((record) => record.id).join(", "), this.detail].filter(Boolean).join(": ")
    );
  }

  /** Names it in an address, and still does when the report has been written anew. */
  get key() {
    const labels = this.records.map((record) => record.label);
    return [this.rule.name, ...labels, this.detail, this.errorType, this.error && "error"]
      .filter(Boolean)
      .join(" ");
  }

  /** The explanation as a tree of {text, value, parts}; the value of a condition is a boolean. */
  get steps() {
    const [outline, ...values] = this.explanation;
    const ancestors = [];
    for (const [depth, text, truth] of data.outlines[outline]) {
      ancestors[depth] = {
        text: strings[text],
        value: truth ?? strings[values.shift()],
        parts: [],
      };
      ancestors[depth - 1]?.parts.push(ancestors[depth]);
    }
    return ancestors[0];
  }

  has(term) {
    this.#searchText ||=
      `${this.message}\n${this.detail}\n${this.error}\n${this.reason}`.toLowerCase();
    return (
      this.rule.searchText.includes(term) ||
      this.#searchText.includes(term) ||
      this.records.some((record) => record.has(term))
    );
  }
}

function readRules() {
  const byName = new Map(data.rules.map((rule) => [rule.name, new Rule(rule)]));
  for (const { rule: name, severity, state, total, findings } of data.groups) {
    if (!byName.has(name)) byName.set(name, new Rule({ name, severity, isInRun: false }));
    byName.get(name).totals[state] = total;
    byName.get(name).leftOut += total - findings.length;
  }
  return byName;
}

/** The most urgent first: by state, then by severity. */
function readFindings() {
  const rank = (group) =>
    STATES.indexOf(group.state) * SEVERITIES.length +
    SEVERITIES.indexOf(rulesByName.get(group.rule).severity);
  const all = data.groups
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((group) =>
      group.findings.map((row) => new Finding(rulesByName.get(group.rule), group.state, row)),
    );
  for (const finding of all) {
    for (const record of finding.records) {
      record.findings.push(finding);
      record.open += isOpen(finding.state) ? 1 : 0;
    }
  }
  return all;
}

function readLinks() {
  for (const [from, field, to] of data.links) {
    records[from].outgoing.push({ field: strings[field], record: records[to] });
    records[to].incoming.push({ field: strings[field], record: records[from] });
  }
}

/** A test for the items that have every word of the query, and every "quoted phrase". */
function matcher(query) {
  const terms = [...query.toLowerCase().matchAll(/"([^"]+)"?|[^\s"]+/g)].map(
    (match) => match[1] ?? match[0],
  );
  return (item) => terms.every((term) => item.has(term));
}

const records = data.records.map((row) => new DataRecord(row));
const rulesByName = readRules();
const rules = [...rulesByName.values()];
const findings = readFindings();
readLinks();

const totalOf = (state) =>
  sum(rules, (rule) => (state === "open" ? rule.open : rule.totals[state]));

/** Pairs of a heading and its rules. Those without a classification come last. */
function rulesByClassification() {
  const groups = [...groupBy(rules, (rule) => rule.classification)];
  return groups
    .sort(([a], [b]) => Number(!a) - Number(!b) || a.localeCompare(b, "en"))
    .map(([name, members]) => [
      capitalized(name) || (groups.length > 1 ? "Unclassified" : "All rules"),
      members,
    ]);
}
