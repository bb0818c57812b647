import type { Column } from '../../expressions/expression.ts';
import { columnsIn } from '../../expressions/traverse.ts';
import { hashOfText, identityOf } from '../../fingerprint.ts';
import type { Plan, Relation } from '../../plans/plan.ts';
import { relationsOf } from '../../plans/properties.ts';
import { expressionsOf, inputsOf, outputColumns } from '../../plans/traverse.ts';

/** A subplan in its place. */
export interface Occurrence {
  readonly plan: Plan;
  readonly parent: Occurrence | undefined;
  /** The query or the shared source that it is a part of. */
  readonly tree: Relation;
  /** How many operators it has, computed columns aside. */
  size: number;
}

/**
 * The lists of subplans that have one shape, the largest first. A shape is the kinds of the operators and the tables
 * that they scan, so it is quick to find, and rules out nearly all pairs.
 */
export function occurrencesByShape(root: Relation): Occurrence[][] {
  const byShape = new Map<number, Occurrence[]>();
  const entered = new Set<Relation>();
  const visit = (plan: Plan, parent: Occurrence | undefined, tree: Relation): number => {
    const occurrence = { plan, parent, tree, size: plan.kind === 'compute' ? 0 : 1 };
    let shape = 0;
    if (plan.kind === 'shared' && !entered.has(plan.source)) {
      entered.add(plan.source);
      visit(plan.source.plan, undefined, plan.source);
    }
    if (plan.kind === 'scan' || plan.kind === 'shared')
      shape = identityOf(plan.kind === 'scan' ? plan.table : plan.source);
    // A recursion's step runs many times, on other rows each time.
    else if (plan.kind !== 'recursion')
      for (const input of inputsOf(plan)) shape = Math.imul(shape, 0x9e3779b1) ^ visit(input, occurrence, tree);
    if (parent) parent.size += occurrence.size;
    if (plan.kind === 'compute') return shape;
    shape = Math.imul(shape ^ (shape >>> 15), 0x85ebca6b) ^ hashOfText(plan.kind);
    if (occurrence.size > 1) {
      const alike = byShape.get(shape) ?? [];
      if (alike.push(occurrence) === 1) byShape.set(shape, alike);
    }
    return shape;
  };
  visit(root.plan, undefined, root);
  return [...byShape.values()].filter((alike) => alike.length > 1).sort(([a], [b]) => b.size - a.size);
}

/** The columns of a subplan that the operators above it read. */
export function columnsWanted({ plan, parent, tree }: Occurrence): Column[] {
  const read = new Set(tree.columns);
  for (let above = parent; above; above = above.parent) {
    for (const column of columnsIn(expressionsOf(above.plan))) read.add(column);
    for (const { columns } of relationsOf(above.plan)) for (const column of columns) read.add(column);
  }
  return outputColumns(plan).filter((column) => read.has(column));
}
