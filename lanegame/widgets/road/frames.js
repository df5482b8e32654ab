// Reading a step of traffic from the bytes of traffic/frames.py.

export const NO_VEHICLE = 255;

export const bytesOf = (view) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

export function readVehicles(view) {
  const vehicles = new Map();
  for (let at = 0; at < view.byteLength; at += 8) {
    const [id, state] = [view.getUint32(at, true), view.getUint8(at + 7)];
    const [cell, group] = [view.getUint16(at + 4, true), view.getUint8(at + 6)];
    const lane = ((state >> 4) & 7) - 1; // a ramp is lane -1, beside lane 0
    vehicles.set(id, { id, cell, group, speed: state & 15, lane, held: state >= 128 });
  }
  return vehicles;
}

/** Money goes from `payer` to `payee`, or to the road operator if there is none. */
export function readPayments(view) {
  const payments = [];
  for (let at = 0; at < view.byteLength; at += 16) {
    const sides = [0, 4].map((k) => ({
      id: view.getUint32(at + k, true),
      income: view.getFloat32(at + 8 + k, true),
    }));
    const [payer, payee] = sides.sort((a, b) => a.income - b.income);
    if (payer.income < 0)
      payments.push({ payer: payer.id, payee: payee.income > 0 ? payee.id : null, usd: -payer.income });
  }
  return payments;
}
