// Sorting and searching of tables, and the switch between tabs.
// A long table holds its first rows as HTML, and all its cells as data.

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

class Sheet {
  constructor(root) {
    this.root = root;
    this.body = root.querySelector("tbody");
    this.headers = [...root.querySelectorAll("th")];
    this.rows = [...this.body.rows];
    this.source = root.querySelector(".cells");
    this.sought = "";
    this.headers.forEach((header, column) => header.addEventListener("click", () => this.sort(column)));
    if (this.source) {
      const search = Object.assign(element("input"), { type: "search", placeholder: `Find a ${root.dataset.subject}` });
      search.addEventListener("input", () => {
        this.sought = search.value.trim();
        this.show();
      });
      root.querySelector("h3").after(search);
    }
  }

  get columns() {
    return (this.cells ??= this.source
      ? JSON.parse(this.source.textContent).map((column) => column.split("\t"))
      : this.headers.map((_, column) => this.rows.map((row) => row.cells[column].textContent)));
  }

  rowsOf(id) {
    const ids = this.columns[0];
    const found = [];
    for (let row = ids.indexOf(id); row >= 0 && ids[row] === id; row++) found.push(row);
    return found;
  }

  sort(column) {
    const header = this.headers[column];
    const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    this.headers.forEach((other) => other.removeAttribute("aria-sort"));
    header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const cells = this.columns[column];
    this.order = [...cells.keys()];
    if (header.classList.contains("number")) {
      const values = cells.map((cell) => sign * parseFloat(cell.replace("inf", "Infinity")));
      const unknown = (row) => Number.isNaN(values[row]); // last, either way
      this.order.sort((a, b) => unknown(a) - unknown(b) || values[a] - values[b] || 0);
    } else {
      const { compare } = new Intl.Collator("en", { numeric: true });
      this.order.sort((a, b) => sign * compare(cells[a], cells[b]));
    }
    this.show();
  }

  show() {
    const ids = this.columns[0];
    let order = this.order ?? [...ids.keys()];
    if (!this.source) return this.body.replaceChildren(...order.map((row) => this.rows[row]));
    if (this.sought) {
      const exact = this.rowsOf(this.sought);
      order = exact.concat(order.filter((row) => ids[row].includes(this.sought) && !exact.includes(row)));
    }
    const shown = order.slice(0, this.rows.length);
    this.body.replaceChildren(...shown.map((row) => this.line(row)));
    this.root.querySelector(".extent").textContent =
      `The first ${shown.length} of ${order.length.toLocaleString("en")} ${this.sought ? "matching " : ""}rows.`;
  }

  line(row, first = 0) {
    const line = element("tr");
    const cells = this.columns.map((cells, column) => element("td", cells[row], this.headers[column].className));
    line.append(...cells.slice(first));
    return line;
  }

  // What this table says of one member, as a small table; null if nothing.
  excerpt(id) {
    const rows = this.root.dataset.subject === "member" ? this.rowsOf(id) : [];
    if (!rows.length) return null;
    const table = element("table");
    const head = element("tr");
    head.append(...this.headers.slice(1).map((header) => element("th", header.textContent, header.className)));
    table.append(element("caption", this.root.querySelector("h3").textContent), head);
    table.append(...rows.map((row) => this.line(row, 1)));
    return table;
  }
}

function connectTabs(root) {
  const buttons = [...root.querySelectorAll(":scope > nav button")];
  const parts = [...root.querySelectorAll(":scope > .part")];
  function choose(chosen) {
    buttons.forEach((button, place) => {
      button.setAttribute("aria-pressed", place === chosen);
      parts[place].classList.toggle("away", place !== chosen);
    });
  }
  buttons.forEach((button, place) => button.addEventListener("click", () => choose(place)));
  choose(buttons.findIndex((button) => button.getAttribute("aria-pressed") === "true"));
}

// Paper cannot be clicked, so it shows what is folded.
function unfold() {
  for (const details of document.querySelectorAll("details")) details.open = true;
}

const sheets = [...document.querySelectorAll(".sheet:not(.fixed)")].map((root) => new Sheet(root));
document.querySelectorAll(".tabs").forEach(connectTabs);
addEventListener("beforeprint", unfold);
document.body.classList.add("live");
