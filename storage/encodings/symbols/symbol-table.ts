import { type Dictionary, ESCAPE } from '../encoded.ts';

/** One store writes any symbol. */
export const MAX_SYMBOL_BYTES = 8;

/** A symbol as an entry of a dictionary. A symbol's bytes are the character codes of a string. */
export function entryOf(symbol: string): bigint {
  const bytes = [...symbol].reduceRight((word, byte) => (word << 8n) | BigInt(byte.charCodeAt(0)), 0n);
  return (BigInt(symbol.length) << 64n) | bytes;
}

function symbolOf(entry: bigint): string {
  const bytes = Array.from({ length: Number(entry >> 64n) }, (_, i) => Number((entry >> BigInt(8 * i)) & 255n));
  return String.fromCharCode(...bytes);
}

const HASH_BITS = 12;
const bucketOf = (word: number): number => Math.imul(word << 8, 0x9e3779b1) >>> (32 - HASH_BITS);

/** The fields that a symbol has in {@link SymbolTable.fields}. */
const [LOW, HIGH, LOW_MASK, HIGH_MASK, LENGTH, NEXT, FIELD_SHIFT] = [0, 1, 2, 3, 4, 5, 3];

/** Up to 255 symbols, the shorter ones first, and the means to find the longest that matches. */
export class SymbolTable {
  readonly symbols: readonly string[];
  /** An escape counts as a symbol of one byte. */
  private readonly fields = new Int32Array(256 << FIELD_SHIFT);
  /** For the first three bytes, a chain of the symbols that are at least that long, the longest first. */
  private readonly chains = new Uint8Array(1 << HASH_BITS).fill(ESCAPE);
  private readonly byPair = new Uint8Array(1 << 16).fill(ESCAPE);
  private readonly byByte = new Uint8Array(256).fill(ESCAPE);

  constructor(symbols: readonly string[]) {
    this.symbols = symbols;
    this.fields[(ESCAPE << FIELD_SHIFT) + LENGTH] = 1;
    for (const [code, symbol] of symbols.entries()) {
      const at = code << FIELD_SHIFT;
      for (let i = 0; i < symbol.length; i++) {
        this.fields[at + LOW + (i >> 2)] |= symbol.charCodeAt(i) << (8 * i);
        this.fields[at + LOW_MASK + (i >> 2)] |= 255 << (8 * i);
      }
      const low = this.fields[at + LOW];
      this.fields[at + LENGTH] = symbol.length;
      this.fields[at + NEXT] = this.chains[bucketOf(low)];
      if (symbol.length === 1) this.byByte[low] = code;
      else if (symbol.length === 2) this.byPair[low] = code;
      else this.chains[bucketOf(low)] = code;
    }
  }

  /** Encodes the text from `start` up to `end`, past which 8 bytes must be readable. Returns the end of the codes. */
  encode(text: DataView, start: number, end: number, out: Uint8Array, outStart: number): number {
    const { fields, chains, byPair, byByte } = this;
    let size = outStart;
    for (let at = start; at < end; ) {
      const low = text.getInt32(at, true);
      const high = text.getInt32(at + 4, true);
      let code = chains[bucketOf(low)];
      while (code !== ESCAPE) {
        const of = code << FIELD_SHIFT;
        const differences =
          ((low ^ fields[of + LOW]) & fields[of + LOW_MASK]) | ((high ^ fields[of + HIGH]) & fields[of + HIGH_MASK]);
        if (differences === 0 && at + fields[of + LENGTH] <= end) break;
        code = fields[of + NEXT];
      }
      if (code === ESCAPE && at + 1 < end) code = byPair[low & 0xffff];
      if (code === ESCAPE) code = byByte[low & 255];
      out[size++] = code;
      if (code === ESCAPE) out[size++] = low;
      at += fields[(code << FIELD_SHIFT) + LENGTH];
    }
    return size;
  }

  /** Decodes the codes from `start` up to `end`, and may write 7 bytes too many. Returns the end of the text. */
  decode(codes: DataView, start: number, end: number, out: DataView, outStart: number): number {
    const { fields } = this;
    let size = outStart;
    for (let at = start; at < end; ) {
      const code = codes.getUint8(at++);
      const of = code << FIELD_SHIFT;
      out.setInt32(size, code === ESCAPE ? codes.getUint8(at++) : fields[of + LOW], true);
      out.setInt32(size + 4, fields[of + HIGH], true);
      size += fields[of + LENGTH];
    }
    return size;
  }
}

/** A copy of some text that {@link SymbolTable.encode} can read. */
export function readable(bytes: Uint8Array): DataView {
  const copy = new Uint8Array(bytes.length + MAX_SYMBOL_BYTES);
  copy.set(bytes);
  return new DataView(copy.buffer);
}

const knownTables = new WeakMap<Dictionary, SymbolTable>();

/** The symbols that a dictionary holds. */
export function symbolTableOf(dictionary: Dictionary): SymbolTable {
  const table =
    knownTables.get(dictionary) ?? new SymbolTable(Array.from(dictionary.values(), (entry) => symbolOf(BigInt(entry))));
  knownTables.set(dictionary, table);
  return table;
}
