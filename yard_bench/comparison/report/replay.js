// Two schedules of one yard side by side. Names reach the page only as text nodes.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const [yardChoice, playButton, slider, clock, typeKey] = ["yard", "play", "tick", "clock", "types"].map((id) =>
  document.getElementById(id),
);
const panels = [...document.querySelectorAll(".panel")];

// The bands of a panel, in SVG units from its top left.
const LEFT = 40, RIGHT = 552, PLAN_HEIGHT = 12, CRANE_TOP = 36, STOCK_TOP = 70, GROUND = 140;
const TIME_TOP = 166, TIME_BOTTOM = 560, PLAY_SECONDS = 20;

let painters = [];
let playing = 0;

function add(parent, tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

const makespanOf = (trace) => trace.runs.flat().reduce((latest, [, end]) => Math.max(latest, end), 0);
const total = (numbers) => numbers.reduce((sum, number) => sum + number, 0);

// A round step that cuts `length` into at most about ten parts.
function stepFor(length) {
  const power = 10 ** Math.max(Math.floor(Math.log10(length / 10)), 0);
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => length / step <= 10);
}

function bayAt(path, tick) {
  const next = path.findIndex(([when]) => when > tick);
  if (next < 0) return path.at(-1)[1];
  const [since, bay] = path[next - 1];
  return bay + (tick - since) * Math.sign(path[next][1] - bay);
}

// What is left in each bay, what each sub-tour has got, and the type that each crane holds.
function stateAt(yard, trace, tick) {
  const stock = Array.from({ length: yard.bays + 1 }, () => new Map());
  const change = (bay, type, count) => stock[bay].set(type, (stock[bay].get(type) ?? 0) + count);
  for (const row of yard.stock) change(...row);
  const loaded = yard.plan.map(() => 0);
  const held = trace.runs.map(() => null);
  trace.runs.forEach((runs, crane) => {
    for (const [start, end, bay, tour, count] of runs.filter(([start]) => start <= tick)) {
      const [type] = yard.plan[tour - 1];
      const done = Math.min(Math.floor(((tick - start) * count) / (end - start)), count);
      if (tick < end) held[crane] = type;
      change(bay, type, -done - (tick < end));
      loaded[tour - 1] += done;
    }
  });
  return { stock, loaded, held };
}

function drawPaths(svg, yard, trace, { x, y, bayWidth, horizon }) {
  for (let tick = 0; tick <= horizon; tick += stepFor(horizon)) {
    add(svg, "line", { class: "grid", x1: LEFT, x2: RIGHT, y1: y(tick), y2: y(tick) });
    add(svg, "text", { class: "end", x: LEFT - 5, y: y(tick) + 4 }, tick);
  }
  for (let bay = 0; bay <= yard.bays; bay += stepFor(yard.bays)) {
    add(svg, "text", { x: x(bay || 1), y: GROUND + 14 }, bay || 1);
  }
  const makespan = makespanOf(trace);
  const width = Math.min(Math.max(0.7 * bayWidth, 2), 14);
  trace.paths.forEach((path, crane) => {
    const corners = [...path.filter(([tick]) => tick < makespan), [makespan, bayAt(path, makespan)]];
    const points = corners.map(([tick, bay]) => `${x(bay)},${y(tick)}`).join(" ");
    add(svg, "polyline", { class: crane % 2 ? "path odd" : "path", points });
  });
  for (const [start, end, bay, tour] of trace.runs.flat()) {
    const fill = yard.types[yard.plan[tour - 1][0]][1];
    add(svg, "rect", { x: x(bay) - width / 2, y: y(start), width, height: y(end) - y(start), fill });
  }
}

function drawPlan(layer, yard, trace, loaded) {
  const unit = (RIGHT - LEFT) / total(yard.plan.map(([, count]) => count));
  let x = LEFT;
  for (const tour of trace.order) {
    const [type, count] = yard.plan[tour - 1];
    const box = { x, height: PLAN_HEIGHT, fill: yard.types[type][1] };
    add(layer, "rect", { ...box, width: count * unit, "fill-opacity": 0.25, stroke: "white" });
    add(layer, "rect", { ...box, width: loaded[tour - 1] * unit });
    x += count * unit;
  }
}

function drawStock(layer, yard, stock, { x, bayWidth, unit }) {
  stock.forEach((types, bay) => {
    let top = GROUND;
    for (const [type, count] of types) {
      top -= count * unit;
      const box = { x: x(bay) - 0.4 * bayWidth, y: top, width: 0.8 * bayWidth, height: count * unit };
      if (count > 0) add(layer, "rect", { ...box, class: "stock", fill: yard.types[type][1] });
    }
  });
  add(layer, "line", { class: "now", x1: LEFT, x2: RIGHT, y1: GROUND, y2: GROUND });
}

function drawCranes(layer, yard, trace, tick, held, { x, bayWidth }) {
  trace.paths.forEach((path, crane) => {
    const bay = bayAt(path, tick);
    const [large, small] = [yard.drmg && crane === 0, yard.drmg && crane === 1];
    const half = Math.max(bayWidth / 2, 4) + 3 * large;
    const top = CRANE_TOP - 6 * large + 14 * small;
    const d = `M${x(bay) - half},${GROUND}V${top}h${2 * half}V${GROUND}`;
    add(layer, "path", { class: "crane", d, "data-bay": bay });
    add(layer, "text", { x: x(bay), y: top - 4 }, large ? "large" : small ? "small" : crane + 1);
    if (held[crane] !== null) {
      add(layer, "rect", { x: x(bay) - 4, y: top + 3, width: 8, height: 8, fill: yard.types[held[crane]][1] });
    }
  });
}

// Draws what never changes, and returns the function that draws a tick.
function setUpPanel(panel, yard, trace, horizon) {
  const [svg, status] = [panel.querySelector("svg"), panel.querySelector(".status")];
  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${RIGHT + 8} ${TIME_BOTTOM + 8}`);
  if (!trace) return () => (status.textContent = "has no schedule for this yard");

  const bayWidth = (RIGHT - LEFT) / yard.bays;
  const fullest = Math.max(...stateAt(yard, trace, -1).stock.map((types) => total([...types.values()])));
  const scales = {
    x: (bay) => LEFT + (bay - 0.5) * bayWidth,
    y: (tick) => TIME_TOP + (tick / horizon) * (TIME_BOTTOM - TIME_TOP),
    unit: (GROUND - STOCK_TOP) / fullest,
    bayWidth,
    horizon,
  };
  drawPaths(svg, yard, trace, scales);
  const layer = add(svg, "g", {});
  const makespan = makespanOf(trace);
  return (tick) => {
    const { stock, loaded, held } = stateAt(yard, trace, tick);
    const now = scales.y(tick);
    layer.replaceChildren();
    drawPlan(layer, yard, trace, loaded);
    drawStock(layer, yard, stock, scales);
    drawCranes(layer, yard, trace, tick, held, scales);
    add(layer, "rect", { class: "future", x: LEFT, y: now, width: RIGHT - LEFT, height: TIME_BOTTOM - now });
    add(layer, "line", { class: "now", x1: LEFT, x2: RIGHT, y1: now, y2: now });
    const containers = total(yard.plan.map(([, count]) => count));
    status.textContent = `makespan ${makespan}; ${total(loaded)} of ${containers} lifted`;
  };
}

function paint() {
  clock.textContent = `tick ${slider.value} of ${slider.max}`;
  for (const painter of painters) painter(Number(slider.value));
}

function setUp() {
  const yard = data.yards[yardChoice.value];
  const traces = panels.map((panel) => yard.traces[panel.querySelector("select").value]);
  slider.max = Math.max(1, ...traces.filter(Boolean).map(makespanOf));
  painters = panels.map((panel, side) => setUpPanel(panel, yard, traces[side], Number(slider.max)));
  typeKey.replaceChildren();
  for (const [name, colour] of yard.types) {
    const swatch = document.createElement("i");
    swatch.style.background = colour;
    typeKey.append(swatch, name);
  }
  paint();
}

function pause() {
  cancelAnimationFrame(playing);
  playing = 0;
  playButton.textContent = "Play";
}

function play() {
  const [from, began] = [slider.value === slider.max ? 0 : Number(slider.value), performance.now()];
  const advance = () => {
    slider.value = from + ((performance.now() - began) / 1000 / PLAY_SECONDS) * slider.max;
    paint();
    if (slider.value === slider.max) pause();
    else playing = requestAnimationFrame(advance);
  };
  playButton.textContent = "Pause";
  advance();
}

data.yards.forEach((yard, number) => {
  if (yard.set !== data.yards[number - 1]?.set) {
    yardChoice.appendChild(document.createElement("optgroup")).label = yard.set;
  }
  yardChoice.lastChild.append(new Option(yard.name, number));
});
panels.forEach((panel, side) => {
  const choice = panel.querySelector("select");
  data.policies.forEach((name, number) => choice.add(new Option(name, number)));
  choice.value = data.chosen[side];
  choice.addEventListener("change", setUp);
});
yardChoice.addEventListener("change", setUp);
slider.addEventListener("input", () => (pause(), paint()));
playButton.addEventListener("click", () => (playing ? pause() : play()));
setUp();
