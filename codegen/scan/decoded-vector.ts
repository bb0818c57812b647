import type { FormatElement } from '../../ir/format.ts';
import { VECTOR_ROWS } from '../../ir/formats/encoded.ts';
import type { ScanTemplate } from '../../ir/pipelines/templates/template.ts';
import { BYTES } from '../abi/record.ts';
import type { Decoder, FormatNodeBase, FullDecoder } from '../decoders/decoder.ts';
import { SHAPES } from '../decoders/plain.ts';
import { keepByValue } from '../decoders/range-test.ts';
import { BLOCK_ROWS, Lanes } from '../lanes/lanes.ts';
import type { RowMask } from '../lanes/mask.ts';
import { numberOf } from '../lanes/row.ts';
import { loadNative, storeNative } from '../values/record.ts';
import { holdText } from '../values/text.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';

const LANE_BITS: Partial<Record<FormatElement, 32 | 64>> = { i32: 32, i64: 64, f64: 64 };

export const worksInVectors = ({ columns }: ScanTemplate): boolean =>
  columns.some(({ decoding }) => decoding !== 'late');

/** An array for one vector of a column, which stays in the nearest cache. */
export interface DecodedVector {
  /** Decodes all the rows of a mask into it, in SIMD if the format can. */
  fill(mask: RowMask): void;
  /** Reads them there. */
  readonly decoder: FullDecoder;
}

export function decodedVector(site: FormatNodeBase, packed: Decoder): DecodedVector {
  const { kernel, name, element } = site;
  const { code } = kernel;
  const [bytes, shape, laneBits] = [BYTES[element], SHAPES[element], LANE_BITS[element]];
  const array = kernel.scratch(`${name}.decoded`, (VECTOR_ROWS + BLOCK_ROWS) * bytes);
  let firstRow = i32(0);
  const addressOf = (row: I32) => code.let('decoded', row.sub(firstRow).mul(bytes).add(array));
  const decoder: Decoder = {
    reader: () => (row) => loadNative(element, addressOf(numberOf(row))),
    lanes: shape && ((block, bits) => Lanes.load(shape, addressOf(block)).widened(code, bits)),
  };
  const format = { kind: 'plain', element, parts: [] } as const;
  return {
    decoder: { ...decoder, keepRange: (bounds, mask) => keepByValue({ ...site, format }, decoder, bounds, mask) },
    fill({ first, end }) {
      firstRow = first;
      const { lanes } = packed;
      if (lanes && laneBits) {
        code.for(`decode:${name}`, first, end, BLOCK_ROWS, (block) => {
          const address = addressOf(block);
          for (const [at, vector] of lanes(block, laneBits).narrowed(laneBits).vectors.entries())
            code.store(memory.vec(8, address, 16 * at), vector);
        });
        return;
      }
      if (element === 'text') holdText(kernel);
      const read = packed.reader();
      code.for(`decode:${name}`, first, end, 1, (row) =>
        storeNative(code, element, addressOf(row), 0, read({ base: row })),
      );
    },
  };
}
