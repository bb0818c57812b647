import { geometricMean } from '../../ssb/harness.ts';
import { figure, printTable, type TableRow } from '../report.ts';
import type { Build } from './contender.ts';
import type { TaskTimes } from './measure.ts';

/** Each workload's times, by its title. */
export type Results = ReadonlyMap<string, readonly TaskTimes[]>;

const ratio = (value: number): string => (value < 0.1 ? value.toPrecision(2) : figure(value));

/** Prints how many times as fast one build is as another. Both are given by their place in `builds`. */
export function printSpeedUps(results: Results, builds: readonly Build[], build: number, base: number): void {
  const rows = [...results].map(([title, times]): TableRow => {
    const cells = (['first', 'repeat'] as const).flatMap((run) => {
      const ratios = times.map((task) => task[run][base] / task[run][build]);
      const worst = Math.min(...ratios);
      return [
        ratio(geometricMean(ratios)),
        times.length > 1 ? `${ratio(worst)} (${times[ratios.indexOf(worst)].name})` : '',
      ];
    });
    return [title, String(times.length), ...cells];
  });
  console.log(`### Speed-up of ${builds[build].name} over ${builds[base].name}\n`);
  printTable(['Workload', 'Statements', 'First runs', 'Worst first run', 'Repeats', 'Worst repeat'], rows);
}

/** Prints every statement's milliseconds. */
export function printTimes(results: Results, builds: readonly Build[]): void {
  const header = ['first', 'repeat'].flatMap((run) => builds.map(({ name }) => `${name}, ${run}`));
  for (const [title, times] of results) {
    console.log(`### ${title}, in ms\n`);
    printTable(
      ['Statement', ...header],
      times.map(({ name, first, repeat }) => [name, ...first, ...repeat]),
    );
  }
}
