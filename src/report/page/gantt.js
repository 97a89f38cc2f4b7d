// Draws each policy's schedule on one time axis. Names reach the page only as text nodes.
(() => {
  "use strict";
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("schedules").textContent);
  const [root, tooltip] = [byId("gantt"), byId("tooltip")];
  const SVG = "http://www.w3.org/2000/svg";
  const [WORK, BLOCKED, DOWN] = [0, 2, 5];
  const [WIDTH, RIGHT, TOP, LETTER] = [800, 785, 12, 6.6];
  const names = data.lanes.map((name) => (name.length > 34 ? `${name.slice(0, 21)}…${name.slice(-12)}` : name));
  const left = 14 + LETTER * Math.max(...names.map((name) => name.length));
  const step = Math.min(24, Math.max(12, 260 / names.length));
  const bottom = TOP + step * names.length;
  const end = 1.01 * (data.deadline > data.end && data.deadline < 1.15 * data.end ? data.deadline : data.end);
  let [from, to] = [0, end];
  const place = (time) => left + (RIGHT - left) * Math.min(1, Math.max(0, (time - from) / (to - from)));
  const figure = (time) => Number(time.toFixed(time < 10 ? 4 : 2)).toLocaleString("en", { maximumFractionDigits: 4 });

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

  function drawAxis(svg) {
    const least = (to - from) / 9;
    const power = 10 ** Math.floor(Math.log10(least));
    const gap = power * [1, 2, 5, 10].find((digit) => digit * power >= least);
    for (let tick = Math.ceil(from / gap); tick * gap <= to; tick++) {
      const x = place(tick * gap);
      const label = (tick * gap).toLocaleString("en", { maximumFractionDigits: 7 });
      add(svg, "line", { x1: x, x2: x, y1: TOP, y2: bottom + 3, stroke: "#e4e7eb" });
      add(svg, "text", { class: "tick", x: Math.min(x, WIDTH - 3.4 * label.length), y: bottom + 12, "text-anchor": "middle", fill: "#616e7c" }, label);
    }
    add(svg, "text", { x: (left + RIGHT) / 2, y: bottom + 28, "text-anchor": "middle" }, `Time (${data.unit})`);
    names.forEach((name, lane) => add(svg, "text", { x: left - 8, y: TOP + step * (lane + 0.5), "text-anchor": "end" }, name));
  }

  const inOneBatch = (bar, other) => bar[0] === WORK && [0, 1, 3, 4].every((field) => bar[field] === other?.[field]);

  function draw({ svg, bars, dues }) {
    svg.replaceChildren();
    drawAxis(svg);
    const shown = bars.filter((bar) => bar[4] >= from && bar[3] <= to);
    let others = 0;
    for (const [index, bar] of shown.entries()) {
      const [mark, lane, job, start, stop] = bar;
      const isCovered = inOneBatch(bar, shown[index + 1]);
      const name = mark === WORK && !isCovered && data.ids[job] + (others ? ` +${others}` : "");
      others = isCovered ? others + 1 : 0;
      const [x, room, inset] = [place(start), place(stop) - place(start), mark === BLOCKED ? 0.33 : 0.12];
      const fill = mark === WORK ? data.colours[job % data.colours.length] : data.marks[mark][1];
      const width = Math.max(0.3, room > 3 ? room - 0.7 : room);
      const box = { class: "bar", x, width, y: TOP + step * (lane + inset), height: step * (1 - 2 * inset), fill, "data-job": job ?? "" };
      add(svg, "rect", box).bar = bar;
      if (name && room > LETTER * name.length + 2) {
        const ink = parseInt(fill.slice(3, 5), 16) > 140 ? "#1f2933" : "#fff";
        add(svg, "text", { x: x + room / 2, y: TOP + step * (lane + 0.5), "text-anchor": "middle", "font-size": 10, fill: ink }, name);
      }
    }
    for (const [job, due, late] of dues.filter(([, due]) => due >= from && due <= to)) {
      const fill = late ? data.marks[DOWN][1] : "#616e7c";
      add(svg, "path", { class: "bar", d: `M${place(due)} ${TOP}l-4 -7h8z`, fill, "data-job": job }).bar = [null, null, job];
    }
    if (data.deadline !== null && data.deadline >= from && data.deadline <= to) {
      add(svg, "line", { x1: place(data.deadline), x2: place(data.deadline), y1: TOP, y2: bottom, stroke: "#1f2933" });
    }
  }

  function show(start, span) {
    span = Math.min(end, Math.max(span, end * 1e-6));
    from = Math.min(end - span, Math.max(0, start));
    to = from + span;
    point(null);
    data.policies.forEach(draw);
  }

  const zoom = (factor, centre = (from + to) / 2) => show(centre - (centre - from) * factor, (to - from) * factor);

  function details(bar, policy) {
    const [mark, lane, job, start, stop] = bar;
    const mates = policy.bars.filter((other) => other !== bar && inOneBatch(bar, other)).map((other) => data.ids[other[2]]);
    const due = policy.dues.find((entry) => entry[0] === job);
    return [
      job !== null && `Job ${data.ids[job]}`,
      mates.length && `with ${mates.slice(0, 12).join(", ")}${mates.length > 12 ? ", …" : ""}`,
      mark !== null && `${data.lanes[lane]}: ${data.marks[mark][0]}`,
      mark !== null && `${figure(start)} to ${figure(stop)} (${figure(stop - start)} ${data.unit})`,
      due && `due at ${figure(due[1])}${due[2] ? ", and late" : ""}`,
    ].filter(Boolean).join("\n");
  }

  let lit = null;
  function point(bar, policy, event) {
    const job = bar?.[2] ?? null;
    if (job !== lit) {
      root.querySelectorAll(".lit").forEach((node) => node.classList.remove("lit"));
      root.querySelectorAll(`[data-job="${job}"]`).forEach((node) => node.classList.add("lit"));
      root.classList.toggle("pointing", job !== null);
      lit = job;
    }
    tooltip.hidden = !bar;
    if (!bar) return;
    tooltip.textContent = details(bar, policy);
    tooltip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tooltip.offsetWidth - 20))}px`;
    tooltip.style.top = `${Math.min(event.clientY + 16, innerHeight - tooltip.offsetHeight - 4)}px`;
  }

  for (const policy of data.policies) {
    const frame = add(root, "figure");
    labelled(add(frame, "h3"), policy.colour, policy.name);
    const svg = (policy.svg = add(frame, "svg", { viewBox: `0 0 ${WIDTH} ${bottom + 38}`, role: "img", "aria-label": policy.name }));
    const timeAt = (event) => {
      const box = svg.getBoundingClientRect();
      return from + ((to - from) * (((event.clientX - box.left) * WIDTH) / box.width - left)) / (RIGHT - left);
    };
    let drag = null;
    const drop = () => [drag?.band.remove(), (drag = null)];
    svg.onpointerdown = (event) => {
      drop();
      drag = { time: timeAt(event), band: add(svg, "rect", { y: TOP, height: bottom - TOP, fill: "#1f293322", "pointer-events": "none" }) };
    };
    svg.onpointermove = (event) => {
      point(drag ? null : event.target.bar, policy, event);
      const ends = drag ? [place(drag.time), place(timeAt(event))] : [];
      drag?.band.setAttribute("x", Math.min(...ends));
      drag?.band.setAttribute("width", Math.abs(ends[1] - ends[0]));
    };
    svg.onpointerup = (event) => {
      const ends = [drag?.time ?? timeAt(event), timeAt(event)];
      drop();
      if (Math.abs(place(ends[1]) - place(ends[0])) > 5) show(Math.min(...ends), Math.abs(ends[1] - ends[0]));
    };
    svg.onpointerleave = () => [drop(), point(null)];
    svg.ondblclick = () => show(0, end);
    svg.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      zoom(event.deltaY < 0 ? 0.8 : 1.25, timeAt(event));
    }, { passive: false });
  }

  const key = (colour, text) => labelled(add(byId("gantt-key"), "span"), colour, text);
  data.marks.forEach(([name, colour], mark) => {
    if (data.policies.some(({ bars }) => bars.some((bar) => bar[0] === mark))) key(colour, name);
  });
  if (data.policies.some(({ dues }) => dues.length)) add(byId("gantt-key"), "span", {}, "▼ due date, orange if missed");
  if (data.deadline !== null && data.deadline <= end) add(byId("gantt-key"), "span", {}, "│ deadline");
  byId("zoom-in").onclick = () => zoom(0.5);
  byId("zoom-out").onclick = () => zoom(2);
  byId("zoom-reset").onclick = () => show(0, end);
  byId("pan-left").onclick = () => show(from - (to - from) / 2, to - from);
  byId("pan-right").onclick = () => show(from + (to - from) / 2, to - from);
  show(0, end);
})();
