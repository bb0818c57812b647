import { printFormat } from '../../ir/format.ts';
import { isEmpty, type Range } from '../../ir/range.ts';
import type { Bound } from '../abi/run.ts';
import { Lanes } from '../lanes/lanes.ts';
import type { RowMask } from '../lanes/mask.ts';
import { less } from '../values/compare.ts';
import { asInt, type Native, numberInput, pin } from '../values/native.ts';
import type { I32 } from '../wasm/int.ts';
import { bitsOf } from '../wasm/vec.ts';
import type { Decoder, Part } from './decoder.ts';

// `min <= x && x <= max` is the one unsigned comparison `x - min <= max - min`. The bounds have been cut to the
// segment's own, so they fit wherever its values do.

type Site = Pick<Part, 'kernel' | 'name' | 'element' | 'format'>;

/** Emits a filter that may take its bounds not to be empty. */
export function unlessEmpty({ kernel, name }: Site, bounds: Bound<Range>, mask: RowMask, filter: () => void): void {
  const nothingPasses = kernel.input(`${name}.noneInRange`, (run) => Number(isEmpty(bounds(run))));
  kernel.code.when(nothingPasses, () => mask.clear(), filter);
}

/** The test of one value. */
export function rangeTest({ kernel, name, element }: Site, bounds: Bound<Range>): (value: Native) => I32 {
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

/** The test of a block. SIMD compares only signed lanes, so both sides are moved down by half the lanes' range. */
function laneTest({ kernel, name }: Site, bounds: Bound<Range>, values: Lanes): I32 {
  const bits = bitsOf(values.shape);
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
  const moved = values.zip(
    splat('bias', ({ min }) => -min),
    (value, bias) => value.add(bias),
  );
  const outside = splat('span', ({ min, max }) => max - min).zip(moved, (span, value) => span.lt(value));
  return outside.bits().xor(-1);
}

/** The general range test: it reads the values, in SIMD if the decoder can. */
export function keepByValue(site: Site, { lanes, reader }: Decoder, bounds: Bound<Range>, mask: RowMask): void {
  const label = `${site.name}:${printFormat(site.format, 'widths')}`;
  unlessEmpty(site, bounds, mask, () => {
    if (lanes) return mask.keepBlocks(label, { passing: (block) => laneTest(site, bounds, lanes(block, 16)) });
    const [read, test] = [reader(), rangeTest(site, bounds)];
    mask.keepRows(label, (row) => test(read(row)));
  });
}
