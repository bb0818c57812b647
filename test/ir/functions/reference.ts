import { ALIASES } from '../../../ir/functions/aliases.ts';
import type { FunctionEntry } from '../../../ir/functions/definition.ts';
import { REGISTRY } from '../../../ir/functions/registry.ts';
import { signatureOf } from '../../../ir/functions/typing/overloads.ts';

const INTRODUCTION = `# Functions and operators

This page is generated from the registry in \`ir/functions\`, and the tests run each example. After changing the registry,
rewrite it with \`npx vitest run test/ir/functions --update\`.

Among the arguments, \`integer\` is any integer type, \`exact\` is an integer or a DECIMAL, and brackets mark what is optional.
A NULL argument gives NULL, and an aggregate skips NULLs, unless the entry says otherwise. The examples of aggregates and
window functions read a column \`x\` that holds 1, 2, 2 and 7. [SQL](sql.md) covers syntax, types and casts.
`;

const code = (text: string): string => `\`${text}\``;

export const withAliases = (names: readonly string[]): string[] => [
  ...names,
  ...names.flatMap((name) => ALIASES.get(name) ?? []),
];

function rowOf({ names, overloads, description, example: [sql, result], named }: FunctionEntry): string {
  const signatures = [...new Set(overloads.map(signatureOf))].join(', ');
  const byName = named ? ` By name: ${Object.keys(named).map(code).join(', ')}.` : '';
  const cells = [
    withAliases(names).map(code).join(', '),
    signatures,
    description + byName,
    `${code(sql)} → ${code(result)}`,
  ];
  return `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |\n`;
}

/** The text of docs/functions.md. */
export function functionReference(): string {
  const header = '| Name | Arguments | Result | Example |\n|---|---|---|---|\n';
  const sections = Object.entries(REGISTRY).map(
    ([title, entries]) => `\n## ${title}\n\n${header}${entries.map(rowOf).join('')}`,
  );
  return INTRODUCTION + sections.join('');
}
