import { Zstd } from '@hpcc-js/wasm-zstd';
import { loadedOnce } from './codec.ts';

/** A call of the library: the address and size of the room for its output, and then those of its input. */
type Call = [to: number, room: number, from: number, length: number];

/** The state of one compression or decompression in pieces. Each method returns how many bytes it has written. */
export interface ZstdStream {
  compressChunk(...call: Call): number;
  compressEnd(to: number, room: number): number;
  /** Returns 0 in place of an error. */
  decompressChunk(...call: Call): number;
  delete(): void;
}

/** The reference implementation, compiled by Emscripten. It has a memory of its own. */
interface EmscriptenZstd {
  readonly HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _free(address: number): void;
  readonly zstd: {
    new (): ZstdStream;
    compress(...call: [...Call, level: number]): number;
    decompress(...call: Call): number;
    compressBound(length: number): number;
    CStreamOutSize(): number;
    isError(result: number): number;
    getErrorName(result: number): string;
  };
}

export class ZstdLibrary {
  readonly functions: EmscriptenZstd['zstd'];

  constructor(private readonly module: EmscriptenZstd) {
    this.functions = module.zstd;
  }

  /** Makes a call on a copy of `input`, and gives a copy of what it has written. */
  run(input: Uint8Array, room: number, call: (...call: Call) => number): Uint8Array {
    const { module, functions } = this;
    const total = input.length + room + 1;
    const from = total < 2 ** 31 ? module._malloc(total) : 0;
    if (from === 0) throw new Error(`zstd has no room for ${total} bytes`);
    try {
      module.HEAPU8.set(input, from);
      const to = from + input.length;
      const result = call(to, room, from, input.length);
      if (functions.isError(result)) throw new Error(`zstd: ${functions.getErrorName(result)}`);
      return module.HEAPU8.slice(to, to + result);
    } finally {
      module._free(from);
    }
  }
}

/**
 * The package's own methods copy their results by spreading them into a list, and allocate whatever a frame declares.
 * So the module behind them is called, and the package's version is pinned.
 */
export const loadZstd = loadedOnce(async () => {
  const wrapper: { _module: EmscriptenZstd } = Reflect.get(await Zstd.load(), '_mainModule');
  return new ZstdLibrary(wrapper._module);
});
