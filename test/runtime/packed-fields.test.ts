import { expect, test } from 'vitest';
import { readCode } from '../../runtime/execution/compiled/records/fields.ts';

test.for([0xffff_ffff_ffff_ffffn, 0x9e37_79b9_7f4a_7c15n])('a code of any width is read from any bit of %s', (bits) => {
  const view = new DataView(new ArrayBuffer(16));
  view.setBigUint64(3, bits, true);
  for (let skipped = 0; skipped < 8; skipped++) {
    for (let width = 0; skipped + width <= 53; width++) {
      const field = { storage: 'bits', start: 8 + skipped, width, base: 0n, nullable: false } as const;
      expect(readCode(view, field, 2)).toBe(Number(BigInt.asUintN(width, bits >> BigInt(skipped))));
    }
  }
});
