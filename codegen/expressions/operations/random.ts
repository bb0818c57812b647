import type { Call } from '../../../ir/expressions/expression.ts';
import { isSeeded, RANDOM } from '../../../ir/functions/numbers/randomness.ts';
import type { Kernel } from '../../kernel.ts';
import { asFloat } from '../../values/native.ts';
import { HASH_FACTOR } from '../../values/text-routines.ts';
import { F64 } from '../../wasm/float.ts';
import type { I64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { inlineOrPlain } from '../host-call.ts';
import type { CallEmitter } from '../strict.ts';

const SCRAMBLING = [
  [30, 0xbf58476d1ce4e5b9n],
  [27, 0x94d049bb133111ebn],
] as const;

function streamOf(kernel: Kernel) {
  const [low, high] = [0, 1].map(() => kernel.threadInput('seed', () => (Math.random() * 2 ** 32) | 0).to(64, true));
  return {
    seed: high.shl(32).or(low),
    count: memory.i64(kernel.scratch('random.count', 8)),
    isFree: kernel.threadInput('isFree', () => Number(!isSeeded())),
  };
}

/** SplitMix64, with a seed for each thread. The numbers that follow from `setseed` come from the main thread, in order. */
const random: CallEmitter = (call, { kernel }) => {
  const { code, entry } = kernel;
  const { seed, count, isFree } = kernel.once(streamOf, () => streamOf(kernel));
  const draw = () => {
    code.store(count, count.value.add(HASH_FACTOR));
    const mixed = SCRAMBLING.reduce<I64>(
      (bits, [shift, factor]) => code.let('bits', bits.xor(bits.shrU(shift)).mul(factor)),
      code.let('bits', seed.add(count.value)),
    );
    return F64.from(mixed.xor(mixed.shrU(31)).shrU(11)).mul(2 ** -53);
  };
  const { needsOrder } = entry;
  const native = asFloat(inlineOrPlain(kernel, call, [], isFree, draw));
  entry.needsOrder = needsOrder || 'ifSeeded';
  return { native };
};

export const randomEmitter = ({ operation }: Call): CallEmitter | undefined =>
  operation === RANDOM ? random : undefined;
