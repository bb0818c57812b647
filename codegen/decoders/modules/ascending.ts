import { type I32, i32 } from '../../wasm/int.ts';
import type { FormatNodeBase } from '../decoder.ts';

/** A cursor cannot go back. In a checked build, what this returns asserts that it is never asked to. */
export function ascending({ kernel, name }: FormatNodeBase): (row: I32) => void {
  const { code } = kernel;
  if (!code.isChecked) return () => {};
  const latest = code.inPrologue(() => code.variable(`${name}.latest`, i32(0)));
  return (row) => {
    kernel.insist(row.ge(latest), `the rows of ${name} are read in order`);
    latest.set(row);
  };
}
