import type { Code } from '../wasm/code.ts';
import type { I32 } from '../wasm/int.ts';
import type { WasmRoutine } from '../wasm/module.ts';
import type { Text } from './native.ts';
import { compareBytes } from './text-routines.ts';

/** A pipeline's kernel, or a prebuilt function's site. */
interface Caller {
  readonly code: Code;
  call(routine: WasmRoutine, ...args: I32[]): I32;
}

/** Whether a text begins or ends with another. */
export function hasAffixAt(caller: Caller, side: 'start' | 'end', text: Text, { address, length }: Text): I32 {
  const place = side === 'start' ? text.address : text.end.sub(length);
  const result = caller.code.variable('has_affix', length.leU(text.length));
  caller.code.when(result, () => result.set(caller.call(compareBytes, place, address, length).not()));
  return result;
}
