// The report of a sweep.

const { keys, cases, objectives, quantities } = DATA;
const solved = cases.filter((own) => own.picked);
const isFront = solved.some((own) => own.front);
const goal = [...new Set(objectives.map(({ metric }) => metric))];
/** The places of the keys that are not the seed, or else of the seed. */
const varied = [...keys.keys()].filter((index) => keys[index] !== "seed" || keys.length === 1);
/** The case that is marked in the table and among the fronts. */
let chosen = null;

/** @typedef {{title: string, value: (own: Object) => ?number}} Result */
/** @type {Result[]} The best value of each objective, and then each metric of the picked member. */
const results = [
  ...goal.map((metric) => [metric, "best", isFront ? "Best: " : ""]),
  ...Object.keys(quantities).filter((metric) => isFront || !goal.includes(metric))
    .map((metric) => [metric, "picked", isFront ? "Picked: " : ""]),
].map(([metric, source, prefix]) => ({
  title: prefix + titled(quantities[metric]),
  value: (own) => scaled(own[source]?.[metric], quantities[metric]),
}));

/** @type {(index: number) => string} */
const keyName = (index) => (keys[index] === "name" ? "case name" : keys[index]);

/** @type {(own: Object, places: number[]) => string} */
const labelOf = (own, places) =>
  places.map((index) => (keys[index] === "name" ? "" : `${keys[index]} = `) + own.values[index]).join(", ");

/** @type {<T>(items: T[], name: (item: T) => string) => [string, T[]][]} In order of first appearance. */
function grouped(items, name) {
  const groups = new Map();
  for (const item of items) (groups.get(name(item)) ?? groups.set(name(item), []).get(name(item))).push(item);
  return [...groups];
}

/** @type {(values: number[]) => number} */
function median(values) {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** @type {(width: number, index: number, result: Result) => Child} A result against the key at `index`. */
function keyChart(width, index, result) {
  const known = solved.filter((own) => result.value(own) !== null);
  const others = varied.filter((other) => other !== index);
  let series = grouped(known, (own) => labelOf(own, others));
  const isPooled = series.length > COLOURS.length;
  if (isPooled) series = [["", known]];
  const names = grouped(cases, (own) => own.values[index]).map(([name]) => name);
  const isNumeric = keys[index] !== "name" && names.every((name) => name !== "" && Number.isFinite(Number(name)));
  const at = (name) => (isNumeric ? Number(name) : names.indexOf(name));
  const across = isNumeric ? { range: padded(padded(names.map(at))), whole: names.map(at).every(Number.isInteger) } : { names };
  const { root, area, x, y } = plot(width, 0.85 * heightFor(width),
    { title: keyName(index), ...across }, { title: result.title, range: padded(known.map(result.value)) });

  const draw = ([label, members], number) => {
    const [style, shift] = [styleOf(number), 9 * (number - (series.length - 1) / 2)];
    const groups = grouped(members, (own) => own.values[index])
      .map(([name, group]) => ({ name, x: x(at(name)) + shift, values: group.map(result.value) }))
      .sort((a, b) => a.x - b.x);
    const line = groups.map((group) => `${group.x},${y(median(group.values))}`).join(" ");
    return [
      isNumeric && svg("polyline", { points: line, fill: "none", stroke: style.fill }),
      groups.map(({ name, x: east, values }) => {
        const [low, high] = extent(values);
        const spread = values.length > 1 && `${counted(values.length, "case")}, from ${figure(low)} to ${figure(high)}`;
        return [
          spread && svg("path", { class: "spread", d: `M${east - 4} ${y(low)}h8m-4 0V${y(high)}m-4 0h8`, fill: "none", stroke: style.fill, "stroke-width": 1.5 }),
          mark(east, y(median(values)), 4, style, [label, `${name}: ${figure(median(values))}`, spread].filter(Boolean).join("\n")),
        ];
      }),
    ];
  };
  fill(area, series.map(draw));
  const over = isPooled ? "all other keys" : keys.includes("seed") && keys[index] !== "seed" && "the seeds";
  return [
    root,
    series.length > 1 && legend(series.map(([label], number) => key(styleOf(number), label))),
    over && note(`A mark is the median over ${over}, and its bar runs from the least to the most.`),
  ];
}

/** @type {(index: number) => Child} */
function keyCard(index) {
  let result = results[0];
  const chart = responsive((width) => keyChart(width, index, result));
  const change = (number) => {
    result = results[number];
    chart.redraw();
  };
  return card({ class: "key" }, `By ${keyName(index)}`,
    chooser("Result", results.map(({ title }, number) => [number, title]), 0, change), chart);
}

const unscored = cases.reduce((sum, own) => sum + (own.unscored ?? 0), 0);
const list = table({ row: (own) => ({ class: own.case === chosen ? "chosen" : undefined }) });
/** @type {(own: Object, text: string) => Child} */
const link = (own, text) => (own.linked ? html("a", { href: `cases/${own.case}/report.html` }, text) : text);
/** @type {Column[]} */
const columns = [
  { title: "Case", value: (own) => own.case, cell: (own) => link(own, String(own.case)) },
  ...keys.map((_, index) => ({ title: keyName(index), class: "text", value: (own) => own.values[index] })),
  ...results.slice(0, isFront ? goal.length : undefined),
  { title: "Status", class: "text", value: (own) => own.status, cell: (own) => html("span", { class: own.status }, own.status) },
  ...(isFront ? [{ title: "Members", value: (own) => own.members }] : []),
  { title: "Generations", value: (own) => own.generations },
  ...(unscored ? [{ title: "Not scored", value: (own) => own.unscored }] : []),
  { title: "Time", value: (own) => own.seconds, cell: (own) => own.picked && duration(own.seconds) },
  ...(cases.some((own) => own.error) ? [{ title: "Cause", class: "text", value: (own) => own.error, cell: (own) => quoted(own.error) }] : []),
];
list.update(columns, cases);

/** @type {() => Child} */
function frontsCard() {
  const fronts = solved.filter((own) => own.front);
  const viewport = viewportOf(Object.keys(fronts[0].front).map((name) => objectives.find(({ metric }) => metric === name)), () => chart.redraw());
  const { axes } = viewport;
  // Every combination has its own colour, if there are few enough.
  let by = grouped(fronts, (own) => labelOf(own, varied)).length > COLOURS.length ? varied.slice(0, 1) : varied;
  const draw = (width) => {
    const drawn = fronts.filter((own) => axes.every((metric) => own.front[metric]));
    const series = grouped(drawn, (own) => labelOf(own, by));
    const dots = series.flatMap(([, members], number) => members.flatMap((own) =>
      own.front[axes[0]].map((_, member) => {
        const [x, y] = axes.map((metric) => scaled(own.front[metric][member], quantities[metric]));
        const style = { ...styleOf(number), opacity: chosen === null ? 0.75 : own.case === chosen ? 1 : 0.15 };
        return { x, y, id: own.case, radius: 3, style, tip: `Case ${own.case}: ${labelOf(own, [...keys.keys()])}` };
      })));
    const marked = solved.find((own) => own.case === chosen);
    return [
      scatter(width, quantities, viewport, dots, pick),
      legend(series.slice(0, 20).map(([label], number) => key(styleOf(number), label)), series.length > 20 && "…", zoomHint()),
      marked ? note(link(marked, `Case ${chosen}`), `: ${labelOf(marked, [...keys.keys()])}`) : note("Click a point to single out its case."),
    ];
  };
  const chart = responsive(draw);
  const pick = (number) => {
    chosen = chosen === number ? null : number;
    chart.redraw();
    list.update(columns, cases);
  };
  const options = [...(by.length > 1 ? [[by.join(), "all keys"]] : []), ...keys.map((_, index) => [index, keyName(index)])];
  const colour = (places) => {
    by = places.split(",").map(Number);
    chart.redraw();
  };
  return card({ id: "fronts", class: varied.length % 2 ? undefined : "wide" }, "Fronts",
    [axisChoosers(goal, quantities, viewport), keys.length > 1 && chooser("Colour by", options, by.join(), colour)], chart);
}

show(
  heading(DATA.name, [counted(cases.length, "case"), ...grouped(cases, (own) => own.status).map(([status, all]) => `${all.length} ${status}`),
    unscored > 0 && `${counted(unscored, "candidate")} not scored`]),
  warningsCard(DATA.warnings),
  card({ id: "cases", class: "wide" }, "Cases", null, list,
    note("Click a heading to sort. A case's number opens its own report, with its layouts and the settings that repeat it.")),
  solved.length > 0 && varied.map(keyCard),
  isFront && frontsCard(),
);
