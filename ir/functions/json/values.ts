import { SinterError } from '../../errors.ts';
import { call, caseOf, compare, inSet, literal, not } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { isCallOf } from '../../expressions/nested-identities.ts';
import { RETYPE } from '../../expressions/primitives/nested.ts';
import { CONCAT } from '../../expressions/primitives/text.ts';
import { simplifyNode } from '../../expressions/simplify.ts';
import { JSON_KINDS, type JsonKind } from '../../json/cursor.ts';
import { keyOrIndex, type SingleStep } from '../../json/path.ts';
import { excerpt } from '../../types/invalid.ts';
import { BOOLEAN, INTEGER, JSON_AS_WRITTEN, JSONB, listOf, type SqlType, structOf, VARCHAR } from '../../types.ts';
import { operation } from '../operation.ts';
import { constantOf, textLiteral } from '../typing/constants.ts';
import { isInteger } from '../typing/type-classes.ts';
import {
  CHECK_JSON,
  COMPACT_JSON,
  FIND_ELEMENT,
  FIND_MEMBER,
  FIND_PATH,
  JSON_TEXT,
  KIND_OF,
  LIST_ELEMENTS,
  LIST_MEMBERS,
  stepsIn,
  TO_JSONB,
} from './primitives.ts';

// The expressions from which the functions on JSON are composed.

export const isJson = ({ kind }: SqlType): boolean => kind === 'json' || kind === 'jsonb';

export const flag = (isSet: boolean): Expr => literal(BOOLEAN, Number(isSet));

/** The same text under another type. */
export const textAs = (type: SqlType, text: Expr): Expr =>
  text.type === type ? text : simplifyNode(call(RETYPE, type, text));

/** Text that is checked to be JSON. Nested values from files may hold NaN, so only a cast refuses that. */
export const checked = (text: Expr, allowsNaN: boolean): Expr =>
  simplifyNode(call(CHECK_JSON, JSON_AS_WRITTEN, text, flag(allowsNaN)));

export const asJsonb = (json: Expr): Expr =>
  json.type.kind === 'jsonb' ? json : simplifyNode(call(TO_JSONB, JSONB, json));

const isRespelled = (json: Expr): boolean => isCallOf(COMPACT_JSON, json) || isCallOf(TO_JSONB, json);

/** DuckDB writes JSON without white space. JSONB keeps its own spelling. */
export const compacted = (json: Expr): Expr =>
  json.type.kind === 'jsonb' || isCallOf(COMPACT_JSON, json) ? json : call(COMPACT_JSON, json.type, json);

/** An argument as JSON. A text is checked, and then treated as DuckDB treats all JSON. */
export const asDocument = (value: Expr): Expr => (isJson(value.type) ? value : compacted(checked(value, true)));

/**
 * Applies a search to a document. If that is only being respelled, the search goes first, so that no more is
 * respelled than is found. `takesLast` says which of two members with one key counts.
 */
export function searched(json: Expr, search: (json: Expr, takesLast: boolean) => Expr, takesLast = true): Expr {
  if (!isRespelled(json)) return search(json, takesLast && json.type.kind === 'json');
  const found = searched(json.args[0], search, isCallOf(TO_JSONB, json));
  return json.type.kind === 'jsonb' ? asJsonb(found) : compacted(found);
}

function pathSearch(json: Expr, steps: readonly SingleStep[], takesLast: boolean): Expr {
  const [before, wasLast] = isCallOf(FIND_PATH, json) ? json.args.slice(1).map(constantOf) : [];
  if (before && steps.length === 0) return json;
  const continues = typeof before?.value === 'string' && wasLast?.value === Number(takesLast);
  const path = textLiteral(JSON.stringify(continues ? [...stepsIn(before.value), ...steps] : steps));
  return call(FIND_PATH, json.type, continues ? json.args[0] : json, path, flag(takesLast));
}

/** The value at a path. A chain of arrows becomes one search. */
export const valueAtPath = (document: Expr, steps: readonly SingleStep[], prefersLast = true): Expr =>
  searched(document, (json, takesLast) => pathSearch(json, steps, takesLast), prefersLast);

export const memberAt = (document: Expr, key: Expr): Expr =>
  searched(document, (json, takesLast) => call(FIND_MEMBER, json.type, json, key, flag(takesLast)));

/** The value at one key or index. */
export function childAt(json: Expr, key: Expr): Expr {
  const constant = constantOf(key)?.value ?? undefined;
  if (!isInteger(key.type))
    return constant === undefined ? memberAt(json, key) : valueAtPath(json, [{ key: String(constant) }]);
  if (constant !== undefined) return valueAtPath(json, [{ index: keyOrIndex(String(constant)).index }]);
  return searched(json, (array) => call(FIND_ELEMENT, array.type, array, key));
}

/** A value as SQL text, as `->>` gives it. */
export const jsonText = (json: Expr): Expr => call(JSON_TEXT, VARCHAR, valueAtPath(json, []));

/** The document in whichever spelling is at hand. */
export const anySpelling = (json: Expr): Expr => (isRespelled(json) ? anySpelling(json.args[0]) : json);

export const kindOf = (json: Expr): Expr => call(KIND_OF, INTEGER, anySpelling(json));

export const isOfKind = (json: Expr, ...kinds: JsonKind[]): Expr =>
  inSet(
    kindOf(json),
    kinds.map((kind) => JSON_KINDS.indexOf(kind)),
  );

const WRONG_KIND = operation(
  'wrong_json_kind',
  (json: string, kind: string) => {
    throw new SinterError('INVALID_VALUE', `${excerpt(json)} is not a JSON ${kind}`);
  },
  { fails: true, seldom: true },
);

/** The value itself, or an error if it is of another kind. */
export const ofKind = (json: Expr, kind: JsonKind): Expr =>
  caseOf([[not(isOfKind(json, kind)), call(WRONG_KIND, json.type, json, textLiteral(kind))]], json);

export const elementsOf = (json: Expr): Expr => call(LIST_ELEMENTS, listOf(json.type), json);

export function entriesOf(json: Expr): Expr {
  const entry = structOf([VARCHAR, json.type].map((type) => ({ name: '', type })));
  return call(LIST_MEMBERS, listOf(entry), json);
}

/** The name of a value's kind. */
export function kindName(json: Expr, nameOf: (kind: JsonKind) => string): Expr {
  const number = kindOf(json);
  return caseOf(
    JSON_KINDS.map((kind, at) => [compare('=', number, literal(INTEGER, at)), textLiteral(nameOf(kind))]),
    literal(VARCHAR, null),
  );
}

/** Joins texts and constants in a balanced tree. */
export function spliced(type: SqlType, parts: readonly (Expr | string)[]): Expr {
  const pieces: (Expr | string)[] = [];
  for (const part of parts) {
    if (typeof part === 'string' && typeof pieces.at(-1) === 'string') pieces.push(`${pieces.pop()}${part}`);
    else pieces.push(part);
  }
  const join = (some: readonly (Expr | string)[]): Expr => {
    const [[only], half] = [some, some.length >> 1];
    if (half > 0) return call(CONCAT, type, join(some.slice(0, half)), join(some.slice(half)));
    return typeof only === 'string' ? literal(type, only) : textAs(type, only);
  };
  return join(pieces);
}
