"use strict";
// Draws the network of report.html. Users' text reaches the page only as text nodes and attribute values.
// Links of one colour are one element, and only names that have room are drawn, so size costs little.

const data = JSON.parse(document.getElementById("data").textContent);
const [map, search, list] = ["map", "search", "flows"].map((id) => document.getElementById(id));
const WIDTH = 1000;
const MARGIN = 36;
const MOST_LISTED = 300;
const MOST_NAMED = 400;
// From idle to the busiest. It darkens steadily, so that it reads in greyscale.
const SHADES = ["#dcdcdc", "#f6d98a", "#f4b860", "#ee9247", "#df6a40", "#c4463f", "#9c2c48", "#6a1c47", "#2f1036"];
const busiest = Math.max(1, ...data.runs.map((run) => run.loads.reduce((a, b) => Math.max(a, b), 0)));

let shown = data.runs[0];  // whose topology and loads are drawn
let chosen = null;         // the index of a flow
let drawing, points, height, view, spacing;

function make(name, attributes = {}, ...children) {
  const vector = ["svg", "path", "text"].includes(name);
  const element = document.createElementNS(vector ? map.namespaceURI : document.body.namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

const fill = (id, children) => document.getElementById(id).replaceChildren(...children);
const look = (run) => ({stroke: run.colour, "stroke-dasharray": run.dash || "none"});
const swatch = (run) => make("svg", {class: "swatch"}, make("path", {d: "M0 5H40", ...look(run)}));
const pathOf = (run) => (chosen === null || !run.flows[chosen] ? [] : run.flows[chosen][5]);
const comparable = () => data.runs.filter((run) => run.drawing === shown.drawing);
const zoom = () => WIDTH / view.width;

function place() {
  drawing = data.drawings[shown.drawing];
  height = drawing.tiered ? 480 : 760;
  const across = drawing.tiered ? WIDTH - MARGIN : height + 2 * MARGIN;
  points = drawing.names.map((_, node) => [
    (WIDTH - across) / 2 + (across * drawing.places[2 * node]) / drawing.steps,
    MARGIN + ((height - 2 * MARGIN) * drawing.places[2 * node + 1]) / drawing.steps,
  ].map((value) => +value.toFixed(2)));
  // The room that each node has: in a tier, its share of the row.
  const inRow = new Map();
  for (const [, y] of points) inRow.set(y, (inRow.get(y) || 0) + 1);
  spacing = points.map(([, y]) => (drawing.tiered ? WIDTH / inRow.get(y) : 400 / Math.sqrt(points.length)));
  view = {x: 0, y: 0, width: WIDTH};
}

function drawLinks() {
  const strokes = SHADES.map(() => []);
  shown.loads.forEach((load, link) => {
    const shade = Math.ceil((load / busiest) * (SHADES.length - 1) - 0.02);
    strokes[Math.max(shade, 0)].push(`M${points[drawing.ends[2 * link]]}L${points[drawing.ends[2 * link + 1]]}`);
  });
  const thin = Math.min(1, Math.max(0.2, 14 / Math.sqrt(shown.loads.length)));
  fill("links", strokes.map((parts, shade) =>
    make("path", {d: parts.join(""), stroke: SHADES[shade], "stroke-width": thin * (1.2 + 0.35 * shade)})));
}

// Dots are strokes of no length, so that they keep their size on the screen.
function drawNodes() {
  const dots = new Map();
  points.forEach((point, node) => {
    const size = Math.max(1, Math.min(drawing.hosts[node] ? 9 : 12, Math.round(0.5 * spacing[node] * zoom())));
    const key = `${size} ${drawing.hosts[node]}`;
    if (!dots.has(key)) dots.set(key, {size, host: drawing.hosts[node], parts: []});
    dots.get(key).parts.push(`M${point}h0.001`);
  });
  fill("nodes", [...dots.values()].map(({size, host, parts}) => make("path", {
    d: parts.join(""), stroke: host ? "#777" : "#234", "stroke-width": size,
    "stroke-linecap": host ? "round" : "square",
  })));
}

function drawNames() {
  const inView = ([x, y]) =>
    x >= view.x && x <= view.x + view.width && y >= view.y && y <= view.y + height / zoom();
  const roomy = [...points.keys()].filter((node) =>
    inView(points[node]) && spacing[node] * zoom() >= 7 * Math.min(drawing.names[node].length, 6) + 4);
  const named = new Set([...comparable().flatMap(pathOf), ...roomy.slice(0, MOST_NAMED)]);
  // A host's name goes on its outer side, and a switch's on its inner.
  const below = (node) => Boolean(drawing.hosts[node]) === (drawing.tiered || points[node][1] > height / 2);
  fill("names", [...named].map((node) => make("text", {
    x: points[node][0], y: points[node][1] + (below(node) ? 20 : -11) / zoom(),
    "font-size": 13 / zoom(), "stroke-width": 3 / zoom(),
  }, drawing.names[node])));
}

// Each run's line lies a little to one side, so that a shared link shows them all.
function drawPaths() {
  const runs = comparable();
  const gap = Math.min(4.5, 30 / runs.length) / zoom();
  fill("paths", runs.filter((run) => pathOf(run).length > 1).map((run) => {
    const aside = (runs.indexOf(run) - (runs.length - 1) / 2) * gap;
    const hops = pathOf(run).slice(1).map((node, hop) => {
      const [from, to] = [points[pathOf(run)[hop]], points[node]];
      const length = Math.hypot(to[0] - from[0], to[1] - from[1]) || 1;
      const shift = ([x, y]) => [x + (aside * (from[1] - to[1])) / length, y + (aside * (to[0] - from[0])) / length];
      return `M${shift(from)}L${shift(to)}`;
    });
    return make("path", {d: hops.join(""), "stroke-width": 3, "data-run": run.label, ...look(run)});
  }));
  map.classList.toggle("chosen", chosen !== null);
}

function drawView() {
  map.setAttribute("viewBox", `${view.x} ${view.y} ${view.width} ${height / zoom()}`);
  drawNodes();
  drawPaths();
  drawNames();
}

function tabulate() {
  fill("routes", data.runs.filter((run) => chosen !== null && run.flows[chosen]).map((run) => {
    const names = pathOf(run).map((node) => data.drawings[run.drawing].names[node]);
    return make("tr", {}, make("td", {class: "key"}, swatch(run), run.label), make("td", {}, run.flows[chosen][4]),
                make("td", {}, names.join(" \u2192 ") || "nothing arrived"));
  }));
}

function listFlows() {
  const words = search.value.trim();
  const flows = shown.flows;
  const crosses = (run, flow) =>
    run.flows[flow] && run.flows[flow][5].some((node) => data.drawings[run.drawing].names[node] === words);
  const found = [...flows.keys()].filter((flow) =>
    !words || flows[flow].slice(0, 3).includes(words) || data.runs.some((run) => crosses(run, flow)));
  fill("flows", found.slice(0, MOST_LISTED).map((flow) => {
    const [id, from, to, size] = flows[flow];
    return make("option", {value: flow}, `${id}: ${from} \u2192 ${to}, ${size}`);
  }));
  list.value = chosen;
  const sample = flows.length < data.flowCount ?
    ` The page holds ${flows.length} of the run's ${data.flowCount}: the slowest, and an even sample.` : "";
  fill("listed", [`${Math.min(found.length, MOST_LISTED)} of ${found.length} flows listed.${sample}`]);
  if (words && found.length === 1) choose((list.value = found[0]));
}

function choose(flow) {
  chosen = flow;
  drawPaths();
  drawNames();
  tabulate();
}

function show(run) {
  const moved = !drawing || run.drawing !== shown.drawing;
  shown = run;
  if (moved) place();
  drawLinks();
  drawView();
  listFlows();
  const hosts = drawing.hosts.filter(Boolean).length;
  fill("about", [[data.caption, `${hosts} hosts, ${points.length - hosts} switches, ${run.loads.length} links`]
    .filter(Boolean).join("; ") + ". Choose a flow to see its paths. Double-click or Ctrl+wheel zooms in, " +
    "dragging moves, and Escape resets the view."]);
}

// Keeps the point under the pointer where it is, apart from `drag` pixels.
function move(event, factor, drag = [0, 0]) {
  const box = map.getBoundingClientRect();
  const width = Math.min(WIDTH, Math.max(0.5, view.width / factor));
  const shift = (offset, dragged) => (offset * (view.width - width) - dragged * width) / box.width;
  const within = (value, most) => Math.min(Math.max(value, 0), most);
  view = {
    x: within(view.x + shift(event.clientX - box.left, drag[0]), WIDTH - width),
    y: within(view.y + shift(event.clientY - box.top, drag[1]), height * (1 - width / WIDTH)),
    width,
  };
  drawView();
}

map.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  move(event, event.deltaY < 0 ? 1.3 : 1 / 1.3);
}, {passive: false});
map.addEventListener("dblclick", (event) => move(event, event.shiftKey ? 1 / 3 : 3));
map.addEventListener("pointermove", (event) => {
  if (event.buttons === 1) move(event, 1, [event.movementX, event.movementY]);
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  view = {x: 0, y: 0, width: WIDTH};
  choose((list.value = null));
  drawView();
});
search.addEventListener("input", listFlows);
list.addEventListener("change", () => choose(Number(list.value)));

fill("rivals", data.runs.map((run) => {
  const button = make("input", {type: "radio", name: "rival"});
  button.checked = run === shown;
  button.addEventListener("change", () => show(run));
  return make("label", {}, button, " ", run.label);
}));
fill("scale", ["Load of a link's busier direction: 0 ",
               ...SHADES.map((shade) => make("span", {style: `background: ${shade}`})), ` ${busiest / 10}%`]);
show(shown);
