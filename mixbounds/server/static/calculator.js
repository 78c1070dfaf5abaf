// Reads the fields, and has the panels ask the server. All numbers and their wording are the server's.

import { Panel, make, narrow } from "./panel.js";

const $ = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
const form = $("scenario");
const fields = [...form.elements].filter((field) => field.name);
const tabs = all("nav a");
const SETTLE_MS = 250; // slow answers wait until a slider has come to rest
const NOTCHES = 100;

let view;
let breaks; // what is done to the proof, as pairs such as ["drop", "level"] and ["alter", "t=2"]

// What is asked

const isClass = () => form.elements.against.value === "class";
const proofTakes = () => $("result").selectedOptions[0].dataset.also.split(" ");
const isBox = (field) => field.type === "checkbox" || field.type === "radio";

function given() {
  const set = fields.filter((field) => !field.closest("[data-for][hidden]") && (field.checked || !isBox(field)));
  return [...set.map((field) => [field.name, field.type === "checkbox" ? "true" : field.value]), ...breaks];
}

function numbersRead() {
  return glance.isCurrent && new URLSearchParams(glance.content.firstChild.dataset.numbers);
}

function queryOf({ settings, element }) {
  const names = [...settings.takes.split(" "), ...(["proof", "sharpness"].includes(element.id) ? proofTakes() : [])];
  const pairs = given();
  if ("member" in settings && isClass() && names.includes("eps")) {
    const hardest = numbersRead();
    if (!hardest) return null;
    pairs.push(["eps", hardest.get("eps")], ["tau", hardest.get("tau")]);
  }
  return new URLSearchParams(pairs.filter(([name]) => names.includes(name)));
}

const panels = all(".panel").map((element) => new Panel(element, queryOf, answered));
const [glance] = panels;

// What is shown

function answered(panel) {
  if (panel === glance) {
    const read = numbersRead();
    if (read) for (const field of fields) field.placeSlider?.(Number(read.get(field.name)));
    if (read && isClass()) fillInSoon();
  } else {
    if (panel.form === "controls") showBreaks();
    linkErrata();
    markWide();
    if (panel.command === "errata") goToErratum();
  }
  markPanels();
}

// Each problem is said once: beside its field, or else in the first panel that has it.
function markPanels() {
  const shown = panels.filter((panel) => panel.inView);
  const slotOf = (problem) => {
    const slot = $(`${problem?.option}-problem`);
    return slot && !slot.closest("[hidden]") ? slot : null;
  };
  for (const slot of all(".error[id]")) {
    const text = shown.find((panel) => slotOf(panel.problem) === slot)?.problem.text ?? "";
    if (slot.textContent !== text) slot.textContent = text;
    if (text && slot.closest("details")) slot.closest("details").open = true;
    $(slot.id.replace("-problem", ""))?.setAttribute("aria-invalid", Boolean(text));
  }
  for (const panel of shown) {
    const first = shown.find((other) => other.problem?.text === panel.problem?.text);
    panel.mark(first === panel && !slotOf(panel.problem) ? panel.problem : null, shown.some((it) => it.problem));
  }
  const lines = shown.filter((panel) => panel.form !== "controls").map((panel) => panel.line);
  $("commands").querySelector("pre").textContent = lines.filter(Boolean).join("\n");
}

function markWide() {
  const boxes = all("main :is(.table, .math, figure, p:has(math), .row > span)");
  const wide = boxes.map((box) => box.scrollWidth > box.clientWidth + 1 && box.clientWidth > 0);
  boxes.forEach((box, i) => {
    box.classList.toggle("wide", wide[i]);
    if (wide[i]) box.tabIndex = 0; // so that keys can scroll it
    else box.removeAttribute("tabindex");
  });
}

let timer, round = 0;

// Text comes before figures, and one question at a time leaves room for the rest of a class.
function fillInSoon() {
  const mine = ++round;
  clearTimeout(timer);
  timer = setTimeout(async () => {
    history.replaceState(null, "", addressOf(view) + location.hash);
    const weight = (panel) => (panel.button ? 2 : panel.form === "svg" ? 1 : 0);
    for (const panel of panels.slice(1).sort((a, b) => weight(a) - weight(b))) {
      if (mine === round) await panel.refresh();
    }
  }, SETTLE_MS);
}

function update() {
  for (const part of all("[data-for]")) part.hidden = part.dataset.for !== form.elements.against.value;
  glance.refresh();
  for (const tab of tabs) {
    tab.href = addressOf(tab.dataset.view);
    tab.ariaCurrent = tab.dataset.view === view ? "page" : null;
    $(tab.dataset.view).hidden = tab.dataset.view !== view;
  }
  const own = $("result").value === "4.2" ? "laplace" : "gaussian";
  $("own-density").hidden = proofTakes().includes("density") || $("density").value === own;
  for (const panel of panels.slice(1)) panel.dropIfUnwanted();
  markPanels();
  fillInSoon();
}

// The address holds the view and the scenario

function addressOf(name) {
  const viewOf = (key) => (fields.find((field) => field.name === key) ?? $("breaking")).closest("section")?.id;
  const pairs = given().filter(([key]) => (viewOf(key) ?? name) === name);
  return `?${new URLSearchParams([["view", name], ...pairs])}`;
}

function readAddress() {
  const query = new URLSearchParams(location.search);
  view = (tabs.find((tab) => tab.dataset.view === query.get("view")) ?? tabs[0]).dataset.view;
  for (const field of fields) {
    if (field.type === "radio") field.checked = field.value === (query.get(field.name) === "class" ? "class" : "one");
    else if (field.type === "checkbox" && field.closest("section").id === view) field.checked = query.has(field.name);
    else if (query.has(field.name) && !isBox(field)) field.value = query.get(field.name);
    field.placeSlider?.(Number(field.value));
  }
  $("result").value ||= $("result").options[0].value;
  const known = [...$("densities").options].some((option) => option.value === $("density").value);
  $("densities").value = known ? $("density").value : "";
  $("density").hidden = Boolean($("densities").value);
  if (view === "prove" || !breaks) setBreaks(query);
  showView();
}

function showView() {
  document.title = `${tabs.find((tab) => tab.dataset.view === view).textContent} · mixbounds`;
  update();
  markWide();
}

function go(name, hash = "") {
  history.replaceState(null, "", addressOf(view));
  if (name !== view) history.pushState(null, "", addressOf(name) + hash);
  view = name;
  showView();
  goToErratum();
}

function linkErrata() {
  for (const link of all("[data-erratum]")) link.href = `${addressOf("errata")}#erratum-${link.dataset.erratum}`;
}

function goToErratum() {
  const heading = $(location.hash.slice(1));
  if (!heading?.matches("h4")) return;
  heading.tabIndex = -1;
  heading.scrollIntoView();
  heading.focus();
}

// Breaking a proof

function setBreaks(query) {
  breaks = [...new URLSearchParams(query)].filter(([name, value]) => value && (name === "drop" || name === "alter"));
  showBreaks();
}

function showBreaks() {
  const now = new URLSearchParams(breaks);
  for (const box of all("[data-drop]")) box.checked = now.has("drop", box.dataset.drop);
  for (const field of all("[data-alter]")) {
    const start = `${field.dataset.alter}=`;
    field.value = now.getAll("alter").find((text) => text.startsWith(start))?.slice(start.length) ?? "";
  }
  for (const button of all("#controls [data-sets]")) button.ariaPressed = button.dataset.sets === `${now}`;
}

function readBreaks() {
  const factors = all("[data-alter]").filter((field) => field.value.trim());
  setBreaks([
    ...all("[data-drop]:checked").map((box) => ["drop", box.dataset.drop]),
    ...factors.map((field) => ["alter", `${field.dataset.alter}=${field.value}`]),
  ]);
}

// Sliders are logarithmic, and stop at numbers of two digits.
function addSlider(field) {
  const [low, high] = field.dataset.slide.split(" ").map(Number);
  const at = (notch) => Number((low * (high / low) ** (notch / NOTCHES)).toPrecision(2));
  const stops = [...new Set(Array.from({ length: NOTCHES + 1 }, (_, notch) => at(notch)))];
  const slider = make("input", { type: "range", min: 0, max: stops.length - 1, id: `${field.name}-slider` });
  slider.ariaLabel = `${field.labels[0].textContent}, slider`;
  field.placeSlider = (number) => {
    const gaps = stops.map((stop) => Math.abs(Math.log(stop / number)));
    if (number > 0) slider.value = gaps.indexOf(Math.min(...gaps));
    slider.ariaValueText = field.value;
  };
  slider.addEventListener("input", () => (slider.ariaValueText = field.value = stops[slider.value]));
  field.addEventListener("input", () => field.placeSlider(Number(field.value)));
  field.after(slider);
}

for (const field of fields.filter((field) => !isBox(field))) {
  if (field.dataset.slide) addSlider(field);
  field.closest(".field").append(make("p", { className: "error", id: `${field.name}-problem`, role: "alert" }));
  field.setAttribute("aria-describedby", `${field.name}-problem`);
}

document.addEventListener("input", ({ target }) => {
  if (target.id === "result") setBreaks("");
  if (target.closest("#controls")) readBreaks();
  if (target.id === "densities") {
    $("density").hidden = Boolean(target.value);
    $("density").value = target.value || $("density").value;
  }
  update();
});
document.addEventListener("click", (event) => {
  const link = event.target.closest("nav a, [data-erratum]");
  const button = event.target.closest("button");
  if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    go(link.dataset.view ?? "errata", link.hash);
  }
  if (!button) return;
  if (button.id === "again") $("seed").value = (Number.parseInt($("seed").value, 10) || 0) + 1;
  if ("sets" in button.dataset) setBreaks(button.dataset.sets);
  for (const panel of panels) {
    if (panel.button === button) panel.allowed = panel.wanted;
    if (button.matches(".retry")) panel.failure = null;
  }
  update();
});
form.addEventListener("submit", (event) => event.preventDefault());
document.addEventListener("toggle", markWide, true);
addEventListener("resize", markWide);
addEventListener("popstate", readAddress);
narrow.addEventListener("change", update);
readAddress();
