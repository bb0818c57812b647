import { compare, ref } from '../../../expressions/build.ts';
import { canFail, mayRaise } from '../../../expressions/domain.ts';
import type { Column, Expr } from '../../../expressions/expression.ts';
import { conjuncts, isVolatile, memoised } from '../../../expressions/traverse.ts';
import type { Compute, Join, Plan } from '../../../plans/plan.ts';
import { isSingleRow } from '../../../plans/properties.ts';
import { definedColumns, expressionsOf, outputColumns } from '../../../plans/traverse.ts';
import { columnsOf, readsAny } from '../../filters/predicates.ts';
import { equatedColumns, equivalenceClasses } from '../../filters/transitivity.ts';

/** A set of a graph's leaves, one bit for each. */
export type LeafSet = bigint;

export const isSubset = (part: LeafSet, whole: LeafSet): boolean => (part & whole) === part;

export interface JoinLeaf {
  readonly set: LeafSet;
  readonly plan: Plan;
  /** The leaf is the right input of this left, semi, anti or mark join, whose left input must hold `requires`. */
  readonly attachment?: { readonly join: Join; readonly requires: LeafSet };
}

interface Predicate {
  readonly term: Expr;
  /** The leaves that must be joined before it runs, which may be more than it reads. */
  readonly requires: LeafSet;
}

/** Columns that all equal each other, so that any two of them can join their leaves. */
export interface EqualColumns {
  readonly columns: readonly Column[];
  readonly owners: LeafSet;
}

const isFailure = (expr: Expr): boolean => expr.kind === 'call' && expr.operation.fails === true;

/** Whether a node belongs to a region of joins that may run in any order. */
export function isReorderable(plan: Plan): boolean {
  if (expressionsOf(plan).some(isVolatile)) return false;
  if (plan.kind === 'filter' || plan.kind === 'compute') return isReorderable(plan.input);
  return plan.kind === 'join' && plan.type !== 'full';
}

/** A region of joins, taken apart into the inputs that it joins and the predicates between them. */
export class JoinGraph {
  readonly leaves: JoinLeaf[] = [];
  /** In the order in which they must run where they meet. Equalities between columns are in `classes` instead. */
  readonly predicates: Predicate[] = [];
  readonly classes: readonly EqualColumns[];
  /** Nothing in the region reads their columns, so they run after it, in this order. */
  readonly postponed: Compute[] = [];

  private readonly owners = new Map<Column, LeafSet>();
  private readonly equalities: Expr[] = [];
  private attached: LeafSet = 0n;
  /** The groups of leaves that the predicates so far connect. */
  private components: LeafSet[] = [];

  /** `prepare` optimises each leaf. */
  constructor(
    region: Plan,
    private readonly prepare: (leaf: Plan) => Plan,
  ) {
    this.collect(region, []);
    const classes = [...new Set(equivalenceClasses(this.equalities).values())];
    this.classes = classes.map((columns) => ({ columns, owners: this.ownersOf(columns) }));
    for (const columns of classes) this.equateWithinLeaves(columns);
  }

  ownerOf(column: Column): LeafSet {
    return this.owners.get(column) ?? 0n;
  }

  ownersOf(columns: readonly Column[]): LeafSet {
    return columns.reduce((set, column) => set | this.ownerOf(column), 0n);
  }

  /** Returns the first leaf below the node. `above` holds the expressions of the region's nodes above it. */
  private collect(plan: Plan, above: readonly Expr[]): LeafSet {
    if (!isReorderable(plan)) return this.addLeaf(plan);
    const read = [...above, ...expressionsOf(plan)];
    if (plan.kind === 'compute') {
      const defined = new Set(definedColumns(plan));
      if (above.some((expr) => readsAny(expr, defined))) return this.addLeaf(plan);
      const first = this.collect(plan.input, above);
      this.postponed.push(plan);
      return first;
    }
    if (plan.kind !== 'filter' && plan.kind !== 'join') return this.addLeaf(plan);
    const first = this.collect(plan.kind === 'filter' ? plan.input : plan.left, read);
    if (plan.kind === 'join' && plan.type !== 'inner') this.attach(plan, first);
    else {
      if (plan.kind === 'join') this.collect(plan.right, read);
      for (const term of conjuncts(plan.condition)) this.addPredicate(term, first);
    }
    return first;
  }

  /** A join compares one column of a class from each side, so a leaf that has several must compare those itself. */
  private equateWithinLeaves(columns: readonly Column[]): void {
    for (const column of columns) {
      const requires = this.ownerOf(column);
      const first = columns.find((other) => this.ownerOf(other) === requires) ?? column;
      if (first !== column) this.predicates.unshift({ term: compare('=', ref(first), ref(column)), requires });
    }
  }

  private addLeaf(plan: Plan, attachment?: JoinLeaf['attachment']): LeafSet {
    const set = 1n << BigInt(this.leaves.length);
    this.leaves.push({ set, plan: this.prepare(plan), attachment });
    for (const column of outputColumns(plan)) this.owners.set(column, set);
    return set;
  }

  /** A left, semi, anti or mark join cannot be taken apart, so its right input is a leaf that brings the join along. */
  private attach(join: Join, first: LeafSet): void {
    const requires = this.requiredBy(join.condition, first);
    const set = this.addLeaf(join.right, { join, requires });
    if (join.mark) this.owners.set(join.mark, set);
    this.attached |= set;
    this.connect(requires | set);
  }

  private addPredicate(term: Expr, first: LeafSet): void {
    const requires = this.requiredBy(term, first);
    if (equatedColumns(term) && (requires & this.attached) === 0n) this.equalities.push(term);
    else this.predicates.push({ term, requires });
    this.connect(requires);
  }

  /** The leaves that an expression reads and, if it can fail, those of the earlier predicates that may guard it. */
  private requiredBy(expr: Expr, otherwise: LeafSet): LeafSet {
    const read = this.ownersOf(columnsOf(expr)) || otherwise;
    return this.needsGuards(expr) ? this.reachableFrom(read) : read;
  }

  /** That a subquery of no outer row has a second row is an error for all rows alike, so no join is its guard. */
  private readonly needsGuards: (expr: Expr) => boolean = memoised((expr) => {
    if (!canFail(expr)) return false;
    const isCheck = expr.kind === 'case' && expr.args.length === 3 && isFailure(expr.args[1]) && !canFail(expr.args[2]);
    const owners = isCheck && !canFail(expr.args[0]) && this.ownersOf(columnsOf(expr));
    if (this.leaves.some(({ set, plan, attachment }) => set === owners && !attachment && isSingleRow(plan)))
      return false;
    return mayRaise(expr) || expr.args.some(this.needsGuards);
  });

  private reachableFrom(set: LeafSet): LeafSet {
    return this.components.reduce((all, component) => (component & set ? all | component : all), set);
  }

  private connect(set: LeafSet): void {
    this.components = [...this.components.filter((component) => !(component & set)), this.reachableFrom(set)];
  }
}
