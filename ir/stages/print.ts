import { ColumnNames, printExpr } from '../expressions/print.ts';
import { printPlan } from '../plans/print.ts';
import type { Stage } from './stage.ts';

/** Prints each stage's plan, between where it runs and where its rows go. `noteOn` may add to its first line. */
export function printStages(stages: readonly Stage[], noteOn?: (stage: Stage) => string | undefined): string {
  const lines = stages.flatMap((stage) => {
    const { number, site, reasons, exchange } = stage;
    const names = new ColumnNames();
    const [result, ...plan] = printPlan(stage, names).split('\n');
    const keys = exchange?.kind === 'hash' ? exchange.keys.map((key) => printExpr(key, names)) : [];
    const output =
      result.replace('result', exchange?.kind ?? 'result') + (keys.length > 0 ? ` by ${keys.join(', ')}` : '');
    const place = site === 'driver' ? 'in one place, the driver' : 'on the executors';
    const [why, note] = [reasons.length > 0 ? `: ${reasons.join('; ')}` : '', noteOn?.(stage)];
    return [
      `stage ${number}, ${place}${why}${note ? `  [${note}]` : ''}`,
      ...[output, ...plan].map((line) => `  ${line}`),
    ];
  });
  return lines.join('\n');
}
