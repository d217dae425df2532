// The report of one run.

const { summary, quantities, front, farm, variables } = DATA;
const objectives = summary.objectives.map(({ metric }) => metric);
const metrics = Object.keys(front);
/** The id that is shown. The initial layout has the id 0. */
let chosen = DATA.shown;
/** @type {(() => void)[]} What is updated when another member is chosen. */
const listeners = [];

/** @type {(id: number) => string} */
const nameOf = (id) => (id === 0 ? "Initial layout" : `${farm ? "Layout" : "Member"} ${id}`);

/** @type {(share: number) => string} */
const percent = (share) => (Number.isFinite(share) ? `${share < 0 ? "−" : "+"}${fixed(100 * Math.abs(share), 2)}%` : "");

/** @type {() => Scene} With any types and substations that the search chose for this layout. */
const chosenScene = () => ({ ...farm.scene, ...farm.layouts[chosen].scene });

/** @type {(id: number) => void} */
function choose(id) {
  chosen = id;
  listeners.forEach((listener) => listener());
}

/** @type {(text: () => string) => HTMLElement} Text that follows the choice. */
function liveText(text) {
  const node = html("span");
  listeners.push(() => fill(node, text()));
  return node;
}

/** @type {(draw: (width: number) => Child) => HTMLElement} A drawing that follows the choice. */
function liveChart(draw) {
  const node = responsive(draw);
  listeners.push(node.redraw);
  return node;
}

/** @type {(columns: () => Column[], rows: () => any[], options?: Object) => HTMLElement} A table that follows the choice. */
function liveTable(columns, rows, options) {
  const node = table(options);
  listeners.push(() => node.update(columns(), rows()));
  return node;
}

/** @type {() => Child} */
function memberChooser() {
  const ids = [...(farm?.layouts[0] ? [0] : []), ...front[metrics[0]].map((_, index) => index + 1)];
  const text = (id) => nameOf(id) + (id === summary.best_id ? " (best.csv)" : "");
  const node = chooser("Show", ids.map((id) => [id, text(id)]), chosen, (id) => choose(Number(id)));
  listeners.push(() => (node.lastChild.value = chosen));
  return ids.length > 1 && node;
}

/** @type {() => Child} */
function frontCard() {
  if (objectives.length < 2) return null;
  const viewport = viewportOf(summary.objectives, () => chart.redraw());
  const chart = liveChart((width) => frontChart(width, front, quantities, viewport, { start: summary.initial, chosen }, choose));
  const others = metrics.filter((metric) => !objectives.includes(metric));
  return card({ id: "front" }, "Front", axisChoosers([...objectives, ...others], quantities, viewport), chart,
    note(`No point can be improved in one objective without losing in another. Click one to see its ${farm ? "layout" : "variables"}.`));
}

/** @type {() => Child} */
function layoutCard() {
  let by = "loss";
  const map = liveChart((width) => layoutMap(width, chosenScene(), farm.layouts[chosen], farm.terrain, by));
  const change = (value) => {
    by = value;
    map.redraw();
  };
  return card({ id: "layout" }, liveText(() => nameOf(chosen)),
    [memberChooser(), farm.layouts.at(-1).turbulence && chooser("Colour", Object.entries(COLOURINGS), by, change)], map,
    farm.crs && note(`Coordinates are in ${farm.crs}.`));
}

/** @type {() => Child} */
function gainsCard() {
  const gains = summary.gain_by_model;
  if (!gains) return null;
  const sources = { study: " (searched)", scenario: " (scenario)", preset: "" };
  const columns = [
    { title: "Model", class: "text long", value: ({ name, source }) => name + sources[source] },
    { title: "Initial (GWh)", value: (own) => own.initial_aep_gwh },
    { title: `${nameOf(summary.best_id)} (GWh)`, value: (own) => own.aep_gwh },
    { title: "Gain", value: ({ gain }) => gain, cell: ({ gain }) => html("b", { class: gain < 0 ? "lost" : undefined }, percent(gain)) },
  ];
  const assumed = gains.find((own) => own.assumed_turbulence)?.assumed_turbulence;
  return card({ id: "gains" }, "Gain in AEP by wake model", null, liveTable(() => columns, () => gains, { sorts: false }),
    note("A gain that only some models find may be an artefact of those. The unmarked models have their default constants.",
      assumed && ` The study gives no turbulence intensity, so ${assumed} is assumed.`));
}

/** @type {() => Child} */
function noiseCards() {
  const { noise, scene, layouts } = farm;
  if (!noise) return null;
  const mapped = () => (chosen in noise.maps ? chosen : DATA.shown);
  const level = (index) => noise.maps[mapped()].levels[index];
  const margin = (index) => (noise.limits[index] === null ? null : noise.limits[index] - level(index));
  const columns = [
    { title: "Receiver", class: "text long", value: (index) => noise.names[index] },
    { title: "Level (dB)", value: level, cell: (index) => fixed(level(index), 2) },
    { title: "Limit (dB)", value: (index) => noise.limits[index] },
    { title: "Margin (dB)", value: margin,
      cell: (index) => margin(index) !== null && html("span", { class: margin(index) < 0 ? "lost" : undefined }, fixed(margin(index), 2)) },
  ];
  const title = (text) => liveText(() => `${text}: ${nameOf(mapped()).toLowerCase()}`);
  return [
    card({ id: "noise" }, title("Noise"), null,
      liveChart((width) => noiseMap(width, scene, layouts[mapped()], noise, noise.maps[mapped()])),
      note(`A-weighted, ${noise.height} m above flat ground, by ISO 9613-2 with every turbine upwind at full sound power.`)),
    card({ id: "receivers" }, title("Receivers"), null,
      liveTable(() => columns, () => [...noise.names.keys()].sort((a, b) => (margin(a) ?? Infinity) - (margin(b) ?? Infinity)))),
  ];
}

/** @type {() => Child} */
function variablesCard() {
  const columns = [
    { title: "Variable", class: "text", value: (index) => variables.names[index] },
    { title: "Value", value: (index) => variables.rows[chosen - 1][index] },
  ];
  return card({ id: "variables" }, liveText(() => nameOf(chosen)), memberChooser(),
    liveTable(() => columns, () => [...variables.names.keys()], { sorts: false }),
    variables.count > variables.names.length && note(`variables.csv has all ${fixed(variables.count, 0)}.`));
}

/** @type {() => Child} */
function metricsCard() {
  const value = (id, metric) => scaled(id ? front[metric][id - 1] : summary.initial[metric], quantities[metric]);
  const cell = (id, metric) => (quantities[metric].unit === "dB" ? fixed(+value(id, metric).toFixed(2), 2) : figure(value(id, metric)));
  const column = (id) => ({ title: id ? nameOf(id) : "Initial", value: (metric) => value(id, metric), cell: (metric) => cell(id, metric) });
  const change = (metric) => {
    const [own, start] = [chosen, 0].map((id) => value(id, metric));
    if (quantities[metric].unit === "dB") return `${own < start ? "−" : "+"}${fixed(Math.abs(own - start), 2)} dB`;
    return own === start || metric === "worst_gain" ? "" : percent((own - start) / Math.abs(start));
  };
  const name = (metric) => html(objectives.includes(metric) ? "b" : "span", { title: metric }, titled(quantities[metric]));
  const columns = () => [
    { title: "", class: "text long", value: String, cell: name },
    column(chosen),
    ...(summary.initial && chosen ? [column(0), { title: "Change", value: change }] : []),
  ];
  const goals = summary.objectives.map(({ metric, sense }) => `${quantities[metric].label} (${sense === "max" ? "more" : "less"} is better)`);
  const fine = summary.fine_rose;
  return card({ id: "figures" }, "Metrics", null, liveTable(columns, () => metrics, { sorts: false }),
    note(`Searched for: ${goals.join(", ")}.`),
    fine && note(`On a 1° rose, layout ${summary.best_id} has an AEP of ${figure(fine.aep_gwh)} GWh. That is ${percent(fine.gain)} against ` +
      `${fine.baseline === "random" ? "the mean of random layouts" : "the initial layout"}; on the study's own directions, ${percent(fine.coarse_gain)}.`),
    note(liveText(() => (chosen ? `To export it, run this in the report's folder: aeolia export . --id ${chosen}` : ""))));
}

/** @type {() => Child} */
function wakesCard() {
  const { wakes, scene, layouts } = farm;
  const mapped = () => (chosen in wakes.maps ? chosen : DATA.shown);
  return card({ id: "wakes" }, liveText(() => `Wakes: ${nameOf(mapped()).toLowerCase()}`), null,
    liveChart((width) => wakeMap(width, scene, layouts[mapped()], wakes, mapped())),
    note(`At hub height in the prevailing wind: ${fixed(wakes.speed, 1)} m/s from ${+wakes.direction.toFixed(1)}°. `,
      liveText(() => (mapped() === chosen ? "" : `For layout ${chosen}, run this in the report's folder: aeolia report . --id ${chosen}`))));
}

/** @type {() => Child} */
const roseCard = () =>
  card({ id: "rose" }, "Wind rose", null, responsive((width) => roseChart(width, farm.rose)),
    note(`The share of time that the wind comes from each direction, ${figure(farm.height)} m up. ` +
      `Its mean is ${fixed(farm.rose.mean_speed, 1)} m/s${farm.varies ? " over the site, across which it varies" : ""}.`));

/** @type {() => Child} */
function convergenceCard() {
  const options = historyOptions(summary.objectives, quantities);
  let metric = options[0][0];
  const chart = responsive((width) => convergenceChart(width, DATA.history, quantities, metric));
  const change = (value) => {
    metric = value;
    chart.redraw();
  };
  return card({ id: "convergence" }, "Convergence", options.length > 1 && chooser("Of", options, metric, change), chart,
    note("If the line still climbs or falls at its end, a longer run should find more."));
}

/** @type {() => Child} */
function cablesCard() {
  if (!farm.layouts.at(-1).cables) return null;
  const own = () => farm.layouts[chosen];
  const ofSize = ({ size }) => [...own().x.keys()].filter((index) => own().cables.sizes[index] === size);
  const metres = (row) => ofSize(row).reduce((sum, index) => sum + own().cables.metres[index], 0);
  const cost = (row) => metres(row) * farm.scene.sizes[row.size - 1][1];
  const columns = [
    { title: "Size", class: "text long", value: ({ label }) => label },
    { title: "Cables", value: (row) => ofSize(row).length },
    { title: "Length (km)", value: metres, cell: (row) => fixed(metres(row) / 1000, 2) },
    ...(farm.scene.sizes.length ? [{ title: "Cost", value: cost, cell: (row) => fixed(cost(row), 0) }] : []),
  ];
  const facts = () => {
    const { crosses } = own().cables;
    const turbines = (number) => [...crosses.keys()].filter((index) => crosses[index].includes(number)).map((index) => index + 1);
    const crossed = [...new Set(crosses.flat())].sort((a, b) => a - b)
      .map((number) => `Exclusion ${number} is crossed from turbine ${turbines(number).join(", ")}. `);
    return `${counted(own().to.filter((to) => to.startsWith("S")).length, "feeder")}. ${crossed.join("")}cables.csv has each cable's route.`;
  };
  return card({ id: "cables" }, liveText(() => `Cables: ${nameOf(chosen).toLowerCase()}`), null,
    liveTable(() => columns, () => cableSizes(own(), chosenScene()), { sorts: false }), note(liveText(facts)));
}

/** @type {() => Child} */
function turbinesCard() {
  const column = (title, name, places, factor = 1) => {
    const value = (index) => factor * farm.layouts[chosen][name][index];
    return { title, value, cell: (index) => fixed(value(index), places) };
  };
  const columns = [
    { title: "Turbine", value: (index) => index + 1 },
    ...(farm.layouts.at(-1).names ? [{ title: "Name", value: (index) => farm.layouts[chosen].names[index] }] : []),
    ...(chosenScene().types.length ? [{ title: "Type", value: (index) => chosenScene().types[index] }] : []),
    column("Wake loss (%)", "loss", 2),
    ...(farm.layouts.at(-1).turbulence ? [column("Turbulence (%)", "turbulence", 1), column("Of that allowed (%)", "turbulence_ratio", 1)] : []),
    column("AEP (GWh)", "power", 2, 8760e-6),
    column("Mean power (kW)", "power", 1),
    ...(farm.layouts.every((layout) => !layout || layout.depth) ? [column("Depth (m)", "depth", 1)] : []),
    column("East (m)", "x", 1),
    column("North (m)", "y", 1),
    { title: "Cable to", value: (index) => farm.layouts[chosen].to[index] },
  ];
  return card({ id: "turbines", class: objectives.length > 1 ? undefined : "wide" },
    liveText(() => `Turbines: ${nameOf(chosen).toLowerCase()}`), null,
    liveTable(() => columns, () => [...farm.layouts[chosen].x.keys()]));
}

/** @type {() => Child} */
const settingsCard = () =>
  card({ id: "settings", class: objectives.length > 1 && farm ? undefined : "wide" }, "To repeat this run", null,
    note(`Save this beside the study, and give it to aeolia run. Aeolia ${summary.version} then finds the same results on any machine.`),
    html("pre", {}, summary.settings));

const ending = { done: `stopped by ${summary.stop_reason}`, cancelled: "interrupted", failed: "failed" };
show(
  heading(summary.name, [
    objectives.length > 1 && counted(summary.front_size, "trade-off"),
    counted(summary.generations, "generation"),
    DATA.evaluations_are_estimated
      ? `an estimated ${counted(summary.evaluations, "full-evaluation equivalent")} of work`
      : counted(summary.evaluations, "evaluation"),
    summary.failed_evaluations > 0 && `${fixed(summary.failed_evaluations, 0)} not scored`,
    duration(summary.seconds),
    `seed ${summary.seed}`,
    ending[summary.status] ?? "still running",
  ]),
  warningsCard([summary.error, ...summary.warnings].filter(Boolean)),
  frontCard(),
  farm ? layoutCard() : variablesCard(),
  metricsCard(),
  farm && [objectives.length > 1 ? [gainsCard(), noiseCards()] : [noiseCards(), gainsCard()], cablesCard(), farm.wakes && wakesCard(), roseCard()],
  convergenceCard(),
  farm && turbinesCard(),
  settingsCard(),
);
choose(chosen);
