import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ESCAPE } from '../../../../ir/formats/encoded.ts';
import type { Texts } from '../../../../storage/internal/encodings/sequence.ts';
import { learnSymbols } from '../../../../storage/internal/encodings/symbols/learn.ts';
import { entryOf, SymbolTable } from '../../../../storage/internal/encodings/symbols/symbol-table.ts';
import { SEED } from '../../../property/settings.ts';

const textOf = (minLength: number, maxLength: number) =>
  fc.string({ unit: fc.constantFrom('a', 'a', 'b', '\0'), minLength, maxLength, size: 'max' });

function longestFirst(symbols: readonly string[], text: string): number[] {
  if (text === '') return [];
  const code = symbols.findLastIndex((symbol) => text.startsWith(symbol));
  const rest = longestFirst(symbols, text.slice(symbols[code]?.length ?? 1));
  return code < 0 ? [ESCAPE, text.charCodeAt(0), ...rest] : [code, ...rest];
}

function sequenceOf(texts: readonly string[]): Texts {
  const bounds = new Uint32Array(texts.length + 1);
  for (const [i, text] of texts.entries()) bounds[i + 1] = bounds[i] + text.length;
  return { kind: 'texts', count: texts.length, bytes: Buffer.from(texts.join(''), 'latin1'), bounds };
}

function codesOf(table: SymbolTable, texts: readonly string[]): number[][] {
  const { codes, ends } = table.encode(sequenceOf(texts));
  return texts.map((_, i) => [...codes.subarray(ends[i - 1] ?? 0, ends[i])]);
}

// Queries compare codes, and a file may hold a table in which any number of symbols start alike.
test('the longest symbol is taken, whatever the table', () => {
  const tables = fc.oneof(...[6, ESCAPE].map((maxLength) => fc.uniqueArray(textOf(1, 8), { maxLength, size: 'max' })));
  const property = fc.property(tables, fc.array(textOf(0, 30), { minLength: 1 }), (unordered, texts) => {
    const symbols = unordered.toSorted((a, b) => a.length - b.length);
    expect(codesOf(new SymbolTable(symbols), texts)).toEqual(texts.map((text) => longestFirst(symbols, text)));
  });
  fc.assert(property, { seed: SEED, numRuns: 200 });
});

test('a learnt table is a sorted dictionary that shortens text with repeats', () => {
  const learnt = (unit: fc.Arbitrary<string>, maxLength: number) => {
    const texts = fc.sample(fc.string({ unit, maxLength, size: 'max' }), { seed: SEED, numRuns: 2048, unbiased: true });
    const { table, ratio } = learnSymbols(sequenceOf(texts));
    const entries = table.symbols.map(entryOf);
    expect(entries.filter((entry, i) => i > 0 && entry <= entries[i - 1])).toEqual([]);
    const some = texts.slice(0, 20);
    expect(codesOf(table, some)).toEqual(some.map((text) => longestFirst(table.symbols, text)));
    return ratio;
  };
  const anyByte = fc.nat(255).map((byte) => String.fromCharCode(byte));
  expect(learnt(fc.constantFrom('http://', 'www.', '\xff\xfe\0', '.example/'), 10)).toBeLessThan(0.25);
  expect(learnt(anyByte, 150)).toBeLessThan(2);
  expect(learnt(anyByte, 0)).toBe(1);
});
