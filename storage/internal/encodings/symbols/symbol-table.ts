import { type Dictionary, ESCAPE } from '../../../../ir/formats/encoded.ts';
import { bytesIn } from '../../../bytes.ts';
import { hashSymbols, StagedTexts, SYMBOL } from '../../../kernels/symbols.ts';
import type { Utf8 } from '../sequence.ts';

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
const [LOW, HIGH, LENGTH, FIELD_SHIFT] = [0, 1, SYMBOL.length / 4, 2];

/** Up to 255 symbols, the shorter ones first. */
export class SymbolTable {
  /** An escape counts as a symbol of one byte. */
  private readonly fields = new Int32Array(256 << FIELD_SHIFT);

  constructor(readonly symbols: readonly string[]) {
    const { fields } = this;
    fields[(ESCAPE << FIELD_SHIFT) + LENGTH] = 1;
    for (const [code, symbol] of symbols.entries()) {
      const at = code << FIELD_SHIFT;
      for (let i = 0; i < symbol.length; i++) fields[at + LOW + (i >> 2)] |= symbol.charCodeAt(i) << (8 * i);
      fields[at + LENGTH] = symbol.length;
    }
  }

  /** The table that a kernel has left. */
  static of(records: Int32Array): SymbolTable {
    const bytes = bytesIn(records);
    const symbolAt = (at: number) => String.fromCharCode(...bytes.subarray(at, at + bytes[at + SYMBOL.length]));
    return new SymbolTable(
      Array.from({ length: bytes.length / SYMBOL.size }, (_, code) => symbolAt(code * SYMBOL.size)),
    );
  }

  /** The symbols as kernels take them. */
  get records(): Int32Array {
    return this.fields.subarray(0, this.symbols.length << FIELD_SHIFT);
  }

  /** The codes for some texts, and where those of each end. Both hold until the next kernel runs. */
  encode(texts: Utf8): { codes: Uint8Array; ends: Int32Array } {
    return new StagedTexts(texts).encode(this.records);
  }

  /** A hash for each text of which these are the codes. They hold until the next kernel runs. */
  hash(codes: Uint8Array, ends: Float64Array): Int32Array {
    return hashSymbols(this.fields, codes, ends);
  }

  /** The bytes that each code stands for. */
  lengths(): Uint8Array {
    const lengths = new Uint8Array(256);
    for (let code = 0; code < lengths.length; code++) lengths[code] = this.fields[(code << FIELD_SHIFT) + LENGTH];
    return lengths;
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
