import { call, FALSE } from '../../expressions/build.ts';
import { checkPatternLength } from '../../long-text.ts';
import { pack } from '../../nested.ts';
import { BOOLEAN, listOf, VARCHAR } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { direct, operation, TOTAL } from '../operation.ts';

/** The path with each separator as a slash, so that positions carry over. A URL's are slashes on any system. */
function slashed(path: string, separator = 'both_slash'): string {
  if (separator === 'forward_slash' || separator === 'system') return path;
  return (separator === 'backslash' ? path.replaceAll('/', ' ') : path).replaceAll('\\', '/');
}

const FILE_NAME = operation(
  'parse_filename',
  (path: string, trims: number = 0, separator?: string) => {
    const name = path.slice(slashed(path, separator).lastIndexOf('/') + 1);
    return trims && name.includes('.') ? name.slice(0, name.lastIndexOf('.')) : name;
  },
  TOTAL,
);

/** The root is its own separator. */
const upTo = (path: string, at: number): string => path.slice(0, at < 0 ? 0 : at || 1);

const TOP_FOLDER = operation(
  'parse_dirname',
  (path: string, by?: string) => upTo(path, slashed(path, by).indexOf('/')),
  TOTAL,
);

const FOLDER = operation(
  'parse_dirpath',
  (path: string, by?: string) => {
    const at = slashed(path, by).lastIndexOf('/');
    return path.length === 1 ? upTo(path, at) : path.slice(0, Math.max(at, 0));
  },
  TOTAL,
);

const PARTS = operation('parse_path', (path: string, by?: string) => {
  checkPatternLength(path);
  const parts = [...slashed(path, by).matchAll(/^\/|[^/]+/g)].map(({ 0: { length }, index }) =>
    path.slice(index, index + length),
  );
  return pack(listOf(VARCHAR), parts);
});

export const FILE_PATHS: readonly ScalarEntry[] = [
  {
    names: ['parse_path'],
    description: 'The parts of a path, as a list. Optional: the separator.',
    example: ["parse_path('/logs/app.csv')", '[/, logs, app.csv]'],
    overloads: [direct([VARCHAR, VARCHAR], listOf(VARCHAR), PARTS, 1)],
  },
  {
    names: ['parse_filename'],
    description:
      'The last part of a path. Optional: whether to drop the extension, and the separator, `both_slash`, `forward_slash` or `backslash`.',
    example: ["parse_filename('logs/2024/app.csv', true)", 'app'],
    overloads: [
      direct([VARCHAR, BOOLEAN, VARCHAR], VARCHAR, FILE_NAME, 1),
      { params: [VARCHAR, VARCHAR], build: ([path, separator]) => call(FILE_NAME, VARCHAR, path, FALSE, separator) },
    ],
  },
  {
    names: ['parse_dirname'],
    description: 'The first folder of a path. Optional: the separator.',
    example: ["parse_dirname('logs/2024/app.csv')", 'logs'],
    overloads: [direct([VARCHAR, VARCHAR], VARCHAR, TOP_FOLDER, 1)],
  },
  {
    names: ['parse_dirpath'],
    description: 'A path without its last part. Optional: the separator.',
    example: ["parse_dirpath('logs/2024/app.csv')", 'logs/2024'],
    overloads: [direct([VARCHAR, VARCHAR], VARCHAR, FOLDER, 1)],
  },
];
