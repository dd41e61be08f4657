// The list of bridges: its search and filters, its sorting and its pages.

const ROWS_PER_PAGE = 50;
const MOST_ROWS_PRINTED = 500; // of a filtered list; about 25 sheets
const TEXT_ORDER = new Intl.Collator("en", { numeric: true }); // puts SR 9 before SR 10

const RANKED_LOSS = RANKS_BY_AVOIDABLE_LOSS
  ? { key: "avoidable_loss_usd", name: "Avoidable loss", meaning: "The loss that design to today's code would avoid" }
  : { key: "annual_loss_usd", name: "Expected loss", meaning: "The cost of repairs and detours in an average year" };

// The choices of the filter "Only".
const GROUPS = {
  major: { label: "Major crossings", has: (bridge) => bridge.major_crossing },
  yellow: { label: "At least yellow", has: (bridge) => ["yellow", "red"].includes(bridge.least_class) },
  condition: { label: "Condition or scour flagged", has: (bridge) => bridge.condition_flags },
  program: { label: "Retrofit program", has: (bridge) => bridge.retrofit_measure },
};

// Each column sorts by its `key`, and its heading shows its `hint` under the pointer.
// The style "extra" hides a column on a phone, and "minor" in a narrow window too.
// `cell` is given a bridge, and the function that opens one.
const LIST_COLUMNS = [
  {
    label: "Rank",
    hint: `1 has the greatest ${RANKED_LOSS.name.toLowerCase()}`,
    key: "priority_rank",
    style: "number",
    cell: rankCell,
  },
  {
    label: "Bridge",
    hint: "What it carries and crosses, and its structure number",
    key: "facility_carried",
    style: "",
    cell: (bridge, onOpen) => bridgeButton(bridge, bridge.structure_number, onOpen),
  },
  { label: "Class", hint: "Vulnerability by the screening rules", key: "screening_class", style: "", cell: classCell },
  {
    label: "Built",
    hint: "Year built",
    key: "year_built",
    style: "number extra minor",
    cell: (bridge) => String(bridge.year_built ?? ""),
  },
  {
    label: `Closure\u00a0in ${YEARS}\u00a0years`,
    hint: `Chance that an earthquake closes it within ${YEARS} years`,
    key: "closure_rate",
    style: "number extra",
    startsDescending: true,
    cell: (bridge) => chanceInYears(bridge.closure_rate),
  },
  {
    label: "Vehicles a day",
    hint: "Average daily traffic on the bridge",
    key: "daily_traffic",
    style: "number extra minor",
    startsDescending: true,
    cell: (bridge) => whole(bridge.daily_traffic),
  },
  {
    label: `${RANKED_LOSS.name} a\u00a0year`,
    hint: `${RANKED_LOSS.meaning}. It sets the rank`,
    key: RANKED_LOSS.key,
    style: "number extra",
    startsDescending: true,
    cell: (bridge) => (bridge[RANKED_LOSS.key] == null ? "" : dollars(bridge[RANKED_LOSS.key])),
  },
  {
    label: "Safety rank",
    hint: "1 has the greatest chance of collapse times traffic on and under it",
    key: "safety_rank",
    style: "number extra",
    cell: (bridge) => whole(bridge.safety_rank),
  },
];

// The rank, over its 10th to 90th percentile.
function rankCell(bridge) {
  const band = `${whole(bridge.rank_p10)}–${whole(bridge.rank_p90)}`;
  const note = html("small", { title: "With every detail known, its rank would probably be in this range" }, band);
  return [whole(bridge.priority_rank), bridge.rank_p10 ? note : null];
}

function classCell(bridge) {
  return [classBadge(styleOf(bridge)), isAtLeastYellow(bridge) ? html("small", {}, "at least yellow") : null];
}

function optionLabel(filter, value) {
  if (filter === "screening_class") return CLASS_BY_NAME[value].label;
  return filter === "group" ? GROUPS[value].label : value;
}

// A button that opens a bridge's panel, with a note in small print after it.
function bridgeButton(bridge, note, onOpen) {
  const button = html("button", { class: "link", click: () => onOpen(bridge) }, bridgeTitle(bridge));
  return [button, html("small", {}, note)];
}

// Searching ignores case, and parts words at hyphens and between letters and digits, so that "i64" finds I-64.
function searchable(text) {
  return text.toLowerCase().replace(/([a-z](?=\d)|\d(?=[a-z]))/g, "$1 ").replace(/[-\s]+/g, " ");
}

// The words are first looked for together, so that "US 41" does not find every number with 41 in it.
// Only if that finds nothing is each word looked for by itself.
function searchBridges(bridges, text) {
  const phrase = searchable(text).trim();
  const withPhrase = bridges.filter((bridge) => bridge.searchText.includes(phrase));
  if (withPhrase.length > 0) return withPhrase;
  const terms = phrase.split(" ");
  return bridges.filter((bridge) => terms.every((term) => bridge.searchText.includes(term)));
}

// Returns a bridge's values for a filter as a list, since it may carry several routes.
function filterValues(bridge, key) {
  const value = bridge[key];
  if (value == null) return [];
  return Array.isArray(value) ? value : [value];
}

// Orders two values of a column. A missing value comes last in either direction.
function compareValues(first, second, isDescending) {
  if (first == null && second == null) return 0;
  if (first == null) return 1;
  if (second == null) return -1;
  const ascending = typeof first === "string" ? TEXT_ORDER.compare(first, second) : first - second;
  return isDescending ? -ascending : ascending;
}

class BridgeList {
  // `onOpen` is given a bridge that is clicked. `onFilter` is given the bridges that pass, whenever they change.
  // `onSort` is called after every change of the filters or the order.
  constructor(bridges, onOpen, onFilter, onSort) {
    this.onSort = onSort;
    this.bridges = bridges;
    this.onOpen = onOpen;
    this.onFilter = onFilter;
    this.table = byId("list");
    this.selects = [...byId("filters").querySelectorAll("select")]; // the id of each is a key of the bridges
    this.sortKey = "priority_rank";
    this.isDescending = false;
    this.shown = [];
    this.page = 0;

    this.addFilterOptions();
    this.addHeadings();
    this.listen();
  }

  addFilterOptions() {
    for (const select of this.selects) {
      const values = new Set(this.bridges.flatMap((bridge) => filterValues(bridge, select.id)));
      for (const value of [...values].sort(TEXT_ORDER.compare)) {
        select.append(html("option", { value }, optionLabel(select.id, value)));
      }
    }
  }

  addHeadings() {
    for (const column of LIST_COLUMNS) {
      const title = `${column.hint}. Click to sort.`;
      const button = html("button", { class: "link", title, click: () => this.sortBy(column) }, column.label);
      const attributes = { class: column.style, "data-key": column.key, "data-label": column.label };
      this.table.tHead.rows[0].append(html("th", attributes, button));
    }
  }

  listen() {
    const form = byId("filters");
    form.oninput = () => this.applyFilters();
    form.onsubmit = (event) => event.preventDefault();
    form.onreset = () => setTimeout(() => this.applyFilters()); // the browser clears the form after this event
    byId("previous").onclick = () => this.showPage(this.page - 1);
    byId("next").onclick = () => this.showPage(this.page + 1);
    byId("export").onclick = () => exportBridges(this.shown);
    byId("print").onclick = () => window.print();
    window.addEventListener("beforeprint", () => this.showForPrint());
    window.addEventListener("afterprint", () => this.showPage(this.page));
  }

  // The search, the filters and the order, as the address holds them. A leading minus reverses the order.
  get view() {
    const order = `${this.isDescending ? "-" : ""}${this.sortKey}`;
    const filters = Object.fromEntries(this.selects.map(({ id, value }) => [id, value]));
    return { search: byId("search").value, ...filters, order: order === "priority_rank" ? "" : order };
  }

  // Whatever the view leaves out is cleared. Returns a text for each of its filters that no bridge meets.
  showView(view) {
    const unknown = [];
    byId("search").value = view.search ?? "";
    for (const select of this.selects) {
      const wanted = view[select.id] ?? "";
      const isKnown = [...select.options].some((option) => option.value === wanted);
      select.value = isKnown ? wanted : "";
      if (!isKnown) unknown.push(`${words(select.id)} “${wanted}”`);
    }
    const column = LIST_COLUMNS.find(({ key }) => key === view.order?.replace(/^-/, ""));
    this.sortKey = column?.key ?? "priority_rank";
    this.isDescending = column !== undefined && view.order.startsWith("-");
    this.applyFilters();
    return unknown;
  }

  // Such as "District: Vincennes; Class: Red". It is empty if nothing is filtered.
  filterText() {
    const fields = [byId("search"), ...this.selects].filter((field) => field.value.trim());
    const nameOf = (field) => field.parentElement.firstChild.textContent.trim();
    return fields.map((field) => `${nameOf(field)}: ${optionLabel(field.id, field.value)}`).join("; ");
  }

  applyFilters() {
    let bridges = this.bridges;
    for (const { id, value } of this.selects) {
      if (value) bridges = bridges.filter((bridge) => filterValues(bridge, id).includes(value));
    }
    this.shown = searchBridges(bridges, byId("search").value);
    byId("filter-text").textContent = this.filterText();
    document.body.classList.toggle("filtered", this.filterText() !== "");
    this.onFilter(this.shown);
    this.sort();
  }

  // Choosing the same column again reverses the order.
  sortBy(column) {
    if (column.key === this.sortKey) {
      this.isDescending = !this.isDescending;
    } else {
      this.sortKey = column.key;
      this.isDescending = column.startsDescending ?? false;
    }
    this.sort();
  }

  sort() {
    const { sortKey, isDescending } = this;
    this.shown.sort((first, second) => compareValues(first[sortKey], second[sortKey], isDescending));
    const direction = isDescending ? "descending" : "ascending";
    for (const cell of this.table.tHead.rows[0].cells) {
      cell.setAttribute("aria-sort", cell.dataset.key === sortKey ? direction : "none");
    }
    this.showPage(0);
    this.onSort();
  }

  // A filtered list is printed whole, up to a limit; the full list, only as far as the page that is in view.
  showForPrint() {
    if (this.filterText() === "") return;
    this.showRows(0, Math.min(MOST_ROWS_PRINTED, this.shown.length));
    if (this.shown.length > MOST_ROWS_PRINTED) byId("count").append(". Export CSV gives them all.");
  }

  showPage(page) {
    this.page = page;
    const start = page * ROWS_PER_PAGE;
    const end = Math.min(start + ROWS_PER_PAGE, this.shown.length);
    this.showRows(start, end);
    byId("previous").disabled = page === 0;
    byId("next").disabled = end === this.shown.length;
  }

  showRows(start, end) {
    const rows = this.shown.slice(start, end).map((bridge) => this.rowFor(bridge));
    this.table.tBodies[0].replaceChildren(...rows);
    this.table.parentElement.scrollTop = 0;

    const range = `${whole(start + 1)} to ${whole(end)} of ${whole(this.shown.length)}`;
    byId("count").textContent = rows.length > 0 ? range : "No bridge matches";
  }

  rowFor(bridge) {
    const cells = LIST_COLUMNS.map((column) => html("td", { class: column.style }, column.cell(bridge, this.onOpen)));
    return html("tr", {}, cells);
  }
}
