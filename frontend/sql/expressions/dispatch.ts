import type { Expr } from '../../../ir/expressions/expression.ts';
import { listValue, structValue } from '../../../ir/functions/nested/build.ts';
import type { BindContext } from '../context.ts';
import type { NameScope } from '../names/scope.ts';
import { Steps } from '../plans/steps.ts';
import type { Handlers } from '../syntax/nodes.ts';
import { type Allowances, ExpressionBinder } from './binder.ts';
import { bindGroupingMask } from './calls/aggregate-calls.ts';
import { applyFunction, bindCall, bindKeywordFunction } from './calls/calls.ts';
import { bindCast, bindCollation, bindTryCast } from './casts.ts';
import { bindColumn } from './columns.ts';
import { bindConstant } from './constants.ts';
import { bindIndirection } from './indirection.ts';
import { bindJsonPredicate } from './json-predicates.ts';
import { bindBooleanTest, bindCase, bindCoalesce, bindConnective, bindNullTest } from './logic.ts';
import { bindOperator } from './operators.ts';
import { bindParameter } from './parameters.ts';
import { bindAliasUse } from './select-aliases.ts';
import { bindSubquery } from './subqueries.ts';

const HANDLERS: Handlers<ExpressionBinder, Expr> = {
  A_ArrayExpr: ({ elements }, binder) => listValue(binder.bindAll(elements)),
  A_Const: bindConstant,
  A_Expr: bindOperator,
  A_Indirection: bindIndirection,
  AliasUse: bindAliasUse,
  BoolExpr: bindConnective,
  BooleanTest: bindBooleanTest,
  CaseExpr: bindCase,
  CoalesceExpr: bindCoalesce,
  CollateClause: bindCollation,
  ColumnRef: bindColumn,
  FuncCall: bindCall,
  GroupingFunc: ({ args = [] }, binder) => bindGroupingMask(args, binder),
  JsonIsPredicate: bindJsonPredicate,
  MergeSupportFunc: (_, binder) => binder.allowed('mergeAction', 'merge_action()'),
  MinMaxExpr: ({ op, args }, binder) =>
    applyFunction(op === 'IS_LEAST' ? 'least' : 'greatest', binder.bindAll(args), binder),
  NullTest: bindNullTest,
  ParamRef: ({ number = 0 }, binder) => bindParameter(number, binder.context),
  RowExpr: ({ args }, binder) => structValue(binder.bindAll(args)),
  SQLValueFunction: bindKeywordFunction,
  SubLink: bindSubquery,
  TryCast: bindTryCast,
  TypeCast: bindCast,
};

/** A binder for the expressions of one clause. */
export const binderFor = (
  context: BindContext,
  scope: NameScope,
  clause: string,
  allows: Allowances = {},
): ExpressionBinder => new ExpressionBinder(HANDLERS, context, scope, clause, allows, new Steps());
