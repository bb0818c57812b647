import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareData, indexesInSorted } from '../../ir/scalar.ts';

test('a galloping search finds what a linear one does', () => {
  const texts = fc.array(fc.string({ unit: fc.constantFrom('a', 'b', '\uffff', '😀'), maxLength: 4 }), {
    size: 'medium',
  });
  fc.assert(
    fc.property(texts, texts, (entries, wanted) => {
      const [sorted, values] = [[...new Set(entries)].sort(compareData), wanted.sort(compareData)];
      expect(indexesInSorted(sorted, values)).toEqual(values.map((value) => sorted.indexOf(value)));
    }),
    { seed: 1 },
  );
});
