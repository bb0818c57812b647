import { BLOCK_ROWS, Lanes } from '../../lanes/lanes.ts';
import { numberOf } from '../../lanes/row.ts';
import { asFloat, asInt, pin } from '../../values/native.ts';
import { SqlVariable } from '../../values/variable.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { bitsOf } from '../../wasm/vec.ts';
import { type Decoder, type FormatNode, fullShape } from '../decoder.ts';
import { rowList } from './row-list.ts';

/** Puts the exceptions of a split over what the regular decoder gives. */
export function patched(part: FormatNode<'mapped'> | FormatNode<'framed'>, regular: Decoder): Decoder {
  const { kernel, name, element } = part;
  const { code } = kernel;
  const exceptions = rowList(part);
  const regularLanes = regular.lanes;
  return {
    reader() {
      const [read, { seek, lastRow, value }] = [regular.reader(), exceptions()];
      return (row) => {
        const result = new SqlVariable(code, name, element, false);
        result.set({ native: read(row) });
        seek(numberOf(row));
        code.when(lastRow.eq(numberOf(row)), () => result.set({ native: value }));
        return pin(code, name, result.native);
      };
    },
    lanes: regularLanes && ((block, bits) => patchedBlock(block, regularLanes(block, fullShape(element, bits)))),
  };

  /**
   * SIMD128 cannot set a lane that is chosen at run time, so the block takes a turn through memory. It stays there for
   * a run that starts inside it, since the cursor has moved past its exceptions by then.
   */
  function patchedBlock(block: I32, lanes: Lanes): Lanes {
    const { shape } = lanes;
    const buffer = kernel.scratch(`${name}.block`, 8 * BLOCK_ROWS);
    const buffered = code.inPrologue(() => code.variable(`${name}.buffered`, i32(-1)));
    code.when(buffered.ne(block), () => {
      buffered.set(block);
      lanes.store(code, buffer);
      const { seek, lastRow, value } = exceptions();
      const row = code.variable('row', block);
      code.block(`${name}:patched`, (done) =>
        code.loop(`${name}:patch`, (again) => {
          seek(row);
          done.jumpIf(lastRow.sub(block).geU(BLOCK_ROWS));
          const place = lastRow
            .sub(block)
            .mul(bitsOf(shape) / 8)
            .add(buffer);
          if (shape === 'f64') code.store(memory.f64(place), asFloat(value));
          else if (shape === 64) code.store(memory.i64(place), asInt(value).to(64));
          else code.store(memory.i32(place), asInt(value).to(32));
          row.set(lastRow.add(1));
          again.jump();
        }),
      );
    });
    return Lanes.load(shape, buffer);
  }
}
