import { identityOf } from '../../../ir/fingerprint.ts';
import { GROUP_ROWS, PADDED_ROWS } from '../../../ir/formats/encoded.ts';
import type { Repeated } from '../../../ir/formats/nested.ts';
import type { MorselRun } from '../../abi/run.ts';
import { numberOf } from '../../lanes/row.ts';
import { asI32, pin, ZERO } from '../../values/native.ts';
import { SqlVariable } from '../../values/variable.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { Vec } from '../../wasm/vec.ts';
import type { Decoder, FormatNode } from '../decoder.ts';

/** A vector holds so many numbers of rows. */
const LANES = 8;

/**
 * Lists each element's parent row, unless this thread's last morsel was of the same span. A row writes whole vectors of its number, whose excess the next
 * row overwrites, so short lists take no branch that depends on their lengths.
 */
function listParents(part: FormatNode<'nested'>): I32 {
  const { kernel, name } = part;
  const { code } = kernel;
  const input = (field: 'firstRow' | 'skipped' | 'count') =>
    kernel.input(`${name}.${field}`, (run: MorselRun) => (part.encoded(run) as Repeated)[field]);
  const parents = kernel.scratch(`${name}.parents`, 2 * (GROUP_ROWS + PADDED_ROWS + 2 * LANES));
  const [count, readLength] = [input('count'), part.child(0, 'i32').reader()];
  const [row, skipped] = [code.variable('parent', input('firstRow')), code.variable('skipped', input('skipped'))];
  const at = code.variable('listed', i32(0));
  const identity = kernel.input(`${name}.identity`, (run) => identityOf(part.encoded(run)) + 1);
  const latest = memory.i32(kernel.scratch(`${name}.latest`, 4));
  const fill = (parent: I32, end: I32) => {
    const lanes = code.let('parent.lanes', Vec.splat(16, parent));
    const store = (place: I32) => code.store(memory.vec(16, place.shl(1).add(parents)), lanes);
    store(at);
    store(at.add(LANES));
    code.for('element', at.add(2 * LANES), end, LANES, store);
    at.set(end);
  };
  code.when(latest.value.ne(identity), () => {
    code.while(`${name}:list_parents`, at.ltU(count), () => {
      fill(row, code.let('end', at.add(asI32(readLength({ base: row })).sub(skipped)).min(count)));
      skipped.set(i32(0));
      row.set(row.add(1));
    });
    fill(row.sub(1), code.let('end', count.add(PADDED_ROWS)));
    code.store(latest, identity);
  });
  return parents;
}

/** A value is that of the parent's column, read by its own decoder. */
export function repeated(part: FormatNode<'nested'>): Decoder {
  const { kernel, name, element } = part;
  const { code } = kernel;
  const values = part.child(1, element);
  return {
    reader() {
      const read = values.reader();
      const parents = kernel.once(part, () => code.inPrologue(() => listParents(part)));
      const parentOf = (row: I32) => code.let('parent', memory.u16(row.shl(1).add(parents)).value);
      if (element !== 'text') return (row) => read({ base: parentOf(numberOf(row)) });
      // Text may have to be decoded, which is done once for a parent.
      const latest = code.inPrologue(() => code.variable(`${name}.parent`, i32(-1)));
      const text = new SqlVariable(code, name, element, false);
      code.inPrologue(() => text.set({ native: ZERO.text }));
      return (row) => {
        const parent = parentOf(numberOf(row));
        code.when(parent.ne(latest), () => text.set({ native: read({ base: parent }) }));
        latest.set(parent);
        return pin(code, name, text.native);
      };
    },
  };
}
