import { isUtf8 } from 'node:buffer';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pageKernelsIn } from '../../../storage/kernels/pages.ts';
import { SEED } from '../../property/settings.ts';

test("the kernel's verdict on UTF-8 is Node's, wherever a fault lies", () => {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 1 });
  const text = fc.string({
    unit: fc.constantFrom('a'.repeat(37), 'a', 'é', '\u0800', '\ud7ff', '😀', '\u{10ffff}'),
    size: 'medium',
  });
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat(9999)), fc.noBias(fc.nat(255))), { maxLength: 2 });
  const property = fc.property(text, edits, fc.nat(2), (whole, changes, cut) => {
    const bytes = Buffer.from(`${whole}é`).subarray(0, cut === 1 ? -1 : undefined);
    for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
    new Uint8Array(memory.buffer).fill(0x80).set(bytes, 3);
    expect(pageKernelsIn(memory).is_utf8(3, bytes.length) === 1).toBe(isUtf8(bytes));
  });
  fc.assert(property, { seed: SEED, numRuns: 3000 });
});
