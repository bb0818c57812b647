import { DECLINED, MEMBER } from '../../../storage/kernels/text.ts';
import type { BranchLabel, Code, Variable } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { blockAt, isAt, placesOf, seek } from './staged-text.ts';

const lanesOf = (code: Code, characters: string) => [...characters].map((each) => code.lanes(8, [each.charCodeAt(0)]));

const isOpening = (at: I32): I32 => isAt(at, '{').or(isAt(at, '['));

/** Moves behind a copy of the text that starts at `from`. */
function passCopy(code: Code, at: Variable<I32>, from: I32, length: I32, decline: BranchLabel): void {
  code.for('done', 0, length, 16, (done) => {
    const differences = blockAt(at.add(done))
      .eq(blockAt(from.add(done)))
      .bitmask()
      .xor(0xffff);
    decline.jumpIf(differences.and(i32(1).shl(length.sub(done).min(16)).sub(1)));
  });
  at.set(at.add(length));
}

/** Moves from the opening quote of a string to behind its closing one. */
function passString(code: Code, at: Variable<I32>, decline: BranchLabel): void {
  at.set(at.add(1));
  code.loop('each_escape', (again) => {
    seek(code, at, (block) => placesOf(block, lanesOf(code, '"\\\n')));
    decline.jumpIf(isAt(at, '\n'));
    const isEscape = code.let('isEscape', isAt(at, '\\'));
    at.set(at.add(isEscape).add(1));
    again.jumpIf(isEscape);
  });
}

/** Moves behind a number or a word. As signed bytes, white space and all beyond ASCII are less than `!`. */
function passWord(code: Code, at: Variable<I32>): void {
  const [least] = lanesOf(code, '!');
  seek(code, at, (block) => placesOf(block, lanesOf(code, '",:{}[]')).or(block.lt(least).bitmask()));
}

/** Moves behind an array or an object that ends on its line. Like the scanner, it heeds only brackets and quotes. */
function passNested(code: Code, at: Variable<I32>, decline: BranchLabel): void {
  const depth = code.variable('depth', i32(0));
  code.loop('each_mark', (again) => {
    seek(code, at, (block) => placesOf(block, lanesOf(code, '"{}[]\n')));
    decline.jumpIf(isAt(at, '\n'));
    code.when(
      isAt(at, '"'),
      () => passString(code, at, decline),
      () => {
        depth.set(depth.add(select(isOpening(at), i32(1), i32(-1))));
        at.set(at.add(1));
      },
    );
    again.jumpIf(depth);
  });
}

/** Finds the values of an object that is written just like an earlier one, but for those values. */
export const matchObject = routine(
  'match_object',
  ['start', 'end', 'table', 'members'],
  (code, [start, end, table, members]) => {
    const at = code.variable('at', start);
    const member = code.variable('member', table);
    const last = code.let('last', table.add(members.mul(4 * MEMBER.size)));
    const word = (offset: number) => memory.i32(member, 4 * offset);
    code.block('decline', (decline) =>
      code.loop('each_member', (again) => {
        passCopy(
          code,
          at,
          code.let('from', word(MEMBER.leadStart).value),
          code.let('length', word(MEMBER.leadLength).value),
          decline,
        );
        decline.jumpIf(at.gtU(end));
        code.when(member.eq(last), () => code.return(at));
        code.store(word(MEMBER.start), at);
        code.when(
          isAt(at, '"'),
          () => passString(code, at, decline),
          () =>
            code.when(
              isOpening(at),
              () => passNested(code, at, decline),
              () => passWord(code, at),
            ),
        );
        decline.jumpIf(at.eq(word(MEMBER.start).value));
        code.store(word(MEMBER.end), at);
        member.set(member.add(4 * MEMBER.size));
        again.jump();
      }),
    );
    return i32(DECLINED);
  },
);
