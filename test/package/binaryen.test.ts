import { expect, test } from 'vitest';
import { splitBinaryen } from '../../build/binaryen.ts';

const SCRIPT = [
  'async function make(A={}){var t=A.instantiateWasm;decode(`\\0asm\x01\\0\\0\\0`)}',
  'var f=make;var b=await f(),$b=b;export{$b as default};\n',
].join('');

test("Binaryen's script is split into its module and a factory", () => {
  const { glue, wasm } = splitBinaryen(SCRIPT);
  expect([...wasm]).toEqual([0, 97, 115, 109, 1, 0, 0, 0]);
  expect(glue).toMatch(/decode\(''\)}var f=make;export default f;\n$/);
});

test.each([
  ['\\0asm', 'AGFzbQ', 'no string holds WebAssembly'],
  ['\x01', '\u0101', 'one byte in each character'],
  ['\\0`', '`', 'does not hold a module'],
  ['instantiateWasm', 'other', 'no instantiateWasm hook'],
  ['await f()', 'f', 'does not end by starting itself'],
])('the build fails if %j becomes %j', (before, after, fault) => {
  expect(() => splitBinaryen(SCRIPT.replace(before, after))).toThrow(fault);
});
