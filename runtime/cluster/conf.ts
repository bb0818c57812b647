import { invalidArgument } from '../../ir/errors.ts';
import { DEFAULT_SIZES, type StageSizes } from '../../ir/stages/sizes.ts';
import type { OpenOptions } from '../options.ts';
import type { ExecutorOptions } from './executor.ts';
import type { SparkOptions } from './options.ts';

/** What Sinter itself takes from `conf`. */
export interface ClusterSettings {
  readonly sizes: StageSizes;
  readonly executor: ExecutorOptions;
  /** The program on the executors. */
  readonly node: string | undefined;
  readonly slots: number | undefined;
}

const PREFIX = 'spark.sinter.';
const NAMES = ['memoryLimit', 'threads', 'node', ...Object.keys(DEFAULT_SIZES)];

export function settingsOf({ conf = {} }: SparkOptions, options: OpenOptions): ClusterSettings {
  const unknown = Object.keys(conf).find((key) => key.startsWith(PREFIX) && !NAMES.includes(key.slice(PREFIX.length)));
  if (unknown) throw invalidArgument(`unknown setting "${unknown}"; those under ${PREFIX}* are ${NAMES.join(', ')}`);
  const amount = (key: string, least = 1): number | undefined => {
    if (conf[key] === undefined) return undefined;
    // As in Spark's own sizes, the multiples are binary.
    const [, digits, unit] = /^(\d+)(?:([kmgt])b?)?$/i.exec(conf[key]) ?? [];
    const value = Number(digits) * 1024 ** (unit ? 'kmgt'.indexOf(unit.toLowerCase()) + 1 : 0);
    if (value >= least) return value;
    throw invalidArgument(`setting "${key}" must be a number from ${least}, such as 4 or 512m, not "${conf[key]}"`);
  };
  const size = (name: keyof StageSizes, least: number) => amount(PREFIX + name, least) ?? DEFAULT_SIZES[name];
  const { memoryLimit, networkAccess, s3, checked } = options;
  return {
    sizes: {
      broadcastBytes: size('broadcastBytes', 0),
      smallRows: size('smallRows', 0),
      taskRows: size('taskRows', 1),
      partitionBytes: size('partitionBytes', 1),
    },
    executor: {
      memoryLimit: amount(`${PREFIX}memoryLimit`) ?? memoryLimit,
      threads: amount(`${PREFIX}threads`),
      networkAccess,
      s3,
      checked,
    },
    node: conf[`${PREFIX}node`],
    slots: amount('spark.default.parallelism'),
  };
}
