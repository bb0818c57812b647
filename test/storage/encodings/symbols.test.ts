import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ESCAPE } from '../../../ir/formats/encoded.ts';
import { SymbolTable } from '../../../storage/internal/encodings/symbols/symbol-table.ts';
import { SEED } from '../../property/settings.ts';

const textOf = (minLength: number, maxLength: number) =>
  fc.string({ unit: fc.constantFrom('a', 'a', 'b', '\0'), minLength, maxLength, size: 'max' });

function longestFirst(symbols: readonly string[], text: string): number[] {
  if (text === '') return [];
  const code = symbols.findLastIndex((symbol) => text.startsWith(symbol));
  const rest = longestFirst(symbols, text.slice(symbols[code]?.length ?? 1));
  return code < 0 ? [ESCAPE, text.charCodeAt(0), ...rest] : [code, ...rest];
}

// Queries compare codes, and a file may hold a table in which any number of symbols start alike.
test('the longest symbol is taken, whatever the table', () => {
  const tables = fc.uniqueArray(textOf(1, 8), { maxLength: ESCAPE, size: 'max' });
  const property = fc.property(tables, textOf(0, 30), textOf(0, 30), (unordered, first, second) => {
    const symbols = unordered.toSorted((a, b) => a.length - b.length);
    const bounds = Uint32Array.of(0, first.length, first.length + second.length);
    const { codes, ends } = new SymbolTable(symbols).encode({ bytes: Buffer.from(first + second), bounds });
    const expected = [first, second].map((text) => longestFirst(symbols, text));
    expect([[...codes.subarray(0, ends[0])], [...codes.subarray(ends[0], ends[1])]]).toEqual(expected);
  });
  fc.assert(property, { seed: SEED, numRuns: 200 });
});
