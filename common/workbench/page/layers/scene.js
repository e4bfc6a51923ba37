// What the page reads of a scene, as /api/scene gives it. The server has judged and worded everything in it.
// A layer's positions count values from the start of the burst. A cell is a bit or a chip, of `width` values.

/** @typedef {"tx" | "rx"} Side */
/** @typedef {{begin: number, end: number}} Range From `begin` up to, but not including, `end`. */
/** @typedef {Range & {layer: string}} Spot */

/** @typedef {{remarks: {text: string, spot: Spot, cause?: Spot}[], remark_count: number}} Remarks A decoder's. */

/**
 * @typedef {object} LayerCells
 * @property {Side} side
 * @property {string} layer
 * @property {string} twin The transmitter's layer that it should equal.
 * @property {string} title
 * @property {string} note
 * @property {"bit" | "chip"} noun
 * @property {number} width
 * @property {string} glyphs A character for each cell. Only the start of a long layer is kept.
 * @property {string} roles A letter for each cell.
 * @property {number[]} groups The first cell of each byte or codeword.
 * @property {Range[]} wrong In cells.
 * @property {Record<number, string | undefined>} signs By cell.
 */

/** @typedef {{text: string, gap?: true, wrong?: true}} Piece A gap stands for frames that were lost. */
/** @typedef {{note: string, before: Piece[], here: (Piece & {at: Range})[], after: Piece[]}} Text */
/** @typedef {Remarks & {at: Range, title: string, note: string, verdict?: string, good?: boolean}} FrameRow */

/**
 * An empty message has none of the fields from `texts` on.
 * @typedef {object} Scene
 * @property {number} id
 * @property {number} burst
 * @property {"simulated" | "sent" | "received"} origin
 * @property {Record<string, string>} [settings] Those of a real transmission.
 * @property {string} seed
 * @property {string} bursts The first letter of each burst's worst verdict.
 * @property {number} burst_count Above `bursts.length` if the end of a long message was not kept.
 * @property {{intact: boolean}} report
 * @property {string[]} outcome
 * @property {string[]} warnings
 * @property {boolean} overruled The receiver applied a channel of its own.
 * @property {string} expected
 * @property {Record<string, number | null>} noise Its level, by the name of each option that can set it.
 * @property {string} flag_name What the framing calls the bits that mark a frame out, such as "count".
 * @property {string} information The transmitter's layer that holds whole frames.
 * @property {Partial<Record<Side, Text>>} [texts]
 * @property {(LayerCells & Remarks)[]} [strips]
 * @property {Record<Side, FrameRow[]>} [frame_rows]
 * @property {{cause: string, fate: string, harmful: boolean, spot: Spot}[]} [errors]
 * @property {string} [errors_note]
 * @property {import("../signal/signal.js").ModemChart[]} iterations Of each decoder that iterates.
 */

/** @type {(begin: number, size?: number) => Range} */
export const rangeAt = (begin, size = 1) => ({ begin, end: begin + size });

/** @type {(ranges: Range[], range: Range) => boolean} */
export const touches = (ranges, { begin, end }) =>
  begin < end && ranges.some((one) => one.begin < end && begin < one.end);
