/** What the compiler made of one pipeline. */
export interface PipelineCode {
  /** The columns that it reads, each with the format that its first function is specialised to. */
  readonly formats: readonly (readonly [column: string, format: string])[];
  /** Its functions, one for each variant of those formats, and then those that they call. */
  readonly text: string;
}

const LINE_LENGTH = 52;

/** Picks one pipeline's part out of a module's text, by the comments above the module. */
export function codeOf(wat: string, pipeline: number): PipelineCode {
  const variants = [...wat.matchAll(new RegExp(`^;; pipeline ${pipeline}: (.+)\\n((?:;; {3}.*\\n)*)`, 'gm'))];
  const formats = [...(variants.at(0)?.[2] ?? '').matchAll(/^;; {3}(\S+): (.*)$/gm)];
  const functions = new Map<string, string>();
  for (const [text, name] of wat.matchAll(/^ \(func \$"?([^\s"]+).*?^ \)$/gms)) functions.set(name, text);
  // A set's iterator goes on to the items that are added meanwhile.
  const names = new Set(variants.map(([, name]) => name));
  for (const name of names) {
    for (const [, callee] of functions.get(name)?.matchAll(/\(call \$"?([^\s")]+)/g) ?? []) names.add(callee);
  }
  return {
    formats: formats.map(([, column, format]) => [column, format]),
    text: [...names]
      .flatMap((name) => functions.get(name) ?? [])
      .map(compact)
      .join('\n\n'),
  };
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
