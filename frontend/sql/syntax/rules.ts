import type { Rule } from './desugaring/rule.ts';
import { prefixAlias, stringAlias } from './sugar/aliases.ts';
import { orderWithoutArguments } from './sugar/argument-order.ts';
import { byAll } from './sugar/by-all.ts';
import { insertByName, unionByName } from './sugar/by-name.ts';
import { columnPosition } from './sugar/column-positions.ts';
import { comprehension } from './sugar/comprehensions.ts';
import { copyAsJson, copyOption } from './sugar/copy-options.ts';
import { orReplace, typeIfNotExists, viewIfNotExists } from './sugar/create.ts';
import { attach, databaseCommand, qualifiedSchema } from './sugar/databases.ts';
import { field, methodCall } from './sugar/dots.ts';
import { bareFilter } from './sugar/filters.ts';
import { fromFirst } from './sugar/from-first.ts';
import { bareValues, path } from './sugar/from-items.ts';
import { insertOr } from './sugar/insert-or.ts';
import { inspection } from './sugar/inspections.ts';
import { interval } from './sugar/intervals.ts';
import { positionalJoin, qualifiedJoin } from './sugar/joins.ts';
import { jsonCall } from './sugar/json-calls.ts';
import { arrowLambda, keywordLambda } from './sugar/lambdas.ts';
import { percentLimit } from './sugar/limits.ts';
import { list } from './sugar/lists.ts';
import { longUnion } from './sugar/long-unions.ts';
import { emptyModifiers, nestedType } from './sugar/nested-types.ts';
import { nullTreatment } from './sugar/null-treatment.ts';
import { doubledSign, glob, integerDivision, membership } from './sugar/operators.ts';
import { pivotClause, pivotStatement } from './sugar/pivots.ts';
import { factorial, notNull } from './sugar/postfix-operators.ts';
import { qualify } from './sugar/qualify.ts';
import { foreignStatement, usingKey } from './sugar/refused.ts';
import { tableSample, usingSample } from './sugar/samples.ts';
import { modifiedStar, unpackedColumns } from './sugar/stars.ts';
import { map, struct } from './sugar/structs.ts';
import { steppedSlice, subscript } from './sugar/subscripts.ts';
import { trailingComma } from './sugar/trailing-commas.ts';
import { tryCast } from './sugar/try-cast.ts';
import { unpivotClause, unpivotStatement } from './sugar/unpivots.ts';

/** All the forms beyond PostgreSQL's grammar. Of those that share a key, the earlier is tried first. */
export const RULES: readonly Rule[] = [
  // Values
  copyOption,
  comprehension,
  list,
  steppedSlice,
  subscript,
  struct,
  map,
  methodCall,
  field,
  arrowLambda,
  keywordLambda,
  interval,
  tryCast,
  jsonCall,
  integerDivision,
  doubledSign,
  membership,
  glob,
  factorial,
  notNull,
  columnPosition,
  nullTreatment,
  orderWithoutArguments,
  bareFilter,
  nestedType,
  emptyModifiers,
  // Clauses
  byAll,
  modifiedStar,
  unpackedColumns,
  prefixAlias,
  stringAlias,
  trailingComma,
  fromFirst,
  qualify,
  percentLimit,
  unionByName,
  longUnion,
  // Items of FROM
  path,
  bareValues,
  qualifiedJoin,
  positionalJoin,
  tableSample,
  usingSample,
  pivotClause,
  unpivotClause,
  // Statements
  pivotStatement,
  unpivotStatement,
  inspection,
  insertByName,
  insertOr,
  orReplace,
  typeIfNotExists,
  viewIfNotExists,
  copyAsJson,
  usingKey,
  attach,
  databaseCommand,
  qualifiedSchema,
  foreignStatement,
];
