import { CACHE, STATE } from '../../../ir/regex/layout.ts';
import { compareBytes } from '../../values/text-routines.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { fieldOf } from './program.ts';

// A state of the DFA is a context and a list of threads, which are instructions of the NFA in order of priority.

const BUCKET_BITS = Math.log2((CACHE.startStates - CACHE.buckets) / 4);

export const threadsOf = (program: I32, state: I32): I32 =>
  state.add(fieldOf(program, 'classCount').shl(2)).add(STATE.transitions);

const zeroWords = (code: Code, from: I32, to: I32): void =>
  code.for('word', from, to, 4, (word) => code.store(memory.i32(word), i32(0)));

/** Empties a cache that is new or full, and tells whether it did. The old states can be read until one is added. */
export const makeRoom = routine('regex_make_room', ['program', 'cache'], (code, [program, cache]) => {
  const free = memory.i32(cache, CACHE.free);
  code.when(free.value.sub(cache).ltU(fieldOf(program, 'statesLimit')), () => code.return(i32(0)));
  zeroWords(code, cache.add(CACHE.visit), cache.add(fieldOf(program, 'stack')));
  code.store(free, cache.add(fieldOf(program, 'states')));
  return i32(1);
});

/** Finds a state in the cache, or adds it without transitions. */
export const internState = routine(
  'regex_intern',
  ['program', 'cache', 'context', 'threads', 'count'],
  (code, [program, cache, context, threads, count], module) => {
    const bytes = code.let('bytes', count.shl(2));
    const hash = code.variable('hash', context);
    code.for('thread', 0, bytes, 4, (at) => hash.set(hash.add(memory.i32(threads.add(at)).value).mul(0x9e3779b1)));
    const bucket = memory.i32(code.let('bucket', cache.add(hash.shrU(32 - BUCKET_BITS).shl(2))), CACHE.buckets);
    const state = code.variable('state', bucket.value);
    code.while('each_state', state, () => {
      const isAlike = memory.i32(state, STATE.context).value.eq(context);
      code.when(isAlike.and(memory.i32(state, STATE.threadCount).value.eq(count)), () =>
        code.when(module.call(code, compareBytes, threadsOf(program, state), threads, bytes).not(), () =>
          code.return(state),
        ),
      );
      state.set(memory.i32(state, STATE.link).value);
    });

    const free = memory.i32(cache, CACHE.free);
    state.set(free.value);
    const own = code.let('own', threadsOf(program, state));
    code.copyBytes(own, threads, bytes);
    zeroWords(code, state, own);
    code.store(memory.i32(state, STATE.link), bucket.value);
    code.store(memory.i32(state, STATE.context), context);
    code.store(memory.i32(state, STATE.threadCount), count);
    code.store(bucket, state);
    code.store(free, own.add(bytes));
    return state;
  },
);

/** Adds the state in which a search begins: one thread, at instruction 0. */
export const addStartState = routine(
  'regex_start',
  ['program', 'cache', 'context'],
  (code, [program, cache, context], module) => {
    module.call(code, makeRoom, program, cache);
    const threads = code.let('threads', cache.add(fieldOf(program, 'threads')));
    code.store(memory.i32(threads), i32(0));
    const state = module.call(code, internState, program, cache, context, threads, i32(1));
    code.store(memory.i32(cache.add(context.shl(2)), CACHE.startStates), state);
    return state;
  },
);
