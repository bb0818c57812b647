import { countThreads, figure } from '../report.ts';
import { COLOURS, image, text } from '../svg.ts';
import { speedUp } from '../warm/query-times.ts';
import { summarise } from './figures.ts';
import type { Pass } from './suite.ts';

interface Bar {
  readonly label: string;
  readonly speed: number;
  readonly colour: string;
}

const [WIDTH, LEFT, RIGHT, TOP, ROW, GAP] = [760, 270, 60, 50, 20, 14];
const TITLE = 'Speed as a multiple of native DuckDB’s with equal threads (geometric mean, warm)';

function barsOf(passes: readonly Pass[]): Bar[] {
  const candidates = [
    ...passes.map((pass) => ({
      label: `Sinter, ${countThreads(pass.threads)}`,
      speed: summarise(pass, speedUp),
      colour: pass.threads === 1 ? COLOURS.blue : COLOURS.orange,
    })),
    {
      label: 'DuckDB-Wasm',
      speed: summarise(passes[0], ({ duckdb, wasm }) => wasm && duckdb / wasm),
      colour: COLOURS.grey,
    },
  ];
  return candidates.flatMap(({ speed, ...rest }) => (speed ? [{ ...rest, speed }] : []));
}

/** An SVG bar chart with a group for each suite, and a line at native DuckDB's speed. */
export function speedChart(suites: readonly (readonly Pass[])[]): string {
  const groups = suites.map((passes) => ({ title: passes[0].title, bars: barsOf(passes) }));
  const fastest = Math.max(1, ...groups.flatMap(({ bars }) => bars.map(({ speed }) => speed)));
  const xOf = (speed: number) => Math.round(LEFT + ((WIDTH - LEFT - RIGHT) * speed) / fastest);
  const shapes: string[] = [];
  let y = TOP;
  for (const { title, bars } of groups) {
    shapes.push(text(0, y + 12, title, 'font-weight="bold"'));
    for (const { label, speed, colour } of bars) {
      shapes.push(
        text(LEFT - 8, y + 12, label, 'text-anchor="end"'),
        `<rect x="${LEFT}" y="${y}" width="${xOf(speed) - LEFT}" height="${ROW - 4}" fill="${colour}"/>`,
        text(xOf(Math.max(speed, 1)) + 6, y + 12, `${figure(speed)}×`),
      );
      y += ROW;
    }
    y += GAP;
  }
  return image(TITLE, WIDTH, y, [
    ...shapes,
    text(xOf(1), TOP - 10, 'native DuckDB', 'text-anchor="middle"'),
    `<path d="M${xOf(1)} ${TOP - 5}V${y - GAP}" stroke="${COLOURS.ink}" stroke-dasharray="4 3"/>`,
  ]);
}
