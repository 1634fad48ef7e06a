// One finding in full: its requirements side by side, what changed, and why the rule holds.

const MOST_STEPS_UNFOLDED = 16;

function recordOrigin(record) {
  return [record.type, record.isMissing ? "not in the data" : record.place]
    .filter(Boolean)
    .join(" · ");
}

function sideBySide({ records: members }) {
  const { areRelated, marked } = markDifferences(members.map((record) => record.text));
  const cards = members.map((record, i) =>
    el(
      "div",
      { class: "card record" },
      el("header", {}, recordLink(record), el("span", { class: "faint" }, recordOrigin(record))),
      record.text && el("p", { class: "sentence", dir: "auto" }, marked[i]),
    ),
  );

  const haveTexts = members.length > 1 && members.every((record) => record.text);
  const remark = !areRelated
    ? "The texts have too little in common to mark the differences."
    : marked.every((pieces) => pieces.length === 1) && "The words are the same.";
  return [
    el("div", { class: "side-by-side" }, cards),
    haveTexts && remark && el("p", { class: "faint small" }, remark),
  ];
}

/** A field's value comes as JSON. A text reads better without its quotes and escapes. */
function plainValue(json) {
  try {
    return json.startsWith('"') && json !== '""' ? JSON.parse(json) : json;
  } catch {
    return json; // it was cut short
  }
}

function editItem(edit) {
  if (typeof edit === "string") return el("li", {}, edit);
  const [before, after] = markDifferences([edit.before, edit.after].map(plainValue)).marked;
  return el(
    "li",
    {},
    edit.record,
    " changed ",
    el("code", {}, edit.field),
    el(
      "dl",
      { class: "change" },
      el("dt", {}, "Before"),
      el("dd", { class: "sentence before" }, before),
      el("dt", {}, "After"),
      el("dd", { class: "sentence after" }, after),
    ),
  );
}

function stepLine({ text, value }) {
  if (value === "") return el("span", { class: "faint" }, text);
  if (typeof value === "boolean") {
    return [badge(String(value), String(value)), el("code", {}, text)];
  }
  const isError = value.startsWith("error: ");
  return [
    isError && badge("error", "error"),
    el(
      "code",
      {},
      text,
      value !== text && [
        isError ? " — " : " = ",
        el("span", { class: "value" }, isError ? value.slice("error: ".length) : value),
      ],
    ),
  ];
}

/** Conditions are unfolded to the given depth, but how a value was computed stays folded. */
function stepTree(step, levelsUnfolded) {
  if (step.parts.length === 0) return el("div", { class: "step" }, stepLine(step));
  const isCondition = typeof step.value === "boolean" || step.value.startsWith("error: ");
  return el(
    "details",
    { open: isCondition && levelsUnfolded > 0 },
    el("summary", { class: "step" }, stepLine(step)),
    el(
      "div",
      { class: "parts" },
      step.parts.map((part) => stepTree(part, levelsUnfolded - 1)),
    ),
  );
}

function shellCommand(...words) {
  const quoted = (word) =>
    /^[\w@.,:/+=-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return el("pre", { class: "command" }, ["crosscheck", ...words.map(quoted)].join(" "));
}

function explanation(finding) {
  const title = finding.error ? "Where the error arises" : "Why the rule holds";
  if (finding.explanation === false) {
    return section(
      title,
      el(
        "p",
        { class: "faint" },
        "This explanation was left out to keep the file small. To see it:",
      ),
      shellCommand("explain", finding.rule.name, ...finding.records.map((record) => record.label)),
    );
  }
  if (!finding.explanation) return null;

  const { steps } = finding;
  const size = (step) => 1 + sum(step.parts, size);
  const tree = el(
    "div",
    { class: "card steps" },
    stepTree(steps, size(steps) > MOST_STEPS_UNFOLDED ? 1 : Infinity),
  );
  const unfold = () => tree.querySelectorAll("details").forEach((part) => (part.open = true));
  return el(
    "section",
    {},
    el(
      "header",
      {},
      el("h3", {}, title),
      tree.querySelector("details:not([open])") &&
        el("button", { type: "button", click: unfold }, "Unfold all"),
    ),
    tree,
  );
}

function howToWaive({ rule, state, records: members, detail, error }) {
  return (
    isOpen(state) &&
    !error &&
    !isComparison &&
    (members.length > 0 || detail) &&
    section(
      "To waive it, fill in a reason",
      shellCommand(
        "accept",
        rule.name,
        ...members.map((record) => record.label),
        ...(detail ? ["--detail", detail] : []),
        "--reason",
        "",
      ),
    )
  );
}

function findingDetails(finding) {
  const { rule, state, places, edits } = finding;
  return [
    el(
      "p",
      { class: "labels" },
      badge(rule.severity),
      state !== "open" && badge(state),
      ruleLink(rule.name),
      finding.errorType > 0 && el("span", {}, `Error type ${finding.errorType}`),
      el("span", { class: "faint" }, [rule.id, rule.classification].filter(Boolean).join(" · ")),
    ),
    el("h2", { class: finding.errorType > 0 && "counterexample" }, finding.title),
    rule.description && el("p", { class: "faint" }, rule.description),
    finding.message && finding.detail && el("p", {}, finding.detail),
    finding.error && notice("error", el("b", {}, "Not evaluated: "), finding.error),
    finding.reason && notice("waived", el("b", {}, "Waived: "), finding.reason),
    finding.records.length > 0 && sideBySide(finding),
    places &&
      section(
        "Where the ID stands",
        el(
          "ul",
          {},
          places.map((place, i) => el("li", {}, place, i > 0 && " (not checked)")),
        ),
      ),
    edits &&
      section(
        state === "resolved" ? "Why it went" : "Why it is new",
        el("ul", { class: "edits" }, edits.map(editItem)),
      ),
    explanation(finding),
    ruleDefinition(rule),
    howToWaive(finding),
  ];
}
