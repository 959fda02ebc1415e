// The model on a canvas, to turn, move and zoom. Points come as right, away and up, about the model's middle.

function unpacked(text, Type) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return new Type(bytes.buffer);
}

class Viewer {
  static MOST_WHILE_MOVING = 12000; // members

  constructor(root, shape, camera) {
    Object.assign(this, { root, shape, camera, canvas: root.querySelector("canvas") });
    const { canvas } = this;
    const turns = shape.axes.length > 0;
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.held = event;
    });
    canvas.addEventListener("lostpointercapture", () => (this.held = null));
    canvas.addEventListener("pointermove", (event) => {
      if (!this.held) return;
      this.drag(event.clientX - this.held.clientX, event.clientY - this.held.clientY, turns && !event.shiftKey);
      this.held = event;
    });
    canvas.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[event.key];
      if (!step) return;
      event.preventDefault();
      this.drag(...step, turns && !event.shiftKey);
    });
    canvas.addEventListener("wheel", (event) => this.zoom(event), { passive: false });
    canvas.addEventListener("dblclick", () => {
      Object.assign(camera, Viewer.home(shape));
      this.draw();
    });
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  static home(shape) {
    return { turn: shape.angle[0], tilt: shape.angle[1], zoom: 1, x: 0, y: 0 };
  }

  drag(across, down, turning) {
    const { camera } = this;
    if (turning) {
      camera.turn -= across / 2;
      camera.tilt = Math.max(-90, Math.min(90, camera.tilt + down / 2));
    } else {
      camera.x += across;
      camera.y += down;
    }
    this.sketch();
  }

  zoom(event) {
    if (document.activeElement !== this.canvas) return; // or scrolling down the page would stick here
    event.preventDefault();
    const { camera, canvas } = this;
    const factor = Math.max(event.deltaY < 0 ? 1.2 : 1 / 1.2, 0.3 / camera.zoom);
    const [x, y] = [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2];
    Object.assign(camera, { zoom: camera.zoom * factor, x: x + (camera.x - x) * factor, y: y + (camera.y - y) * factor });
    this.sketch();
  }

  // A large model is thinned while it moves, and drawn whole when it rests.
  sketch() {
    const stride = Math.ceil(this.shape.members.length / Viewer.MOST_WHILE_MOVING);
    cancelAnimationFrame(this.frame);
    clearTimeout(this.rest);
    this.frame = requestAnimationFrame(() => {
      this.draw(stride);
      if (stride > 1) this.rest = setTimeout(() => this.draw(), 250);
    });
  }

  // Pixels right and down from the middle, in pairs.
  static project(points, { turn, tilt }, scale = 1, x = 0, y = 0) {
    const [cosTurn, sinTurn, cosTilt, sinTilt] = [turn, tilt].flatMap((degrees) =>
      [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180)),
    );
    const flat = new Float32Array((points.length / 3) * 2);
    for (let i = 0, j = 0; i < points.length; i += 3, j += 2) {
      const away = cosTurn * points[i + 1] - sinTurn * points[i];
      flat[j] = x + scale * (cosTurn * points[i] + sinTurn * points[i + 1]);
      flat[j + 1] = y - scale * (cosTilt * points[i + 2] + sinTilt * away);
    }
    return flat;
  }

  segments(flat, ends = this.shape.tips) {
    const lines = new Float32Array(2 * ends.length);
    for (let i = 0; i < lines.length; i++) lines[i] = flat[2 * ends[i >> 1] + (i & 1)];
    return lines;
  }

  draw(stride = 1) {
    const { canvas, camera, shape } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    if (!width) return;
    this.state ??= this.load();
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    const { reach, shades, moved } = this.state;
    const scale = (this.drawMode ? 0.36 : 0.4) * camera.zoom * Math.min(width / reach[0], height / reach[1]);
    const place = (points) => Viewer.project(points, camera, scale, width / 2 + camera.x, height / 2 + camera.y);
    const flat = place(shape.points);
    this.lines = this.segments(flat);

    pen.fillStyle = pen.strokeStyle = `${shape.colours.floor}30`;
    for (const nodes of shape.diaphragms) {
      const floor = new Path2D(`M${nodes.map((node) => `${flat[2 * node]} ${flat[2 * node + 1]}`).join("L")}z`);
      pen.fill(floor);
      pen.stroke(floor);
    }

    const weight = Math.max(0.25, Math.min(1, (30 * camera.zoom) / Math.sqrt(shape.members.length)));
    const stroke = (lines, chosen, colour, lineWidth, globalAlpha = 1) => {
      Object.assign(pen, { strokeStyle: colour, lineWidth: lineWidth * weight, globalAlpha });
      pen.beginPath();
      for (let member = 0, count = 0; member < lines.length / 4; member += stride) {
        if (!chosen(member)) continue;
        pen.moveTo(lines[4 * member], lines[4 * member + 1]);
        pen.lineTo(lines[4 * member + 2], lines[4 * member + 3]);
        if (++count % 100 === 0) pen.stroke(), pen.beginPath(); // one long path is far slower
      }
      pen.stroke();
    };
    const { tension, compression, faint } = shape.colours;
    stroke(this.lines, (member) => !shades?.[member], faint, 1.5);
    stroke(this.segments(flat, shape.arms), () => true, shape.colours.ink, 3);
    for (let shade = 1; shades && shade <= 8; shade++) {
      const opacity = weight < 1 ? 0.3 + (0.7 * shade) / 8 : 1;
      stroke(this.lines, (member) => shades[member] === shade, tension, 1 + shade / 2, opacity);
      stroke(this.lines, (member) => shades[member] === -shade, compression, 1 + shade / 2, opacity);
    }
    pen.setLineDash([3, 4]);
    if (shades) stroke(this.lines, (member) => shades[member] === 9, shape.colours.slack, 1.5);
    pen.setLineDash([]);
    this.drawMode?.(pen, place, weight, stride);
    if (moved) {
      const lines = this.segments(place(moved));
      const moves = (member) => [0, 1, 2, 3].some((i) => lines[4 * member + i] !== this.lines[4 * member + i]);
      stroke(lines, moves, compression, 3);
      stroke(this.segments(place(moved), shape.arms), () => true, compression, 3);
    }
    this.annotate(pen, flat, height);
  }

  annotate(pen, flat, height) {
    const { shape } = this;
    const size = shape.supports.length > 24 ? 3 : 7;
    Object.assign(pen, { globalAlpha: 1, lineWidth: 1, font: "600 12px system-ui, sans-serif" });
    pen.fillStyle = pen.strokeStyle = shape.colours.ink;
    for (const [node, kind] of shape.supports) {
      const [x, y] = flat.subarray(2 * node);
      const corners = shape.outlines[kind].map(([right, up]) => `${x + size * right} ${y - size * up}`);
      const outline = new Path2D(`M${corners.join("L")}`);
      pen.stroke(outline);
      if (kind === 0) pen.fill(outline);
    }
    const springs = this.segments(flat, shape.springs);
    for (let i = 0; i < springs.length; i += 4) {
      const [x0, y0, x1, y1] = springs.subarray(i);
      const ring = new Path2D();
      ring.arc((x0 + x1) / 2, (y0 + y1) / 2, 5, 0, 2 * Math.PI); // it shows a spring whose nodes are at one place
      pen.stroke(ring);
      pen.stroke(new Path2D(`M${x0} ${y0}L${x1} ${y1}`));
    }
    if (shape.nodes.length <= 60) {
      shape.nodes.forEach((name, node) => pen.fillText(name, flat[2 * node] + 7, flat[2 * node + 1] - 6));
    }
    shape.axes.forEach((axis, index) => {
      const [x, y] = Viewer.project(axis, this.camera, 28);
      pen.stroke(new Path2D(`M48 ${height - 48}l${x} ${y}`));
      pen.fillText("xyz"[index], 45 + 1.3 * x, height - 44 + 1.3 * y);
    });
  }

  load() {
    const { shades, moves } = JSON.parse(this.root.querySelector(".state").textContent);
    const { points } = this.shape;
    const reach = [1e-6, 1e-6];
    Viewer.project(points, Viewer.home(this.shape)).forEach((value, i) => {
      reach[i & 1] = Math.max(reach[i & 1], Math.abs(value));
    });
    return {
      reach,
      shades: shades && unpacked(shades, Int8Array),
      moved: moves && unpacked(moves, Float32Array).map((move, i) => points[i] + move),
    };
  }
}
