import { listedPipeline, SIMD_INSTRUCTION } from '../runtime/api/module-listing.ts';
import type { Database } from '../runtime/index.ts';

/** A function or a loop. */
interface Part {
  readonly label: string;
  /** The indentation of its text. */
  readonly depth: number;
  /** Its own, without those of the loops inside it. */
  instructions: number;
  readonly vector: string[];
}

/** Each opening parenthesis is an instruction, but for these. */
const INSTRUCTION = /\((?!(?:func|param|result|local|type|then|else)\b(?!\.))[a-z]/g;
const NAMED_VECTOR_INSTRUCTIONS = 3;

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

/** A query's plan, and each pipeline with the outline of its code. With a number, only that pipeline. */
export async function summaryOf(db: Database, sql: string, only?: number): Promise<string> {
  const wat = await db.explain(sql, { format: 'wat' });
  const pipelines = pipelinesIn(await db.explain(sql, { format: 'ir' })).map((lines, at) =>
    [...lines, ...outlineOf(wat, at + 1)].join('\n'),
  );
  if (only !== undefined) return pipelines[only - 1];
  const plan = indented((await db.explain(sql, { format: 'plan' })).trimEnd().split('\n'));
  return [['plan', ...plan].join('\n'), ...pipelines].join('\n\n');
}

/** The lines of each pipeline in a printed program, with any sort that follows it. */
export function pipelinesIn(program: string): string[][] {
  const pipelines: string[][] = [];
  for (const line of program.split('\n')) {
    if (line.startsWith('result ')) break;
    if (/^ *pipeline \d+$/.test(line)) pipelines.push([]);
    if (!line.startsWith('repeat ')) pipelines.at(-1)?.push(line);
  }
  return pipelines;
}

/** A pipeline's variants with their formats, and a table of its functions and loops. */
function outlineOf(wat: string, pipeline: number): string[] {
  const { variants, functions } = listedPipeline(wat, pipeline);
  const described = variants.flatMap(({ serves, formats }, at) =>
    serves === undefined
      ? []
      : [`variant ${at + 1}, for ${serves}`, ...indented(formats.map(([column, format]) => `${column}: ${format}`))],
  );
  const rows = [...functions].flatMap(([name, text]) => partsOf(name, text));
  const table = rows.map(({ label, instructions, vector }) => {
    const figures = `${String(instructions).padStart(6)}${String(vector.length).padStart(8)}`;
    return `${figures}  ${label}${vector.length > 0 && label.startsWith(' ') ? ` (${commonest(vector)})` : ''}`;
  });
  return indented([...described, '  size  vector  function or loop', ...table]);
}

/** Binaryen gives each instruction a line, and indents it by its depth. */
function partsOf(name: string, text: string): Part[] {
  const parts: Part[] = [{ label: name, depth: 0, instructions: 0, vector: [] }];
  const open = [...parts];
  for (const line of text.split('\n').slice(1)) {
    const depth = line.search(/\S/);
    while (open.length > 1 && depth <= open[open.length - 1].depth) open.pop();
    const [isLoop, loop = 'loop'] = /^ *\(loop(?: \$"?([^\s"]+))?/.exec(line) ?? [];
    if (isLoop) {
      parts.push({ label: '  '.repeat(open.length) + loop, depth, instructions: 0, vector: [] });
      open.push(parts[parts.length - 1]);
    }
    const part = open[open.length - 1];
    const code = line.replace(/\$"[^"]*"/g, '');
    part.instructions += code.match(INSTRUCTION)?.length ?? 0;
    part.vector.push(...(code.match(SIMD_INSTRUCTION) ?? []));
  }
  return parts;
}

function commonest(names: readonly string[]): string {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  const sorted = [...counts].sort(([, a], [, b]) => b - a).map(([name, count]) => `${count} ${name}`);
  const rest = sorted.length > NAMED_VECTOR_INSTRUCTIONS ? ['…'] : [];
  return [...sorted.slice(0, NAMED_VECTOR_INSTRUCTIONS), ...rest].join(', ');
}
