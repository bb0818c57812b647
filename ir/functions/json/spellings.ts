import { SinterError } from '../../errors.ts';
import { call, coalesce } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { isNested, JSON_AS_WRITTEN, JSONB, type SqlType, VARCHAR } from '../../types.ts';
import { cast, convert } from '../typing/casts.ts';
import { isFloat } from '../typing/type-classes.ts';
import { quoted, toJson } from './conversion.ts';
import { asJsonb, compacted, isJson, textAs } from './values.ts';

/** How a function spells the containers that it builds. PostgreSQL has several ways, and DuckDB one. */
export interface Spelling {
  readonly type: SqlType;
  readonly comma: string;
  readonly colon: string;
  part(value: Expr): Expr;
}

export const asJson = (value: Expr): Expr => toJson(value, cast);

/** A scalar's JSON has no white space, and only a float's is not canonical. */
const mayHoldJson = ({ type }: Expr): boolean =>
  isNested(type) || isJson(type) || (type.kind === 'varchar' && type.shape !== undefined);

const compactJson = (value: Expr): Expr => (mayHoldJson(value) ? compacted(asJson(value)) : asJson(value));

export function canonicalJson(value: Expr): Expr {
  if (value.type.kind === 'jsonb') return value;
  return mayHoldJson(value) || isFloat(value.type) ? asJsonb(asJson(value)) : textAs(JSONB, asJson(value));
}

export const POSTGRES: Spelling = { type: JSON_AS_WRITTEN, comma: ', ', colon: ' : ', part: asJson };

export const BINARY: Spelling = { type: JSONB, comma: ', ', colon: ': ', part: canonicalJson };

export const DUCKDB: Spelling = { type: JSON_AS_WRITTEN, comma: ',', colon: ':', part: compactJson };

const NULL_KEY: Operation = {
  name: 'null_key',
  fails: true,
  seldom: true,
  evaluate() {
    throw new SinterError('INVALID_VALUE', 'the key of a JSON object must not be NULL');
  },
};

export const keyOf = (key: Expr): Expr => quoted(coalesce([convert(key, VARCHAR), call(NULL_KEY, VARCHAR)]));
