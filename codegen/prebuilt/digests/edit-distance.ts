import { LEVENSHTEIN, MAX_CHARACTER_PAIRS } from '../../../ir/functions/text/similarity.ts';
import { i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { readCharacter } from '../characters.ts';
import { implement } from '../definition.ts';

/** A cell holds a character of the second text, and the distance from what has been read of the first to there. */
const CELL = { character: 0, distance: 4, bytes: 8 };

export const levenshtein = implement(LEVENSHTEIN, (site, [first, second]) => {
  const { code } = site;
  site.decline(first.length.max(1).to(64).mul(second.length.to(64)).gt(MAX_CHARACTER_PAIRS));
  const cells = site.temporary(second.length.mul(CELL.bytes));
  const [end, distance] = [code.variable('end', cells), code.variable('distance', i32(0))];
  const at = code.variable('at', second.address);
  code.while('second', at.ltU(second.end), () => {
    code.store(memory.i32(end, CELL.character), readCharacter(code, at));
    distance.set(distance.add(1));
    code.store(memory.i32(end, CELL.distance), distance);
    end.set(end.add(CELL.bytes));
  });
  const read = code.variable('read', i32(0));
  at.set(first.address);
  code.while('first', at.ltU(first.end), () => {
    const character = readCharacter(code, at);
    const diagonal = code.variable('diagonal', read);
    read.set(read.add(1));
    distance.set(read);
    code.for('cell', cells, end, CELL.bytes, (cell) => {
      const replaced = code.let('replaced', diagonal.add(memory.i32(cell, CELL.character).value.ne(character)));
      diagonal.set(memory.i32(cell, CELL.distance).value);
      distance.set(code.let('stepped', distance.min(diagonal).add(1)).min(replaced));
      code.store(memory.i32(cell, CELL.distance), distance);
    });
  });
  return distance;
});
