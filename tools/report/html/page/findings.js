// The view of the findings: search, filters, the list, and the selected one.

function findingRow(finding) {
  const { rule, state } = finding;
  const cause = finding.edits?.find((edit) => typeof edit === "string");
  const remark = finding.reason || cause || finding.records[0]?.text;
  const type = finding.errorType > 0 && ` · error type ${finding.errorType}`;
  return [
    el(
      "div",
      {},
      el("span", { class: "title" }, finding.title),
      finding.error && badge("incomplete", "Not evaluated"),
      state !== "open" && state !== "unchanged" && badge(state),
    ),
    el(
      "div",
      { class: "faint small" },
      el("span", { class: `severity ${rule.severity}` }, capitalized(rule.severity)),
      el("span", {}, rule.name, type, remark && ` · ${remark.slice(0, 120)}`),
    ),
  ];
}

const option = (value, text = value) => el("option", { value }, text);

/** The menus that narrow the rules, by the names of their parameters; none without a choice. */
function ruleMenus(onChange) {
  const distinct = (values) =>
    [...new Set(values)]
      .filter(Boolean)
      .sort()
      .map((value) => option(value));
  const menus = {
    severity: [
      "All severities",
      SEVERITIES.map((severity) => option(severity, `${capitalized(severity)}s`)),
    ],
    classification: ["All classifications", distinct(rules.map((rule) => rule.classification))],
    tag: ["All tags", distinct(rules.flatMap((rule) => rule.tags))],
    rule: ["All rules", distinct(rules.map((rule) => rule.name))],
  };
  return Object.entries(menus)
    .filter(([, [, options]]) => options.length > 0)
    .map(([name, [all, options]]) =>
      el(
        "select",
        { name, "aria-label": capitalized(name), change: onChange },
        option("", all),
        options,
      ),
    );
}

class FindingsView {
  #state = "open";
  #record = "";
  #remember;
  #menus = ruleMenus(() => this.#change());
  #count = el("span", { class: "count faint", role: "status" });
  #recordChip = el("button", { type: "button", class: "chip", click: () => this.#dropRecord() });
  #clear = el(
    "button",
    { type: "button", class: "clear", click: () => this.#clearFilters() },
    "Clear",
  );
  #stateButtons = [
    "open",
    ...(summary.hasDiff ? ["new", "unchanged", "resolved"] : []),
    ...(isComparison ? [] : ["waived"]),
  ].map((state) =>
    el("button", { type: "button", value: state, click: () => this.#choose(state) }),
  );

  /** `remember` is told the address of each new state of the view. */
  constructor(remember) {
    this.#remember = () => remember(address("findings", this.#parameters()));
    this.browser = new ListAndDetails({
      name: "Findings",
      row: findingRow,
      details: findingDetails,
      empty: () =>
        `No ${this.#state} findings${this.#clear.hidden ? "" : " match the search and filters"}.`,
      onSelect: this.#remember,
    });
    this.search = searchBox("Search IDs, texts and messages", this.browser, () => this.#change());
    this.element = el(
      "div",
      { class: "browser", id: "findings-view" },
      el(
        "div",
        { class: "toolbar" },
        el(
          "div",
          {},
          this.search,
          el(
            "div",
            { class: "segments", role: "group", "aria-label": "State" },
            this.#stateButtons,
          ),
        ),
        el("div", {}, this.#menus, this.#recordChip, this.#clear, this.#count),
        cutNotice(),
      ),
      this.browser.element,
    );
  }

  open(parameters) {
    const state = parameters.get("state");
    this.#state = this.#stateButtons.some((button) => button.value === state) ? state : "open";
    this.#record = parameters.get("record") ?? "";
    this.search.value = parameters.get("search") ?? "";
    for (const menu of this.#menus) {
      menu.value = parameters.get(menu.name) ?? "";
      menu.selectedIndex = Math.max(0, menu.selectedIndex);
    }
    const key = parameters.get("at");
    this.#update((finding) => !key || finding.key === key);
    this.browser.focus();
  }

  #filters() {
    const chosen = Object.fromEntries(this.#menus.map((menu) => [menu.name, menu.value]));
    return { search: this.search.value, record: this.#record, ...chosen };
  }

  #parameters() {
    return { state: this.#state, ...this.#filters(), at: this.browser.selected?.key };
  }

  #choose(state) {
    this.#state = state;
    this.#change();
  }

  #dropRecord() {
    this.#record = "";
    this.#change();
    this.search.focus();
  }

  #clearFilters() {
    this.open(new URLSearchParams({ state: this.#state }));
    this.#remember();
  }

  #change() {
    this.#update(() => true);
    this.#remember();
  }

  /** In any state. */
  #matches() {
    const { search, record, severity, classification, tag, rule: name } = this.#filters();
    const wanted = new Set(
      rules.filter(
        (rule) =>
          (!severity || rule.severity === severity) &&
          (!name || rule.name === name) &&
          (!classification || rule.classification === classification) &&
          (!tag || rule.tags.includes(tag)),
      ),
    );
    const hasTerms = matcher(search);
    const candidates = record
      ? (records.find(({ label }) => label === record)?.findings ?? [])
      : findings;
    return candidates.filter((finding) => wanted.has(finding.rule) && hasTerms(finding));
  }

  #update(isWanted) {
    const matches = this.#matches();
    const inState = (state) =>
      matches.filter((finding) =>
        state === "open" ? isOpen(finding.state) : finding.state === state,
      );
    for (const button of this.#stateButtons) {
      button.setAttribute("aria-pressed", String(button.value === this.#state));
      fill(
        button,
        capitalized(button.value),
        " ",
        el("span", {}, withCommas(inState(button.value).length)),
      );
    }

    const shown = inState(this.#state);
    const total = totalOf(this.#state);
    fill(
      this.#count,
      shown.length < total && `${withCommas(shown.length)} of `,
      counted(total, "finding"),
    );
    fill(this.#recordChip, `With ${this.#record} ×`).hidden = !this.#record;
    this.#menus.forEach((menu) => menu.classList.toggle("is-set", menu.value !== ""));
    this.#clear.hidden = !Object.values(this.#filters()).some(Boolean);
    this.browser.show(shown, isWanted);
  }
}
