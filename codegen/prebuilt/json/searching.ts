import type { Text } from '../../values/native.ts';
import type { Code } from '../../wasm/code.ts';
import type { I32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import type { Vec } from '../../wasm/vec.ts';

export const equalTo = (code: Code, byte: number) => (bytes: Vec) => bytes.eq(code.lanes(8, [byte]));

export const atMost = (code: Code, byte: number) => (bytes: Vec) => bytes.minU(code.lanes(8, [byte])).eq(bytes);

/** The address of the first byte that passes a test, or `end`. */
export function search(code: Code, from: I32, end: I32, test: (bytes: Vec) => Vec): I32 {
  const found = code.variable('found', end);
  code.block('searched', (searched) =>
    code.for('at', from, end, 16, (at) => {
      const hits = code.let('hits', test(code.let('bytes', memory.vec(8, at).value)).bitmask());
      code.when(hits, () => {
        found.set(select(hits.trailingZeros().ltU(end.sub(at)), at.add(hits.trailingZeros()), end));
        searched.jump();
      });
    }),
  );
  return found;
}

export const lacks = (code: Code, text: Text, test: (bytes: Vec) => Vec): I32 =>
  search(code, text.address, text.end, test).eq(text.end);
