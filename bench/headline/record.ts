import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { markdownTable } from '../report.ts';
import { speedUpChart } from './chart.ts';
import type { TaskTimes } from './measure.ts';
import type { Results } from './tables.ts';

const [PAGE, CHART] = ['query-times.md', 'speed-up.svg'];

const INTRODUCTION = `# The time of each query

\`--record\` of [the benchmarks](benchmarks.md#first-runs-in-the-default-mode) writes this page. Times are in ms.
[Performance](performance.md) sums them up.
`;

const HEADER = ['Statement', 'DuckDB, first', 'Sinter, first', 'DuckDB, repeat', 'Sinter, repeat'];

/** A page's sections by their titles. */
const sectionsOf = (page: string): Map<string, string> =>
  new Map(
    [...page.matchAll(/^## (.+)\n\n([\s\S]*?)\n(?=\n## |$(?![\s\S]))/gm)].map(([, title, body]) => [title, body]),
  );

function timesIn(section: string): TaskTimes[] {
  const rows = section.split('\n').filter((line) => line.startsWith('|'));
  return rows.slice(2).map((row) => {
    const [name, ...cells] = row.split('|').slice(1, -1);
    const times = cells.map(Number);
    return { name: name.trim(), first: times.slice(0, 2), repeat: times.slice(2) };
  });
}

/** Puts some workloads' times on the page in a folder, and draws its chart again. Other workloads stay as they are. */
export function record(folder: string, results: Results, method: string): void {
  const path = join(folder, PAGE);
  const sections = sectionsOf(existsSync(path) ? readFileSync(path, 'utf8') : '');
  for (const [title, times] of results) {
    const rows = times.map(({ name, first, repeat }) => [name, ...first.slice(0, 2), ...repeat.slice(0, 2)] as const);
    sections.set(title, `${method}\n\n${markdownTable(HEADER, rows)}`);
  }
  writeFileSync(path, [INTRODUCTION, ...[...sections].map(([title, body]) => `## ${title}\n\n${body}\n`)].join('\n'));
  writeFileSync(
    join(folder, CHART),
    speedUpChart(new Map([...sections].map(([title, body]) => [title, timesIn(body)]))),
  );
}
