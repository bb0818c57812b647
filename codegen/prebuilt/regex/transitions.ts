import { ACTION, CACHE, MOVE, STATE } from '../../../ir/regex/layout.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { followThread, type Marks } from './closure.ts';
import { contextOf, fieldOf, tableOf } from './program.ts';
import { internState, makeRoom, threadsOf } from './states.ts';

/**
 * A transition is 0 until it is known. One that only changes the state is that state's address with this bit, and any
 * other is the address of an action.
 */
export const PLAIN = 1;

/** Takes one step of the Pike VM, and keeps it as a transition of the DFA, which it returns. */
export const addTransition = routine(
  'regex_step',
  ['program', 'cache', 'state', 'class'],
  (code, [program, cache, given, characterClass], module) => {
    const word = (address: I32, offset: number) => code.let('word', memory.i32(address, offset).value);
    const [context, count] = [word(given, STATE.context), word(given, STATE.threadCount)];
    const state = code.variable('state', given);
    code.when(module.call(code, makeRoom, program, cache), () =>
      state.set(module.call(code, internState, program, cache, context, threadsOf(program, given), count)),
    );
    const visit = memory.i32(cache, CACHE.visit);
    code.store(visit, visit.value.add(1));

    const free = memory.i32(cache, CACHE.free);
    const action = code.let('action', free.value);
    const threads = code.let('threads', cache.add(fieldOf(program, 'threads')));
    const [survivors, movesSlots, matches] = ['survivors', 'movesSlots', 'matches'].map((name) =>
      code.variable(name, i32(0)),
    );
    const moveAt = (thread: I32) => action.add(thread.mul(MOVE.size)).add(ACTION.moves);
    // A match ends the threads of less priority.
    code.block('threads', (done) =>
      code.for('parent', 0, count, 1, (parent) => {
        const writeMove = (move: I32, { set, clear }: Marks) => {
          code.store(memory.i32(move, MOVE.parent), parent);
          code.store(memory.i32(move, MOVE.set), set);
          code.store(memory.i32(move, MOVE.clear), clear);
        };
        const thread = memory.i32(threadsOf(program, state).add(parent.shl(2))).value;
        followThread(code, { program, cache, context, characterClass }, thread, {
          consumed(next, marks) {
            code.store(memory.i32(threads.add(survivors.shl(2))), next);
            writeMove(code.let('move', moveAt(survivors)), marks);
            // The thread at instruction 0 only waits for the next attempt, and has no slots.
            code.when(next, () => movesSlots.set(movesSlots.or(parent.xor(survivors)).or(marks.set).or(marks.clear)));
            survivors.set(survivors.add(1));
          },
          matched(marks) {
            writeMove(action.add(ACTION.matchMove), marks);
            matches.set(i32(1));
            done.jump();
          },
        });
      }),
    );

    const moveCount = code.let(
      'moveCount',
      select(movesSlots.not().or(fieldOf(program, 'slotBytes').not()), i32(0), survivors),
    );
    code.store(free, moveAt(moveCount));
    const next = code.variable('next', i32(0));
    code.when(survivors, () =>
      next.set(module.call(code, internState, program, cache, contextOf(program, characterClass), threads, survivors)),
    );

    // A match within a loop can be passed over if the character after the loop is sure to bring a longer one.
    const loops = code.let(
      'loops',
      next.eq(state).and(moveCount.or(matches.and(fieldOf(program, 'looksAhead'))).not()),
    );
    code.when(loops, () => {
      const byteSet = code.let('byteSet', tableOf(program, 'byteSets').add(characterClass.shl(5)));
      for (const half of [0, 16]) {
        const looping = memory.vec(8, state, STATE.loopingBytes + half);
        code.store(looping, looping.value.or(memory.vec(8, byteSet, half).value));
      }
    });
    code.store(memory.i32(action, ACTION.state), next);
    code.store(memory.i32(action, ACTION.loops), loops);
    code.store(memory.i32(action, ACTION.matches), matches);
    code.store(memory.i32(action, ACTION.moveCount), moveCount);
    const transition = code.let(
      'transition',
      select(next.not().or(loops).or(matches).or(moveCount), action, next.or(PLAIN)),
    );
    code.store(memory.i32(state.add(characterClass.shl(2)), STATE.transitions), transition);
    return transition;
  },
);
