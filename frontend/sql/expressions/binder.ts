import type { Node, WindowDef } from 'libpg-query';
import { SinterError } from '../../../ir/errors.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import type { RowRepeater } from '../../../ir/functions/definition.ts';
import { resolveAs } from '../../../ir/functions/typing/casts.ts';
import { BOOLEAN, typeName } from '../../../ir/types.ts';
import type { BindContext, EnclosingClause } from '../context.ts';
import { findField, type NameScope, type ScopeField } from '../names/scope.ts';
import type { Grouping } from '../plans/grouping.ts';
import { Steps } from '../plans/steps.ts';
import { dispatch, type Handlers, placeOf, present } from '../syntax/nodes.ts';
import { invalidQuery } from '../syntax/refusals.ts';
import type { Located } from '../syntax/source-text.ts';

/** What only some clauses may contain. */
export interface Allowances {
  /** Takes the aggregates. */
  readonly grouping?: Grouping;
  /** The named windows, by folded name, if window functions are allowed. */
  readonly windows?: ReadonlyMap<string, WindowDef>;
  /** Serves a function that yields several rows. */
  readonly repeat?: RowRepeater;
  /** What MERGE has done to the row. */
  readonly mergeAction?: Expr;
}

/**
 * Binds the expressions of one clause. An IR expression only computes on the columns of one row, so whatever needs
 * other rows, such as a subquery or a window function, adds a plan node to the binder's {@link Steps} and leaves a
 * column in its place.
 */
export class ExpressionBinder implements EnclosingClause {
  readonly references = new Map<Column, Located>();

  constructor(
    /** For each kind of node, the function that binds it. These call back for their operands. */
    private readonly handlers: Handlers<ExpressionBinder, Expr>,
    readonly context: BindContext,
    readonly scope: NameScope,
    /** The clause's name in messages. */
    readonly clause: string,
    readonly allows: Allowances,
    readonly steps: Steps,
    /** The binder outside all lambdas, if this is one for a lambda's body. */
    private readonly outsideLambdas?: ExpressionBinder,
  ) {}

  get isInLambda(): boolean {
    return this.outsideLambdas !== undefined;
  }

  bind(node: Node | undefined): Expr {
    const { nesting, text } = this.context;
    try {
      nesting.enter();
      const key = this.isInLambda ? undefined : this.allows.grouping?.keyWritten(present(node));
      const value = key ?? dispatch(this.handlers, present(node), this);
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

  /** A binder with the same names in scope, for the operands of `clause`, which allow less. */
  within(clause: string, allows: Allowances, steps = this.steps): ExpressionBinder {
    // The operands of an aggregate are computed elsewhere, where a lambda's parameters do not exist.
    if (this.outsideLambdas && steps !== this.steps) return this.outsideLambdas.within(clause, allows, steps);
    return new ExpressionBinder(this.handlers, this.context, this.scope, clause, allows, steps, this.outsideLambdas);
  }

  /** A binder for the body of a lambda, whose parameters hide the columns of their names. */
  inLambda(parameters: readonly ScopeField[]): ExpressionBinder {
    const { handlers, context, scope, allows, outsideLambdas = this } = this;
    const fields = [...parameters, ...scope.fields.filter(({ name }) => !findField(parameters, name))];
    const inner = { ...allows, repeat: undefined, windows: undefined };
    return new ExpressionBinder(
      handlers,
      context,
      { ...scope, fields },
      'a lambda',
      inner,
      new Steps(),
      outsideLambdas,
    );
  }

  /** What `user` needs from this clause, which has to allow it. */
  allowed<K extends keyof Allowances>(need: K, user: string): NonNullable<Allowances[K]> {
    const allowance = this.allows[need];
    if (allowance) return allowance;
    throw invalidQuery(`${user} is not allowed in ${this.clause}`);
  }

  /** Grouping may yet rewrite the value, so the subquery gets a column of its own. */
  lend(value: Expr): Expr {
    return this.allows.grouping ? this.steps.define(value) : value;
  }
}
