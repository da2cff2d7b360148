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
// Quay cranes, stacks and a gate add bands above these, and quay cranes a lane each to the right.
const PLAN_STEP = 15, LANE_WIDTH = 13;
// A close-up that names its containers needs more room.
const closeUpHeight = (yard) => (yard.byTurn ? 132 : 92);
// A long day of road trucks, or of containers that leave one by one, scrolls, with about so many lifts' time in view.
const LIFTS_IN_VIEW = 75;
// The grid is drawn once for all the time, so its length is limited, however many ticks there are.
const MOST_VIEWS = 400;

let painters = [];
let playing = 0;
let ticksInView = 1;

function add(parent, tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function makespanOf(yard, trace) {
  const lastLoads = (trace.loads ?? []).map((own, lane) => (own.length ? own.at(-1)[0] + yard.cycles[lane] : 0));
  return trace.runs.flat().reduce((latest, [, end]) => Math.max(latest, end), Math.max(0, ...lastLoads));
}

// Road trucks may be served after the ship.
const endOf = (yard, trace) => trace.trucks.reduce((latest, [, end]) => Math.max(latest, end), makespanOf(yard, trace));
const colourOf = (yard, tour) => yard.types[yard.plan[tour - 1][0]][1];
const total = (numbers) => numbers.reduce((sum, number) => sum + number, 0);

// A round step that cuts `length` into at most about ten parts.
function stepFor(length) {
  const power = 10 ** Math.max(Math.floor(Math.log10(length / 10)), 0);
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => length / step <= 10);
}

// A point of a path in bays, with a fraction for a point between two.
const placeOf = (yard, point) => 1 + (point - 1) / yard.bayTime;

function pointAt(path, tick) {
  const next = path.findIndex(([when]) => when > tick);
  if (next < 0) return path.at(-1)[1];
  const [since, point] = path[next - 1];
  return point + (tick - since) * Math.sign(path[next][1] - point);
}

// In seconds or minutes, if the length of a tick is known.
function timeText({ time: [unit, ticksAUnit] }, ticks, digits = 0) {
  return unit === "ticks" ? ticks.toFixed(digits) : `${(ticks / ticksAUnit).toFixed(1)} ${unit}`;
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

// The types in each row of each bay, and what each crane has in hand: its type, row and the row that it goes to.
function stacksAt(yard, trace, tick) {
  const emptyBay = () => Array.from({ length: yard.stacking.rows }, () => []);
  const stacks = Array.from({ length: yard.bays + 1 }, emptyBay);
  for (const [bay, row, types] of yard.stacks) stacks[bay][row - 1] = [...types];
  const hands = trace.runs.map(() => null);
  const served = trace.trucks.map(([start, end, crane, bay, row], call) => {
    const [type, brings] = yard.calls[call];
    return [start, end, crane, bay, row, 0, brings ? type : null];
  });
  const begun = [...trace.moves, ...served].filter(([start]) => start <= tick).sort(([a], [b]) => a - b);
  for (const [start, end, crane, bay, row, toRow, brought = null] of begun) {
    const type = brought ?? stacks[bay][row - 1].pop();
    if (tick < end) hands[crane] = { type, row, toRow, done: (tick - start) / (end - start) };
    else if (toRow || brought !== null) stacks[bay][(toRow || row) - 1].push(type);
  }
  return { stacks, hands };
}

function drawPaths(svg, yard, trace, { x, y, bayWidth, horizon }) {
  const [, ticksAUnit] = yard.time;
  for (let time = 0; time * ticksAUnit <= horizon; time += stepFor(ticksInView / ticksAUnit)) {
    const tick = time * ticksAUnit;
    add(svg, "line", { class: "grid", x1: LEFT, x2: RIGHT, y1: y(tick), y2: y(tick) });
    add(svg, "text", { class: "end", x: LEFT - 5, y: y(tick) + 4 }, time);
  }
  const last = endOf(yard, trace);
  const width = Math.min(Math.max(0.7 * bayWidth, 2), 14);
  const bar = (bay, start, end) => ({ x: x(bay) - width / 2, y: y(start), width, height: y(end) - y(start) });
  for (const [start, , , bay, , arrival] of trace.trucks) add(svg, "rect", { ...bar(bay, arrival, start), class: "waits" });
  trace.paths.forEach((path, crane) => {
    const corners = [...path.filter(([tick]) => tick < last), [last, pointAt(path, last)]];
    const points = corners.map(([tick, point]) => `${x(placeOf(yard, point))},${y(tick)}`).join(" ");
    add(svg, "polyline", { class: crane % 2 ? "path odd" : "path", points });
  });
  for (const [start, end, bay, tour] of trace.runs.flat()) {
    add(svg, "rect", { ...bar(bay, start, end), fill: colourOf(yard, tour) });
  }
  trace.trucks.forEach(([start, end, , bay], call) => {
    add(svg, "rect", { ...bar(bay, start, end), class: yard.calls[call][1] ? "brings" : "collects" });
  });
  for (const [start, end, , bay, , toRow] of trace.moves ?? []) {
    const box = { x: x(bay) - width / 4, y: y(start), width: width / 2, height: y(Math.min(end, horizon)) - y(start) };
    if (toRow && start < horizon) add(svg, "rect", { ...box, class: "rehandle" });
  }
}

function drawLanes(svg, chart, yard, trace, { y }) {
  if (trace.loads) add(svg, "text", { x: RIGHT + 6 + (trace.loads.length * LANE_WIDTH) / 2, y: GROUND + 2 }, "QC");
  trace.loads?.forEach((loads, lane) => {
    const x = RIGHT + 8 + lane * LANE_WIDTH, width = LANE_WIDTH - 3;
    const span = (start, end) => ({ x, width, y: y(start), height: y(end) - y(start), "shape-rendering": "crispEdges" });
    add(svg, "text", { x: x + width / 2, y: GROUND + 14 }, lane + 1);
    let free = 0;
    for (const [start, tour] of loads) {
      if (free < start) add(chart, "rect", { ...span(free, start), class: "starved" });
      free = start + yard.cycles[lane];
      add(chart, "rect", { ...span(start, free), fill: colourOf(yard, tour), "fill-opacity": 0.35 });
    }
  });
}

function drawPlan(layer, yard, trace, loaded, { top }) {
  const lanes = Array.from({ length: yard.cycles.length || 1 }, () => []);
  for (const tour of trace.order) lanes[yard.plan[tour - 1][2]].push(tour);
  const unit = (RIGHT - LEFT) / Math.max(...lanes.map((tours) => total(tours.map((n) => yard.plan[n - 1][1]))));
  lanes.forEach((tours, lane) => {
    let x = LEFT;
    const y = top + lane * PLAN_STEP;
    if (yard.cycles.length) add(layer, "text", { class: "end", x: LEFT - 5, y: y + 10 }, `QC ${lane + 1}`);
    for (const tour of tours) {
      const [, count] = yard.plan[tour - 1];
      const box = { x, y, height: PLAN_HEIGHT, fill: colourOf(yard, tour), "shape-rendering": "crispEdges" };
      add(layer, "rect", { ...box, width: count * unit, "fill-opacity": 0.25, stroke: yard.byTurn ? "none" : "white" });
      if (loaded[tour - 1]) add(layer, "rect", { ...box, width: loaded[tour - 1] * unit });
      x += count * unit;
    }
  });
}

// The trucks that wait, in a line at the top; and each that has come, under the bay where it is served.
function drawTrucks(layer, yard, trace, tick, { x, queueTop }) {
  const drawTruck = (left, road, isWaiting, isLoaded) => {
    add(layer, "path", { class: isWaiting ? "truck starved" : "truck", d: `M${left},${road}h14v-8h-4v6h-10z` });
    if (isLoaded) add(layer, "rect", { class: "brings", x: left, y: road - 8, width: 9, height: 5 });
  };
  const here = trace.trucks
    .map(([start, end, , bay, , arrival], call) => ({ start, end, bay, arrival, brings: yard.calls[call][1] }))
    .filter(({ end, arrival }) => arrival <= tick && tick < end)
    .sort((a, b) => a.arrival - b.arrival);
  const queue = here.filter(({ start }) => tick < start);
  const step = Math.min(18, (RIGHT - LEFT - 14) / queue.length);
  add(layer, "text", { class: "end", x: LEFT - 5, y: queueTop + 10 }, "queue");
  queue.forEach(({ brings }, place) => drawTruck(LEFT + place * step, queueTop + 10, true, brings));
  for (const { bay, brings } of queue) drawTruck(x(bay) - 7, GROUND + 24, true, brings);
  for (const { bay } of here.filter(({ start }) => start <= tick)) drawTruck(x(bay) - 7, GROUND + 24, false, false);
  return queue.length;
}

function statusOf(yard, trace, tick, lifted, waiting) {
  const containers = total(yard.plan.map(([, count]) => count));
  const parts = containers ? [`makespan ${timeText(yard, makespanOf(yard, trace))}`, `${lifted} of ${containers} lifted`] : [];
  if (yard.calls.length) {
    const turn = total(trace.trucks.map(([, end, , , , arrival]) => end - arrival)) / yard.calls.length;
    const served = trace.trucks.filter(([, end]) => end <= tick).length;
    parts.push(`mean turn time ${timeText(yard, turn, 1)}`, `${served} of ${yard.calls.length} served, ${waiting} waiting`);
  }
  return parts.join("; ");
}

// A container. Where colours show the turns, the next one stands out, and a large one is named.
function drawContainer(layer, yard, type, box, next) {
  const [name, colour] = yard.types[type];
  add(layer, "rect", { ...box, fill: type === next ? "var(--next)" : colour });
  if (!yard.byTurn || box.height < 9 || box.width < 5 * name.length) return;
  const isLight = type !== next && parseInt(colour.slice(3, 5), 16) > 0xb0;
  const middle = { x: box.x + box.width / 2, y: box.y + box.height / 2 + 3 };
  add(layer, "text", { ...middle, class: "name", style: `fill: var(--${isLight ? "ink" : "paper"})` }, name);
}

// One bay's rows side by side, with `left` and `ground` as the corner and each container `width` by `height`.
function drawBay(layer, yard, rows, { left, ground, width, height, next }, attributes) {
  rows.forEach((types, row) => {
    types.forEach((type, tier) => {
      const box = { x: left + row * width, y: ground - (tier + 1) * height, width, height };
      drawContainer(layer, yard, type, { ...box, ...attributes }, next);
    });
  });
}

function drawStacks(layer, yard, { stacks, next }, { x, bayWidth }) {
  const size = { width: (0.8 * bayWidth) / yard.stacking.rows, height: (GROUND - STOCK_TOP) / yard.stacking.tiers };
  stacks.forEach((rows, bay) => {
    drawBay(layer, yard, rows, { left: x(bay) - 0.4 * bayWidth, ground: GROUND, ...size, next }, { class: "stock" });
  });
}

function drawCloseUps(layer, yard, trace, tick, { stacks, hands, next }) {
  const { rows, tiers } = yard.stacking;
  const room = (RIGHT - LEFT) / hands.length, tall = closeUpHeight(yard), top = PLAN_STEP + 4 - tall;
  const [width, height] = [Math.min((room - 12) / rows, yard.byTurn ? 30 : 24), Math.min((tall - 28) / (tiers + 1.3), 14)];
  hands.forEach((hand, crane) => {
    const [middle, bay] = [LEFT + (crane + 0.5) * room, Math.round(placeOf(yard, pointAt(trace.paths[crane], tick)))];
    const [left, ground] = [middle - (rows * width) / 2, top + tall - 10];
    const view = add(layer, "g", { "data-stacks": JSON.stringify(stacks[bay]) });
    add(view, "rect", { class: "close-up", x: middle - room / 2 + 2, y: top, width: room - 4, height: tall - 6 });
    const name = yard.drmg ? ["large", "small"][crane] : crane + 1;
    add(view, "text", { x: middle, y: top + 12 }, room > 70 ? `${name}: bay ${bay}` : name);
    drawBay(view, yard, stacks[bay], { left, ground, width, height, next }, { stroke: "white" });
    if (!hand) return;
    const row = hand.row + (hand.toRow ? (hand.toRow - hand.row) * hand.done : 0);
    const box = { x: left + (row - 1) * width, y: ground - (tiers + 1.3) * height, width, height };
    drawContainer(view, yard, hand.type, { ...box, stroke: hand.toRow ? "black" : "white" }, next);
  });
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
}

function drawCranes(layer, yard, trace, tick, held, { x, bayWidth }) {
  trace.paths.forEach((path, crane) => {
    const bay = placeOf(yard, pointAt(path, tick));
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
  const top = -Math.max(yard.cycles.length - 1, 0) * PLAN_STEP - (yard.stacking ? closeUpHeight(yard) : 0);
  const queueTop = yard.calls.length && (yard.plan.length || yard.cycles.length) ? top - PLAN_STEP : top;
  const edge = RIGHT + (yard.cycles.length && 8 + yard.cycles.length * LANE_WIDTH);
  svg.setAttribute("viewBox", `0 ${queueTop} ${edge + 8} ${TIME_BOTTOM + 8 - queueTop}`);
  if (!trace) return () => (status.textContent = "has no schedule for this yard");

  const bayWidth = (RIGHT - LEFT) / yard.bays;
  const fullest = Math.max(...stateAt(yard, trace, -1).stock.map((types) => total([...types.values()])));
  const scales = {
    x: (bay) => LEFT + (bay - 0.5) * bayWidth,
    y: (tick) => TIME_TOP + (tick / ticksInView) * (TIME_BOTTOM - TIME_TOP),
    unit: (GROUND - STOCK_TOP) / fullest,
    bayWidth,
    horizon,
    top,
    queueTop,
  };
  for (let bay = 0; bay <= yard.bays; bay += stepFor(yard.bays)) {
    add(svg, "text", { x: scales.x(bay || 1), y: GROUND + 14 }, bay || 1);
  }
  // A chart that scrolls must stay clear of the trucks above it.
  const chartTop = ticksInView < horizon ? TIME_TOP : TIME_TOP - 5;
  const view = { y: chartTop, width: edge + 8, height: TIME_BOTTOM + 5 - chartTop };
  const chart = add(svg, "svg", view);
  drawPaths(chart, yard, trace, scales);
  drawLanes(svg, chart, yard, trace, scales);
  const layer = add(svg, "g", {});
  return (tick) => {
    const { stock, loaded, held } = stateAt(yard, trace, tick);
    const scroll = scales.y(Math.min(Math.max(tick - 0.75 * ticksInView, 0), horizon - ticksInView)) - TIME_TOP;
    const now = scales.y(tick) - scroll;
    chart.setAttribute("viewBox", `0 ${view.y + scroll} ${view.width} ${view.height}`);
    layer.replaceChildren();
    drawPlan(layer, yard, trace, loaded, scales);
    if (yard.stacking) {
      const next = yard.byTurn ? yard.plan[loaded.indexOf(0)]?.[0] : undefined;
      const dug = { ...stacksAt(yard, trace, tick), next };
      dug.hands.forEach((hand, crane) => (held[crane] = hand?.type ?? null));
      drawStacks(layer, yard, dug, scales);
      drawCloseUps(layer, yard, trace, tick, dug);
    } else drawStock(layer, yard, stock, scales);
    add(layer, "line", { class: "now", x1: LEFT, x2: RIGHT, y1: GROUND, y2: GROUND });
    drawCranes(layer, yard, trace, tick, held, scales);
    add(layer, "rect", { class: "future", x: LEFT, y: now, width: edge - LEFT, height: TIME_BOTTOM + 5 - now });
    add(layer, "line", { class: "now", x1: LEFT, x2: edge, y1: now, y2: now });
    const waiting = yard.calls.length && drawTrucks(layer, yard, trace, tick, scales);
    status.textContent = statusOf(yard, trace, tick, total(loaded), waiting);
  };
}

function paint() {
  const yard = data.yards[yardChoice.value];
  const [now, end] = [slider.value, slider.max].map((tick) => timeText(yard, Number(tick)));
  clock.textContent = yard.time[0] === "ticks" ? `tick ${now} of ${end}` : `${now} of ${end}`;
  for (const painter of painters) painter(Number(slider.value));
}

function setUp() {
  const yard = data.yards[yardChoice.value];
  const traces = panels.map((panel) => yard.traces[panel.querySelector("select").value]);
  slider.max = Math.max(1, ...traces.filter(Boolean).map((trace) => endOf(yard, trace)));
  const liftsOf = (trace) => (yard.byTurn ? trace.runs.flat() : trace.trucks);
  const lifts = traces.filter(Boolean).flatMap(liftsOf).map(([start, end]) => end - start);
  const legible = LIFTS_IN_VIEW * lifts.reduce((least, ticks) => Math.min(least, ticks), Infinity);
  ticksInView = slider.max > 2 * legible ? Math.max(legible, slider.max / MOST_VIEWS) : Number(slider.max);
  painters = panels.map((panel, side) => setUpPanel(panel, yard, traces[side], Number(slider.max)));
  typeKey.replaceChildren();
  for (const [name, colour] of yard.key) {
    const swatch = document.createElement("i");
    swatch.style.background = colour;
    typeKey.append(swatch, name);
  }
  document.getElementById("stacks").hidden = !yard.stacking;
  document.getElementById("quay-cranes").hidden = !yard.cycles.length;
  document.getElementById("by-turn").hidden = !yard.byTurn;
  document.getElementById("gate").hidden = !yard.calls.length;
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
    slider.value = from + ((performance.now() - began) / 1000 / PLAY_SECONDS) * ticksInView;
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
