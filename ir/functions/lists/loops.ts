import { call, caseOf, isNull, not } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { PACK } from '../../expressions/primitives/nested.ts';
import { listOf, type SqlType, VARCHAR } from '../../types.ts';
import { nullOf } from '../typing/constants.ts';
import { UNRESOLVED, UNTYPED } from '../typing/type-classes.ts';
import { Loop } from './loop.ts';

// The usual loops over a list. Each gives NULL for a list that is NULL.

/** What a loop does with an element, whose position counts from 0. It may add steps of its own. */
export type Visit<Result = Expr> = (element: Expr, position: Expr, loop: Loop) => Result;

/** The result of some steps over a list. */
export function overList(name: string, given: Expr, build: (loop: Loop, list: Expr) => Expr): Expr {
  const loop = new Loop();
  const list = loop.input(given);
  const result = build(loop, list);
  return loop.finish(name, caseOf([[isNull(list), nullOf(result.type)]], result));
}

/** The list of one value. */
export function single(value: Expr): Expr {
  const isBareNull = value.kind === 'literal' && value.value === null;
  const type = value.type !== UNRESOLVED ? value.type : isBareNull ? UNTYPED : VARCHAR;
  return call(PACK, listOf(type), type === value.type ? value : { ...value, type });
}

/** Joins the texts or lists that are made of the elements. A NULL among those adds nothing. */
export const joinedFrom = (name: string, given: Expr, piece: Visit, type?: SqlType): Expr =>
  overList(name, given, (loop, list) => {
    const pieces = loop.collector();
    const types: SqlType[] = [];
    loop.forEach(list, (element, position) => {
      const made = loop.variable('piece', piece(element, position, loop));
      types.push(made.type);
      loop.when(not(isNull(made)), () => pieces.add(made));
    });
    return pieces.result(type ?? types[0]);
  });

export const transformed = (list: Expr, change: Visit): Expr =>
  joinedFrom('list_transform', list, (...each) => single(change(...each)));

/** The elements of a list, or the entries of a map, that pass a test. */
export const filtered = (given: Expr, test: Visit): Expr =>
  overList('list_filter', given, (loop, list) => {
    const kept = loop.collector();
    loop.forEach(list, (element, position, packed) => loop.when(test(element, position, loop), () => kept.add(packed)));
    return kept.result(list.type);
  });

/** Folds the elements into a value, whose type `next` must keep. */
export const folded = (given: Expr, initial: Expr, next: (state: Expr, ...each: Parameters<Visit>) => Expr): Expr =>
  overList('list_reduce', given, (loop, list) => {
    const state = loop.variable('state', loop.input(initial));
    loop.forEach(list, (element, position) => loop.assign(state.column, next(state, element, position, loop)));
    return state;
  });
