import { speedUp } from '../query-times.ts';
import { figure } from '../report.ts';
import { summarise } from './figures.ts';
import { countThreads, type Pass } from './suite.ts';

interface Bar {
  readonly label: string;
  readonly speed: number;
  readonly colour: string;
}

/** Middle tones, which stand out from white and from black, since an image cannot know the theme of its page. */
const COLOURS = { ink: '#767d87', oneThread: '#3b82d6', threads: '#d9741a', wasm: '#8b939e' };
const [WIDTH, LEFT, RIGHT, TOP, ROW, GAP] = [760, 270, 60, 50, 20, 14];
const TITLE = 'Speed as a multiple of native DuckDB’s with equal threads (geometric mean, warm)';

function barsOf(passes: readonly Pass[]): Bar[] {
  const candidates = [
    ...passes.map((pass) => ({
      label: `Sinter, ${countThreads(pass.threads)}`,
      speed: summarise(pass, speedUp),
      colour: pass.threads === 1 ? COLOURS.oneThread : COLOURS.threads,
    })),
    {
      label: 'DuckDB-Wasm',
      speed: summarise(passes[0], ({ duckdb, wasm }) => wasm && duckdb / wasm),
      colour: COLOURS.wasm,
    },
  ];
  return candidates.flatMap(({ speed, ...rest }) => (speed ? [{ ...rest, speed }] : []));
}

const text = (x: number, y: number, content: string, attributes = ''): string =>
  `<text x="${x}" y="${y}" ${attributes}>${content}</text>`;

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
  const style = `font-family="system-ui, sans-serif" font-size="13" fill="${COLOURS.ink}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" role="img" width="${WIDTH}" viewBox="0 0 ${WIDTH} ${y}" ${style}>`,
    `<title>${TITLE}</title>`,
    text(0, 16, TITLE, 'font-weight="bold"'),
    ...shapes,
    text(xOf(1), TOP - 10, 'native DuckDB', 'text-anchor="middle"'),
    `<path d="M${xOf(1)} ${TOP - 5}V${y - GAP}" stroke="${COLOURS.ink}" stroke-dasharray="4 3"/>`,
    '</svg>\n',
  ].join('\n');
}
