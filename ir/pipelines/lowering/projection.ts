import { ref } from '../../expressions/build.ts';
import { domainOf } from '../../expressions/domain.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { withoutConversion } from '../../expressions/simplify.ts';
import type { Definition } from '../../plans/plan.ts';
import { codeOrValue, restored } from './codes/dictionaries.ts';
import { renumbered } from './codes/renumber.ts';
import type { Lowering, Stream } from './stream.ts';

/** Whether the expression takes a different value for each value of one of the columns. */
export function standsFor(expr: Expr, columns: ReadonlySet<Column>): boolean {
  const code = withoutConversion(codeOrValue(expr));
  const core = code.kind === 'lookup' && code.table.renumbers ? code.args[0] : code;
  return core.kind === 'column' && columns.has(core.column);
}

/**
 * Chooses the columns that take values into a store or past an operator. Dictionary values are materialised late: what
 * travels is a code, and the lookup happens on the far side, if ever.
 */
export class Projection {
  private readonly projected = new Map<Expr, Column>();
  private readonly narrowed = new Map<Expr, Expr>();
  private readonly lowering: Lowering;
  private readonly stream: Stream;
  private readonly keepsCodes: boolean;

  constructor(lowering: Lowering, stream: Stream) {
    this.lowering = lowering;
    this.stream = stream;
    this.keepsCodes = lowering.techniques.intermediates !== 'plain';
  }

  get columns(): Column[] {
    return [...this.projected.values()];
  }

  get values(): Expr[] {
    return [...this.projected.keys()];
  }

  get definitions(): Definition[] {
    return [...this.projected].map(([expr, column]) => ({ column, expr }));
  }

  /** The column that holds exactly this value, and is no wider than the filters so far have left it. */
  columnFor(value: Expr, name: string): Column {
    const range = value.kind === 'column' ? this.stream.bounds?.get(value.column) : undefined;
    const domain = range ? { nullable: false, range } : domainOf(value);
    const column = this.projected.get(value) ?? { name, type: value.type, domain };
    this.projected.set(value, column);
    return column;
  }

  /** Projects a value, and returns the expression that yields it on the far side. */
  project(value: Expr, name: string): Expr {
    if (!this.keepsCodes) return ref(this.columnFor(value, name));
    return restored(value, ref(this.columnFor(codeOrValue(value), name)));
  }

  /** The value in the form that takes least room in a store: as a code, and among no more entries than it can be. */
  narrow(value: Expr): Expr {
    if (!this.keepsCodes) return value;
    const { lowering, stream } = this;
    const narrow = this.narrowed.get(value) ?? renumbered(lowering, stream, value, lowering.specialiser.coded(value));
    this.narrowed.set(value, narrow);
    return narrow;
  }

  /** Projects values into a store. */
  projectAll(bindings: Iterable<readonly [Column, Expr]>): Map<Column, Expr> {
    return new Map([...bindings].map(([column, value]) => [column, this.project(this.narrow(value), column.name)]));
  }

  /** The projected text that a store can refer to where it lies, and which then lasts as long. */
  borrowed(): Column[] {
    const borrowing = this.definitions.filter(
      ({ expr }) => expr.kind === 'column' && this.lowering.lasting?.has(expr.column),
    );
    for (const { column } of borrowing) this.lowering.lasting?.add(column);
    return borrowing.map(({ column }) => column);
  }

  /** The projected columns that stand for one of the given columns. */
  inheriting(columns: ReadonlySet<Column>): Set<Column> {
    return new Set(this.definitions.filter(({ expr }) => standsFor(expr, columns)).map(({ column }) => column));
  }
}
