import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checksumOf } from '../../../../storage/internal/file/checksum.ts';
import { decodeDocument, encodeDocument } from '../../../../storage/internal/file/documents.ts';
import { FreeSpace } from '../../../../storage/internal/file/free-space.ts';
import { SEED } from '../../../property/settings.ts';
import { SimulatedFile } from './simulated-file.ts';

test.for([
  ['', 0x02cc5d05],
  ['abc', 0x32d153ff],
  ['Nobody inspects the spammish repetition', 0xe2293b2f],
] as const)('the checksum of %j is that of XXH32', ([text, checksum]) => {
  expect(checksumOf(new TextEncoder().encode(text))).toBe(checksum);
});

test('a document keeps every value exactly', () => {
  const leaf = fc.oneof(fc.double(), fc.bigInt(), fc.string({ unit: 'binary' }), fc.boolean(), fc.uint8Array());
  const special = [NaN, -0, -Infinity, '\ud800', '$integer', null];
  const property = fc.property(fc.array(leaf), leaf, (list, value) => {
    const document = { list, nested: { value, special } };
    expect(decodeDocument(encodeDocument(document), new SimulatedFile())).toEqual(document);
  });
  fc.assert(property, { seed: SEED });
});

test('a value that a document cannot hold is refused', () => {
  expect(() => encodeDocument({ values: new Map() })).toThrow('a Map cannot be stored');
});

test('free space gives the lowest range that fits, and merges what comes back', () => {
  const steps = fc.array(fc.tuple(fc.integer({ min: 1, max: 9 }), fc.option(fc.nat(), { freq: 2 })), {
    size: 'medium',
  });
  const property = fc.property(steps, (list) => {
    const space = new FreeSpace(10);
    const taken: [start: number, size: number][] = [];
    for (const [size, victim] of list) {
      const isFree = (start: number) =>
        taken.every(([other, length]) => other >= start + size || start >= other + length);
      const lowest = Math.min(...[10, ...taken.map(([start, length]) => start + length)].filter(isFree));
      expect([space.find(size), space.take(lowest, size), space.take(lowest, 1)]).toEqual([lowest, true, false]);
      taken.push([lowest, size]);
      if (victim !== null) space.give(...taken.splice(victim % taken.length, 1)[0]);
    }
    for (const range of taken) space.give(...range);
    expect([space.end, space.wastedBytes]).toEqual([10, 0]);
  });
  fc.assert(property, { seed: SEED, numRuns: 20 });
});
