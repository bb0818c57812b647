import { compare, isNull, or } from '../../expressions/build.ts';
import { type Accumulator, chosenColumn, type Formula } from '../../plans/accumulator.ts';
import type { Accumulate, Overload, OverloadedEntry } from '../definition.ts';
import { listingBest } from './lists.ts';

/** The first value whose key no other beats, among the rows where neither is NULL. */
function atExtreme(name: string, beats: '<' | '>'): Accumulator {
  const offer: Formula = ([, best], [value, key]) => ({
    when: or([isNull(best), compare(beats, key, best)]),
    values: [value, key],
  });
  const state = [chosenColumn(name), chosenColumn('key')];
  return { name, state, update: offer, merge: offer, observesOrder: true, ignoresRepeats: true };
}

export const ARG_MIN = atExtreme('arg_min', '<');
export const ARG_MAX = atExtreme('arg_max', '>');

const picking = (accumulator: Accumulator): Overload<Accumulate>[] => [
  { params: ['any', 'any'], build: (args, accumulate) => accumulate(accumulator, ...args)[0] },
];

export const EXTREMES: readonly OverloadedEntry<Accumulate>[] = [
  {
    names: ['arg_min', 'min_by'],
    description:
      'The first argument in the row where the second is smallest. With a count, a list from that many rows.',
    example: ['arg_min(x, -x)', '7'],
    ...listingBest(['any', 'any'], false, picking(ARG_MIN)),
  },
  {
    names: ['arg_max', 'max_by'],
    description: 'The first argument in the row where the second is largest. With a count, a list from that many rows.',
    example: ['arg_max(x, -x)', '1'],
    ...listingBest(['any', 'any'], true, picking(ARG_MAX)),
  },
];
