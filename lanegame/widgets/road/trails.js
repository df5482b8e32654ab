// The trajectories of some of the vehicles, as far back as the diagram goes.

export class Trails {
  /** `past` is from trail_bytes in traffic/frames.py. */
  constructor(past, now) {
    this.lines = new Map(); // by vehicle: [time, cell], oldest first
    for (let at = 0; at < past.byteLength; at += 8)
      this.extend(past.getUint32(at, true), now - past.getUint16(at + 6, true), past.getUint16(at + 4, true));
  }

  extend(id, time, cell) {
    if (!this.lines.has(id)) this.lines.set(id, []);
    this.lines.get(id).push([time, cell]);
  }

  add(vehicles, time, scene) {
    if (time % scene.trail_s) return;
    for (const { id, cell } of vehicles.values()) if (id % scene.trail_every === 0) this.extend(id, time, cell);
    for (const [id, line] of this.lines) {
      while (line[0]?.[0] < time - scene.memory_s - scene.trail_s) line.shift();
      if (!line.length) this.lines.delete(id);
    }
  }

  /** Adds them to the pen's path, each up to where its vehicle is now. */
  trace(pen, { heatmap, vehicles }, now, scene) {
    const pixel = (time, cell) => heatmap.pixelOf(cell + 0.5, now - time);
    for (const [id, line] of this.lines) {
      const head = vehicles.has(id) ? [[now, vehicles.get(id).cell]] : [];
      let before;
      for (const [time, cell] of [...line, ...head]) {
        if (!before || time - before.time > scene.trail_s) pen.moveTo(...pixel(time, cell));
        else if (scene.ring && cell < before.cell - scene.cells / 2) {
          pen.lineTo(...pixel(time, cell + scene.cells));
          pen.moveTo(...pixel(before.time, before.cell - scene.cells));
        }
        pen.lineTo(...pixel(time, cell));
        before = { time, cell };
      }
    }
  }
}
