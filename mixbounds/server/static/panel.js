// One answer of the server, kept up to date. Until its successor comes, it stays, dimmed and marked.

const visitor = { "X-Visitor": Math.random().toString(36).slice(2) };
const DOWNLOADS = {
  plan: "Study plan (HTML)", json: "Saved answer (JSON)", csv: "Table (CSV)", tex: "LaTeX", svg: "Figure (SVG)",
};
export const narrow = matchMedia("(max-width: 34rem)");
export const make = (tag, properties = {}) => Object.assign(document.createElement(tag), properties);

// Gives the body, or else the problem with it.
async function ask(address, signal) {
  try {
    const response = await fetch(address, { signal, headers: visitor });
    const line = decodeURIComponent(response.headers.get("X-Command") ?? "");
    if (response.ok) return { body: await response.text(), line };
    const { option, problem, error } = await response.json();
    return { problem: { option, text: problem ?? error, mayPass: response.status >= 500 }, line };
  } catch {
    return { problem: { text: "The server does not answer.", mayPass: true } };
  }
}

export class Panel {
  // `query` gives the panel's options, or null while they are not known. `changed` hears of answers.
  constructor(element, query, changed) {
    Object.assign(this, { element, query, changed, settings: element.dataset });
    [this.form, this.command] = this.settings.asks.split("/");
    this.button = document.querySelector(`[data-starts~="${element.id}"]`);
    this.status = make("p", { className: "status", role: "status" });
    this.content = make("div", { className: "content" });
    element.append(this.status, this.content);
  }

  address(form) {
    const query = this.query(this);
    return query && `${form}/${form === "plan" ? "report" : this.command}?${query}`;
  }

  get wanted() { return this.address(this.form === "svg" && narrow.matches ? "narrow.svg" : this.form); }
  get inView() { return !this.element.closest("[hidden]"); }
  get isCurrent() { return this.shown === this.wanted; }
  get line() { return this.problem ? this.failure.line : this.isCurrent && this.shownLine; }
  get problem() { return this.failure?.asked === this.wanted ? this.failure.problem : null; }

  // A panel with a button asks only the question for which that was pressed.
  get isDue() {
    const allowed = this.inView && this.wanted && (!this.button || this.allowed === this.wanted);
    return Boolean(allowed) && !this.isCurrent && !this.problem;
  }

  // One request at a time: if the question has changed meanwhile, the newest is asked next.
  refresh() {
    return (this.running ??= this.catchUp().finally(() => (this.running = null)));
  }

  async catchUp() {
    while (this.isDue) {
      const asked = (this.asked = this.wanted);
      const { signal } = (this.request = new AbortController());
      const { body, problem, line } = await ask(asked, signal);
      if (signal.aborted) return;
      this.failure = problem && { asked, problem, line };
      if (!problem) await this.show(body, asked, line);
      this.changed(this);
    }
  }

  dropIfUnwanted() {
    if (!this.isDue || this.asked !== this.wanted) this.request?.abort();
  }

  async show(body, asked, line) {
    if (this.form === "svg") {
      const src = URL.createObjectURL(new Blob([body], { type: "image/svg+xml" }));
      const image = make("img", { src, alt: this.settings.alt });
      await image.decode().catch(() => {});
      URL.revokeObjectURL(this.content.firstChild?.src);
      this.content.replaceChildren(image);
    } else {
      const open = [...this.content.querySelectorAll("details")].map((fold) => fold.open);
      this.content.innerHTML = body; // the server escapes all text in it
      const folds = this.content.querySelectorAll("details");
      if (folds.length === open.length) folds.forEach((fold, i) => (fold.open = open[i]));
    }
    if (this.settings.downloads) {
      const links = make("p", { className: "downloads", textContent: "Download:" });
      links.append(...this.settings.downloads.split(" ").map((form) => this.download(form)));
      this.content.append(links);
    }
    Object.assign(this, { shown: asked, shownLine: line });
  }

  // `error` is the panel's problem, unless that is shown elsewhere.
  mark(error, anyProblem) {
    const stale = !this.isCurrent && this.content.hasChildNodes();
    const busy = this.isDue || (!this.wanted && !anyProblem); // or it waits for the hardest mixture
    this.element.classList.toggle("stale", stale);
    this.content.inert = stale && this.form === "controls"; // they are another proof's
    this.element.ariaBusy = busy ? "true" : null;
    const state = stale ? (busy ? "Out of date, working…" : "Out of date") : busy ? "Working…" : "";
    const words = error ? [error.option, error.text].filter(Boolean).join(": ") : state;
    if (words === this.words) return;
    this.words = words;
    this.status.classList.toggle("error", Boolean(error));
    this.status.replaceChildren(...(words ? [make("span", { textContent: words })] : []));
    if (error?.mayPass) this.status.append(" ", make("button", { textContent: "Try again", className: "retry" }));
  }

  // The file is fetched first, so that a failure is said and not saved.
  download(form) {
    const download = form === "plan" ? "study-plan.html" : `${this.command}.${form}`;
    const link = make("a", { href: this.address(form), download, textContent: DOWNLOADS[form] });
    link.addEventListener("click", async (event) => {
      event.preventDefault();
      link.textContent = `${DOWNLOADS[form]}, working…`;
      const { body, problem } = await ask(link.href);
      link.textContent = problem ? `${DOWNLOADS[form]} failed: ${problem.text}` : DOWNLOADS[form];
      if (!problem) make("a", { href: URL.createObjectURL(new Blob([body])), download }).click();
    });
    return link;
  }
}
