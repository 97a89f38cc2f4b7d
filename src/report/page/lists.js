// A plan as a list of work for each machine, to print and hang up.
function drawLists(floor, policy) {
  const { run } = policy;
  const isTheRun = run && !run.plan.length && !floor.isRandom && !floor.isOpen;
  const rows = isTheRun ? run.bars.filter((bar) => bar.mark === WORK && (run.isWhole || bar.from < run.to)) : (run?.plan ?? []);
  byId("lists").hidden = !rows.length;
  byId("sheets").replaceChildren();
  if (!rows.length) return;
  const cut = isTheRun ? (run.isWhole ? "" : " schedule.csv has the rest.") : rows.length < run.planned ? ` These are the first ${rows.length} of ${run.planned} operations; plan.csv has all.` : "";
  byId("lists-basis").textContent = `Under ${policy.name}, at planned times${data.start ? "" : ` in ${data.unit}`}.${cut}`;
  const hasDues = rows.some((row) => row.job.due !== null);
  const hasTypes = rows.some((row) => row.job.type !== null && floor.types[row.job.type] !== row.job.id);
  const headers = ["Job", hasTypes && "Type", "Start", "End", hasDues && "Due"].filter(Boolean);
  const cells = ({ job, from, to }) => [job.id, ...(hasTypes ? [floor.types[job.type] ?? ""] : []), instant(from), instant(to), ...(hasDues ? [job.due === null ? "" : instant(job.due)] : [])];
  const lanes = floor.lanes.map(() => []);
  rows.forEach((row) => lanes[row.lane].push(row));
  lanes.forEach((own, lane) => {
    if (!own.length) return;
    const sheet = add(byId("sheets"), "details", rows.length <= 60 ? { open: "" } : {});
    add(sheet, "summary", {}, `${floor.lanes[lane]}: ${own.length} ${own.length === 1 ? "operation" : "operations"}`);
    addTable(sheet, floor.lanes[lane], headers, hasTypes ? 2 : 1, own.sort((a, b) => a.from - b.from).map(cells));
  });
}

byId("print-lists").onclick = () => {
  document.body.classList.add("lists-only");
  byId("sheets").querySelectorAll("details").forEach((sheet) => (sheet.open = true));
  print();
};
addEventListener("afterprint", () => document.body.classList.remove("lists-only"));
