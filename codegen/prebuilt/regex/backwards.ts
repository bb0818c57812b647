import { ACTION, CACHE, STATE } from '../../../ir/regex/layout.ts';
import { findBytes } from '../../values/text-routines.ts';
import { i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { characterBefore } from '../characters.ts';
import { classAt, contextOf, directClass, fieldOf, tableOf } from './program.ts';
import { addStartState } from './states.ts';
import { addTransition, PLAIN } from './transitions.ts';

/** Whether a text ends with a match of a program that is reversed. Most texts are rejected at their last characters. */
export const matchesBackwards = routine(
  'regex_backwards',
  ['program', 'cache', 'start', 'end'],
  (code, [program, cache, start, end], module) => {
    const needleLength = code.let('needleLength', fieldOf(program, 'needleLength'));
    code.when(needleLength, () =>
      code.when(module.call(code, findBytes, start, end, tableOf(program, 'needle'), needleLength).not(), () =>
        code.return(i32(0)),
      ),
    );
    const context = code.let('context', contextOf(program, i32(0)));
    const state = code.variable('state', memory.i32(cache.add(context.shl(2)), CACHE.startStates).value);
    code.when(state.not(), () => state.set(module.call(code, addStartState, program, cache, context)));
    const at = code.variable('at', end);
    code.while('each_character', state, () => {
      const characterClass = code.variable('class', i32(0));
      code.when(at.gtU(start), () => {
        const last = code.let('last', memory.u8(at.sub(1)).value);
        at.set(characterBefore(code, at));
        code.when(
          last.ltU(0x80),
          () => characterClass.set(directClass(program, last)),
          () => characterClass.set(module.call(code, classAt, program, at)),
        );
      });
      const transition = code.variable(
        'transition',
        memory.i32(state.add(characterClass.shl(2)), STATE.transitions).value,
      );
      code.when(transition.not(), () =>
        transition.set(module.call(code, addTransition, program, cache, state, characterClass)),
      );
      code.when(
        transition.and(PLAIN),
        () => state.set(transition.sub(PLAIN)),
        () => {
          code.when(memory.i32(transition, ACTION.matches).value, () => code.return(i32(1)));
          state.set(memory.i32(transition, ACTION.state).value);
        },
      );
    });
    return i32(0);
  },
);
