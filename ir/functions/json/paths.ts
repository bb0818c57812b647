import { invalidArgument, SinterError } from '../../errors.ts';
import { call, caseOf, coalesce, inSet, onlyIf, or } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { SLICE } from '../../expressions/primitives/text.ts';
import { withoutSpace } from '../../json/cursor.ts';
import { isSingle, keyOrIndex, laxMatchesOf, matchesOf, parseJsonPath, parsePath } from '../../json/path.ts';
import { pack, unpack } from '../../nested.ts';
import { excerpt } from '../../types/invalid.ts';
import { JSONB, listOf, typeName, VARCHAR } from '../../types.ts';
import { transformed } from '../lists/loops.ts';
import { TEXTS } from '../lists/primitives.ts';
import { listValue, unlessNull } from '../nested/build.ts';
import { latestOf, operation } from '../operation.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, integerLiteral, nullOf, textLiteral } from '../typing/constants.ts';
import { isInteger } from '../typing/type-classes.ts';
import { FIND_PATH, stepsIn } from './primitives.ts';
import { childAt, compacted, flag, memberAt, searched, valueAtPath } from './values.ts';

const [ZERO, ONE] = [integerLiteral(0), integerLiteral(1)];

const READ_PATH = operation(
  'read_path',
  latestOf((text) => {
    const path = parsePath(text);
    if (isSingle(path)) return JSON.stringify(path);
    throw invalidArgument(`the JSON path ${excerpt(text)} has a wildcard, and so must be a constant`);
  }),
);

/** PostgreSQL's path with a NULL in it leads nowhere. */
const READ_STEPS: Operation = {
  name: 'read_steps',
  total: true,
  yieldsNull: true,
  evaluate([packed]) {
    const keys = unpack(TEXTS, packed);
    return keys.includes(null) ? null : JSON.stringify(keys.map(String).map(keyOrIndex));
  },
};

/** The value at steps that an expression gives in the form of `FIND_PATH`. */
function atSteps(document: Expr, steps: Expr): Expr {
  const constant = constantOf(steps)?.value;
  if (typeof constant === 'string') return valueAtPath(document, stepsIn(constant));
  return searched(document, (json, takesLast) => call(FIND_PATH, json.type, json, steps, flag(takesLast)));
}

export const atListedPath = (json: Expr, keys: Expr): Expr => atSteps(json, call(READ_STEPS, VARCHAR, keys));

const pathIn = latestOf(parsePath);

const MATCHES: Operation = {
  name: 'json_matches',
  evaluate([json, path], { type }) {
    const matches = matchesOf(String(json), pathIn(String(path)));
    return pack(type, type.kind === 'list' && type.element.kind === 'json' ? matches.map(withoutSpace) : matches);
  },
};

const matching = (json: Expr, path: Expr): Expr => call(MATCHES, listOf(json.type), json, path);

/** What is made of each value that a path leads to. */
export type Finish = (json: Expr) => Expr;

const startsWith = (text: Expr, ...starts: string[]): Expr => inSet(call(SLICE, VARCHAR, text, ZERO, ONE), starts);

/** Follows a path as DuckDB's functions do. A wildcard, or a list of paths, gives a list. */
export function extracted(document: Expr, path: Expr | undefined, finish: Finish): Expr {
  const json = compacted(document);
  if (!path) return finish(json);
  if (isInteger(path.type)) return finish(childAt(json, path));
  const constant = constantOf(path);
  if (path.type.kind === 'list') {
    const paths = constant?.value ? unpack(path.type, constant.value) : [];
    if (paths.length === 0) return transformed(convert(path, TEXTS), (each) => extracted(json, each, finish));
    const values = paths.map((each) =>
      extracted(json, each === null ? nullOf(VARCHAR) : textLiteral(String(each)), finish),
    );
    return unlessNull(document, listValue(values));
  }
  if (path.type.kind !== 'varchar')
    throw new SinterError(
      'TYPE_MISMATCH',
      `a JSON path must be a text, an integer or a list, not ${typeName(path.type)}`,
    );
  if (typeof constant?.value !== 'string') {
    const followed = atSteps(json, call(READ_PATH, VARCHAR, path));
    return finish(caseOf([[startsWith(path, '$', '/', ''), followed]], memberAt(json, path)));
  }
  const steps = parsePath(constant.value);
  return isSingle(steps) ? finish(valueAtPath(json, steps)) : transformed(matching(document, path), finish);
}

const ROOTED = /^\$($|[.[])/;

/**
 * `json -> key`. For PostgreSQL the text is a key. DuckDB reads a path in it, which counts here unless the value is
 * JSONB, or a pointer's text is itself a key.
 */
export function arrow(json: Expr, key: Expr, finish: Finish): Expr {
  if (!isInteger(key.type) && key.type.kind !== 'varchar') return extracted(json, key, finish);
  const constant = constantOf(key)?.value;
  const child = childAt(json, key);
  if (isInteger(key.type) || json.type.kind === 'jsonb') return finish(child);
  if (typeof constant === 'string' && ROOTED.test(constant)) return extracted(json, key, finish);
  if (typeof constant === 'string' && constant[0] !== '/') return finish(child);
  const isPath = or([
    startsWith(key, '/'),
    inSet(call(SLICE, VARCHAR, key, ZERO, integerLiteral(2)), ['$', '$.', '$[']),
  ]);
  return finish(coalesce([child, onlyIf(isPath, extracted(json, key, same))]));
}

export const same: Finish = (json) => json;

/** The matches of one of PostgreSQL's `jsonpath` expressions, as a list of JSONB. */
export function pathQuery(document: Expr, path: Expr): Expr {
  const text = constantOf(path)?.value;
  if (typeof text !== 'string') throw invalidArgument('a JSON path must be a constant here');
  return call(LAX_MATCHES, listOf(JSONB), convert(document, JSONB), textLiteral(text));
}

const jsonPathIn = latestOf((text) => parseJsonPath(text.trim().replace(/^lax\s+/, '')));

const LAX_MATCHES: Operation = {
  name: 'jsonb_path_query',
  evaluate: ([json, path], { type }) => pack(type, laxMatchesOf(String(json), jsonPathIn(String(path)))),
};
