import { and, call, coalesce, compare, FALSE, isNull, literal, not, or, TRUE } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { LIKE } from '../../expressions/primitives/text.ts';
import { containsAnywhere, containsTree } from '../../json/comparing.ts';
import { unquoted } from '../../json/syntax.ts';
import { CANONICAL, type JsonTree, spellTree, treeAt } from '../../json/tree.ts';
import { unpack } from '../../nested.ts';
import { BOOLEAN, JSONB, VARCHAR } from '../../types.ts';
import type { Overload, ScalarContext, ScalarEntry } from '../definition.ts';
import { folded } from '../lists/loops.ts';
import { TEXTS } from '../lists/primitives.ts';
import { strictly } from '../lists/searching.ts';
import { unlessNull } from '../nested/build.ts';
import { latestOf, operation } from '../operation.ts';
import { constantOf, textLiteral } from '../typing/constants.ts';
import { quoted } from './conversion.ts';
import { HAS_ELEMENT } from './primitives.ts';
import { anySpelling, asJsonb, childAt, isOfKind, jsonText, valueAtPath } from './values.ts';

const partIn = latestOf(treeAt);

const CONTAINS = operation('@>', (whole: string, part: string) => Number(containsTree(treeAt(whole), partIn(part))));

const CONTAINS_ANYWHERE = operation('json_contains', (whole: string, part: string) =>
  Number(containsAnywhere(treeAt(whole), partIn(part))),
);

const isString = (json: Expr, text: Expr): Expr => and([isOfKind(json, 'string'), compare('=', jsonText(json), text)]);

/** Whether an array has a scalar that is no number. An element that is written otherwise would have an escape. */
function hasScalar(json: Expr, scalar: Expr): Expr {
  const written = anySpelling(json);
  const isFound = call(HAS_ELEMENT, BOOLEAN, written, scalar);
  if (written.type.kind === 'jsonb') return isFound;
  const mayDiffer = and([isOfKind(json, 'array'), call(LIKE, BOOLEAN, written, textLiteral('%\\\\%'))]);
  return or([isFound, and([mayDiffer, call(HAS_ELEMENT, BOOLEAN, asJsonb(written), scalar)])]);
}

const isNumeral = (tree: JsonTree): boolean => typeof tree === 'string' && /^[-\d]/.test(tree);

/** A constant part turns into tests of its paths, which is NULL where one is missing. Only the unusual is left to trees. */
function holds(json: Expr, part: JsonTree): Expr {
  const spelled = literal(JSONB, spellTree(part, CANONICAL));
  const byTrees = call(CONTAINS, BOOLEAN, anySpelling(json), spelled);
  if (part instanceof Map) {
    const members = [...part].map(([key, value]) => holds(valueAtPath(json, [{ key }]), value));
    return members.length > 0 ? and(members) : isOfKind(json, 'object');
  }
  if (Array.isArray(part)) {
    const isPlain = part.every((element) => typeof element === 'string' && !isNumeral(element));
    const elements = isPlain ? part.map((element) => hasScalar(json, literal(JSONB, String(element)))) : [byTrees];
    return and([isOfKind(json, 'array'), ...elements]);
  }
  if (part[0] === '"') return isString(json, textLiteral(unquoted(part)));
  const isSame = compare('=', valueAtPath(anySpelling(json), []), spelled);
  if (!isNumeral(part)) return isSame;
  const mayEqual = isOfKind(
    json,
    ...(/^-?[1-9]\d*$/.test(part) ? (['fraction'] as const) : (['natural', 'negative', 'fraction'] as const)),
  );
  return or([isSame, and([mayEqual, byTrees])]);
}

/** Beyond this length, a constant makes too large an expression. */
const MAX_UNFOLDED_LENGTH = 500;

function contains(whole: Expr, part: Expr): Expr {
  const constant = constantOf(part)?.value;
  if (typeof constant !== 'string' || constant.length > MAX_UNFOLDED_LENGTH)
    return call(CONTAINS, BOOLEAN, anySpelling(whole), anySpelling(part));
  const tree = treeAt(constant);
  return coalesce([or([holds(whole, tree), typeof tree === 'string' ? holds(whole, [tree]) : FALSE]), FALSE]);
}

const hasKey = (json: Expr, key: Expr): Expr =>
  or([not(isNull(anySpelling(childAt(json, key)))), hasScalar(json, quoted(key)), isString(json, key)]);

/** A NULL among the keys counts for nothing. */
const ofKeys = (connect: typeof and, neutral: Expr): Overload<ScalarContext>[] => [
  strictly(['json', TEXTS], (json, keys) => {
    const test = (key: Expr) => coalesce([unlessNull(key, hasKey(json, key)), neutral]);
    const constant = constantOf(keys)?.value;
    if (typeof constant !== 'string' || constant.length > MAX_UNFOLDED_LENGTH)
      return folded(keys, neutral, (result, key) => connect([result, test(key)]));
    return connect(unpack(TEXTS, constant).map((key) => test(literal(VARCHAR, key))));
  }),
];

export const JSON_CONTAINMENT: readonly ScalarEntry[] = [
  {
    names: ['@>', 'jsonb_contains'],
    description: 'Whether the first value has all that the second has, at the same paths. Arrays count as sets.',
    example: [`'{"a": [1, 2], "b": 3}'::jsonb @> '{"a": [2]}'`, 'true'],
    overloads: [strictly(['json', 'json'], contains)],
  },
  {
    names: ['<@', 'jsonb_contained'],
    description: 'The same, with the values exchanged.',
    example: [`'[1, 3]' <@ '[1, 2]'::jsonb`, 'false'],
    overloads: [strictly(['json', 'json'], (part, whole) => contains(whole, part))],
  },
  {
    names: ['json_contains'],
    description: 'As `@>`, but the second value may lie at any depth.',
    example: [`json_contains('{"a": [1, 2]}', '2')`, 'true'],
    overloads: [
      { params: ['json', 'json'], build: (args) => call(CONTAINS_ANYWHERE, BOOLEAN, ...args.map(anySpelling)) },
    ],
  },
  {
    names: ['?', 'jsonb_exists'],
    description: 'Whether a text is a key of the object, a string in the array, or the string itself.',
    example: [`'{"a": null}'::jsonb ? 'a'`, 'true'],
    overloads: [strictly(['json', VARCHAR], hasKey)],
  },
  {
    names: ['?|', 'jsonb_exists_any'],
    description: 'Whether `?` holds for any of the texts.',
    example: [`'{"a": 1}'::jsonb ?| ARRAY['a', 'b']`, 'true'],
    overloads: ofKeys(or, FALSE),
  },
  {
    names: ['?&', 'jsonb_exists_all'],
    description: 'Whether it holds for all.',
    example: [`'{"a": 1}'::jsonb ?& ARRAY['a', 'b']`, 'false'],
    overloads: ofKeys(and, TRUE),
  },
];
