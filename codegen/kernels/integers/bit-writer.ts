import { INTEGERS } from '../../../storage/kernels/integers.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';

/**
 * Appends fields to the output from a byte on, without a branch. The bits that fill no byte yet wait in a register.
 * Each field joins them, all eight bytes are stored, and the whole ones are shifted out:
 *
 *     | zeros |      field      | waiting |
 *             |waiting| byte 1  | byte 0  |
 *
 * It may start with a field of up to eight bits in the register.
 */
export function bitWriter(code: Code, start: I32, first = i64(0), firstWidth = i32(0)) {
  const at = code.variable('at', start);
  const [waiting, filled] = [code.variable('waiting', first), code.variable('filled', firstWidth)];
  return (value: I64, width: I32): void => {
    waiting.set(waiting.or(value.shl(filled.to(64, true))));
    code.store(memory.i64(at, INTEGERS.output), waiting);
    filled.set(filled.add(width));
    at.set(at.add(filled.shrU(3)));
    waiting.set(waiting.shrU(filled.and(-8).to(64, true)));
    filled.set(filled.and(7));
  };
}
