import { Argument, type Command } from 'commander';
import { parseCount } from '../../cli/arguments.ts';
import { compareCodes } from './codes.ts';
import { compareFormats } from './formats.ts';
import { compareLanes } from './lanes.ts';
import { comparePenalties } from './penalties.ts';
import { compareRunEncoders } from './run-encoder.ts';
import { compareSinks } from './sinks.ts';
import { compareOnSkew } from './skew.ts';
import { compareTransformations } from './transformations.ts';

const PARTS = {
  formats: compareFormats,
  codes: compareCodes,
  simd: compareLanes,
  penalties: comparePenalties,
  runs: compareRunEncoders,
  sinks: compareSinks,
  skew: compareOnSkew,
  transformations: compareTransformations,
};

/** Adds the benchmark of the formats themselves. */
export function addCompressionCommand(program: Command): void {
  program
    .command('compression')
    .description('time each format and its penalty, the encoder for runs, and the direct transformations')
    .addArgument(new Argument('[part]', 'only this part').choices(Object.keys(PARTS)))
    .option('--runs <n>', 'runs of each measurement, of which the best counts', parseCount, 40)
    .action(async (only: string | undefined, { runs }: { runs: number }) => {
      console.log(`Times are in ns for each row, on one thread, and the best of ${runs} runs.\n`);
      for (const [name, part] of Object.entries(PARTS)) if (name === (only ?? name)) await part(runs);
    });
}
