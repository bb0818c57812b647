import { quoteText } from '../../../frontend/sql/syntax/spelling.ts';
import type { Choices } from '../choices.ts';
import type { Column } from './table.ts';
import { literal, TEXT } from './values.ts';

export const COMPARISONS = ['=', '<>', '<', '<=', '>', '>='];

/** A condition on some columns, whose constants mostly occur in the data. */
export function predicate(choices: Choices, columns: readonly Column[], depth = 2): string {
  if (depth === 0 || !choices.oneIn(2)) return simplePredicate(choices, columns);
  const operand = () => predicate(choices, columns, depth - 1);
  return choices.either(
    () => `NOT (${operand()})`,
    () => `(${operand()} AND ${operand()})`,
    () => `(${operand()} OR ${operand()})`,
    () => `(${operand()} OR ${operand()})`,
  );
}

function simplePredicate(choices: Choices, columns: readonly Column[]): string {
  const { name, type, values } = choices.pick(columns);
  const value = () => (choices.oneIn(5) ? undefined : choices.pick(values)) ?? type.domain(choices)();
  const constant = () => literal(type, choices.oneIn(30) ? null : value());
  const not = () => choices.maybe(3, () => 'NOT ');
  const compare = (operand: string) => `${name} ${choices.pick(COMPARISONS)} ${operand}`;
  return choices.either(
    () => `${name} IS ${not()}NULL`,
    () => compare(constant()),
    () => compare(constant()),
    () => compare(constant()),
    () => compare(choices.pick(columns.filter((other) => other.type.sql === type.sql)).name),
    () =>
      `${name} ${not()}BETWEEN ${[value(), value()]
        .sort(type.compare)
        .map((end) => literal(type, end))
        .join(' AND ')}`,
    () => `${name} ${not()}IN (${choices.some(1, choices.pick([3, 20]), constant).join(', ')})`,
    () =>
      type === TEXT
        ? `${name} ${not()}LIKE ${pattern(choices, value())}`
        : `${name} IS ${not()}DISTINCT FROM ${constant()}`,
  );
}

function pattern(choices: Choices, text: string): string {
  const characters = [...text];
  const [head, tail] = [characters.slice(0, 2).join(''), characters.slice(-2).join('')];
  return quoteText(
    choices.pick([
      `${head}%`,
      `%${tail}`,
      `%${tail}%`,
      `${head}%${tail}`,
      `_${characters.slice(1).join('')}`,
      `%${head}_%`,
    ]),
  );
}
