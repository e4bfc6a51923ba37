// The scene as /api/scene gives it, and small ways to read it. Positions count values from the start of the burst.

/** @typedef {"tx" | "rx"} Side */
/** @typedef {{begin: number, end: number}} Range From `begin` up to, but not including, `end`. */
/** @typedef {"ok" | "corrected" | "undetected" | "rejected"} Verdict */

/**
 * Something that a stage noticed or did.
 * `at` lies in the layer's input for a correction or a violation, else in the layer.
 * @typedef {{kind: "flipped" | "mended" | "failed" | "violation" | "slip" | "substitution",
 *   at: Range, text: string}} Note
 */

/**
 * @typedef {object} Layer
 * @property {Side} side
 * @property {string} name message, checked, framed, coded, scrambled, chips, points, samples; noisy_samples,
 *   noisy_points, soft_chips, damaged_chips, line_bits, damaged_bits, descrambled, corrected, delivered.
 *   A second corrector's layers are coded2 and corrected2.
 * @property {string} kind The name without a corrector's number.
 * @property {string} scheme
 * @property {number} size Only the start of a long layer is kept.
 * @property {string} bits
 * @property {number[]} [values] The coordinates of points.
 * @property {string} [roles] A letter for each bit, in capitals where this stage added it: see `roleOf`.
 * @property {number[]} joins Runs of six: is it a unit, input begin and size, output begin and size, how many.
 * @property {string} [source] For `delivered`, the transmitter's layer whose positions its joins lead from.
 * @property {string} [twin] The transmitter's layer that this one should equal.
 * @property {Note[]} notes
 */

/** @typedef {{verdict: Verdict, at: Range, text: string, mends: string[]}} Frame */
/** @typedef {{before: string, here: string, after: string, first: number, size: number}} Excerpt Bytes, in hex. */

/**
 * @typedef {object} Scene
 * @property {number} id
 * @property {number} burst
 * @property {"simulated" | "sent" | "received"} origin
 * @property {string} bursts The first letter of each burst's worst verdict.
 * @property {number} burst_count Above `bursts.length` if the end of a long message was not kept.
 * @property {{intact: boolean, frames_sent: number, frames_ok: number, frames_lost: number, frames_corrected: number,
 *   frames_undetected: number, bits: number, bit_errors: number, raw_bits: number, raw_bit_errors: number, eb: number,
 *   sigma: number, ebn0_db: number | null, snr_db: number | null, seed: number, ber_theory: number | null}} report
 * @property {string[]} warnings Of the link, such as a soft decoder that gets only hard bits.
 * @property {Excerpt} sent
 * @property {Excerpt} delivered
 * @property {number[]} levels The volts of a chip, by its values read as a number.
 * @property {number} chip_width How many values make a chip.
 * @property {number} dimensions
 * @property {number} samples_per_symbol
 * @property {string} information The transmitter's layer that holds whole frames.
 * @property {Layer[]} tx
 * @property {Layer[]} rx
 * @property {Range[]} sent_frames
 * @property {string} field_roles The roles that the receiver gave the information bits.
 * @property {string} flag_name What the framing calls the bits that mark a frame out, such as "count".
 * @property {Frame[]} frames
 */

/** @type {(begin: number, size?: number) => Range} */
export const rangeAt = (begin, size = 1) => ({ begin, end: begin + size });

/** @type {(a: Range, b: Range) => boolean} */
export const overlaps = (a, b) => a.begin < b.end && b.begin < a.end;

/** @type {(ranges: Range[], range: Range) => boolean} */
export const touches = (ranges, range) => ranges.some((one) => overlaps(one, range));

/** @type {(scene: Scene, name: string | undefined) => Layer | undefined} No name is on both sides. */
export const layerOf = (scene, name) => [...scene.tx, ...scene.rx].find((layer) => layer.name === name);

/** @type {(scene: Scene, name: string) => Layer | undefined} The receiver's last word on a transmitter's layer. */
export const twinOf = (scene, name) => scene.rx.filter((layer) => layer.twin === name).pop();

/** @type {(layer: Layer) => boolean} */
export const holdsChips = (layer) => layer.kind.endsWith("chips");

/** @type {(scene: Scene) => Layer} The bits that the transmitter's line code takes, in which a flip is counted. */
export const lineBitsOf = (scene) => scene.tx[scene.tx.findIndex(holdsChips) - 1];

/** @type {(frame: Frame | undefined) => boolean} */
export const isGood = (frame) => frame?.verdict === "ok" || frame?.verdict === "corrected";

/** @type {Record<string, string>} */
const roleNames = { d: "payload", f: "flag", s: "stuffing", c: "check", p: "parity" };

/** @type {(letter: string | undefined) => string} */
export const roleOf = (letter) => roleNames[letter?.toLowerCase() ?? ""] ?? "unknown";

/** @type {(scene: Scene, role: string) => string} */
export const roleWords = (scene, role) => (role === "flag" ? scene.flag_name : role);

/** @type {Record<Verdict, string>} */
export const verdictWords = {
  ok: "✓ ok",
  corrected: "✓ corrected",
  undetected: "! undetected",
  rejected: "✗ rejected",
};

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @type {(noun: string, range: Range, width?: number) => string} */
export function positions(noun, { begin, end }, width = 1) {
  const first = Math.floor(begin / width);
  const last = Math.ceil(end / width) - 1;
  return last <= first ? `${noun} ${first}` : `${noun}s ${first}–${last}`;
}

/** @type {(scene: Scene, layer: Layer, at: number) => string} A bit as 0 or 1, and a chip as +, − or 0. */
export function glyph(scene, layer, at) {
  if (!holdsChips(layer)) return layer.bits[at] ?? "";
  const level = scene.levels[parseInt(layer.bits.slice(at, at + scene.chip_width), 2)] ?? 0;
  return level > 0 ? "+" : level < 0 ? "−" : "0";
}

/** @type {(scene: Scene, layer: Layer) => number} How many values make one of the layer's bits or chips. */
export const widthOf = (scene, layer) => (holdsChips(layer) ? scene.chip_width : 1);

/** @type {(hex: string) => Uint8Array} */
const bytesOf = (hex) => Uint8Array.from(hex.match(/../g) ?? [], (pair) => parseInt(pair, 16));

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** @type {(hex: string) => string} */
export const textOf = (hex) => utf8.decode(bytesOf(hex));

/** @type {(hex: string) => {text: string, at: Range}[]} Each character with its bits. A stray byte stands alone. */
export function charactersOf(hex) {
  const bytes = bytesOf(hex);
  const characters = [];
  for (let at = 0; at < bytes.length;) {
    const promised = Math.min(4, Math.max(1, Math.clz32(~((bytes[at] ?? 0) << 24))));
    const text = utf8.decode(bytes.subarray(at, at + promised));
    const size = text.includes("\ufffd") ? 1 : promised;
    characters.push({ text: size === promised ? text : "\ufffd", at: rangeAt(8 * at, 8 * size) });
    at += size;
  }
  return characters;
}

/** @type {(character: string) => string} Control codes become their pictures. */
export function visible(character) {
  const code = character.codePointAt(0) ?? 0;
  if (code < 32) return String.fromCodePoint(0x2400 + code);
  return /\p{C}/u.test(character) ? "\ufffd" : character;
}
