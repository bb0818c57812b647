import { DIRECT_POINTS, HEADER, type HeaderField } from '../../../ir/regex/layout.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { readCharacter } from '../characters.ts';

// Reading a program of `ir/regex`.

export const fieldOf = (program: I32, field: HeaderField): I32 => memory.i32(program, 4 * HEADER.indexOf(field)).value;

/** The address of one of a program's tables. */
export const tableOf = (program: I32, field: HeaderField): I32 => program.add(fieldOf(program, field));

export const contextOf = (program: I32, characterClass: I32): I32 =>
  memory.u16(tableOf(program, 'contextOfClass').add(characterClass.shl(1))).value;

/** The class of one of the first `DIRECT_POINTS` code points. */
export const directClass = (program: I32, point: I32): I32 =>
  memory.u16(program.add(point.shl(1)), 4 * HEADER.length).value;

export const classAt = routine('regex_class', ['program', 'at'], (code, [program, at]) => {
  const point = readCharacter(code, code.variable('at', at));
  code.when(point.ltU(DIRECT_POINTS), () => code.return(directClass(program, point)));
  const [low, high] = [code.variable('low', i32(0)), code.variable('high', fieldOf(program, 'rangeCount'))];
  code.while('halve', high.sub(low).gtU(1), () => {
    const middle = code.let('middle', low.add(high).shrU(1));
    code.when(
      memory.i32(tableOf(program, 'rangeStarts').add(middle.shl(2))).value.leU(point),
      () => low.set(middle),
      () => high.set(middle),
    );
  });
  return memory.u16(tableOf(program, 'classOfRange').add(low.shl(1))).value;
});
