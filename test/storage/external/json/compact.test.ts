import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compact } from '../../../../storage/external/json/compact.ts';

const NESTED = fc.array(fc.jsonValue({ maxDepth: 3, stringUnit: 'grapheme' }), { maxLength: 3 });

function accepts(parse: (json: string) => unknown, json: string): boolean {
  try {
    parse(json);
    return true;
  } catch {
    return false;
  }
}

test('only the white space between tokens is dropped', () => {
  const property = fc.property(NESTED, (value) => compact(JSON.stringify(value, null, '\t')) === JSON.stringify(value));
  fc.assert(property, { seed: 1 });
  expect(compact('[ NaN, -Infinity, 1.50, " \\\\", "\\" a" ]')).toBe('[NaN,-Infinity,1.50," \\\\","\\" a"]');
});

test('a changed text is accepted just if JSON.parse accepts it', () => {
  const insert = fc.constantFrom('', ...'[]{},:"\\ \t01-.eux');
  const property = fc.property(NESTED, fc.nat(), fc.nat(1), insert, (value, place, cut, added) => {
    const json = JSON.stringify(value);
    const at = 1 + (place % (json.length - 1));
    const changed = (json.slice(0, at) + added + json.slice(at + cut)).trim();
    expect(accepts(compact, changed), changed).toBe(accepts(JSON.parse, changed));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
