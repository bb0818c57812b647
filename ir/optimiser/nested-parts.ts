import { call, caseOf, isNull, literal, ref, TRUE } from '../expressions/build.ts';
import type { Column, Expr } from '../expressions/expression.ts';
import { fixedPosition, isCallOf, isConstructed, presenceOf } from '../expressions/nested-identities.ts';
import { ELEMENT, PACK, UNSPELL } from '../expressions/primitives/nested.ts';
import { simplify } from '../expressions/simplify.ts';
import { isVolatile, mapArgs, memoised } from '../expressions/traverse.ts';
import { compute } from '../plans/build.ts';
import type { Compute, Definition, Plan, Scan } from '../plans/plan.ts';
import { mapExpressions, rewriteNodes } from '../plans/rewrite.ts';
import { definedColumns, nodesOf, outputSet } from '../plans/traverse.ts';
import type { ColumnParts } from '../sources/table-source.ts';
import { BOOLEAN, INTEGER, isNested, type SqlType } from '../types.ts';

/** Columns that come from the same node as a struct, and hold it in parts. */
interface Split {
  /** NULL wherever the struct is. */
  readonly presence: Column;
  readonly fields: readonly Column[];
}

/**
 * Reads a struct's fields where they lie. The node that makes a struct, be it a scan or a constructor, also defines a
 * column for each field, and accessors anywhere above read those. Pruning then drops what is not needed, which is
 * mostly the struct itself. So `WHERE req.status = 500` becomes a filter on a flat column.
 */
export function readNestedParts(root: Plan): Plan {
  const isWhole = ({ type }: Column) => type.kind === 'struct' || (type.kind === 'varchar' && type.shape !== undefined);
  const mayGain = (node: Plan) => (node.kind === 'scan' && node.table.stored) || definedColumns(node).some(isWhole);
  if (![...nodesOf(root)].some(mayGain)) return root;
  const splitter = new Splitter();
  return rewriteNodes(root, (node) => mapExpressions(splitter.rewrite(node), readSpelled));
}

class Splitter {
  private readonly splits = new Map<Column, Split>();
  /** For a column of JSON text, the one with the value that it spells. */
  private readonly spelled = new Map<Column, Column>();

  rewrite(original: Plan): Plan {
    const node = mapExpressions(original, this.fromParts);
    return node.kind === 'scan' ? this.splitScan(node) : node.kind === 'compute' ? this.splitCompute(node) : node;
  }

  private readonly fromParts: (expr: Expr) => Expr = memoised((written) => {
    const expr = mapArgs(written, this.fromParts);
    const whole = expr.args.at(0);
    if (whole?.kind !== 'column') return expr;
    const typed = this.spelled.get(whole.column);
    if (typed && isCallOf(UNSPELL, expr)) return ref(typed);
    const [split, position] = [this.splits.get(typed ?? whole.column), fixedPosition(expr)];
    if (split && expr.kind === 'isNull') return isNull(ref(split.presence));
    return split && position !== undefined ? ref(split.fields[position]) : expr;
  });

  private splitScan(scan: Scan): Plan {
    const table = scan.table.stored ?? scan.table;
    if (!scan.columns.some(({ index }) => scan.table.columns[index].parts !== undefined))
      return table === scan.table ? scan : { ...scan, table };
    const scanned: Scan['columns'][number][] = [];
    const definitions: Definition[] = [];
    const read = (
      index: number,
      column: Column = { name: table.columns[index].name, type: table.columns[index].type },
    ) => {
      scanned.push({ column, index });
      return column;
    };
    const define = (column: Column, expr: Expr) => {
      definitions.push({ column, expr });
      return column;
    };
    const assemble = (parts: ColumnParts, column: Column): Expr => {
      if (typeof parts === 'number') return ref(read(parts, column));
      const { name, type } = column;
      const fields = fieldColumns(column);
      const packed = call(PACK, type, ...parts.fields.map((field, i) => assemble(field, fields[i])));
      const presence = parts.presence === undefined ? define({ name, type: BOOLEAN }, TRUE) : read(parts.presence);
      const whole =
        parts.presence === undefined ? packed : caseOf([[isNull(ref(presence)), literal(type, null)]], packed);
      this.splits.set(define(column, whole), { presence, fields });
      return whole;
    };
    for (const { column, index } of scan.columns) {
      const { parts } = scan.table.columns[index];
      const shape = column.type.kind === 'varchar' ? column.type.shape : undefined;
      if (parts === undefined || !isNested(column.type)) read(index, column);
      if (parts === undefined) continue;
      const typed = shape ? { name: column.name, type: shape } : column;
      if (shape) this.spelled.set(column, typed);
      if (isNested(typed.type)) assemble(parts, typed);
    }
    return compute({ ...scan, table, columns: scanned }, definitions);
  }

  private splitCompute(node: Compute): Plan {
    const added: Definition[] = [];
    const split = ({ column, expr }: Definition): void => {
      // A copy of an outer query's column may become NULL in an outer join, while its parts would not.
      if (expr.kind === 'column' && outputSet(node.input).has(expr.column)) {
        const [parts, typed] = [this.splits.get(expr.column), this.spelled.get(expr.column)];
        if (parts) this.splits.set(column, parts);
        if (typed && column.type.kind === 'varchar') this.spelled.set(column, typed);
      } else if (
        column.type.kind === 'struct' &&
        (isConstructed(expr) || isCallOf(UNSPELL, expr)) &&
        !isVolatile(expr)
      ) {
        const [presence, fields] = [{ name: column.name, type: BOOLEAN }, fieldColumns(column)];
        const parts = fields.map((field, i) => ({
          column: field,
          expr: simplify(call(ELEMENT, field.type, expr, literal(INTEGER, i))),
        }));
        added.push({ column: presence, expr: presenceOf(expr) }, ...parts);
        parts.forEach(split);
        this.splits.set(column, { presence, fields });
      }
    };
    node.definitions.forEach(split);
    return added.length > 0 ? { ...node, definitions: [...node.definitions, ...added] } : node;
  }
}

function fieldColumns({ name, type }: { name: string; type: SqlType }): Column[] {
  const fields = type.kind === 'struct' ? type.fields : [];
  return fields.map((field, i) => ({ name: `${name}.${field.name || i + 1}`, type: field.type }));
}

/** What is left to be read from JSON text. */
const readSpelled = (expr: Expr): Expr => expr;
