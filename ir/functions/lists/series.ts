import { internalError } from '../../errors.ts';
import { caseOf, compare, isNull, ref } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { BIGINT, VARCHAR } from '../../types.ts';
import type { OverloadedEntry, RowRepeater } from '../definition.ts';
import { nullOf } from '../typing/constants.ts';
import { applyEntry } from '../typing/overloads.ts';
import { Loop } from './loop.ts';
import { single } from './loops.ts';
import { splitAtMatches, stringToArray } from './splitting.ts';

/** The values of `range` or `generate_series` as a list: a loop makes what would be rows. */
export function listOfSeries(entry: OverloadedEntry<RowRepeater>, args: readonly Expr[]): Expr {
  const loop = new Loop();
  const index = { name: 'index', type: BIGINT };
  let count: Expr = nullOf(BIGINT);
  const repeat = (times: Expr): Expr => {
    count = loop.input(times);
    return ref(index);
  };
  const over = (): never => {
    throw internalError('a series that counts has no list');
  };
  const element = single(applyEntry(entry, args, Object.assign(repeat, { over })));
  const list = loop.collector();
  loop.while(
    (round) => compare('<', round, count),
    (round) => {
      loop.assign(index, round);
      list.add(element);
    },
  );
  return loop.finish('list_of_series', caseOf([[isNull(count), nullOf(element.type)]], list.result(element.type)));
}

export const SPLIT_ROWS: readonly OverloadedEntry<RowRepeater>[] = [
  {
    names: ['string_to_table'],
    description: 'One row for each part that `string_to_array` gives.',
    example: ["string_to_table('a,b', ',')", 'a, b'],
    overloads: [
      { params: [VARCHAR, VARCHAR, VARCHAR], required: 2, build: (args, { over }) => over(stringToArray(args)) },
    ],
  },
  {
    names: ['regexp_split_to_table'],
    description: 'One row for each part that `regexp_split_to_array` gives.',
    example: ["regexp_split_to_table('a  b', '\\s+')", 'a, b'],
    overloads: [
      { params: [VARCHAR, VARCHAR, VARCHAR], required: 2, build: (args, { over }) => over(splitAtMatches(args)) },
    ],
  },
];
