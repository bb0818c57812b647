// How the command and the playground read the text that `explain` gives for a module, with its opening comment.

/** A function of a pipeline, for one combination of formats. */
export interface ListedVariant {
  readonly name: string;
  /** Such as `3 of 4 row groups`, if the pipeline scans a table. */
  readonly serves: string | undefined;
  readonly formats: readonly (readonly [column: string, format: string])[];
}

/** What the compiler made of one pipeline. */
export interface ListedPipeline {
  /** Its part of the comment. */
  readonly comment: string;
  readonly variants: readonly ListedVariant[];
  /** The text of each variant's function, and then of those that they call, by name. */
  readonly functions: ReadonlyMap<string, string>;
}

/** Matches the name of each vector instruction. */
export const SIMD_INSTRUCTION = /(?<=\()(?:v128|[if](?:8x16|16x8|32x4|64x2))\.\w+/g;

/** A name, which has quotes if it needs them. */
const NAME = String.raw`\$(?:"([^"]+)"|([^\s()]+))`;
const FUNCTION = new RegExp(String.raw`^ \(func ${NAME}.*?^ \)$`, 'gms');
const CALL = new RegExp(String.raw`\(call ${NAME}`, 'g');

/** Picks one pipeline's part out of a module's text. They are numbered from 1. */
export function listedPipeline(wat: string, number: number): ListedPipeline {
  const parts = [...wat.matchAll(new RegExp(`^;; pipeline ${number}: (.+)\\n((?:;; {3}.*\\n)*)`, 'gm'))];
  const variants = parts.map(([, name, lines]) => ({
    name,
    serves: /^;; {3}for (.*)$/m.exec(lines)?.[1],
    formats: Array.from(lines.matchAll(/^;; {3}(\S+): (.*)$/gm), ([, column, format]) => [column, format] as const),
  }));
  const all = new Map(Array.from(wat.matchAll(FUNCTION), ([text, quoted, plain]) => [quoted ?? plain, text]));
  const functions = new Map<string, string>();
  // A set's iterator goes on to the items that are added meanwhile.
  const names = new Set(variants.map(({ name }) => name));
  for (const name of names) {
    const text = all.get(name);
    if (text === undefined) continue;
    functions.set(name, text);
    for (const [, quoted, plain] of text.matchAll(CALL)) names.add(quoted ?? plain);
  }
  return { comment: parts.map(([text]) => text).join(''), variants, functions };
}
