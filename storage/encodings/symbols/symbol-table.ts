import { encodeSymbols, SYMBOL_HASH, SYMBOLS } from '../../kernels/values.ts';
import { type Dictionary, ESCAPE } from '../encoded.ts';
import type { Utf8 } from '../sequence.ts';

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

const bucketOf = (word: number): number => Math.imul(word << 8, SYMBOL_HASH.factor) >>> (32 - SYMBOL_HASH.bits);

/** The fields that a symbol has in {@link SymbolTable.fields}. */
const [LOW, HIGH, LENGTH, NEXT, FIELD_SHIFT] = [0, 1, 2, 3, 2];

/** Up to 255 symbols, the shorter ones first, and the means to find the longest that matches. */
export class SymbolTable {
  readonly symbols: readonly string[];
  /** Laid out as {@link SYMBOLS} says. */
  private readonly tables = new Uint8Array(SYMBOLS.end).fill(ESCAPE, SYMBOLS.byByte, SYMBOLS.entries);
  /** An escape counts as a symbol of one byte. */
  private readonly fields = new Int32Array(this.tables.buffer, SYMBOLS.entries);

  constructor(symbols: readonly string[]) {
    const { tables, fields } = this;
    this.symbols = symbols;
    fields[(ESCAPE << FIELD_SHIFT) + LENGTH] = 1;
    for (const [code, symbol] of symbols.entries()) {
      const at = code << FIELD_SHIFT;
      for (let i = 0; i < symbol.length; i++) fields[at + LOW + (i >> 2)] |= symbol.charCodeAt(i) << (8 * i);
      const chain = SYMBOLS.chains + bucketOf(fields[at + LOW]);
      fields[at + LENGTH] = symbol.length;
      fields[at + NEXT] = tables[chain];
      if (symbol.length === 1) tables[SYMBOLS.byByte + fields[at + LOW]] = code;
      if (symbol.length > 2) tables[chain] = code;
    }
    for (let second = 0; second < 256; second++) {
      tables.copyWithin(SYMBOLS.byPair + 256 * second, SYMBOLS.byByte, SYMBOLS.byByte + 256);
    }
    for (const [code, { length }] of symbols.entries()) {
      if (length === 2) tables[SYMBOLS.byPair + fields[(code << FIELD_SHIFT) + LOW]] = code;
    }
  }

  /** The codes for at most `longest` bytes of each text, and where they end. Both hold until the next call. */
  encode(texts: Utf8, longest = texts.bytes.length): { codes: Uint8Array; ends: Int32Array } {
    return encodeSymbols(this.tables, texts, longest);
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

const knownTables = new WeakMap<Dictionary, SymbolTable>();

/** The symbols that a dictionary holds. */
export function symbolTableOf(dictionary: Dictionary): SymbolTable {
  const table =
    knownTables.get(dictionary) ?? new SymbolTable(Array.from(dictionary.values(), (entry) => symbolOf(BigInt(entry))));
  knownTables.set(dictionary, table);
  return table;
}
