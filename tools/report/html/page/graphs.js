// The two drawings: a requirement's relationships, and the dependencies of rules. Both are columns
// of boxes, with edges from left to right.

const NODE = {
  height: 44,
  rowStep: 54,
  gap: 48,
  margin: 6,
  padding: 11,
  narrowest: 96,
  widest: 220,
};
const MOST_LINKED = 12;
const MOST_SHARING = 6;
const LONGEST_CHAIN = 200;

const ruler = document.createElement("canvas").getContext("2d");
const TITLE_FONT = "600 13px";
const NOTE_FONT = "11.5px";

function widthOf(text, font) {
  ruler.font = `${font} system-ui, sans-serif`;
  return ruler.measureText(printable(text)).width;
}

function fitted(text, font, width) {
  const characters = [...text.slice(0, 200).replace(/\s+/g, " ")];
  let shown = characters.join("");
  while (widthOf(shown, font) > width && characters.pop()) shown = `${characters.join("")}…`;
  return shown;
}

/** The left edge and the width of each column. */
function measureColumns(nodes) {
  const widths = [];
  for (const { column, title = "", note = "" } of nodes) {
    const needed =
      Math.max(widthOf(title, TITLE_FONT), widthOf(note, NOTE_FONT)) + 2 * NODE.padding;
    widths[column] = Math.max(
      widths[column] ?? NODE.narrowest,
      Math.min(Math.ceil(needed), NODE.widest),
    );
  }
  let right = NODE.margin - NODE.gap;
  return widths.map((width) => {
    right += NODE.gap + width;
    return { x: right - width, width };
  });
}

function drawNode({ title, note = "", tip, kind = "", href, row, radius = 8 }, { x, width }) {
  const y = NODE.margin + row * NODE.rowStep;
  const room = width - 2 * NODE.padding;
  return svg(
    href ? "a" : "g",
    { class: `node ${kind}`, href },
    svg("title", {}, [title, note, tip].filter(Boolean).join("\n")),
    svg("rect", { x, y, width, height: NODE.height, rx: radius }),
    svg(
      "text",
      { x: x + NODE.padding, y: y + (note ? 19 : 27), class: "title" },
      fitted(title, TITLE_FONT, room),
    ),
    svg(
      "text",
      { x: x + NODE.padding, y: y + 35, class: "caption" },
      fitted(note, NOTE_FONT, room),
    ),
  );
}

function drawEdge({ path, kind }, columns) {
  const middle = (node) => NODE.margin + node.row * NODE.rowStep + NODE.height / 2;
  const right = (node) => columns[node.column].x + columns[node.column].width;
  const last = path.at(-1);

  let line = `M${right(path[0])} ${middle(path[0])}`;
  for (let i = 1; i < path.length; ++i) {
    const [from, to] = [path[i - 1], path[i]];
    const bend = right(from) + NODE.gap / 2 - 4;
    const { x } = columns[to.column];
    line += `C${bend} ${middle(from)} ${bend} ${middle(to)} ${x - 8} ${middle(to)}`;
    line += `H${to === last ? x : right(to)}`;
  }
  return svg(
    "g",
    { class: `edge ${kind}` },
    svg("path", { d: line }),
    kind !== "shared" &&
      svg("path", { class: "head", d: `M${columns[last.column].x} ${middle(last)}l-8 -4v8z` }),
  );
}

/**
 * A node has a `column` and a `row`; one without a `title` only keeps a place free for an edge.
 * An edge's `path` has a node in each column on its way.
 */
function drawGraph(name, nodes, edges) {
  const columns = measureColumns(nodes);
  const width = columns.at(-1).x + columns.at(-1).width + NODE.margin;
  const lastRow = nodes.reduce((row, node) => Math.max(row, node.row), 0);
  const height = lastRow * NODE.rowStep + NODE.height + 2 * NODE.margin;
  return el(
    "div",
    { class: "graph" },
    svg(
      "svg",
      {
        viewBox: `0 0 ${width} ${height}`,
        style: `max-width: ${width}px; min-width: ${Math.round(0.8 * width)}px`,
        role: "group",
        "aria-label": name,
      },
      edges.map((edge) => drawEdge(edge, columns)),
      nodes.filter((node) => "title" in node).map((node) => drawNode(node, columns[node.column])),
    ),
  );
}

function recordNode(record, note) {
  return {
    title: record.id,
    note: record.isMissing ? [note, "not in the data"].filter(Boolean).join(" · ") : note,
    tip: note !== record.text && record.text,
    kind: record.isMissing ? "missing" : "",
    href: recordAddress(record),
  };
}

/** The nodes of the first items, and one that counts the others. */
function firstNodes(items, most, toNode, href) {
  const shown = items.length > most ? items.slice(0, most - 1) : items;
  const more = { title: `and ${withCommas(items.length - shown.length)} more`, kind: "more", href };
  return [...shown.map(toNode), ...(shown === items ? [] : [more])];
}

/** For each rule and state of the record's findings, a node and those of the other records. */
function sharedFindings(record) {
  const stateOf = (finding) => (isOpen(finding.state) ? "open" : finding.state);
  const groups = groupBy(record.findings, (finding) => `${stateOf(finding)} ${finding.rule.name}`);
  return [...groups.values()].map((group) => {
    const { rule } = group[0];
    const state = stateOf(group[0]);
    const href = address("findings", { rule: rule.name, record: record.label, state });
    const others = new Set(group.flatMap((finding) => finding.records));
    others.delete(record);
    return {
      node: {
        title: rule.name,
        note: counted(group.length, state === "open" ? rule.severity : `${state} finding`),
        kind: `rule ${state === "open" ? rule.severity : state}`,
        href,
      },
      others: firstNodes([...others], MOST_SHARING, (other) => recordNode(other, other.text), href),
    };
  });
}

/** Links to the record come from the left; its own links and its findings go to the right. */
function relationshipGraph(record) {
  const linkNodes = (links) =>
    firstNodes(links, MOST_LINKED, (link) => recordNode(link.record, link.field));
  const centre = { title: record.id, note: record.type, kind: "centre" };
  const nodes = [centre];
  const edges = [];
  const add = (node, column, row, path, kind) => {
    nodes.push(Object.assign(node, { column, row }));
    edges.push({ path, kind });
  };

  const incoming = linkNodes(record.incoming);
  const outgoing = linkNodes(record.outgoing);
  const shared = sharedFindings(record);
  const rowsOf = ({ others }) => Math.max(1, others.length);
  const rightRows = outgoing.length + sum(shared, rowsOf);
  const rows = Math.max(1, incoming.length, rightRows);
  Object.assign(centre, { column: 1, row: (rows - 1) / 2 });

  incoming.forEach((node, i) =>
    add(node, 0, (rows - incoming.length) / 2 + i, [node, centre], "link"),
  );
  let row = (rows - rightRows) / 2;
  outgoing.forEach((node) => add(node, 2, row++, [centre, node], "link"));
  for (const group of shared) {
    add(group.node, 2, row + (rowsOf(group) - 1) / 2, [centre, group.node], "shared");
    group.others.forEach((other, i) => add(other, 3, row + i, [group.node, other], "shared"));
    row += rowsOf(group);
  }
  return drawGraph(`Relationships of ${printable(record.id)}`, nodes, edges);
}

function ruleNode(name) {
  const rule = rulesByName.get(name);
  if (!rule) return { title: name, note: "Not in this report", kind: "missing" };
  return {
    title: name,
    note: rule.statusName + (rule.open > 0 ? ` · ${counted(rule.open, "finding")}` : ""),
    kind: `rule ${rule.status}`,
    ...(rule.outcome && { radius: rule.isComputation ? 0 : NODE.height / 2 }),
    href: address("overview", { rule: name }),
  };
}

/** Puts each node level with those that lead to it, or else in the next free row. */
function assignRows(nodes) {
  const columns = groupBy(nodes, (node) => node.column);
  for (let column = 0; columns.has(column); ++column) {
    const level = ({ before }) => sum(before, (node) => node.row) / Math.max(1, before.length);
    let free = 0;
    for (const node of columns.get(column).sort((a, b) => level(a) - level(b))) {
      node.row = Math.max(free, level(node));
      free = node.row + 1;
    }
  }
}

const awaitedBy = (rule) => [...rule.dependsOn, ...rule.runsAfter];
const waitingRules = () => rules.filter((rule) => awaitedBy(rule).length > 0);

/** Whether more than LONGEST_CHAIN rules wait each for the next. */
function hasLongChain() {
  let waiting = waitingRules();
  for (let length = 1; length < LONGEST_CHAIN && waiting.length > 0; ++length) {
    const names = new Set(waiting.map((rule) => rule.name));
    waiting = waiting.filter((rule) => awaitedBy(rule).some((name) => names.has(name)));
  }
  return waiting.length > 0;
}

/** Each rule stands to the right of all that it depends on. It recurses along every chain. */
function dependencyGraph() {
  const byName = new Map();
  const nodes = [];
  const edges = [];

  const connect = (from, to, kind) => {
    const path = [from];
    for (let column = from.column + 1; column < to.column; ++column) {
      path.push({ column, before: [path.at(-1)] });
      nodes.push(path.at(-1));
    }
    to.before.push(path.at(-1));
    edges.push({ path: [...path, to], kind });
  };
  const visit = (name) => {
    if (byName.has(name)) return byName.get(name);
    const { dependsOn = [], runsAfter = [], blockedBy = [] } = rulesByName.get(name) ?? {};
    const needed = dependsOn.map(visit);
    const asked = runsAfter.map(visit);
    const column = Math.max(-1, ...[...needed, ...asked].map((node) => node.column)) + 1;
    const node = { ...ruleNode(name), column, before: [] };
    byName.set(name, node);
    nodes.push(node);
    needed.forEach((other) =>
      connect(other, node, blockedBy.includes(other.title) ? "blocks" : "link"),
    );
    asked.forEach((other) => connect(other, node, "after"));
    return node;
  };

  waitingRules().forEach((rule) => visit(rule.name));
  assignRows(nodes);
  return drawGraph("Dependencies of the rules", nodes, edges);
}

/** Pairs of the kind of an edge and its meaning. */
function legend(...entries) {
  return el(
    "p",
    { class: "legend" },
    entries.map(([kind, meaning]) => el("span", {}, el("i", { class: kind }), meaning)),
  );
}
