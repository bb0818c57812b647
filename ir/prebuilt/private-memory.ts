import { SinterError } from '../errors.ts';
import { ARENA, type PrebuiltHost, roomForOutput, rowsExportOf, SITE } from './abi.ts';
import type { PrebuiltSet } from './binaries.ts';
import { environmentIn } from './environment.ts';
import type { PrebuiltFunction, Preparation } from './function.ts';
import { prebuiltModule } from './modules.ts';

const PAGE_BYTES = 2 ** 16;
const USUAL_BYTES = 2 ** 22;
/** Addresses then fit signed integers. */
const MAX_BYTES = 2 ** 31 - PAGE_BYTES;
/** A larger memory is given up after its use. */
const MAX_KEPT_BYTES = 2 ** 26;

/** Functions read and write whole vectors, and so a little beyond what they are given. */
const SLACK_BYTES = 128;
const ARENA_HEADER = 16;
const FIRST_SITE = 64;
const MIN_CHUNK_BYTES = 2 ** 16;

class OutOfRoom extends Error {
  constructor(readonly needed: number) {
    super();
  }
}

type ExportedFunction = (site: number, ...args: number[]) => number;

let current: PrivateMemory | undefined;

/**
 * Where prebuilt functions run outside compiled code. It is no part of a database's memory. The sites of recent calls
 * lie at the bottom. What lies above them lasts for one use.
 */
export class PrivateMemory {
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly view: DataView;
  readonly #wasm: WebAssembly.Memory;
  readonly #instances = new Map<PrebuiltSet, WebAssembly.Exports>();
  readonly #exported = new WeakMap<PrebuiltFunction, readonly ExportedFunction[]>();
  #sites = new WeakMap<Preparation, number>();
  #sitesEnd = FIRST_SITE;
  #top = FIRST_SITE;

  private constructor(size: number) {
    const pages = Math.ceil(size / PAGE_BYTES);
    this.#wasm = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.bytes = new Uint8Array(this.#wasm.buffer);
    this.words = new Int32Array(this.#wasm.buffer);
    this.view = new DataView(this.#wasm.buffer);
  }

  /**
   * Does some work that has no effects, and again in a larger memory if that was too small. A memory is replaced
   * rather than grown, because one detached buffer slows down all typed arrays in V8.
   */
  static use<T>(preparation: Preparation, work: (memory: PrivateMemory, site: number) => T): T {
    let memory = current ?? new PrivateMemory(USUAL_BYTES);
    for (;;) {
      if (memory.bytes.length <= MAX_KEPT_BYTES) current = memory;
      try {
        return work(memory, memory.#enter(preparation));
      } catch (error) {
        // The function may have been left in the middle of changing its working memory.
        memory.#sites.delete(preparation);
        if (!(error instanceof OutOfRoom)) throw error;
        if (error.needed > MAX_BYTES)
          throw new SinterError('LIMIT_EXCEEDED', 'the values are too large for a function');
        memory = new PrivateMemory(Math.min(2 * error.needed, MAX_BYTES));
      }
    }
  }

  take(size: number): number {
    const address = this.#top;
    this.#top += 16 * Math.ceil(size / 16);
    if (this.#top + SLACK_BYTES > this.bytes.length) throw new OutOfRoom(this.#top + SLACK_BYTES);
    return address;
  }

  /** Gives back what lies past `end` of the room that was taken last. */
  giveBack(end: number): void {
    this.#top = 16 * Math.ceil(end / 16);
  }

  /** A function, or its loop over records. */
  exported(prebuilt: PrebuiltFunction, isLoop: boolean): ExportedFunction {
    return (this.#exported.get(prebuilt) ?? this.#lookUp(prebuilt))[Number(isLoop)];
  }

  #lookUp(prebuilt: PrebuiltFunction): ExportedFunction[] {
    const { set, name } = prebuilt;
    const exports = this.#instances.get(set) ?? this.#instantiate(set);
    this.#instances.set(set, exports);
    const both = [exports[name], exports[rowsExportOf(name)]] as ExportedFunction[];
    this.#exported.set(prebuilt, both);
    return both;
  }

  #instantiate(set: PrebuiltSet): WebAssembly.Exports {
    const host = {
      reserve_output: (bytes) => this.#reserve(roomForOutput(bytes >>> 0)),
      enlarge_temporary: (site) =>
        this.#write(site + SITE.temporary, this.take(this.view.getUint32(site + SITE.temporaryBytes, true) + 16)),
    } satisfies PrebuiltHost;
    return new WebAssembly.Instance(prebuiltModule(set, false), { env: environmentIn(this.#wasm), host }).exports;
  }

  #reserve(bytes: number): void {
    const size = Math.max(bytes, MIN_CHUNK_BYTES);
    const chunk = this.take(size + 16);
    this.#write(ARENA_HEADER + ARENA.next, chunk);
    this.#write(ARENA_HEADER + ARENA.end, chunk + size);
  }

  /** Forgets the latest use, and returns the site for the next. */
  #enter(preparation: Preparation): number {
    this.#top = this.#sitesEnd;
    const site = this.#sites.get(preparation) ?? this.#addSite(preparation);
    this.#write(site + SITE.temporaryBytes, 0);
    this.#reserve(0);
    return site;
  }

  #addSite(preparation: Preparation): number {
    const { constants, scratchBytes = 0 } = preparation;
    if (this.#sitesEnd > this.bytes.length / 2) [this.#sites, this.#top] = [new WeakMap(), FIRST_SITE];
    this.#sitesEnd = this.#top;
    const site = this.take(SITE.scratch + scratchBytes);
    const copy = this.take(constants?.byteLength ?? 0);
    this.bytes.fill(0, site, copy);
    if (constants) this.bytes.set(new Uint8Array(constants.buffer, constants.byteOffset, constants.byteLength), copy);
    this.#write(site + SITE.arena, ARENA_HEADER);
    this.#write(site + SITE.constants, copy);
    this.#sitesEnd = this.#top;
    this.#sites.set(preparation, site);
    return site;
  }

  #write(address: number, word: number): void {
    this.view.setUint32(address, word, true);
  }
}
