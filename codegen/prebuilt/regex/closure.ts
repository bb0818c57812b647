import { ASSERT, CACHE, CONSUME, ENTER, FORK, LEAVE, MARK, MATCH } from '../../../ir/regex/layout.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { fieldOf, tableOf } from './program.ts';

/** A position in a text, as far as a program can tell. */
export interface Position {
  readonly program: I32;
  readonly cache: I32;
  readonly context: I32;
  readonly characterClass: I32;
}

/** The slots that a path through the NFA has set and cleared, as bits. */
export interface Marks {
  readonly set: I32;
  readonly clear: I32;
}

export interface PathEnds {
  consumed(next: I32, marks: Marks): void;
  matched(marks: Marks): void;
}

/**
 * Follows all paths from a thread up to its next character, best first. An instruction that an earlier path has
 * reached at this position ends a later one, which bounds the work by the size of the program.
 */
export function followThread(code: Code, position: Position, thread: I32, ends: PathEnds): void {
  const { program, cache, context, characterClass } = position;
  const path = [thread, i32(0), i32(0), i32(0)].map((initial) => code.variable('path', initial));
  const [at, set, clear, isRoundEmpty] = path;
  const bottom = code.let('bottom', cache.add(fieldOf(program, 'stack')));
  const top = code.variable('top', bottom);
  code.loop('each_instruction', (go) => {
    code.block('path', (end) => {
      const instruction = code.let('instruction', tableOf(program, 'instructions').add(at.shl(4)));
      const [operation, next, a, b] = [0, 4, 8, 12].map((offset) =>
        code.let('word', memory.i32(instruction, offset).value),
      );
      const on = (wanted: number, emit: () => void) => code.when(operation.eq(wanted), emit);
      const cell = (row: I32) => memory.u8(program.add(a).add(row).add(characterClass)).value;

      on(CONSUME, () => isRoundEmpty.set(i32(0)));
      const visits = cache.add(fieldOf(program, 'visits'));
      const visited = memory.i32(code.let('visited', visits.add(at.shl(1).or(isRoundEmpty).shl(2))));
      const visit = memory.i32(cache, CACHE.visit).value;
      end.jumpIf(visited.value.eq(visit));
      code.store(visited, visit);

      on(CONSUME, () => {
        code.when(cell(i32(0)), () => ends.consumed(next, { set, clear }));
        end.jump();
      });
      on(MATCH, () => ends.matched({ set, clear }));
      on(ASSERT, () => end.jumpIf(cell(context.mul(fieldOf(program, 'classCount'))).not()));
      on(ENTER, () => isRoundEmpty.set(i32(1)));
      on(LEAVE, () => end.jumpIf(isRoundEmpty));
      on(MARK, () => {
        set.set(set.and(b.xor(-1)).or(a));
        clear.set(clear.or(b));
      });
      on(FORK, () => {
        for (const [nth, word] of [a, ...path.slice(1)].entries()) code.store(memory.i32(top, 4 * nth), word);
        top.set(top.add(16));
      });
      at.set(next);
      go.jump();
    });
    code.when(top.ne(bottom), () => {
      top.set(top.sub(16));
      for (const [nth, word] of path.entries()) word.set(memory.i32(top, 4 * nth).value);
      go.jump();
    });
  });
}
