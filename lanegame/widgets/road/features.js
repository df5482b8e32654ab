// What can stand on a road. A feature is { kind, from_km, to_km, … }: see _features.py.
import { clamp } from "../dom.js";

export const DETECTOR_COLOUR = "#0b7285";
const GRID_KM = 0.01;

/** In the kernel's order. `make` gives a new one's own settings. */
export const KINDS = {
  closure: { label: "Roadworks", km: 0.15, make: () => ({ lane: 0, warning_km: 0 }) },
  limit: {
    label: "Speed limit",
    km: 0.45,
    make: ({ limits_kmh, top_kmh }) => ({ kmh: limits_kmh[top_kmh > limits_kmh[1] ? 1 : 0] }),
  },
  ramp: { label: "On-ramp", km: 0.12, make: () => ({ inflow: 600 }) },
  detector: { label: "Detector", km: 0, make: () => ({}) },
};

export const kmOf = (cell, scene) => (cell * scene.cell_m) / 1000;
export const cellOf = (km, scene) => Math.round((km * 1000) / scene.cell_m);
export const snapped = (km) => Number((Math.round(km / GRID_KM) * GRID_KM).toFixed(2));

/** Its first cell, and the one after its last. */
export const cellsOf = (feature, scene) => [cellOf(feature.from_km, scene), cellOf(feature.to_km, scene)];

/** How far along it may reach. A ramp must end before the road does. */
const reachOf = (feature, scene) =>
  snapped(kmOf(scene.cells - (feature.kind === "ramp" ? 2 : 0), scene) - 0.49 * GRID_KM);

export function newFeature(kind, scene) {
  const to_km = Math.min(KINDS[kind].km, snapped(kmOf(scene.cells, scene) / 4) || GRID_KM);
  return { kind, from_km: 0, to_km, ...KINDS[kind].make(scene) };
}

/** The feature with its start at `km`, or as near as the road allows. */
export function moved(feature, km, scene) {
  const length = feature.to_km - feature.from_km;
  const from_km = snapped(Math.max(Math.min(km, reachOf(feature, scene) - length), 0));
  return { ...feature, from_km, to_km: snapped(from_km + length) };
}

/** The feature with one end, "from_km" or "to_km", at `km`, or as near as its other end allows. */
export function stretched(feature, end, km, scene) {
  if (feature.kind === "detector") return moved(feature, km, scene);
  const [low, high] =
    end === "from_km" ? [0, feature.to_km - GRID_KM] : [feature.from_km + GRID_KM, reachOf(feature, scene)];
  return { ...feature, [end]: snapped(clamp(km, low, high)) };
}

export function inOrder(features) {
  const rank = ({ kind }) => Object.keys(KINDS).indexOf(kind);
  return [...features].sort((a, b) => rank(a) - rank(b) || (a.kind === "detector" ? a.from_km - b.from_km : 0));
}

/** Detectors are D1, D2, … in the direction of driving. */
export const detectorNumber = (feature, features) =>
  features.filter((other) => other.kind === "detector" && other.from_km < feature.from_km).length + 1;

export function describe(feature) {
  const where = `km ${feature.from_km.toFixed(2)} to ${feature.to_km.toFixed(2)}`;
  return {
    closure: `Roadworks in lane ${feature.lane}, ${where}`,
    limit: `Speed limit of ${feature.kmh} km/h, ${where}`,
    ramp: `On-ramp with ${feature.inflow} veh/h, ${where}`,
    detector: `Detector at km ${feature.from_km.toFixed(2)}`,
  }[feature.kind];
}
