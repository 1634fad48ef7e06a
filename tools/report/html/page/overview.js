// The first view: the totals, what the report lacks, and every rule with its status.

function headline() {
  const open = totalOf("open");
  const title = open === 0 ? "No open findings" : counted(open, "open finding");
  const inRun = rules.filter((rule) => rule.isInRun && !rule.isComputation).length;
  const computations = rules.filter((rule) => rule.isComputation).length;
  const hasCorpus = summary.files > 0 || !rules.some((rule) => rule.outcome);
  const scope = [
    hasCorpus &&
      `${counted(summary.requirements, "requirement")} in ${counted(summary.files, "file")}`,
    counted(inRun, "rule"),
    computations > 0 && counted(computations, "computation"),
    hasCorpus && `lists up to length ${summary.maxLength}`,
  ];
  return el(
    "header",
    {},
    el("h1", {}, title),
    el(
      "p",
      { class: "faint" },
      isComparison
        ? "A comparison of two saved reports. They hold no requirement texts and no explanations."
        : scope.filter(Boolean).join(" · "),
    ),
  );
}

function tiles() {
  const tile = (kind, name, count, filter) =>
    el(
      "a",
      { class: `tile ${count > 0 ? kind : "zero"}`, href: address("findings", filter) },
      el("b", {}, withCommas(count)),
      el("span", {}, name),
    );
  const ofSeverity = (severity) =>
    sum(rules, (rule) => (rule.severity === severity ? rule.open : 0));
  return el(
    "div",
    { class: "tiles" },
    SEVERITIES.map((severity) =>
      tile(severity, `${capitalized(severity)}s`, ofSeverity(severity), { severity }),
    ),
    [...(summary.hasDiff ? ["new", "resolved"] : []), ...(isComparison ? [] : ["waived"])].map(
      (state) => tile(state, capitalized(state), totalOf(state), { state }),
    ),
  );
}

/** False unless findings were left out of the page. */
function cutNotice() {
  const leftOut = sum(rules, (rule) => rule.leftOut);
  return (
    leftOut > 0 &&
    notice(
      "note",
      `This page lists ${withCommas(findings.length)} of ${counted(findings.length + leftOut, "finding")}: ` +
        "the first of each rule. The totals count them all, and ",
      el("code", {}, "--format jsonl"),
      " lists them all.",
    )
  );
}

function gaps() {
  const withStatus = (status) => rules.filter((rule) => rule.status === status).length;
  const verb = (count, one, many) => (count === 1 ? one : many);
  const [incomplete, blocked] = [withStatus("incomplete"), withStatus("blocked")];
  const { lapsedWaivers: lapsed, unusedWaivers: unused } = summary;
  return [
    incomplete > 0 &&
      notice(
        "warning",
        el("b", {}, "Checked in part. "),
        `${counted(incomplete, "rule")} ran into an evaluation error or a limit.`,
      ),
    blocked > 0 &&
      notice(
        "warning",
        el("b", {}, `${counted(blocked, "rule")} not checked. `),
        `${verb(blocked, "It depends", "They depend")} on rules that have not passed.`,
      ),
    lapsed > 0 &&
      notice(
        "warning",
        el("b", {}, `${counted(lapsed, "waiver")} lapsed. `),
        `What the rule reads has changed, so the ${verb(lapsed, "finding is", "findings are")} open again.`,
      ),
    unused > 0 &&
      notice(
        "note",
        el("b", {}, `${counted(unused, "waiver")} unused. `),
        el("code", {}, "crosscheck accept --prune"),
        ` removes ${verb(unused, "it", "them")}.`,
      ),
    cutNotice(),
  ];
}

function ruleRemarks(rule) {
  return [
    rule.blockedBy.length > 0 && ["Blocked by ", joined(rule.blockedBy.map(ruleLink), ", ")],
    rule.blockedBy.length > 0 &&
      rule.totals.resolved > 0 &&
      "Its earlier findings count as resolved only because it was not checked",
    rule.status === "disabled" && "Its activation is false",
    rule.errors > 0 && `Could not be evaluated in ${counted(rule.errors, "case")}`,
    !rule.isComplete && "Stopped at a limit; there may be more",
    rule.leftOut > 0 && `${counted(rule.leftOut, "finding")} not listed on this page`,
  ].map((remark) => remark && el("p", { class: "remark" }, remark));
}

function ruleCounts(rule) {
  const link = (state, count, text) =>
    count > 0 &&
    el("a", { class: state, href: address("findings", { rule: rule.name, state }) }, text);
  return [
    link("open", rule.open, counted(rule.open, rule.severity)),
    ["new", "resolved", "waived"].map((state) =>
      link(state, rule.totals[state], `${withCommas(rule.totals[state])} ${state}`),
    ),
  ];
}

function ruleDefinition(rule) {
  return (
    rule.definition &&
    el(
      "details",
      { class: "definition" },
      el("summary", {}, `Definition at ${rule.place}`),
      el("pre", {}, rule.definition),
    )
  );
}

function ruleMessages({ messages }) {
  return (
    messages.length > 0 &&
    el(
      "details",
      { class: "definition messages" },
      el("summary", {}, "Messages"),
      el("pre", {}, messages.join("\n")),
    )
  );
}

function ruleRow(rule) {
  return el(
    "li",
    { class: `rule-row ${rule.severity}`, tabindex: -1, "data-rule": rule.name },
    el("div", {}, badge(rule.status, rule.statusName.replace("COMPUTATION_", ""))),
    el(
      "div",
      {},
      el(
        "h4",
        {},
        el("span", { class: "name" }, rule.name),
        rule.id && el("span", { class: "faint" }, rule.id),
        rule.tags.map((tag) => el("a", { class: "tag", href: address("findings", { tag }) }, tag)),
      ),
      rule.description && el("p", {}, rule.description),
      ruleRemarks(rule),
      ruleMessages(rule),
      ruleDefinition(rule),
    ),
    el("div", { class: "counts" }, ruleCounts(rule)),
  );
}

function ruleGroups() {
  const statuses = Object.keys(STATUS_NAMES);
  const byUrgency = (a, b) =>
    statuses.indexOf(a.status) - statuses.indexOf(b.status) ||
    SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity);
  return rulesByClassification().map(([heading, members]) => {
    const tally = [...groupBy(members.sort(byUrgency), (rule) => rule.status)].map(
      ([status, some]) => `${some.length} ${STATUS_NAMES[status].toLowerCase()}`,
    );
    return el(
      "section",
      { class: "card rule-group" },
      el("header", {}, el("h3", {}, heading), el("span", { class: "faint" }, tally.join(" · "))),
      el("ul", {}, members.map(ruleRow)),
    );
  });
}

function dependencies() {
  if (hasLongChain()) {
    return notice(
      "note",
      `A chain of more than ${LONGEST_CHAIN} rules is too long for this page. `,
      el("code", {}, "--format dependencies"),
      " writes the graph for Graphviz.",
    );
  }
  return el(
    "div",
    { class: "card drawing" },
    dependencyGraph(),
    legend(
      ["link", "must pass before"],
      ["blocks", "blocks"],
      ...(rules.some((rule) => rule.runsAfter.length > 0) ? [["after", "runs before"]] : []),
    ),
  );
}

class OverviewView {
  constructor() {
    this.element = el(
      "div",
      { class: "overview", id: "overview-view", tabindex: -1 },
      el(
        "div",
        {},
        headline(),
        tiles(),
        gaps(),
        rules.length > 0 && [el("h2", {}, "Rules"), ruleGroups()],
        waitingRules().length > 0 && [el("h2", {}, "Rule dependencies"), dependencies()],
      ),
    );
  }

  open(parameters) {
    const row = [...this.element.querySelectorAll(".rule-row")].find(
      (each) => each.dataset.rule === parameters.get("rule"),
    );
    row?.querySelector("details")?.setAttribute("open", "");
    (row ?? this.element).focus({ preventScroll: true });
    row?.scrollIntoView({ block: "center" });
  }
}
