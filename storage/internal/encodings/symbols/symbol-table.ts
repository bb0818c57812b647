import { type Dictionary, ESCAPE } from '../../../../ir/formats/encoded.ts';
import { lookupOf } from '../../../kernels/symbol-lookup.ts';
import { encodeSymbols } from '../../../kernels/values.ts';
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

/** The fields that a symbol has in {@link SymbolTable.fields}. */
const [LOW, HIGH, LENGTH, FIELD_SHIFT] = [0, 1, 2, 2];

/** Up to 255 symbols, the shorter ones first. */
export class SymbolTable {
  /** An escape counts as a symbol of one byte. */
  private readonly fields = new Int32Array(256 << FIELD_SHIFT);
  private lookup: Uint8Array | undefined;

  constructor(readonly symbols: readonly string[]) {
    const { fields } = this;
    fields[(ESCAPE << FIELD_SHIFT) + LENGTH] = 1;
    for (const [code, symbol] of symbols.entries()) {
      const at = code << FIELD_SHIFT;
      for (let i = 0; i < symbol.length; i++) fields[at + LOW + (i >> 2)] |= symbol.charCodeAt(i) << (8 * i);
      fields[at + LENGTH] = symbol.length;
    }
  }

  /** The codes for at most `longest` bytes of each text, and where they end. Both hold until the next call. */
  encode(texts: Utf8, longest = texts.bytes.length): { codes: Uint8Array; ends: Int32Array } {
    this.lookup ??= lookupOf(this.symbols);
    return encodeSymbols(this.lookup, texts, longest);
  }

  /** The bytes that each code stands for. */
  lengths(): Uint8Array {
    return Uint8Array.from({ length: 256 }, (_, code) => this.fields[(code << FIELD_SHIFT) + LENGTH]);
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
