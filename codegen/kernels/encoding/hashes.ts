import { VALUES } from '../../../storage/kernels/values.ts';
import { i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { hashOf, valueAt } from './byte-strings.ts';

export const hashTexts = routine('hash_texts', ['count'], (code, [count]) => {
  code.for('row', 0, count, 1, (row) => {
    const hash = hashOf(code, valueAt(code, row, i32(0)));
    code.store(memory.i32(row.shl(2), VALUES.hashes), hash);
  });
  return count;
});
