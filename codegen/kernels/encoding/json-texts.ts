import { VALUES } from '../../../storage/kernels/values.ts';
import { VALID, validateJson } from '../../values/json-syntax.ts';
import { i32 } from '../../wasm/int.ts';
import { routine } from '../../wasm/module.ts';
import { valueAt } from './byte-strings.ts';

export const areJson = routine('are_json', ['count'], (code, [count], module) => {
  code.for('row', 0, count, 1, (row) => {
    const { start, length } = valueAt(code, row, i32(0));
    const address = start.add(VALUES.bytes);
    code.when(length, () =>
      code.when(module.call(code, validateJson, address, address.add(length)).ne(VALID), () => code.return(i32(0))),
    );
  });
  return i32(1);
});
