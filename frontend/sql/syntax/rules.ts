import type { Rule } from './desugaring/rule.ts';
import { prefixAlias, stringAlias } from './sugar/clauses/aliases.ts';
import { byAll } from './sugar/clauses/by-all.ts';
import { insertByName, unionByName } from './sugar/clauses/by-name.ts';
import { fromFirst } from './sugar/clauses/from-first.ts';
import { percentLimit } from './sugar/clauses/limits.ts';
import { longUnion } from './sugar/clauses/long-unions.ts';
import { qualify } from './sugar/clauses/qualify.ts';
import { modifiedStar, unpackedColumns } from './sugar/clauses/stars.ts';
import { trailingComma } from './sugar/clauses/trailing-commas.ts';
import { bareValues, path } from './sugar/from/from-items.ts';
import { positionalJoin, qualifiedJoin } from './sugar/from/joins.ts';
import { pivotClause, pivotStatement } from './sugar/from/pivots.ts';
import { tableSample, usingSample } from './sugar/from/samples.ts';
import { unpivotClause, unpivotStatement } from './sugar/from/unpivots.ts';
import { copyAsJson, copyOption } from './sugar/statements/copy-options.ts';
import { orReplace, typeIfNotExists, viewIfNotExists } from './sugar/statements/create.ts';
import { attach, databaseCommand, qualifiedSchema } from './sugar/statements/databases.ts';
import { insertOr } from './sugar/statements/insert-or.ts';
import { inspection } from './sugar/statements/inspections.ts';
import { foreignStatement, usingKey } from './sugar/statements/refused.ts';
import { orderWithoutArguments } from './sugar/values/argument-order.ts';
import { columnPosition } from './sugar/values/column-positions.ts';
import { comprehension } from './sugar/values/comprehensions.ts';
import { field, methodCall } from './sugar/values/dots.ts';
import { bareFilter } from './sugar/values/filters.ts';
import { interval } from './sugar/values/intervals.ts';
import { jsonCall } from './sugar/values/json-calls.ts';
import { arrowLambda, keywordLambda } from './sugar/values/lambdas.ts';
import { list } from './sugar/values/lists.ts';
import { emptyModifiers, nestedType } from './sugar/values/nested-types.ts';
import { nullTreatment } from './sugar/values/null-treatment.ts';
import { doubledSign, glob, integerDivision, membership } from './sugar/values/operators.ts';
import { factorial, notNull } from './sugar/values/postfix-operators.ts';
import { map, struct } from './sugar/values/structs.ts';
import { steppedSlice, subscript } from './sugar/values/subscripts.ts';
import { tryCast } from './sugar/values/try-cast.ts';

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
