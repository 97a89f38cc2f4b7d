// The map of the floor, and one run played on it.
const replay = (() => {
  const [button, clock, calm] = [byId("play"), byId("clock"), matchMedia("(prefers-reduced-motion: reduce)")];
  const [IDLE, MOST_DOTS] = ["#fff", 60];
  let [floor, run, boxes, moving, size, now, pace, frame, byLane] = [];

  function drawWays(svg, layout) {
    data.layouts[run.curves].forEach(([start, control, end], way) => {
      const [share, angle] = [run.traffic[way] / 100, Math.atan2(end[1] - control[1], end[0] - control[0])];
      const [width, colour] = [0.7 + (layout.stages.length > 36 ? 2 : 4.3) * share, share > 0.3 ? FAINT : "#b4b9bf"];
      const head = 5 + 1.2 * width;
      const back = (aside) => [end[0] - head * Math.cos(angle) - aside * Math.sin(angle), end[1] - head * Math.sin(angle) + aside * Math.cos(angle)];
      add(svg, "path", { class: "way", d: `M${start}Q${control} ${back(0)}`, fill: "none", stroke: colour, "stroke-width": width });
      add(svg, "path", { d: `M${end}L${back(head / 2)}L${back(-head / 2)}z`, fill: colour });
    });
  }

  function drawStage(svg, [stage, x, y], load) {
    const [[wide, tall], isUnlimited] = [size, floor.unlimited[stage]];
    const [left, top, letters] = [x - wide / 2, y - tall / 2, wide < 80 ? 8.5 : 10.5];
    const ground = isUnlimited ? "#f0f2f4" : (data.loads.find(([below]) => load < 100 * below) ?? data.loads.at(-1))[2];
    const group = add(svg, "g", { class: "stage", "data-stage": floor.stages[stage] });
    add(group, "title", {}, `${floor.stages[stage]}${isUnlimited ? "" : `: utilisation ${load}%`}`);
    add(group, "rect", { x: left, y: top, width: wide, height: tall, rx: 3, fill: "#f5f7fa", stroke: INK, "stroke-width": 0.7 });
    add(group, "rect", { x: left + 0.4, y: top + 0.4, width: wide - 0.8, height: tall / 3, rx: 3, fill: ground });
    const heading = { y: top + tall / 6 + 0.5, "font-size": letters, fill: inkOn(ground) };
    const share = isUnlimited || wide < 80 ? "" : `${load}%`;
    add(group, "text", { ...heading, x: left + 4, "font-weight": 600 }, fitted(floor.stages[stage], Math.floor((wide - 8) / (0.62 * letters)) - share.length));
    add(group, "text", { ...heading, x: left + wide - 3, "text-anchor": "end", "font-size": letters - 1 }, share);
    const lanes = floor.stageOf.flatMap((own, lane) => (own === stage ? [lane] : [])).slice(0, 40);
    const pitch = Math.min(22, (wide - 6) / lanes.length);
    const square = (lane, place) => [lane, add(group, "rect", { class: "machine", x: x + pitch * (place - lanes.length / 2) + 0.08 * pitch, y: top + 0.39 * tall, width: 0.84 * pitch, height: 0.26 * tall, stroke: FAINT, "stroke-width": 0.5 })];
    const count = add(group, "text", { class: "count", x: left + wide - 3, y: top + 0.83 * tall, "text-anchor": "end", "font-size": letters - 1 });
    return { x, y, left, row: top + 0.83 * tall, machines: lanes.map(square), count, queue: add(group, "g") };
  }

  function draw() {
    const [queues, travel] = [new Map([...boxes.values()].map((box) => [box, []])), 0.45 * pace * byId("speed").value];
    let [present, dots] = [0, 0];
    moving.replaceChildren();
    for (const job of run.jobs.filter((job) => job.release <= now && (job.end === null || job.end > now) && job.visits.length)) {
      const place = job.visits.findIndex((visit) => visit.to > now);
      const [next, before] = [job.visits[place], job.visits[place - 1]];
      const [here, there] = [before, next].map((visit) => visit && boxes.get(floor.stageOf[visit.lane]));
      present++;
      if (next?.from > now) queues.get(there)?.push(job);
      const share = here && there && here !== there ? (now - before.to) / travel : 1;
      if (share >= 0 && share < 1 && frame && !calm.matches && dots++ < MOST_DOTS) {
        add(moving, "circle", { cx: here.x + share * (there.x - here.x), cy: here.y + share * (there.y - here.y), r: 5, fill: colourOf(job), stroke: INK });
      }
    }
    for (const box of boxes.values()) {
      box.queue.replaceChildren();
      queues.get(box).slice(0, Math.floor((size[0] - 26) / 7)).forEach((job, place) => add(box.queue, "circle", { cx: box.left + 7 + 7 * place, cy: box.row, r: 3, fill: colourOf(job), stroke: INK, "stroke-width": 0.4 }));
      box.count.textContent = queues.get(box).length;
      for (const [lane, node] of box.machines) {
        // A pause comes after the work that it interrupts.
        const bar = byLane[lane].findLast((bar) => bar.from <= now && bar.to > now);
        node.setAttribute("fill", !bar ? IDLE : bar.mark === WORK ? colourOf(bar.job) : data.marks[bar.mark][1]);
        node.dataset.state = bar ? data.marks[bar.mark][0] : "idle";
      }
    }
    byId("now").textContent = `${instant(now)}${data.start ? "" : ` ${data.unit}`}; ${present} released and not done`;
    clock.setAttribute("aria-valuetext", byId("now").textContent);
  }

  function setTime(time) {
    now = Math.min(run.to, Math.max(run.from, time));
    clock.value = (1000 * (now - run.from)) / (run.to - run.from);
    draw();
    gantt.setTime(now);
  }

  function pause() {
    cancelAnimationFrame(frame);
    frame = null;
    button.textContent = "Play";
    button.setAttribute("aria-pressed", false);
  }

  // With reduced motion nothing glides, and the picture changes once a second.
  function play() {
    let before = performance.now();
    const next = (moment) => {
      frame = requestAnimationFrame(next);
      if (calm.matches && moment - before < 1000) return;
      const later = now + (Math.min(1200, Math.max(0, moment - before)) / 1000) * pace * byId("speed").value;
      before = moment;
      if (later >= run.to) pause();
      setTime(later);
    };
    if (now >= run.to) now = run.from;
    frame = requestAnimationFrame(next);
    button.textContent = "Pause";
    button.setAttribute("aria-pressed", true);
  }

  function open(ownFloor, ownRun) {
    pause();
    [floor, run] = [ownFloor, ownRun];
    const [layout, work] = [data.layouts[run.layout], run.bars.filter((bar) => bar.mark === WORK)];
    // An operation takes about a second to watch.
    pace = Math.min((run.to - run.from) / 8, Math.max((run.to - run.from) / 600, work.reduce((sum, bar) => sum + bar.to - bar.from, 0) / work.length || 0));
    byLane = floor.lanes.map(() => []);
    run.bars.forEach((bar) => byLane[bar.lane].push(bar));
    byId("map").replaceChildren();
    const svg = add(byId("map"), "svg", { viewBox: `0 0 ${WIDTH} ${layout.height}`, role: "img", "aria-label": "The map of the floor; the table of stages has its figures" });
    size = layout.size;
    drawWays(svg, layout);
    boxes = new Map(layout.stages.map((stage, place) => [stage[0], drawStage(svg, stage, run.loads[place])]));
    moving = add(svg, "g", { id: "moving" });
    const key = byId("floor-key");
    key.replaceChildren();
    add(key, "span", {}, "Utilisation:");
    data.loads.forEach(([, name, colour]) => labelled(add(key, "span"), colour, name));
    const stretch = `${floor.isRandom ? "the first replication" : "the run"}${run.isWhole ? "" : ` from ${instant(run.from)} to ${instant(run.to)}`}`;
    const lack = run.lacksWaiting ? " More jobs wait than the page has room for, so the queues are longer than shown." : "";
    byId("floor-basis").textContent = `The replay shows ${stretch}. A box is a stage, with its machines coloured as in the schedule below and white when idle, and its queue as dots and a count; ${layout.key}.${lack}`;
    setTime(run.from);
  }

  button.onclick = () => (frame ? [pause(), draw()] : play());
  clock.oninput = () => setTime(run.from + (clock.value / 1000) * (run.to - run.from));
  return { open, setTime, pause, recolour: draw };
})();
