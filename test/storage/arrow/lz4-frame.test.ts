import { expect, test } from 'vitest';
import { decompressLz4Frame } from '../../../storage/external/arrow/lz4-frame.ts';

const TEXT = `${'ab'.repeat(40_000)}end`;

/** From `lz4 -B4 -BD -BX`: two blocks with checksums, of which the second refers to the first. */
const FRAME = Buffer.from(
  [
    '04224d185440ae0c0100002f61620200',
    'ff'.repeat(256),
    'e65062616261621af88429440000002f61620200',
    'ff'.repeat(56),
    'a1506162656e644d47948d00000000b83ad7fe',
  ].join(''),
  'hex',
);

test('linked blocks are decompressed', () => {
  expect(Buffer.from(decompressLz4Frame(FRAME, TEXT.length)).toString()).toBe(TEXT);
});

test('a frame of the wrong length is refused', () => {
  expect(() => decompressLz4Frame(FRAME, TEXT.length + 1)).toThrow('wrong length');
});
