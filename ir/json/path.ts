import { invalidArgument } from '../errors.ts';
import { checkPatternLength } from '../long-text.ts';
import { excerpt } from '../types/invalid.ts';
import { childrenAt, elementCursor, elementsAt, memberCursor, membersAt, valueAt } from './cursor.ts';

/** A step to one value. A step of a pointer or of `#>` may have both: the key serves an object, the index an array. */
export interface SingleStep {
  readonly key?: string;
  readonly index?: number;
}

/** The wildcards `.*` and `[*]`, and `..`, which stands for a value and all that it holds. */
type PathStep = SingleStep | 'members' | 'elements' | 'descendants';

export type JsonPath = readonly PathStep[];

/** No array is this long. */
const PAST_THE_END = 2 ** 31 - 1;

const indexOf = (digits: string): number => Math.max(-PAST_THE_END, Math.min(Number(digits), PAST_THE_END));

/** A step of PostgreSQL's paths, which are arrays of text. */
export const keyOrIndex = (key: string): SingleStep =>
  /^\s*[-+]?\d+$/.test(key) ? { key, index: indexOf(key) } : { key };

const STEP =
  /\.\*\*|\.(?=\.)|\.\*|\.?\[\*\]|\.?\[(#?-?\d+|#|last(?: *- *\d+)?)\]|\."((?:[^"\\]|\\.)*)"|\.([^.["][^.[]*)/sy;

function stepsOf([whole, index, quoted, bare]: RegExpExecArray): PathStep[] {
  if (bare !== undefined) return [{ key: bare }];
  if (quoted !== undefined) return [{ key: quoted.replace(/\\(["\\])/g, '$1') }];
  if (index?.startsWith('last')) return [{ index: indexOf(index.slice(4).replaceAll(' ', '')) - 1 }];
  if (index !== undefined) return [{ index: index === '#' ? PAST_THE_END : indexOf(index.replace('#', '')) }];
  if (whole === '.**') return ['descendants', 'members'];
  return [whole === '.' ? 'descendants' : whole === '.*' ? 'members' : 'elements'];
}

/** Reads `$.a[0]`. */
export function parseJsonPath(text: string): JsonPath {
  checkPatternLength(text);
  const steps: PathStep[] = [];
  for (let at = Number(text[0] === '$'); at < text.length || at === 0; at = STEP.lastIndex) {
    STEP.lastIndex = at;
    const match = at > 0 && STEP.exec(text);
    if (!match || /\?\s*\(|\(\)$/.test(match[3] ?? ''))
      throw invalidArgument(`the JSON path ${excerpt(text)} can only have keys, indexes and wildcards after its $`);
    steps.push(...stepsOf(match));
  }
  return steps;
}

/** Reads a path as DuckDB's functions do: JSONPath, a JSON pointer such as `/a/0`, or else one key. */
export function parsePath(text: string): JsonPath {
  if (text[0] === '$') return parseJsonPath(text);
  if (text !== '' && text[0] !== '/') return [{ key: text }];
  const keys = text.split('/').map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  return keys.slice(1).map((key) => (/^(0|[1-9]\d*)$/.test(key) ? keyOrIndex(key) : { key }));
}

export const isSingle = (path: JsonPath): path is readonly SingleStep[] =>
  path.every((step) => typeof step !== 'string');

/** The cursor of the value at the end of a path. */
export function follow(cursor: string, path: readonly SingleStep[], takesLast: boolean): string | null {
  let at: string | null = cursor;
  for (const { key, index } of path) {
    const member: string | null = key === undefined ? null : memberCursor(at, key, takesLast);
    at = member ?? (index === undefined ? null : elementCursor(at, index));
    if (at === null) break;
  }
  return at;
}

/** The values that a path with wildcards matches. Under `..` the shallower ones come first. */
export function matchesOf(cursor: string, path: JsonPath): string[] {
  let values = [valueAt(cursor)];
  for (const [at, step] of path.entries()) {
    if (typeof step === 'object') values = values.flatMap((value) => follow(value, [step], false) ?? []).map(valueAt);
    else if (step === 'descendants') values = values.flatMap(withDescendants);
    else {
      const childrenOf = step === 'elements' ? elementsAt : path[at - 1] === 'descendants' ? childrenAt : membersAt;
      values = values.flatMap((value) => childrenOf(value).map((child) => child.value));
    }
  }
  return values;
}

function withDescendants(root: string): string[] {
  const values = [root];
  for (const value of values) for (const child of childrenAt(value)) values.push(child.value);
  return values;
}

/** The matches in PostgreSQL's lax mode, where a key looks into each element of an array, and any value is an array of one. */
export function laxMatchesOf(cursor: string, path: JsonPath): string[] {
  if (path.includes('descendants')) throw invalidArgument('a JSON path with .. or .** needs json_extract');
  return path.reduce(
    (values, step) => {
      const isOfArray = step === 'elements' || (typeof step === 'object' && step.key === undefined);
      const adapted = values.flatMap((value) => {
        if (isOfArray === (value[0] === '[')) return [value];
        return isOfArray ? [`[${value}]`] : elementsAt(value).map((element) => element.value);
      });
      return adapted.flatMap((value) => matchesOf(value, [step]));
    },
    [valueAt(cursor)],
  );
}
