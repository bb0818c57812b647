import { HOUR, MINUTE, SECOND } from './clock.ts';

/** A unit of time, as a multiple of the one field of an interval that measures it. */
export interface Unit {
  readonly name: string;
  readonly field: 'months' | 'days' | 'micros';
  readonly size: number;
}

const SPELLINGS: readonly (readonly [names: string, field: Unit['field'], size: number])[] = [
  ['microsecond microseconds us usec usecs', 'micros', 1],
  ['millisecond milliseconds ms msec msecs', 'micros', 1000],
  ['second seconds s sec secs', 'micros', SECOND],
  ['minute minutes m min mins', 'micros', MINUTE],
  ['hour hours h hr hrs', 'micros', HOUR],
  ['day days d', 'days', 1],
  ['week weeks w', 'days', 7],
  ['month months mon mons', 'months', 1],
  ['quarter quarters qtr', 'months', 3],
  ['year years y yr yrs', 'months', 12],
  ['decade decades dec decs', 'months', 120],
  ['century centuries c cent', 'months', 1200],
  ['millennium millennia mil mils', 'months', 12_000],
];

/** By each of their spellings. */
export const UNITS: ReadonlyMap<string, Unit> = new Map(
  SPELLINGS.flatMap(([spellings, field, size]) => {
    const names = spellings.split(' ');
    return names.map((name): [string, Unit] => [name, { name: names[0], field, size }]);
  }),
);

export const UNITS_IN_ORDER = SPELLINGS.map(([spellings]) => spellings.split(' ')[0]);

/** The unit that a word or its abbreviation names, in any case. */
export const unitNamed = (word: string): Unit | undefined => UNITS.get(word.toLowerCase());
