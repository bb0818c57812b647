import { ACTION, CACHE, MOVE, STATE } from '../../../ir/regex/layout.ts';
import { findBytes, startsCharacter } from '../../values/text-routines.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { Vec } from '../../wasm/vec.ts';
import { widthOf } from '../characters.ts';
import { classAt, contextOf, directClass, fieldOf, tableOf } from './program.ts';
import { skipLoop, skipToCandidate } from './skips.ts';
import { addStartState } from './states.ts';
import { addTransition, PLAIN } from './transitions.ts';

/**
 * Whether a text has a match at or after `from`. The slots of the first one are left at the start of the cache.
 *
 * This is a Pike VM whose steps are cached: a tagged DFA, built lazily. Most characters cost one lookup. Slots are
 * copied only where threads set them or change places, and a state that loops is left by a SIMD search. If the cache
 * keeps filling up, each character costs one step of the VM, so the time is always linear in the text.
 */
export const findMatch = routine(
  'regex_find',
  ['program', 'cache', 'start', 'end', 'from'],
  (code, [program, cache, start, end, from], module) => {
    const at = code.variable('at', from);
    code.when(fieldOf(program, 'leadingBytes'), () => {
      skipToCandidate(code, code.let('tables', tableOf(program, 'leadingBytes')), at, end);
      code.when(at.eq(end), () => code.return(i32(0)));
    });
    const needleLength = code.let('needleLength', fieldOf(program, 'needleLength'));
    code.when(needleLength, () => {
      const found = module.call(code, findBytes, at, end, tableOf(program, 'needle'), needleLength);
      code.when(found.not(), () => code.return(i32(0)));
      at.set(select(fieldOf(program, 'needleLeads'), found, at));
    });

    const characterClass = code.variable('class', i32(0));
    const next = code.variable('next', at);
    /** Sets the class of the character at an address, and `next` to its end. */
    const read = (address: I32) => {
      const lead = code.let('lead', memory.u8(address).value);
      code.when(
        lead.ltU(0x80),
        () => {
          characterClass.set(directClass(program, lead));
          next.set(address.add(1));
        },
        () => {
          code.when(
            lead.ltU(0xe0),
            () =>
              characterClass.set(directClass(program, lead.and(0x1f).shl(6).or(memory.u8(address, 1).value.and(0x3f)))),
            () => characterClass.set(module.call(code, classAt, program, address)),
          );
          next.set(address.add(widthOf(lead)));
        },
      );
    };

    code.when(at.ne(start), () => {
      const before = code.variable('before', at.sub(1));
      code.while('in_character', before.gtU(start).and(startsCharacter(before).not()), () => before.set(before.sub(1)));
      read(before);
    });
    const context = code.let('context', contextOf(program, characterClass));
    const state = code.variable('state', memory.i32(cache.add(context.shl(2)), CACHE.startStates).value);
    code.when(state.not(), () => state.set(module.call(code, addStartState, program, cache, context)));

    const hasMatched = code.variable('hasMatched', i32(0));
    const slots = code.variable('slots', cache.add(fieldOf(program, 'slots')));
    const transition = code.variable('transition', i32(0));
    // The inner loop keeps the state with its PLAIN bit, which the offset of its one load takes off again.
    state.set(state.or(PLAIN));
    code.loop('each_action', (resume) => {
      code.loop('each_character', (again) => {
        code.when(
          at.ltU(end),
          () => read(at),
          () => characterClass.set(i32(0)),
        );
        transition.set(memory.i32(state.add(characterClass.shl(2)), STATE.transitions - PLAIN).value);
        code.when(transition.and(PLAIN), () => {
          state.set(transition);
          at.set(next);
          again.jump();
        });
      });
      code.when(transition.not(), () =>
        transition.set(module.call(code, addTransition, program, cache, state.sub(PLAIN), characterClass)),
      );
      code.when(
        transition.and(PLAIN),
        () => state.set(transition),
        () => {
          const action = (field: number) => memory.i32(transition, field).value;
          const slotBytes = code.let('slotBytes', fieldOf(program, 'slotBytes'));
          code.when(action(ACTION.matches), () => {
            code.when(slotBytes.not(), () => code.return(i32(1)));
            applyMove(code, transition.add(ACTION.matchMove), slots, cache, slotBytes, at);
            hasMatched.set(i32(1));
          });
          code.when(action(ACTION.state).not(), () => code.return(hasMatched));
          code.when(action(ACTION.moveCount), () => {
            const both = fieldOf(program, 'slots').add(fieldOf(program, 'otherSlots')).add(cache.shl(1));
            const other = code.let('other', both.sub(slots));
            code.for('thread', 0, action(ACTION.moveCount), 1, (thread) => {
              const move = code.let('move', transition.add(thread.mul(MOVE.size)).add(ACTION.moves));
              applyMove(code, move, slots, other.add(thread.mul(slotBytes)), slotBytes, at);
            });
            slots.set(other);
          });
          code.when(action(ACTION.loops), () => skipLoop(code, code.let('looping', action(ACTION.state)), next, end));
          state.set(action(ACTION.state).or(PLAIN));
        },
      );
      at.set(next);
      resume.jump();
    });
    return hasMatched;
  },
);

/** Writes one thread's slots, four at a time. */
function applyMove(code: Code, move: I32, slots: I32, to: I32, slotBytes: I32, position: I32): void {
  const parent = code.let('parent', slots.add(memory.i32(move, MOVE.parent).value.mul(slotBytes)));
  const bits = code.variable('bits', Vec.constant(32, [1, 2, 4, 8]));
  const offset = code.variable('offset', i32(0));
  code.loop('each_vector', (again) => {
    const [set, clear] = [MOVE.set, MOVE.clear].map((field) =>
      Vec.splat(32, memory.i32(move, field).value).and(bits).eq(bits),
    );
    const kept = memory.vec(32, parent.add(offset)).value.or(clear);
    code.store(memory.vec(32, to.add(offset)), set.choose(Vec.splat(32, position), kept));
    bits.set(bits.shl(4));
    offset.set(offset.add(16));
    again.jumpIf(offset.ltU(slotBytes));
  });
}
