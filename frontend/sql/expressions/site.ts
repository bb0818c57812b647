import type { Node, WindowDef } from 'libpg-query';
import { SinterError } from '../../../ir/errors.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import type { Repeat } from '../../../ir/functions/definition.ts';
import { resolveAs } from '../../../ir/functions/typing/casts.ts';
import { BOOLEAN, typeName } from '../../../ir/types.ts';
import type { Context } from '../context.ts';
import type { Grouping } from '../grouping/grouping.ts';
import type { Scope } from '../names/scope.ts';
import type { Target } from '../queries/targets.ts';
import { dispatch, type Handlers, isMarked, placeOf, present } from '../syntax/nodes.ts';
import type { Located } from '../syntax/source-text.ts';
import { applyFunction, bindCall, bindKeywordFunction } from './calls.ts';
import { bindCast, bindCollation, bindTryCast } from './casts.ts';
import { bindColumn } from './columns.ts';
import { bindConstant } from './constants.ts';
import { bindBooleanTest, bindCase, bindCoalesce, bindConnective, bindNullTest } from './logic.ts';
import { bindOperator } from './operators.ts';
import { bindParameter } from './parameters.ts';
import { Steps } from './steps.ts';
import { bindSubquery } from './subqueries.ts';

/** What only some clauses may contain. */
interface Allowances {
  /** Takes the aggregates. */
  readonly grouping?: Grouping;
  /** The named windows, by folded name, if window functions are allowed. */
  readonly windows?: ReadonlyMap<string, WindowDef>;
  /** Serves a function that yields several rows. */
  readonly repeat?: Repeat;
  /** The select list, whose items may be named where no column has their name. */
  readonly targets?: readonly Target[];
}

const BINDERS: Handlers<Site, Expr> = {
  A_Const: bindConstant,
  A_Expr: bindOperator,
  BoolExpr: bindConnective,
  BooleanTest: bindBooleanTest,
  CaseExpr: bindCase,
  CoalesceExpr: bindCoalesce,
  CollateClause: bindCollation,
  ColumnRef: bindColumn,
  FuncCall: (call, site) => (isMarked(call, 'tryCast') ? bindTryCast(call, site) : bindCall(call, site)),
  GroupingFunc: ({ args = [] }, site) => site.allowed('grouping', 'GROUPING').mask(args),
  MinMaxExpr: ({ op, args }, site) => applyFunction(op === 'IS_LEAST' ? 'least' : 'greatest', site.bindAll(args), site),
  NullTest: bindNullTest,
  ParamRef: ({ number = 0 }, site) => bindParameter(number, site.context.parameters),
  SQLValueFunction: bindKeywordFunction,
  SubLink: bindSubquery,
  TypeCast: bindCast,
};

/**
 * A place in a query where expressions stand. An IR expression only computes on the columns of one row, so whatever
 * needs other rows, such as a subquery or a window function, adds a plan node to the site's {@link Steps} and leaves
 * a column in its place.
 */
export class Site {
  /** Where each column was first named, for errors that are only found once the whole clause is bound. */
  readonly mentions = new Map<Column, Located>();

  constructor(
    readonly context: Context,
    readonly scope: Scope,
    /** The place's name in messages. */
    readonly clause: string,
    readonly allows: Allowances = {},
    readonly steps = new Steps(),
  ) {}

  bind(node: Node | undefined): Expr {
    const { nesting, text } = this.context;
    try {
      nesting.enter();
      const value = this.allows.grouping?.keyWritten(present(node)) ?? dispatch(BINDERS, present(node), this);
      nesting.leave();
      return value;
    } catch (error) {
      throw node ? text.located(error, placeOf(node)) : error;
    }
  }

  bindAll(nodes: readonly Node[] = []): Expr[] {
    const values: Expr[] = [];
    for (const node of nodes) values.push(this.bind(node));
    return values;
  }

  bindBoolean(node: Node | undefined): Expr {
    const value = this.bind(node);
    return this.context.text.at(placeOf(present(node)), () => {
      const condition = resolveAs(value, BOOLEAN);
      if (condition.type.kind === 'boolean') return condition;
      throw new SinterError('TYPE_MISMATCH', `a condition must be BOOLEAN, not ${typeName(value.type)}`);
    });
  }

  /** The same place, for the operands of `clause`, which allow less. */
  within(clause: string, allows: Allowances): Site {
    return new Site(this.context, this.scope, clause, allows, this.steps);
  }

  /** What `user` needs from this place, which has to allow it. */
  allowed<K extends keyof Allowances>(need: K, user: string): NonNullable<Allowances[K]> {
    const allowance = this.allows[need];
    if (allowance) return allowance;
    throw new SinterError('INVALID_QUERY', `${user} is not allowed in ${this.clause}`);
  }

  /** A value for a subquery to read. Grouping may yet rewrite the value, so the subquery gets a column of its own. */
  lend(value: Expr): Expr {
    return this.allows.grouping ? this.steps.define(value) : value;
  }
}
