// The view of the requirements that have findings or links, each with its relationships.

const MOST_LISTED = 50;
const MOST_LINKS_LISTED = 500;

function recordRow(record) {
  const worst = SEVERITIES.find((severity) =>
    record.findings.some(({ rule, state }) => isOpen(state) && rule.severity === severity),
  );
  return [
    el(
      "div",
      {},
      el("span", { class: "title" }, record.id),
      worst && badge(worst, counted(record.open, "finding")),
    ),
    el(
      "div",
      { class: "faint small" },
      el("span", {}, record.text.slice(0, 120) || recordOrigin(record)),
    ),
  ];
}

function findingsOf(record) {
  const item = (finding) => {
    const { rule, state, key } = finding;
    const href = address("findings", {
      state: isOpen(state) ? "open" : state,
      record: record.label,
      at: key,
    });
    return el(
      "li",
      {},
      badge(isOpen(state) ? rule.severity : state),
      el(
        "span",
        {},
        el("a", { href }, finding.title),
        " ",
        el("span", { class: "faint" }, rule.name),
      ),
    );
  };
  const more = record.findings.length - MOST_LISTED;
  return (
    record.findings.length > 0 &&
    section(
      "Findings",
      el(
        "ul",
        { class: "entries" },
        record.findings.slice(0, MOST_LISTED).map(item),
        more > 0 &&
          el(
            "li",
            {},
            el(
              "a",
              { href: address("findings", { record: record.label }) },
              `and ${withCommas(more)} more`,
            ),
          ),
      ),
    )
  );
}

/** One line for each field. It is for the links that the drawing has no room for. */
function linksOf(title, links) {
  const line = ([field, some]) =>
    el(
      "li",
      {},
      el("code", {}, field),
      el(
        "span",
        {},
        joined(
          some.slice(0, MOST_LINKS_LISTED).map((link) => recordLink(link.record)),
          ", ",
        ),
        some.length > MOST_LINKS_LISTED &&
          ` and ${withCommas(some.length - MOST_LINKS_LISTED)} more`,
      ),
    );
  return (
    links.length > MOST_LINKED &&
    section(
      title,
      el("ul", { class: "entries" }, [...groupBy(links, (link) => link.field)].map(line)),
    )
  );
}

function recordDetails(record) {
  const hasLinks = record.incoming.length + record.outgoing.length > 0;
  return [
    el("p", { class: "labels faint" }, recordOrigin(record)),
    el("h2", {}, record.id),
    record.text && el("p", { class: "sentence", dir: "auto" }, record.text),
    section(
      "Relationships",
      el(
        "div",
        { class: "card drawing" },
        relationshipGraph(record),
        legend(
          ...(hasLinks ? [["link", "links to, by the field named"]] : []),
          ...(record.findings.length > 0 ? [["shared", "in a finding"]] : []),
        ),
      ),
    ),
    findingsOf(record),
    linksOf("Linked from", record.incoming),
    linksOf("Links to", record.outgoing),
  ];
}

function linkNotice() {
  if (summary.lacksNearLinks) {
    return notice(
      "note",
      `There are too many links for this page. It has ${withCommas(data.links.length)} ` +
        "of them, so a drawing may lack some.",
    );
  }
  return (
    summary.lacksDistantLinks &&
    notice(
      "note",
      "There are too many links for this page. It has those from and to the requirements with findings.",
    )
  );
}

class RequirementsView {
  #remember;
  #count = el("span", { class: "count faint", role: "status" });
  #records = [...records].sort((a, b) => b.open - a.open);

  /** `remember` is told the address of each new state of the view. */
  constructor(remember) {
    this.#remember = () =>
      remember(
        address("requirements", { search: this.search.value, at: this.browser.selected?.label }),
      );
    this.browser = new ListAndDetails({
      name: "Requirements",
      row: recordRow,
      details: recordDetails,
      empty: () =>
        `No requirement with findings or links${this.search.value && " matches the search"}.`,
      onSelect: this.#remember,
    });
    this.search = searchBox("Search IDs and texts", this.browser, () => {
      this.#update(() => true);
      this.#remember();
    });
    this.element = el(
      "div",
      { class: "browser", id: "requirements-view" },
      el("div", { class: "toolbar" }, el("div", {}, this.search, this.#count), linkNotice()),
      this.browser.element,
    );
  }

  open(parameters) {
    this.search.value = parameters.get("search") ?? "";
    const label = parameters.get("at");
    this.#update((record) => record.label === label);
    this.browser.focus();
  }

  #update(isWanted) {
    const shown = this.#records.filter(matcher(this.search.value));
    fill(
      this.#count,
      shown.length < records.length && `${withCommas(shown.length)} of `,
      `${withCommas(records.length)} with findings or links`,
      shown.length > MOST_ROWS && `; ${withCommas(MOST_ROWS)} are listed at a time`,
    );
    this.browser.show(shown, isWanted);
  }
}
