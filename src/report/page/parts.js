// What the page's scripts share. Names reach the page only as text nodes.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const SVG = "http://www.w3.org/2000/svg";
const [WORK, SETUP, BLOCKED, WAITING, CLOSED, DOWN] = [0, 1, 2, 3, 4, 5];
const [INK, FAINT, WIDTH, LETTER] = ["#1f2933", "#616e7c", 800, 6.6];

function add(parent, tag, attributes = {}, text = "") {
  const inSvg = tag === "svg" || parent instanceof SVGElement;
  const node = inSvg ? document.createElementNS(SVG, tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

function labelled(parent, colour, text) {
  add(parent, "span", { class: "swatch", style: `background:${colour}` });
  parent.append(text);
}

function addTable(parent, title, headers, labels, rows) {
  const table = add(add(parent, "div", { class: "table" }), "table");
  const kind = (column) => (column < labels ? { class: "label" } : {});
  add(table, "caption", {}, title);
  const [head, body] = [add(add(table, "thead"), "tr"), add(table, "tbody")];
  headers.forEach((header, column) => add(head, "th", kind(column), header));
  for (const row of rows) {
    const line = add(body, "tr");
    row.forEach((cell, column) => add(line, "td", kind(column), cell));
  }
}

const fitted = (name, letters) => (name.length > letters ? `${name.slice(0, Math.ceil(0.6 * letters) - 1)}…${name.slice(-Math.floor(0.4 * letters))}` : name);
const figure = (time) => time.toLocaleString("en", { maximumFractionDigits: Math.abs(time) < 10 ? 4 : 2 });
const inkOn = (colour) => (parseInt(colour.slice(3, 5), 16) > 140 ? INK : "#fff");

// The clock on the wall is kept as UTC, so that the reader's time zone changes nothing.
const dateOf = (time) => new Date(1000 * Math.round(data.start[0] + time * data.start[1]));
const dayOf = (date) => date.toLocaleDateString("en-GB", { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" }).replace(",", "");
const hourOf = (date) => date.toISOString().slice(-13, -8);
const instant = (time) => (data.start && !isNaN(dateOf(time)) ? `${dayOf(dateOf(time))} ${hourOf(dateOf(time))}` : figure(time));

function chunks(list, size) {
  return Array.from({ length: list.length / size }, (_, index) => list.slice(size * index, size * (index + 1)));
}

// Gives a run its bars and jobs as objects, the first time that it is shown.
function unpacked(run) {
  if (!run || run.isUnpacked) return run;
  const time = (steps) => (steps === null ? null : run.from + steps * run.step);
  let start = 0;
  run.jobs = run.jobs.map(([id, type, release, due, end], place) => ({ id, type, place, release: time(release), due: time(due), end: time(end), visits: [] }));
  run.bars = chunks(run.bars, 5).map(([mark, lane, job, later, length]) => ({ mark, lane, job: run.jobs[job], from: time((start += later)), to: time(start + length) }));
  run.uses = chunks(run.uses, 4).map(([resource, held, from, length]) => ({ resource, held, from: time(from), to: time(from + length) }));
  run.plan = chunks(run.plan, 4).map(([lane, job, from, length]) => ({ lane, job: run.jobs[job], from: time(from), to: time(from + length) }));
  run.bars.filter((bar) => bar.mark === WORK).forEach((bar) => bar.job.visits.push(bar));
  run.jobs.forEach((job) => job.visits.sort((a, b) => a.from - b.from));
  run.isUnpacked = true;
  return run;
}

function colourOf(job) {
  const place = byId("colouring").value === "type" ? (job.type ?? 0) : /^\d+$/.test(job.id) ? job.id - 1 : job.place;
  return data.colours[Math.max(0, place) % data.colours.length];
}
