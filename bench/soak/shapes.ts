import type { Dice } from './dice.ts';

/** Below 2^26, so that a product of two residues is far from overflowing. */
export const PRIME = 67_108_859;

export type SqlType = 'INTEGER' | 'BIGINT' | 'DECIMAL(12,2)' | 'DOUBLE' | 'VARCHAR' | 'DATE' | 'TIMESTAMP' | 'BOOLEAN';

/** A column's values, as SQL for the value in row `i`. It uses only arithmetic in which both engines agree to the bit. */
export interface Shape {
  readonly type: SqlType;
  readonly formula: string;
}

/** An integer from 0 to below `bound` that looks random, and depends on `of` alone. */
function noise(dice: Dice, bound: number, of = 'i'): string {
  const [a, b] = [dice.between(1e6, PRIME), dice.between(1e6, PRIME)];
  return `((${of} * ${of} % ${PRIME} * ${a} + ${of} * ${b}) % ${PRIME} % ${bound})`;
}

/** The same, with small values far more common than large ones. */
const skewed = (dice: Dice, bound: number) => `(${noise(dice, bound)} / (1 + ${noise(dice, Math.min(bound, 1000))}))`;

/** The number of a row's run. Some lengths divide a block or a row group, and others straddle them. */
const run = (dice: Dice) => `(i / ${dice.pick([7, 50, 64, 300, 1000, 1024, 5000, 65_536, 70_001])})`;

/** Holds for a few rows, which are scattered or evenly spaced. */
function rarely(dice: Dice): string {
  const period = dice.pick([16, 20, 64, 100, 1000, 30_000]);
  return dice.chance(50) ? `${noise(dice, period)} = 0` : `i % ${period} = ${dice.pick([0, 0, 1, period - 1])}`;
}

const either = (condition: string, a: string, b: string) => `CASE WHEN ${condition} THEN ${a} ELSE ${b} END`;

/** Keys that are multiples of these have gaps, and two of them share some values but not all. */
const stride = (dice: Dice) => dice.pick([1, 1, 2, 4, 10, 10, 20, 40, 40, 60, 500]);

/** Visits each of the first `rows` numbers once, and then each of the next `rows`, since the factor is a larger prime. */
const permuted = (rows: number) => `(i / ${rows} * ${rows} + i % ${rows} * 15485863 % ${rows})`;

const clustered = (dice: Dice) => (dice.chance(60) ? run(dice) : noise(dice, dice.pick([5, 200, 1e5]), run(dice)));
const mostlyZero = (dice: Dice) => either(rarely(dice), dice.pick(['i', noise(dice, 1e3), noise(dice, 1e6)]), '0');
const outliers = (dice: Dice) => either(rarely(dice), noise(dice, 1e7), noise(dice, dice.pick([4, 100, 3000])));
const uniform = (dice: Dice) => noise(dice, dice.pick([2, 11, 256, 5000, 1e6]));
const drifting = (dice: Dice) => `(i / ${dice.pick([1, 3, 100])} + ${noise(dice, dice.pick([2, 50]))})`;
const amount = (dice: Dice) => dice.pick([mostlyZero, outliers, uniform, clustered, drifting])(dice);

const WORDS = ['', 'north', 'North', 'Zürich', '東京', 'a rather long name of a place', 'a rather long name'];

function word(dice: Dice): string {
  const index = dice.pick([uniform, clustered, mostlyZero])(dice);
  return `CASE ${index} % ${WORDS.length} ${WORDS.map((text, at) => `WHEN ${at} THEN '${text}'`).join(' ')} END`;
}

const shape = (type: SqlType, value: string): Shape => ({ type, formula: `(${value})::${type}` });

/** Leaves a column whole, or gives it NULLs: a few, ranges of them, or little else. */
function withNulls(dice: Dice, { type, formula }: Shape): Shape {
  if (dice.chance(60)) return { type, formula };
  const isNull = dice.pick([rarely(dice), `${run(dice)} % ${dice.between(2, 9)} = 1`, `NOT ${rarely(dice)}`]);
  return { type, formula: either(isNull, 'NULL', formula) };
}

/** The columns of a table that starts with so many rows. The first three stay as unique as they are when it grows. */
export function drawShapes(dice: Dice, rows: number): Record<string, Shape> {
  const key = (value: string) => shape(dice.chance(75) ? 'INTEGER' : 'BIGINT', `${value} * ${stride(dice)}`);
  const reference = dice.pick([noise(dice, rows), skewed(dice, rows), run(dice), `(${noise(dice, rows)} - 1000)`]);
  const nullable = {
    ref: key(reference),
    batch: shape('INTEGER', run(dice)),
    shop: shape('INTEGER', clustered(dice)),
    kind: shape('INTEGER', dice.chance(50) ? uniform(dice) : skewed(dice, dice.pick([30, 1e5]))),
    refund: shape('INTEGER', mostlyZero(dice)),
    delay: shape('INTEGER', `${outliers(dice)} - ${dice.pick([0, 0, 50])}`),
    visitor: shape('BIGINT', `${amount(dice)} * ${dice.pick([1, 1_000_003, -4_294_967_297, 900_000_000_007])}`),
    price: shape('DECIMAL(12,2)', `${amount(dice)} * ${dice.pick(['0.01', '0.25', '-0.05', '1'])}`),
    // Never negative, so that a sum cannot cancel and leave only its rounding errors.
    reading: shape('DOUBLE', `${amount(dice)}::DOUBLE / ${dice.pick([1, 8, 100, 7])}`),
    place: shape('VARCHAR', word(dice)),
    url: shape('VARCHAR', `'${dice.pick(['', 'u', 'https://example.org/é/'])}' || ${dice.pick([amount(dice), 'i'])}`),
    sold: shape('DATE', `DATE '1999-12-25' + (${amount(dice)} % 9000)::INTEGER`),
    seen: shape('TIMESTAMP', `TIMESTAMP '2024-02-28' + ${amount(dice)} * INTERVAL '1 second'`),
    paid: shape('BOOLEAN', dice.pick([rarely(dice), `${amount(dice)} % 2 = 0`])),
  };
  return {
    seq: key('i'),
    id: key(permuted(rows)),
    basket: key(`${dice.pick(['i', permuted(rows)])} / ${dice.between(2, 4)}`),
    ...Object.fromEntries(Object.entries(nullable).map(([name, whole]) => [name, withNulls(dice, whole)])),
  };
}
