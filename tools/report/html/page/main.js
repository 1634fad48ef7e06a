// Starts the page: the view that the address names, the theme, and the keys that work everywhere.

const VIEWS = new Map([
  ["overview", OverviewView],
  ["findings", FindingsView],
  ["requirements", RequirementsView],
]);
const THEME_KEY = "crosscheck-theme";

const byId = (id) => document.getElementById(id);
const madeViews = new Map();
let currentView;
let unsavedAddress;
let saveTimer;

function saveAddress() {
  clearTimeout(saveTimer);
  if (unsavedAddress) history.replaceState(null, "", unsavedAddress);
  unsavedAddress = null;
}

/** Browsers refuse an address that changes as fast as a held key repeats, so this waits a moment. */
function rememberAddress(name, newAddress) {
  byId(`tab-${name}`).setAttribute("href", newAddress);
  unsavedAddress = newAddress;
  clearTimeout(saveTimer);
  saveTimer = setTimeout(saveAddress, 150);
}

function showAddressedView() {
  unsavedAddress = null;
  const [, wanted, query] = location.hash.match(/^#?([^?]*)\??(.*)/);
  const name = VIEWS.has(wanted) ? wanted : "overview";
  if (!madeViews.has(name)) {
    const View = VIEWS.get(name);
    madeViews.set(name, new View((newAddress) => rememberAddress(name, newAddress)));
  }
  currentView = madeViews.get(name);

  for (const each of VIEWS.keys()) {
    byId(`tab-${each}`).setAttribute("aria-current", each === name ? "page" : "false");
  }
  if (currentView.browser) byId(`tab-${name}`).setAttribute("href", location.hash);
  fill(document.querySelector("main"), currentView.element);
  currentView.open(new URLSearchParams(query));
}

/** Follows a link at once, so that a key typed just after it goes to the new view. */
function follow(link) {
  saveAddress();
  if (link !== location.hash) history.pushState(null, "", link);
  showAddressedView();
}

function onClick(event) {
  const link = event.target.closest("a[href]");
  if (link && !event.ctrlKey && !event.metaKey && !event.shiftKey) {
    event.preventDefault();
    follow(link.getAttribute("href"));
  }
}

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

function isDark() {
  const { theme } = document.documentElement.dataset;
  return theme ? theme === "dark" : systemIsDark.matches;
}

function labelThemeButton() {
  fill(byId("theme"), isDark() ? "Light" : "Dark");
}

/** A browser may deny a file its storage. The theme then lasts until the page is closed. */
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

function setTheme(theme) {
  if (theme) document.documentElement.dataset.theme = theme;
  labelThemeButton();
}

function switchTheme() {
  const theme = isDark() ? "light" : "dark";
  setTheme(theme);
  withStorage((storage) => storage.setItem(THEME_KEY, theme));
}

const followTab = (name) => follow(byId(`tab-${name}`).getAttribute("href"));

function focusSearch() {
  if (!currentView.search) followTab("findings");
  currentView.search.focus();
  currentView.search.select();
}

function moveInList(rows) {
  currentView.browser?.focus();
  currentView.browser?.move(rows);
}

const SHORTCUTS = new Map([
  ["1", () => followTab("overview")],
  ["2", () => followTab("findings")],
  ["3", () => followTab("requirements")],
  ["/", focusSearch],
  ["j", () => moveInList(1)],
  ["k", () => moveInList(-1)],
  ["Escape", () => moveInList(0)],
  ["t", switchTheme],
  ["?", () => byId("keys").showModal()],
]);

function onKey(event) {
  const isTyping = event.target.matches("input, select") && event.key !== "Escape";
  const isModified = event.ctrlKey || event.metaKey || event.altKey;
  if (SHORTCUTS.has(event.key) && !isTyping && !isModified && !byId("keys").open) {
    event.preventDefault();
    SHORTCUTS.get(event.key)();
  }
}

addEventListener("popstate", showAddressedView);
document.addEventListener("click", onClick);
document.addEventListener("keydown", onKey);
systemIsDark.addEventListener("change", labelThemeButton);
byId("theme").addEventListener("click", switchTheme);
byId("show-keys").addEventListener("click", () => byId("keys").showModal());
byId("hide-keys").addEventListener("click", () => byId("keys").close());

document.title = `Crosscheck: ${counted(totalOf("open"), "open finding")}`;
setTheme(withStorage((storage) => storage.getItem(THEME_KEY)));
showAddressedView();
