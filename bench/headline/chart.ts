import { geometricMean } from '../../ssb/harness.ts';
import { COLOURS, image, text } from '../svg.ts';
import type { Results } from './tables.ts';

const [WIDTH, LEFT, RIGHT, TOP, ROW, GAP] = [860, 300, 20, 66, 12, 10];
/** The axis runs over these powers of two. A dot beyond them stands at its end. */
const [LEAST, MOST] = [-4, 5];
const RUNS = [
  { run: 'first', label: 'first runs', colour: COLOURS.orange },
  { run: 'repeat', label: 'repeats', colour: COLOURS.blue },
] as const;

function xOf(speedUp: number): number {
  const power = Math.min(MOST, Math.max(LEAST, Math.log2(speedUp)));
  return Math.round(LEFT + ((WIDTH - LEFT - RIGHT) * (power - LEAST)) / (MOST - LEAST));
}

function gridLine(power: number, bottom: number): string[] {
  const x = xOf(2 ** power);
  return [
    text(x, TOP - 14, power < 0 ? `1/${2 ** -power}` : `${2 ** power}×`, 'text-anchor="middle"'),
    `<path d="M${x} ${TOP - 8}V${bottom}" stroke="${COLOURS.ink}" opacity="${power === 0 ? 1 : 0.2}"/>`,
  ];
}

/** A dot for each statement's speed-up on a logarithmic axis, and a bar at each geometric mean. */
export function speedUpChart(results: Results): string {
  const pitch = RUNS.length * ROW + GAP;
  const height = TOP + results.size * pitch;
  const rows = [...results].flatMap(([title, times], row) => [
    text(LEFT - 14, TOP + row * pitch + ROW + 4, title, 'text-anchor="end"'),
    ...RUNS.map(({ run, colour }, at) => {
      const y = TOP + row * pitch + (at + 0.5) * ROW;
      const speedUps = times.map(({ [run]: [duckdb, sinter] }) => duckdb / sinter);
      const dots = speedUps.map((each) => `M${xOf(each)} ${y}h0`).join('');
      return `<g stroke="${colour}"><path d="${dots}" stroke-width="7" stroke-linecap="round" opacity="0.45"/><path d="M${xOf(geometricMean(speedUps))} ${y - ROW / 2}v${ROW}" stroke-width="3"/></g>`;
    }),
  ]);
  return image(
    'Times faster than native DuckDB: a dot for each statement, a bar at the geometric mean',
    WIDTH,
    height,
    [
      ...RUNS.map(({ label, colour }, at) => text(at * 90, TOP - 26, `● ${label}`, `fill="${colour}"`)),
      ...Array.from({ length: MOST - LEAST + 1 }, (_, at) => gridLine(LEAST + at, height)).flat(),
      ...rows,
    ],
  );
}
