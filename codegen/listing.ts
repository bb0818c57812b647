import { printFormat } from '../ir/format.ts';
import type { Pipeline } from '../ir/pipelines/program.ts';
import type { Linkage } from './compile.ts';
import { variantsOf } from './scan/variant.ts';
import type { ProgramUnits } from './units.ts';
import { safeName } from './wasm/code.ts';

/** A module's text, under a comment that says what each pipeline's function reads, and in which formats. */
export function listing(text: string, { pipelines }: ProgramUnits, { entries }: Linkage): string {
  const lines = [...pipelines].flatMap(([pipeline, { byRole }], at) =>
    [...byRole].flatMap(([key, unit]) => [
      `pipeline ${at + 1}: ${entries.get(unit)?.name}`,
      ...describeVariant(pipeline, key),
    ]),
  );
  return `${lines.map((line) => `;; ${line}\n`).join('')}${text}`;
}

function describeVariant({ source }: Pipeline, key: string): string[] {
  if (source.kind !== 'scan') return [];
  const { distinct, byGroup } = variantsOf(source);
  const served = byGroup.filter((variant) => variant?.key === key);
  const [{ formats, widthsKnown }] = distinct.filter((variant) => variant.key === key);
  const columns = source.columns.map(({ column, coded }, at) => {
    const format = printFormat(formats[at], widthsKnown[at] ? 'widths' : 'elements');
    return `  ${safeName(column.name)}: ${coded ? 'dictionary codes in ' : ''}${format}`;
  });
  const groups =
    served.length > 0
      ? `${served.length} of ${byGroup.length} row groups`
      : 'row groups that have these formats when they are read';
  return [`  for ${groups}`, ...columns];
}
