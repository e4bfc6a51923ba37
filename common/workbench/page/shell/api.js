/** @typedef {Record<string, string | number | boolean | null | undefined>} Params */

export class ApiError extends Error {
  /**
   * @param {string} message
   * @param {string | null} control the setting at fault
   */
  constructor(message, control = null) {
    super(message);
    this.control = control;
  }
}

/** @param {Params} params */
function encode(params) {
  const given = Object.entries(params).filter(([, value]) => value !== null && value !== undefined);
  return new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
}

/**
 * @param {string} path
 * @param {Params} [params]
 */
export const url = (path, params = {}) => `${path}?${encode(params)}`;

/**
 * The raw response. Throws ApiError.
 * @param {"GET" | "POST"} method
 * @param {string} path
 * @param {Params} params
 */
export async function request(method, path, params) {
  const asked = method === "GET" ? fetch(url(path, params)) : fetch(path, { method, body: encode(params) });
  const response = await asked.catch(() => {
    throw new ApiError("The program behind this page does not answer. Is it still running?");
  });
  if (response.ok) return response;
  const { error, control } = await response.json();
  throw new ApiError(error, control);
}

/** @type {Map<string, {newest: number, running: Promise<unknown>}>} */
const lanes = new Map();

/**
 * A lane runs one request at a time, so a moving slider never piles work on the server. A request that is overtaken
 * before its turn, or that fails once overtaken, is dropped: its promise never settles.
 * @param {string | undefined} name
 * @param {() => Promise<any>} start
 * @returns {Promise<any>}
 */
function inLane(name, start) {
  if (name === undefined) return start();
  const lane = lanes.get(name) ?? { newest: 0, running: Promise.resolve() };
  lanes.set(name, lane);
  const ticket = ++lane.newest;
  return new Promise((resolve, reject) => {
    lane.running = lane.running.then(async () => {
      if (ticket !== lane.newest) return;
      await start().then(resolve, (error) => ticket === lane.newest && reject(error));
    });
  });
}

/** @type {(method: "GET" | "POST") => (path: string, params?: Params, lane?: string) => Promise<any>} */
const asker = (method) => (path, params = {}, lane) =>
  inLane(lane, async () => (await request(method, path, params)).json());

// Both give the reply's JSON, or throw ApiError. The requests of one `lane` are answered in order, the newest always.
export const get = asker("GET");
export const post = asker("POST");

/**
 * @typedef {object} Parameter
 * @property {string} name
 * @property {"flag" | "whole" | "real" | "choice" | "text" | "file"} type
 * @property {string} default
 * @property {string} help
 * @property {string[]} choices
 *
 * @typedef {object} Scheme
 * @property {string} kind such as "detector" or "line-code"
 * @property {string} option the link option that takes it
 * @property {string} name
 * @property {string[]} aliases
 * @property {boolean} aliases_differ each alias is a scheme of its own, and the name is none
 * @property {string} summary
 * @property {string} example a spec that works
 * @property {Parameter[]} parameters
 * @property {Record<string, string>} files the contents of its examples' files
 *
 * @typedef {object} Option
 * @property {string} name
 * @property {string} help
 * @property {string} default
 * @property {"flag" | "whole" | "real" | "choice" | "scheme" | "positions"} type
 * @property {string[]} choices
 * @property {string} typical_range
 * @property {"link" | "noise" | "cable" | "damage" | "seed"} group
 * @property {string} title may be empty
 * @property {string} unit
 * @property {string} column its name in reports and results
 *
 * @typedef {object} Registry
 * @property {"tx" | "rx" | "serve"} role
 * @property {Scheme[]} schemes
 * @property {Option[]} link
 * @property {Option[]} channel
 * @property {Record<string, string>} start the settings of a first visit
 * @property {Record<string, string>} fixed the channel settings of linklab-rx's command line
 * @property {string} address the receiver's
 */

/** @type {Promise<Registry> | undefined} */
let known;

/** @returns {Promise<Registry>} */
export const registry = () => (known ??= get("/api/registry"));
