import { type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import type { WasmRoutine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { copyVector, copyVectors, storePattern } from './copies.ts';
import { AWKWARD, ELEMENTS, MAX_TAG_LITERAL } from './snappy-tags.ts';

/**
 * Carries out the elements of a chunk that has been described, from `first` on, until it meets one that is rare or
 * damaged. The output must have room for all. Returns the next place in the input, and above it that in the output.
 *
 * From one element to the next lie only a load and an addition. Literals and copies take the same path, with a
 * `select` for the source, since their order cannot be predicted.
 */
export const runElements: WasmRoutine<I64> = {
  name: 'run_snappy',
  parameters: ['chunk', 'first', 'count', 'table', 'to', 'window'],
  returns: i64(0),
  body(code, [chunk, first, count, table, start, window]) {
    const [cell, to] = [code.variable('cell', table.add(first)), code.variable('out', start)];
    const end = code.let('end', table.add(count));
    const toLiteral = code.let('toLiteral', chunk.sub(table).add(1));
    const toDistance = code.let('toDistance', i32(ELEMENTS.distances).sub(table));
    code.block('stop', (stop) =>
      code.loop('each_element', (again) => {
        const size = code.let('size', memory.u8(cell, ELEMENTS.sizes).value);
        const length = code.variable('length', memory.u8(cell, ELEMENTS.lengths).value);
        const distance = code.let('distance', memory.u16(cell.shl(1).add(toDistance)).value);
        stop.jumpIf(distance.gtU(to.sub(window)));
        const source = code.let('source', select(distance, to.sub(distance), cell.add(toLiteral)));
        code.when(
          length.leU(16),
          () => copyVector(code, to, source),
          () => {
            stop.jumpIf(distance.not().and(length.gtU(MAX_TAG_LITERAL)));
            length.set(length.and(AWKWARD - 1));
            code.when(
              distance.sub(1).ltU(15),
              () => {
                const places = code.address('places', table.add(distance.shl(4)));
                const pattern = memory.vec(8, source).value.swizzle(memory.vec(8, places, ELEMENTS.patterns).value);
                storePattern(code, to, pattern, memory.u8(places, ELEMENTS.patterns + 15).value, length);
              },
              () => copyVectors(code, to, source, length),
            );
          },
        );
        to.set(to.add(length));
        cell.set(cell.add(size));
        again.jumpIf(cell.ltU(end));
      }),
    );
    return cell.sub(table).add(chunk).to(64, true).or(to.to(64, true).shl(32));
  },
};
