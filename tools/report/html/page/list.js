// A list beside the details of its selected item. Only the rows in sight are elements, so its cost
// does not depend on its length.

const ROW_HEIGHT = 62;
const SPARE_ROWS = 4;
const MOST_ROWS = 250_000; // browsers limit the height of an element

class ListAndDetails {
  #items = [];
  #index = 0;
  #options;
  #rows = el("div", { class: "rows", role: "presentation" });

  /**
   * `row` and `details` give the content for an item, and `empty` that for a list without any.
   * `onSelect` hears of the user's moves.
   */
  constructor(options) {
    this.#options = options;
    this.list = el(
      "div",
      {
        class: "list",
        role: "listbox",
        tabindex: 0,
        "aria-label": options.name,
        scroll: () => this.#drawRows(),
        keydown: (event) => this.#onKey(event),
      },
      this.#rows,
    );
    this.details = el("article", { class: "details", tabindex: -1, "aria-label": "Details" });
    this.element = el("div", { class: "split" }, this.list, this.details);
    new ResizeObserver(() => this.#drawRows()).observe(this.list);
  }

  get selected() {
    return this.#items[this.#index];
  }

  /** Selects the first item for which `isWanted` holds, or else the first of all. */
  show(items, isWanted) {
    const wanted = Math.max(0, items.findIndex(isWanted));
    const start = wanted < MOST_ROWS ? 0 : wanted;
    this.#items = items.slice(start, start + MOST_ROWS);
    this.element.classList.toggle("is-empty", items.length === 0);
    this.#rows.style.height = `${this.#items.length * ROW_HEIGHT}px`;
    this.#select(wanted - start);
  }

  /** An empty list is hidden, so the message in its place takes the keys. */
  focus() {
    (this.selected ? this.list : this.details).focus({ preventScroll: true });
  }

  move(rows) {
    const index = Math.max(0, Math.min(this.#index + rows, this.#items.length - 1));
    if (index !== this.#index) {
      this.#select(index);
      this.#options.onSelect();
    }
  }

  #select(index) {
    this.#index = index;
    const top = index * ROW_HEIGHT;
    const lowest = top + ROW_HEIGHT - this.list.clientHeight;
    this.list.scrollTop = Math.min(top, Math.max(this.list.scrollTop, lowest));
    this.#drawRows();

    const { details, empty } = this.#options;
    fill(
      this.details,
      this.selected ? details(this.selected) : el("p", { class: "empty" }, empty()),
    );
    this.details.scrollTop = 0;
  }

  #drawRows() {
    const { scrollTop, clientHeight } = this.list;
    const first = Math.max(0, Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const end = Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT) + SPARE_ROWS;
    fill(
      this.#rows,
      this.#items.slice(first, end).map((item, i) => this.#row(item, first + i)),
    );
    this.list.setAttribute("aria-activedescendant", this.selected ? this.#idOf(this.#index) : "");
  }

  #idOf(index) {
    return `${this.#options.name.toLowerCase()}-${index}`;
  }

  #row(item, index) {
    return el(
      "div",
      {
        class: "row",
        id: this.#idOf(index),
        role: "option",
        style: `top: ${index * ROW_HEIGHT}px; height: ${ROW_HEIGHT}px`,
        "aria-selected": String(index === this.#index),
        "aria-posinset": index + 1,
        "aria-setsize": this.#items.length,
        click: () => this.move(index - this.#index),
      },
      this.#options.row(item),
    );
  }

  #onKey(event) {
    const page = Math.max(1, Math.floor(this.list.clientHeight / ROW_HEIGHT) - 1);
    const rows = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: page,
      PageUp: -page,
      End: Infinity,
      Home: -Infinity,
    }[event.key];
    if (rows) {
      event.preventDefault();
      this.move(rows);
    } else if (event.key === "Enter") {
      this.details.focus();
    }
  }
}

/** Enter and the down arrow lead on to the list. */
function searchBox(placeholder, browser, onInput) {
  return el("input", {
    type: "search",
    placeholder,
    "aria-label": placeholder,
    spellcheck: "false",
    input: onInput,
    keydown: (event) => {
      if (event.key === "Enter" || event.key === "ArrowDown") {
        event.preventDefault();
        browser.focus();
      }
    },
  });
}
