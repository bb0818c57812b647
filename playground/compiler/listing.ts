import { listedPipeline } from '../../runtime/api/module-listing.ts';

/** What the compiler made of one pipeline. */
export interface PipelineCode {
  /** The columns that it reads, each with the format that its first function is specialised to. */
  readonly formats: readonly (readonly [column: string, format: string])[];
  /** Its functions, one for each variant of those formats, and then those that they call. */
  readonly text: string;
}

const LINE_LENGTH = 52;

/** One pipeline's part of a module's text, in fewer lines. */
export function codeOf(wat: string, pipeline: number): PipelineCode {
  const { variants, functions } = listedPipeline(wat, pipeline);
  return { formats: variants.at(0)?.formats ?? [], text: [...functions.values()].map(compact).join('\n\n') };
}

/** Binaryen gives each operand and each closing parenthesis a line. This joins the expressions that fit on one. */
function compact(text: string): string {
  const lines: string[] = [];
  const open: number[] = [];
  for (const line of text.split('\n').map((each) => each.trim())) {
    if (!line.startsWith(')')) {
      lines.push(' '.repeat(open.length) + line);
      if (line.split('(').length > line.split(')').length) open.push(lines.length - 1);
      continue;
    }
    const start = open.pop() ?? 0;
    lines[lines.length - 1] += ')';
    if (lines.length - start > LINE_LENGTH) continue;
    const joined = lines.slice(start).reduce((all, each) => `${all} ${each.trim()}`);
    if (joined.trim().length <= LINE_LENGTH) lines.splice(start, Infinity, joined);
  }
  return lines.join('\n');
}
