import type { Expr } from '../../expressions/expression.ts';
import { isNested, JSON_AS_WRITTEN, VARCHAR } from '../../types.ts';
import { CONCAT } from '../aggregate/accumulators.ts';
import type { Accumulate, Overload, OverloadedEntry } from '../definition.ts';
import { textLiteral } from '../typing/constants.ts';
import { orJsonNull } from './conversion.ts';
import { asJson, BINARY, DUCKDB, keyOf, POSTGRES, type Spelling } from './spellings.ts';
import { asJsonb, spliced, textAs } from './values.ts';

const joinedRows = (accumulate: Accumulate, text: Expr, comma: string): Expr =>
  accumulate(CONCAT, textAs(VARCHAR, text), textLiteral(comma))[0];

const arrayOfRows = ({ type, comma, part }: Spelling): Overload<Accumulate>[] => [
  {
    params: ['unresolved'],
    build([value], accumulate) {
      // PostgreSQL's `json_agg` starts a line for each row or array.
      const breaksLines = part === asJson && isNested(value.type);
      return spliced(type, ['[', joinedRows(accumulate, orJsonNull(part(value)), breaksLines ? ', \n ' : comma), ']']);
    },
  },
];

const objectOfRows = (
  { comma, colon, part }: Spelling,
  padding: string,
  finish = (json: Expr) => json,
): Overload<Accumulate>[] => [
  {
    params: ['any', 'unresolved'],
    build([key, value], accumulate) {
      const members = joinedRows(accumulate, spliced(VARCHAR, [keyOf(key), colon, orJsonNull(part(value))]), comma);
      return finish(spliced(JSON_AS_WRITTEN, [`{${padding}`, members, `${padding}}`]));
    },
  },
];

export const JSON_AGGREGATES: readonly OverloadedEntry<Accumulate>[] = [
  ...(
    [
      ['json_agg', POSTGRES, '[1, 2, 7]'],
      ['jsonb_agg', BINARY, '[1, 2, 7]'],
      ['json_group_array', DUCKDB, '[1,2,7]'],
    ] as const
  ).map(
    ([name, spelling, result]): OverloadedEntry<Accumulate> => ({
      names: [name],
      description: 'A JSON array of the values, in which NULL is `null`. No rows give NULL.',
      example: [`${name}(DISTINCT x ORDER BY x)`, result],
      overloads: arrayOfRows(spelling),
    }),
  ),
  ...(
    [
      ['json_object_agg', objectOfRows(POSTGRES, ' '), '{ "7" : true }'],
      ['jsonb_object_agg', objectOfRows(POSTGRES, '', asJsonb), '{"7": true}'],
      ['json_group_object', objectOfRows(DUCKDB, ''), '{"7":true}'],
    ] as const
  ).map(
    ([name, overloads, result]): OverloadedEntry<Accumulate> => ({
      names: [name],
      description: 'A JSON object with a member for each row. No rows give NULL.',
      example: [`${name}(x, true) FILTER (WHERE x > 2)`, result],
      overloads,
    }),
  ),
];
