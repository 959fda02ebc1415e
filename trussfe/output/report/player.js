// A viewer that plays modes. It runs only while it is in sight, and waits to be started if the reader prefers less motion.

class Player extends Viewer {
  static PERIOD = 2000; // milliseconds

  constructor(root, shape, camera) {
    super(root, shape, camera);
    const { modes, marked, swings } = JSON.parse(root.querySelector(".state").textContent);
    Object.assign(this, { modes, swings, marked: new Set(marked), size: 1, inSight: false });
    this.button = root.querySelector(".play");
    this.choices = [...root.querySelectorAll(".mode")];
    const calm = matchMedia("(prefers-reduced-motion: reduce)");
    calm.addEventListener("change", () => this.play(!calm.matches));
    this.button.addEventListener("click", () => this.play(!this.playing));
    this.choices.forEach((choice, place) => choice.addEventListener("click", () => this.choose(place)));
    new IntersectionObserver((entries) => {
      this.inSight = entries.at(-1).isIntersecting;
      this.play(this.playing);
    }).observe(this.canvas);
    this.choose(0);
    this.play(!calm.matches);
  }

  choose(chosen) {
    this.moves = unpacked(this.modes[chosen], Float32Array);
    this.choices.forEach((choice, place) => choice.setAttribute("aria-pressed", place === chosen));
    this.draw();
  }

  // At rest, the mode is shown at its full size.
  play(playing) {
    this.playing = playing;
    this.button.textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(this.tick);
    const step = (time) => {
      const wave = Math.cos((2 * Math.PI * time) / Player.PERIOD);
      this.size = this.swings ? wave : (1 + wave) / 2;
      this.draw(Math.ceil(this.shape.members.length / Viewer.MOST_WHILE_MOVING));
      this.tick = requestAnimationFrame(step);
    };
    if (playing && this.inSight) return step(performance.now());
    this.size = 1;
    this.draw();
  }

  // The moves are those of evenly spaced places along each member.
  drawMode(pen, place, weight, stride) {
    const { points, tips, members, colours } = this.shape;
    const { moves, size } = this;
    const count = moves.length / 3 / members.length;
    const curve = new Float32Array(3 * count);
    const sample = Array.from({ length: Math.ceil(members.length / stride) }, (_, place) => place * stride);
    for (const member of [...sample.filter((member) => !this.marked.has(member)), ...this.marked]) {
      const isMarked = this.marked.has(member);
      for (let i = 0; i < curve.length; i++) {
        const [start, end] = [points[3 * tips[2 * member] + (i % 3)], points[3 * tips[2 * member + 1] + (i % 3)]];
        curve[i] = start + ((end - start) * Math.floor(i / 3)) / (count - 1) + size * moves[member * curve.length + i];
      }
      const flat = place(curve);
      pen.strokeStyle = isMarked ? colours.compression : colours.moved;
      pen.lineWidth = (isMarked ? 4 : 2.2) * weight ** (isMarked ? 1 : 2);
      pen.beginPath();
      for (let i = 0; i < flat.length; i += 2) pen.lineTo(flat[i], flat[i + 1]);
      pen.stroke();
    }
  }
}
