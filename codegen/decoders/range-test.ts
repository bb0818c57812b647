import { printFormat } from '../../ir/format.ts';
import { isEmpty, type Range } from '../../ir/range.ts';
import type { RunTimeValue } from '../abi/run.ts';
import { BLOCK_ROWS, Lanes } from '../lanes/lanes.ts';
import type { RowMask } from '../lanes/mask.ts';
import { less } from '../values/compare.ts';
import { asInt, type Native, numberInput, pin } from '../values/native.ts';
import type { I32 } from '../wasm/int.ts';
import { bitsOf, type IntShape } from '../wasm/vec.ts';
import type { Decoder, FormatNode } from './decoder.ts';

// `min <= x && x <= max` is the one unsigned comparison `x - min <= max - min`. The bounds have been cut to the
// segment's own, so they fit wherever its values do.

type TestedNode = Pick<FormatNode, 'kernel' | 'name' | 'element' | 'format'>;

/** Emits a filter that may take its bounds not to be empty. */
export function unlessEmpty(
  { kernel, name }: TestedNode,
  bounds: RunTimeValue<Range>,
  mask: RowMask,
  filter: () => void,
): void {
  const nothingPasses = kernel.input(`${name}.noneInRange`, (run) => Number(isEmpty(bounds(run))));
  kernel.code.when(nothingPasses, () => mask.clear(), filter);
}

/** The test of one value. */
export function rangeTest({ kernel, name, element }: TestedNode, bounds: RunTimeValue<Range>): (value: Native) => I32 {
  const input = (role: string, read: (range: Range) => bigint) =>
    numberInput(kernel, element, `${name}.${role}`, (run) => read(bounds(run)));
  if (element === 'i128') {
    const [min, max] = [input('min', (range) => range.min), input('max', (range) => range.max)];
    return (value) => {
      const wide = pin(kernel.code, name, value);
      return less(kernel, wide, min)
        .or(less(kernel, max, wide))
        .not();
    };
  }
  const [lessMin, span] = [input('lessMin', ({ min }) => -min), input('span', ({ min, max }) => max - min)];
  return (value) => asInt(value).add(asInt(lessMin)).leU(asInt(span));
}

/** Finds the rows of a block that fail. SIMD compares only signed lanes, so both sides are moved down by half the lanes' range. */
function laneTest({ kernel, name }: TestedNode, bounds: RunTimeValue<Range>, bits: IntShape): (values: Lanes) => I32 {
  const half = 1n << BigInt(bits - 1);
  const splat = (role: string, read: (range: Range) => bigint) => {
    const value = numberInput(
      kernel,
      bits === 64 ? 'i64' : 'i32',
      `${name}.${role}`,
      (run) => read(bounds(run)) - half,
    );
    return Lanes.splat(kernel, `${name}.${role}`, bits, asInt(value));
  };
  const [bias, span] = [splat('bias', ({ min }) => -min), splat('span', ({ min, max }) => max - min)];
  return (values) =>
    span
      .zip(
        values.zip(bias, (value, each) => value.add(each)),
        (each, moved) => each.lt(moved),
      )
      .bits();
}

const labelOf = ({ name, format }: TestedNode): string => `${name}:${printFormat(format, 'widths')}`;

/**
 * The test of narrow codes, four blocks a round. `blocksFrom` leaves each code at the top of a 16-bit lane, above
 * `spare` bits of other codes. The bounds move up to meet them, so they are never unpacked in full.
 */
export function keepByLaneTops(
  site: TestedNode,
  bounds: RunTimeValue<Range>,
  mask: RowMask,
  spare: number,
  blocksFrom: (first: I32) => (block: number) => Lanes,
): void {
  const raised: RunTimeValue<Range> = (run) => {
    const { min, max } = bounds(run);
    return { min: min << BigInt(spare), max: ((max + 1n) << BigInt(spare)) - 1n };
  };
  const failing = laneTest(site, raised, 16);
  unlessEmpty(site, bounds, mask, () =>
    mask.keepWords(labelOf(site), (first) => {
      const blockAt = blocksFrom(first);
      const [low, high] = [0, 2].map((block) =>
        failing(blockAt(block))
          .or(failing(blockAt(block + 1)).shl(BLOCK_ROWS))
          .to(64, true),
      );
      return low.or(high.shl(2 * BLOCK_ROWS)).xor(-1);
    }),
  );
}

/** The general range test: it reads the values, in SIMD if the decoder can. */
export function keepByValue(
  site: TestedNode,
  { lanes, reader }: Decoder,
  bounds: RunTimeValue<Range>,
  mask: RowMask,
): void {
  const label = labelOf(site);
  unlessEmpty(site, bounds, mask, () => {
    const passing = (values: Lanes) => laneTest(site, bounds, bitsOf(values.shape))(values).xor(-1);
    if (lanes) return mask.keepBlocks(label, { passing: (block) => passing(lanes(block, 16)) });
    const [read, test] = [reader(), rangeTest(site, bounds)];
    mask.keepRows(label, (row) => test(read(row)));
  });
}
