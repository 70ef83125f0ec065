"use strict";

// The user's texts are only ever set as textContent or as attributes.
const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const canvas = element("canvas");
const ACCENT = "#d55e00";
const COLOURS = ["#0072b2", "#009e73", "#cc79a7", "#56b4e9"];
// The red, green and blue of a grid's least and greatest value.
const LOW_COLOUR = [250, 250, 250];
const HIGH_COLOUR = [125, 155, 180];
const MOST_NAMES = 40;
const state = {
  moment: 0,
  bar: null, // The one that is followed.
  timer: null, // Runs while the page plays.
  turn: 0.6, // The angles of the view, in space.
  tilt: 1.1,
  drawnPoints: [], // Each vertex with its place on the canvas, for the tooltip.
};

// ---- The data

// A blob is a list of whole numbers: base64 of seven bits a byte, with the high bit set where a number goes on.
function readBlob(blob) {
  const bytes = atob(data.blobs[blob]);
  const numbers = [];
  let value = 0;
  let unit = 1;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes.charCodeAt(at);
    value += (byte % 128) * unit;
    unit *= 128;
    if (byte < 128) {
      numbers.push(value);
      value = 0;
      unit = 1;
    }
  }
  return numbers;
}

function readPlaces(blob) {
  const numbers = readBlob(blob);
  const place = (_, k) => numbers.slice(k * data.axes, (k + 1) * data.axes);
  return Array.from({ length: numbers.length / data.axes }, place);
}

function readBackdrop([places, vertices, components, edges, pixels]) {
  return {
    places: readPlaces(places),
    vertices: readBlob(vertices),
    components: readBlob(components),
    edges: readBlob(edges),
    pixels: readBlob(pixels),
  };
}

const nameOf = (vertex) => data.labels[vertex] ?? String(vertex);
// The blobs of a bar's cycle at this moment, if it lives.
const cycleOf = (bar) => bar?.cycles[state.moment - bar.first];

// Places are whole numbers, from 0 to the resolution along the longest side of the data's box.
const longestSide = data.axes ? Math.max(...data.extent, Number.MIN_VALUE) : 1;
const shownExtent = data.axes ? data.extent.slice(0, data.axes) : [];
const farCorner = shownExtent.map((side) => (side / longestSide) * data.resolution);

const startTime = data.bars.reduce((first, bar) => (isBefore(bar.birth, first) ? bar.birth : first), data.times[0]);
const duration = data.end - startTime;

// Time may run downwards, as the scale of an oscillating Rips zigzag does.
function isBefore(a, b) {
  return data.end < data.times[0] ? a > b : a < b;
}

function timeText(time) {
  const date = new Date(time * 1000);
  if (data.dates && !Number.isNaN(date.getTime())) {
    return date.toISOString().slice(0, 19).replace("T", " ").replace(" 00:00:00", "");
  }
  if (Number.isInteger(time)) return String(time);
  // Four digits that differ over the duration, after those that do not.
  const digits = 4 + Math.max(0, Math.ceil(Math.log10(Math.abs(time / (duration || time)))));
  return String(Number(time.toPrecision(Math.min(digits, 17))));
}

function barText({ dim, birth, death }) {
  if (death === null) return `H${dim} from ${timeText(birth)}, still alive`;
  if (data.timed) return `H${dim} from ${timeText(birth)} until ${timeText(death)}`;
  return `H${dim} from ${birth} to ${death - 1}`;
}

// ---- The barcode

const percent = (time) => (100 * (time - startTime)) / (duration || 1);

function add(parent, tag, text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
}

function listBars() {
  const list = element("bars");
  const bars = [...data.bars].sort((a, b) => a.dim - b.dim || a.number - b.number);
  list.style.setProperty("--row", `${Math.max(8, Math.min(20, Math.floor(520 / bars.length)))}px`);
  bars.forEach((bar, row) => {
    if (bar.dim !== bars[row - 1]?.dim) add(list, "h2", `Dimension ${bar.dim}`);
    const button = add(list, "button");
    const line = add(button, "span");
    bar.button = button;
    Object.assign(button, { type: "button", className: "bar", title: barText(bar), tabIndex: -1 });
    button.setAttribute("aria-label", barText(bar));
    button.setAttribute("aria-pressed", "false");
    line.classList.toggle("alive", bar.death === null);
    line.style.setProperty("--colour", COLOURS[bar.dim % COLOURS.length]);
    line.style.left = `min(${percent(bar.birth)}%, 100% - 4px)`;
    line.style.right = `${bar.death === null ? 0 : 100 - percent(bar.death)}%`;
    button.addEventListener("click", () => follow(bar));
    button.addEventListener("keydown", (event) => {
      const next = bars[{ ArrowUp: row - 1, ArrowDown: row + 1, Home: 0, End: bars.length - 1 }[event.key]];
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (next) {
        follow(next);
        next.button.focus();
      }
      if (step) show(state.moment + step);
      if (next || step) event.preventDefault();
    });
  });
  for (const time of [startTime, data.end]) add(element("axis"), "span", timeText(time));
}

function markBar(bar, isFollowed) {
  bar.button.setAttribute("aria-pressed", String(isFollowed));
  bar.button.tabIndex = isFollowed ? 0 : -1;
}

// Goes to the middle of a bar's life, unless it is alive now. The first bar always starts in its middle.
function follow(bar) {
  const keepsMoment = state.bar && cycleOf(bar);
  if (state.bar) markBar(state.bar, false);
  markBar(bar, true);
  state.bar = bar;
  // All moments share one view: that of the cycle's whole journey.
  if (data.axes) bar.box ??= boxOf([...new Set(bar.cycles.map(([places]) => places))].flatMap(readPlaces));
  show(keepsMoment ? state.moment : bar.first + Math.floor((bar.cycles.length - 1) / 2));
}

// ---- The picture

function boxOf(points) {
  const bound = (pick, start) =>
    farCorner.map((_, axis) => points.reduce((best, point) => pick(best, point[axis]), start));
  return { low: bound(Math.min, Infinity), high: bound(Math.max, 0) };
}

// The middle and the sides of what is in view: all the data, or the followed cycle and a margin.
function viewedBox() {
  const isZoomed = element("zoom").checked && state.bar?.cycles.length;
  const { low, high } = isZoomed ? state.bar.box : { low: farCorner.map(() => 0), high: farCorner };
  const lengths = high.map((x, axis) => x - low[axis]);
  const margin = isZoomed ? 0.3 * Math.hypot(...lengths) + data.resolution / 50 : 0;
  return {
    middle: high.map((x, axis) => (x + low[axis]) / 2),
    sides: lengths.map((length) => Math.max(length, 1) + margin),
  };
}

// The function that takes a place to the canvas, and its scale.
function camera(width, height) {
  const { middle, sides } = viewedBox();
  const isSpace = data.axes === 3;
  // A box in space must fit however it is turned, so its diagonal counts.
  const fit = isSpace ? Math.min(width, height) / Math.hypot(...sides) : Math.min(width / sides[0], height / sides[1]);
  const scale = 0.94 * fit;
  const [cosTurn, sinTurn] = [Math.cos(state.turn), Math.sin(state.turn)];
  const [cosTilt, sinTilt] = [Math.cos(state.tilt), Math.sin(state.tilt)];
  const project = (place) => {
    let [x, y, z] = place.map((along, axis) => along - middle[axis]);
    // The rows of an image run downwards.
    if (data.grid) y = -y;
    if (isSpace) [x, y] = [x * cosTurn - y * sinTurn, (x * sinTurn + y * cosTurn) * cosTilt + z * sinTilt];
    return [width / 2 + scale * x, height / 2 - scale * y];
  };
  return { project, scale };
}

// A canvas with a pixel for each of the grid's, from runs of a grey value and a length.
function pictureOf(runs) {
  const [height, width] = [data.grid.at(-2) ?? 1, data.grid.at(-1)].map((side) => Math.ceil(side / data.stride));
  const image = new ImageData(width, height);
  for (let k = 0, at = 0; k < runs.length; k += 2) {
    const colour = LOW_COLOUR.map((low, part) => low + (HIGH_COLOUR[part] - low) * (runs[k] / 255));
    for (const end = at + runs[k + 1]; at < end; at++) image.data.set([...colour, 255], 4 * at);
  }
  const picture = Object.assign(document.createElement("canvas"), { width, height });
  picture.getContext("2d").putImageData(image, 0, 0);
  return picture;
}

function drawPixels(context, runs, { project, scale }) {
  const picture = pictureOf(runs);
  const [x, y] = project([0, 0]);
  const pixel = (scale * data.stride * data.resolution) / longestSide;
  context.imageSmoothingEnabled = false;
  // A grid of one axis is a strip, which would otherwise be too thin to see.
  if (data.grid.length === 1) context.drawImage(picture, x, y - 20, picture.width * pixel, 40);
  else context.drawImage(picture, x, y, picture.width * pixel, picture.height * pixel);
}

function drawLines(context, ends, colour, width) {
  Object.assign(context, { strokeStyle: colour, lineWidth: width, lineCap: "round" });
  // Browsers are slow at one path of many thousand lines.
  for (let start = 0; start < ends.length; start += 512) {
    context.beginPath();
    ends.slice(start, start + 512).forEach((end, k) => (k % 2 ? context.lineTo(...end) : context.moveTo(...end)));
    context.stroke();
  }
}

function drawDots(context, centres, colour, radius) {
  context.fillStyle = colour;
  for (const [x, y] of centres) {
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fill();
  }
}

// A corner's number has a bit for each axis along which it is far. An edge joins two that differ in one bit.
function drawBox(context, project) {
  const place = (corner) => project(farCorner.map((side, axis) => ((corner >> axis) & 1) * side));
  const edgesFrom = (corner) => [1, 2, 4].filter((bit) => !(corner & bit)).flatMap((bit) => [corner, corner | bit]);
  drawLines(context, [0, 1, 2, 3, 4, 5, 6, 7].flatMap(edgesFrom).map(place), "#ccc", 1);
}

// Each cell has `count` corners: it is a dot, a line or a polygon.
function drawCycle(context, corners, count) {
  if (count === 1) return drawDots(context, corners, ACCENT, 6);
  if (count === 2) return drawLines(context, corners, ACCENT, 3);
  Object.assign(context, { fillStyle: `${ACCENT}30`, strokeStyle: `${ACCENT}90`, lineWidth: 1 });
  for (let start = 0; start < corners.length; start += count) {
    context.beginPath();
    corners.slice(start, start + count).forEach((end) => context.lineTo(...end));
    context.closePath();
    context.fill();
    context.stroke();
  }
}

// The positions of the points in each component that holds one of these vertices, the smallest first.
function componentsOf(vertices, backdrop) {
  const wanted = new Set(vertices);
  const members = new Map();
  backdrop.components.forEach((component, at) => {
    if (component !== 0 && wanted.has(backdrop.vertices[at])) members.set(component, []);
  });
  backdrop.components.forEach((component, at) => members.get(component)?.push(at));
  return [...members.values()].sort((a, b) => a.length - b.length);
}

function namesText(vertices) {
  const more = vertices.length > MOST_NAMES ? ` and ${vertices.length - MOST_NAMES} more` : "";
  return vertices.slice(0, MOST_NAMES).map(nameOf).join(", ") + more;
}

const dotRadius = (count) => (count > 2000 ? 1.2 : count > 200 ? 2 : 3.5);

function drawBackdrop(context, backdrop, points, view) {
  const isSpace = data.axes === 3;
  if (backdrop.pixels.length) drawPixels(context, backdrop.pixels, view);
  if (isSpace) drawBox(context, view.project);
  drawLines(context, backdrop.edges.map((at) => points[at]), data.isLayout ? "#9fb0bf" : "#cfd8e0", 1);
  drawDots(context, points, isSpace ? "#33475b70" : "#33475b", dotRadius(points.length));
}

function drawComponents(context, components, points) {
  components.forEach((members, k) => {
    const radius = members.length > 20 ? dotRadius(points.length) + 1 : 6;
    drawDots(context, members.map((at) => points[at]), k === 0 ? ACCENT : COLOURS[0], radius);
  });
}

// Draws the moment, and returns what there is to say about the cycle.
function draw() {
  const { clientWidth: width, clientHeight: height } = canvas;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  if (!data.axes) return "";
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  const view = camera(width, height);
  const backdrop = readBackdrop(data.backdrops[state.moment]);
  const points = backdrop.places.map(view.project);
  drawBackdrop(context, backdrop, points, view);
  state.drawnPoints = backdrop.vertices.map((vertex, at) => ({ vertex, x: points[at][0], y: points[at][1] }));

  if (!state.bar) return "";
  if (!cycleOf(state.bar)) return " It is not alive now.";
  const [placesBlob, verticesBlob] = cycleOf(state.bar);
  const corners = readPlaces(placesBlob).map(view.project);
  const vertices = readBlob(verticesBlob);
  const components = state.bar.dim === 0 ? componentsOf(vertices, backdrop) : [];
  if (components.length) drawComponents(context, components, points);
  else drawCycle(context, corners, state.bar.corners);
  // Thinned data lacks some members.
  if (components.length && data.stride === 1) {
    const sets = components.map((members) => `{${namesText(members.map((at) => backdrop.vertices[at]))}}`);
    return ` Its components: ${sets.join(" and ")}.`;
  }
  const names = vertices.length ? `, on ${namesText(vertices)}` : "";
  return ` Its cycle has ${corners.length / state.bar.corners} cells${names}.`;
}

function show(moment) {
  state.moment = Math.max(0, Math.min(data.times.length - 1, moment));
  const time = data.times[state.moment];
  const text = `${data.timed ? "time" : "index"} ${timeText(time)}`;
  element("slider").value = state.moment;
  element("slider").setAttribute("aria-valuetext", text);
  element("time").textContent = text;
  element("cursor").style.left = `min(${percent(time)}%, 100% - 1px)`;
  element("tip").hidden = true;
  const cycle = draw();
  element("status").textContent = state.bar ? `${barText(state.bar)}.${cycle}` : "There are no bars.";
}

// ---- The controls

function setPlaying(isPlaying) {
  clearInterval(state.timer);
  const last = data.times.length - 1;
  if (isPlaying && state.moment === last) show(0);
  const step = () => (state.moment < last ? show(state.moment + 1) : setPlaying(false));
  state.timer = isPlaying ? setInterval(step, Math.max(100, Math.min(600, 8000 / last))) : null;
  element("play").textContent = isPlaying ? "Pause" : "Play";
  element("status").setAttribute("aria-live", isPlaying ? "off" : "polite");
}

function rotate(turn, tilt) {
  state.turn += turn;
  state.tilt += tilt;
  draw();
}

function hover(event) {
  if (event.buttons && data.axes === 3) return rotate(event.movementX / 100, -event.movementY / 100);
  const gap = ({ x, y }) => Math.hypot(x - event.offsetX, y - event.offsetY);
  const near = state.drawnPoints.filter((point) => gap(point) < 12);
  const tip = element("tip");
  tip.hidden = near.length === 0;
  if (tip.hidden) return;
  const nearest = near.reduce((best, point) => (gap(point) < gap(best) ? point : best));
  tip.textContent = nameOf(nearest.vertex);
  tip.style.left = `${Math.max(0, Math.min(nearest.x + 10, canvas.clientWidth - tip.offsetWidth))}px`;
  tip.style.top = `${Math.max(0, nearest.y - 28)}px`;
}

function start() {
  document.title = element("title").textContent = data.title || "Barcode";
  const notes = [
    data.bars.length < data.total &&
      `Showing the ${data.bars.length} longest of ${data.total.toLocaleString("en")} bars, from each dimension in turn.`,
    data.axes ? "Click a bar, or use the arrow keys, to follow its cycle." : "This result has no data to draw cycles over.",
    data.axes === 3 && "Drag the picture, or use the arrow keys on it, to turn it.",
    data.isLayout && "The places of the vertices are a layout.",
    data.dates && "Dates are in UTC.",
    ...data.notes,
  ];
  element("notes").textContent = notes.filter(Boolean).join(" ");
  element("slider").max = data.times.length - 1;
  element("slider").addEventListener("input", (event) => show(Number(event.target.value)));
  element("play").addEventListener("click", () => setPlaying(!state.timer));
  element("zoom").addEventListener("change", draw);
  canvas.setAttribute("aria-label", "The data, with the cycle of the chosen bar");
  canvas.addEventListener("pointermove", hover);
  canvas.addEventListener("pointerleave", () => (element("tip").hidden = true));
  canvas.addEventListener("keydown", (event) => {
    const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    if (!way) return;
    event.preventDefault();
    if (data.axes === 3) rotate(way[0] / 8, way[1] / 8);
    else show(state.moment + way[0]);
  });
  listBars();
  if (data.bars.length) follow(data.bars[0]);
  else show(0);
  element("scroller").scrollTop = (state.bar?.button.offsetTop ?? 0) - element("scroller").clientHeight / 2;
  new ResizeObserver(draw).observe(canvas);
}

start();
