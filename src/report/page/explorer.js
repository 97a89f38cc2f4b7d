// Shows the cell and the policy that are picked.
const [cellPicker, policyPicker] = [byId("cell"), byId("policy")];

function drawTable([title, shape, figures]) {
  const [headers, labels, names] = data.shared[shape];
  const rows = figures.split("\n");
  addTable(byId("details"), title, headers, labels, names.map((name, row) => [name, ...rows[row].split("\t")]));
}

function showPolicy() {
  const cell = data.cells[cellPicker.value];
  const [floor, policy] = [data.shared[cell.floor], cell.policies[policyPicker.selectedIndex]];
  const others = cell.policies.filter((other) => other !== policy && other.run);
  byId("details").replaceChildren();
  [...policy.tables, cell.metrics].forEach(drawTable);
  unpacked(policy.run);
  drawLists(floor, policy);
  replay.pause();
  byId("floor").hidden = byId("gantt").hidden = !policy.run;
  byId("absent").hidden = Boolean(policy.run);
  byId("absent").textContent = policy.isTraced ? "The page has no room for this run's map and schedule. schedule.csv has its operations, and --set runs this cell alone." : "No run was traced, so there is no map and no schedule.";
  if (!policy.run) return;
  byId("all-policies").parentNode.hidden = !others.length;
  byId("colouring").parentNode.hidden = floor.types.length < 2;
  const shown = [policy, ...(byId("all-policies").checked ? others : [])];
  shown.forEach((own) => unpacked(own.run));
  gantt.open(floor, shown, replay.setTime);
  replay.open(floor, policy.run);
}

// A policy of the same name stays picked.
function showCell(place) {
  const { policies } = data.cells[cellPicker.value];
  const name = policies.find((policy) => policy.place === place)?.name ?? policyPicker.value;
  policyPicker.replaceChildren();
  policies.forEach((policy) => add(policyPicker, "option", { value: policy.name }, policy.name));
  policyPicker.selectedIndex = Math.max(0, policies.findIndex((policy) => policy.name === name));
  showPolicy();
}

data.cells.forEach((cell, index) => cell && add(cellPicker, "option", { value: index }, cell.label));
cellPicker.value = data.focus[0];
const opening = data.cells[data.focus[0]];
byId("colouring").value = opening.policies[0].run?.byType ? "type" : "job";
byId("all-policies").checked = opening.policies.length * data.shared[opening.floor].lanes.length <= 12;
cellPicker.onchange = () => showCell();
policyPicker.onchange = byId("all-policies").onchange = showPolicy;
byId("colouring").onchange = () => [gantt.recolour(), replay.recolour()];
showCell(data.focus[1]);
