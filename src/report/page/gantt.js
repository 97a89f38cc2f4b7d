// Draws schedules on one time axis, with the replay's time as a line across them.
const gantt = (() => {
  const [root, tooltip] = [byId("gantt"), byId("tooltip")];
  const [RIGHT, MOST_LANES, TALL] = [785, 300, 40];
  let [floor, charts, top, names, left, step, bottom, first, last, from, to, now, onPick] = [null, []];
  const place = (time) => left + (RIGHT - left) * Math.min(1, Math.max(0, (time - from) / (to - from)));

  function ticks() {
    const least = (to - from) / 9;
    const seconds = data.start && [1, 5, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 10080, 20160, 40320, 131040].map((minutes) => 60 * minutes).find((gap) => gap >= 1.15 * least * data.start[1]);
    const power = 10 ** Math.floor(Math.log10(least));
    const isDated = seconds && least * data.start[1] > 10;
    // Weeks count from a Monday.
    const [gap, zero] = isDated ? [seconds / data.start[1], ((345600 - data.start[0]) % seconds) / data.start[1]] : [power * [1, 2, 5, 10].find((digit) => digit * power >= least), 0];
    const found = [];
    for (let tick = Math.ceil((from - zero) / gap - 1e-9); zero + tick * gap <= to; tick++) {
      const time = zero + tick * gap + 0;
      const hour = isDated && hourOf(dateOf(time));
      found.push([time, isDated ? (hour === "00:00" ? dayOf(dateOf(time)) : hour) : time.toLocaleString("en", { maximumFractionDigits: 7 })]);
    }
    return [found, isDated ? `From ${instant(from)}` : `Time (${data.unit})`];
  }

  function drawAxis(svg) {
    const [marks, title] = ticks();
    for (const [time, label] of marks) {
      const x = place(time);
      add(svg, "line", { x1: x, x2: x, y1: top, y2: bottom + 3, stroke: "#e4e7eb" });
      for (const y of names.length > TALL ? [bottom + 12, 8] : [bottom + 12]) {
        add(svg, "text", { class: "tick", x: Math.min(x, WIDTH - 3.4 * label.length), y, "text-anchor": "middle", fill: FAINT }, label);
      }
    }
    add(svg, "text", { x: (left + RIGHT) / 2, y: bottom + 28, "text-anchor": "middle" }, title);
    names.forEach((name, lane) => add(svg, "text", { x: left - 8, y: top + step * (lane + 0.5), "text-anchor": "end" }, name));
  }

  const inOneBatch = (bar, other) => bar.mark === WORK && ["mark", "lane", "from", "to"].every((field) => bar[field] === other?.[field]);
  const isLate = (job) => job.due !== null && (job.end === null ? job.due < last : job.end > job.due);

  function draw(chart) {
    const { svg, run } = chart;
    svg.replaceChildren();
    drawAxis(svg);
    const shown = run.bars.filter((bar) => bar.to >= from && bar.from <= to && bar.lane < MOST_LANES && (run.isWhole || bar.from < run.to));
    const pauses = shown.filter((bar) => bar.mark >= WAITING);
    let others = 0;
    for (const [index, bar] of shown.entries()) {
      const isCovered = inOneBatch(bar, shown[index + 1]);
      const name = bar.mark === WORK && !isCovered && !floor.unlimited[floor.stageOf[bar.lane]] && bar.job.id + (others ? ` +${others}` : "");
      others = isCovered ? others + 1 : 0;
      const [x, room, inset] = [place(bar.from), place(bar.to) - place(bar.from), bar.mark === BLOCKED ? 0.33 : 0.12];
      const fill = bar.mark === WORK ? colourOf(bar.job) : data.marks[bar.mark][1];
      const box = { class: "bar", x, width: Math.max(0.3, room > 3 ? room - 0.7 : room), y: top + step * (bar.lane + inset), height: step * (1 - 2 * inset), fill, "data-job": bar.job?.id ?? "" };
      (bar.node = add(svg, "rect", box)).bar = bar;
      if (name && room > LETTER * name.length + 2 && !pauses.some((pause) => pause.lane === bar.lane && pause.from < bar.to && pause.to > bar.from)) {
        add(svg, "text", { x: x + room / 2, y: top + step * (bar.lane + 0.5), "text-anchor": "middle", "font-size": 10, fill: inkOn(fill) }, name);
      }
    }
    for (const use of run.uses.filter((use) => use.to >= from && use.from <= to)) {
      const [height, lane] = [(0.76 * step * use.held) / floor.resources[use.resource][0], names.length - floor.resources.length + use.resource];
      add(svg, "rect", { class: "use", x: place(use.from), width: place(use.to) - place(use.from), y: top + step * (lane + 0.88) - height, height, fill: data.inUse }).bar = use;
    }
    for (const job of run.jobs.filter((job) => job.due !== null && job.due >= from && job.due <= to)) {
      add(svg, "path", { class: "bar", d: `M${place(job.due)} ${top}l-4 -7h8z`, fill: isLate(job) ? data.marks[DOWN][1] : FAINT, "data-job": job.id }).bar = { job };
    }
    if (floor.deadline !== null && floor.deadline >= from && floor.deadline <= to) {
      add(svg, "line", { x1: place(floor.deadline), x2: place(floor.deadline), y1: top, y2: bottom, stroke: INK });
    }
    chart.hand = add(svg, "line", { class: "hand screen", y1: top - 4, y2: bottom, stroke: "#c2185b", "stroke-width": 1.5, "pointer-events": "none" });
    moveHand(chart);
  }

  function moveHand({ hand }) {
    ["x1", "x2"].forEach((end) => hand.setAttribute(end, place(now)));
    hand.setAttribute("visibility", now >= from && now <= to ? "visible" : "hidden");
  }

  function show(start, span) {
    span = Math.min(last - first, Math.max(span, (last - first) * 1e-5));
    from = Math.min(last - span, Math.max(first, start));
    to = from + span;
    point(null);
    charts.forEach(draw);
  }

  const zoom = (factor, centre = (from + to) / 2) => show(centre - (centre - from) * factor, (to - from) * factor);

  function details(bar, { run }) {
    const { job, lane, mark } = bar;
    const mates = run.bars.filter((other) => other !== bar && inOneBatch(bar, other)).map((other) => other.job.id);
    return [
      job && `Job ${job.id}${job.type === null || floor.types[job.type] === job.id ? "" : `, a ${floor.types[job.type]}`}`,
      mates.length && `with ${mates.slice(0, 12).join(", ")}${mates.length > 12 ? ", …" : ""}`,
      mark !== undefined && `${floor.lanes[lane]}: ${data.marks[mark][0]}`,
      bar.held && `${floor.resources[bar.resource][1]}: ${bar.held} of ${floor.resources[bar.resource][0]} in use`,
      bar.from !== undefined && `${instant(bar.from)} to ${instant(bar.to)} (${figure(bar.to - bar.from)} ${data.unit})`,
      job && job.due !== null && `due at ${instant(job.due)}${isLate(job) ? ", and late" : ""}`,
    ].filter(Boolean).join("\n");
  }

  let lit = null;
  function point(bar, chart, { clientX, clientY } = {}) {
    const job = bar?.job?.id ?? null;
    if (job !== lit) {
      root.querySelectorAll(".bar").forEach((node) => node.classList.toggle("lit", job !== null && node.dataset.job === job));
      root.classList.toggle("pointing", job !== null);
      lit = job;
    }
    tooltip.hidden = !bar;
    if (!bar) return;
    tooltip.textContent = details(bar, chart);
    tooltip.style.left = `${Math.max(0, Math.min(clientX + 14, innerWidth - tooltip.offsetWidth - 20))}px`;
    tooltip.style.top = `${Math.min(clientY + 16, innerHeight - tooltip.offsetHeight - 4)}px`;
  }

  // Left and right go along a machine, and up and down to the nearest bar of the next one.
  function walk(chart, key) {
    const work = chart.run.bars.filter((bar) => bar.mark === WORK && bar.from <= last && bar.lane < MOST_LANES).sort((a, b) => a.lane - b.lane || a.from - b.from);
    const [at, way] = [chart.walked, key === "ArrowRight" || key === "ArrowDown" ? 1 : -1];
    const lane = at && (way > 0 ? work.find((bar) => bar.lane > at.lane) : work.findLast((bar) => bar.lane < at.lane))?.lane;
    const nearest = () => work.filter((bar) => bar.lane === lane).sort((a, b) => Math.abs(a.from - at.from) - Math.abs(b.from - at.from))[0];
    const bar = (chart.walked = !at ? work[0] : ((key === "ArrowLeft" || key === "ArrowRight" ? work[work.indexOf(at) + way] : nearest()) ?? at));
    if (bar.from > to || bar.to < from) show(bar.from - (to - from) / 4, to - from);
    const box = bar.node.getBoundingClientRect();
    point(bar, chart, { clientX: box.left, clientY: box.bottom - 8 });
  }

  function listen(chart) {
    const { svg } = chart;
    const timeAt = (event) => {
      const box = svg.getBoundingClientRect();
      return from + ((to - from) * (((event.clientX - box.left) * WIDTH) / box.width - left)) / (RIGHT - left);
    };
    let drag = null;
    const drop = () => [drag?.band.remove(), (drag = null)];
    svg.onpointerdown = (event) => {
      drop();
      drag = { time: timeAt(event), band: add(svg, "rect", { y: top, height: bottom - top, fill: "#1f293322", "pointer-events": "none" }) };
    };
    svg.onpointermove = (event) => {
      point(drag ? null : event.target.bar, chart, event);
      const ends = drag ? [place(drag.time), place(timeAt(event))] : [];
      drag?.band.setAttribute("x", Math.min(...ends));
      drag?.band.setAttribute("width", Math.abs(ends[1] - ends[0]));
    };
    svg.onpointerup = (event) => {
      const ends = [drag?.time ?? timeAt(event), timeAt(event)];
      drop();
      if (Math.abs(place(ends[1]) - place(ends[0])) > 5) show(Math.min(...ends), Math.abs(ends[1] - ends[0]));
      else onPick(ends[1]);
    };
    svg.onpointerleave = svg.onblur = () => [drop(), point(null)];
    svg.ondblclick = () => show(first, last - first);
    svg.onkeydown = (event) => {
      if (event.key.startsWith("Arrow")) [event.preventDefault(), walk(chart, event.key)];
      else if (event.key === "Enter" && chart.walked) onPick(chart.walked.from);
      else if (event.key === "Escape") point(null);
    };
    svg.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      zoom(event.deltaY < 0 ? 0.8 : 1.25, timeAt(event));
    }, { passive: false });
  }

  function drawKey() {
    const [key, has] = [byId("gantt-key"), (test) => charts.some(({ run }) => test(run))];
    const entry = (colour, text) => labelled(add(key, "span"), colour, text);
    key.replaceChildren();
    if (byId("colouring").value === "type") floor.types.slice(0, data.colours.length).forEach((name, type) => entry(data.colours[type], name));
    else entry(data.colours[0], "jobs");
    data.marks.forEach(([name, colour], mark) => mark !== WORK && has((run) => run.bars.some((bar) => bar.mark === mark)) && entry(colour, name));
    if (has((run) => run.uses.length)) entry(data.inUse, "share in use");
    if (has((run) => run.jobs.some((job) => job.due !== null))) add(key, "span", {}, "▼ due date, orange if missed");
    if (floor.deadline !== null && floor.deadline <= last) add(key, "span", {}, "│ deadline");
  }

  // The first of the policies is the picked one.
  function open(ownFloor, policies, pick) {
    [floor, onPick] = [ownFloor, pick];
    const resources = floor.resources.map(([count, name]) => (count > 1 ? `${name} (${count})` : name));
    names = [...floor.lanes.slice(0, MOST_LANES), ...resources].map((name) => fitted(name, 34));
    left = 14 + LETTER * Math.max(...names.map((name) => name.length));
    step = Math.min(24, Math.max(12, 260 / names.length));
    top = names.length > TALL ? 26 : 12;
    bottom = top + step * names.length;
    const [runs, picked] = [policies.map((policy) => policy.run), policies[0].run];
    const end = Math.max(...runs.map((run) => run.to));
    now = first = Math.min(...runs.map((run) => run.from));
    last = first + 1.01 * ((floor.deadline > end && floor.deadline < 1.15 * end ? floor.deadline : end) - first);
    byId("charts").replaceChildren();
    charts = policies.map(({ name, colour, run }) => {
      const frame = add(byId("charts"), "figure");
      if (policies.length > 1) labelled(add(frame, "h4"), colour, name);
      return { run, svg: add(frame, "svg", { viewBox: `0 0 ${WIDTH} ${bottom + 38}`, role: "img", tabindex: 0, "aria-label": `Schedule under ${name}` }) };
    });
    charts.forEach(listen);
    const stretch = picked.isWhole ? "" : `, from ${instant(picked.from)} to ${instant(picked.to)}; schedule.csv has more`;
    const lanes = floor.lanes.length > MOST_LANES ? `; the first ${MOST_LANES} of ${floor.lanes.length} machines` : "";
    byId("gantt-basis").textContent = `${floor.isRandom ? "The first replication" : "Fixed times"}${stretch}${lanes}.`;
    drawKey();
    // A shop that keeps running opens on a stretch in which its bars can be told apart.
    show(first, (last - first) * (floor.isOpen ? Math.min(1, (30 * floor.lanes.length) / picked.bars.filter((bar) => bar.mark === WORK).length) : 1));
  }

  function setTime(time) {
    now = time;
    if (now > to || now < from) show(now - (to - from) / 20, to - from);
    else charts.forEach(moveHand);
  }

  byId("zoom-in").onclick = () => zoom(0.5);
  byId("zoom-out").onclick = () => zoom(2);
  byId("zoom-reset").onclick = () => show(first, last - first);
  byId("pan-left").onclick = () => show(from - (to - from) / 2, to - from);
  byId("pan-right").onclick = () => show(from + (to - from) / 2, to - from);
  return { open, setTime, recolour: () => [drawKey(), show(from, to - from)] };
})();
