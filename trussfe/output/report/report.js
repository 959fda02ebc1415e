// A member's results under the pointer, and the start of each viewer. `sheets` and `element` are the document's.

const shape = JSON.parse(document.querySelector(".shape").textContent);
shape.members = shape.members.split("\t");
shape.nodes = shape.nodes.split("\t");
shape.ends = unpacked(shape.ends, Int32Array);
shape.tips = shape.tips ? unpacked(shape.tips, Int32Array) : shape.ends; // the points at which the members end
shape.arms = unpacked(shape.arms ?? "", Int32Array);
shape.springs = unpacked(shape.springs ?? "", Int32Array);
shape.drawn = unpacked(shape.drawn, Float32Array);
shape.points &&= unpacked(shape.points, Float32Array);

const tip = document.getElementById("tip");
const highlight = document.body.appendChild(element("div", "", "highlight"));
const REACH = 9; // pixels

// The member that is within reach of a point, or -1. `lines` holds x and y of each start and end.
function nearest(lines, x, y, reach) {
  let found = -1;
  let least = reach * reach;
  for (let i = 0; i < lines.length; i += 4) {
    const across = lines[i + 2] - lines[i];
    const up = lines[i + 3] - lines[i + 1];
    const along = ((x - lines[i]) * across + (y - lines[i + 1]) * up) / (across * across + up * up || 1);
    const share = Math.max(0, Math.min(1, along));
    const distance = (lines[i] + share * across - x) ** 2 + (lines[i + 1] + share * up - y) ** 2;
    if (distance < least) [found, least] = [i / 4, distance];
  }
  return found;
}

function hideTip() {
  tip.hidden = highlight.hidden = true;
}

// `origin` and `scale` take the lines' own coordinates to the window's.
function hover(event, lines, origin, scale) {
  const [x, y] = [event.clientX, event.clientY].map((value, axis) => (value - origin[axis]) / scale[axis]);
  const member = nearest(lines, x, y, REACH / scale[0]);
  if (member < 0) return hideTip();
  const id = shape.members[member];
  const [start, end] = [0, 1].map((side) => shape.nodes[shape.ends[2 * member + side]]);
  const part = event.target.closest("section");
  const excerpts = sheets.filter((sheet) => part?.contains(sheet.root)).map((sheet) => sheet.excerpt(id));
  tip.replaceChildren(element("strong", `Member ${id}`), `, from ${start} to ${end}`, ...excerpts.filter(Boolean));
  tip.hidden = highlight.hidden = false;
  const below = event.clientY + 18 + tip.offsetHeight < innerHeight;
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${Math.max(0, below ? event.clientY + 18 : event.clientY - 14 - tip.offsetHeight)}px`;

  const [x0, y0, x1, y1] = lines.slice(4 * member, 4 * member + 4).map((value, i) => origin[i & 1] + value * scale[i & 1]);
  highlight.style.width = `${Math.hypot(x1 - x0, y1 - y0)}px`;
  highlight.style.transform = `translate(${x0}px, ${y0}px) rotate(${Math.atan2(y1 - y0, x1 - x0)}rad)`;
}

function watch(target, listener) {
  for (const type of ["pointermove", "pointerdown"]) target.addEventListener(type, listener);
  target.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hideTip());
}

for (const image of document.querySelectorAll("img[data-box]")) {
  const [left, bottom, width, height] = image.dataset.box.split(" ").map(Number);
  watch(image, (event) => {
    const box = image.getBoundingClientRect();
    const scale = [box.width / width, -box.height / height];
    hover(event, shape.drawn, [box.left - left * scale[0], box.bottom - bottom * scale[1]], scale);
  });
}

const camera = shape.points && Viewer.home(shape); // shared, so that a change of case keeps the viewpoint
for (const root of document.querySelectorAll(".viewer")) {
  const viewer = new (root.matches(".player") ? Player : Viewer)(root, shape, camera);
  watch(viewer.canvas, (event) => {
    if (event.buttons && event.type === "pointermove") return hideTip();
    const box = viewer.canvas.getBoundingClientRect();
    hover(event, viewer.lines ?? [], [box.left, box.top], [1, 1]);
  });
}

addEventListener("scroll", hideTip);
hideTip();
