/** One line of a pipeline: its source, one of the source's filters, an operator, its sink, or a sort after it. */
export interface ProfiledStage {
  readonly verb: string;
  readonly detail: string;
  /** The rows that left it, where they are counted. Those of a scan have passed its filters. */
  readonly rows?: number;
}

export interface ProfiledPipeline {
  readonly number: number;
  milliseconds: number;
  /** Whether it is part of a recursion. */
  readonly repeats: boolean;
  readonly stages: ProfiledStage[];
  /** The earlier pipelines that fill what it reads. */
  readonly inputs: Set<ProfiledPipeline>;
}

const NAME = /^(?:recent )?("(?:[^"\\]|\\.)*"|[^\s:]+)/;
const KEY_SET = / in ("(?:[^"\\]|\\.)*"|\S+) \[\w+\]$/;
const SINKS = ['build', 'group', 'collect'];

/** The table or the store that a stage names first. */
export function subjectOf({ detail }: ProfiledStage): string {
  const name = NAME.exec(detail)?.[1] ?? '';
  return name.startsWith('"') ? JSON.parse(name) : name;
}

function storeReadBy(stage: ProfiledStage): string | undefined {
  if (stage.verb === 'read' || stage.verb === 'probe') return subjectOf(stage);
  const keySet = stage.verb === 'keep' && KEY_SET.exec(stage.detail);
  return keySet ? subjectOf({ ...stage, detail: keySet[1] }) : undefined;
}

/** Whether a filter compares a column that its pipeline reads as dictionary codes, and does not say so itself. */
export function comparesCodes({ stages: [source] }: ProfiledPipeline, stage: ProfiledStage): boolean {
  if (!['keep', 'filter'].includes(stage.verb) || storeReadBy(stage) || /, the codes? of /.test(stage.detail))
    return false;
  const coded = Array.from(source.detail.matchAll(/("(?:[^"\\]|\\.)*"\S*|[^\s(]+) as codes/g), ([, name]) => name);
  return coded.some((name) => ` ${stage.detail} `.replace(/[()[\]]/g, ' ').includes(` ${name} `));
}

/** Reads what `EXPLAIN ANALYZE` prints. */
export function parseProfile(lines: readonly string[]): ProfiledPipeline[] {
  const pipelines: ProfiledPipeline[] = [];
  const fillers = new Map<string, ProfiledPipeline>();
  for (const line of lines) {
    if (line.startsWith('result ')) break;
    const [, indent, verb, detail = '', figure] =
      /^( *)(\S+)(?: (.*?))?(?: {2}-- ([\d.]+) [\w, ]+)?$/s.exec(line) ?? [];
    const current = pipelines.at(-1);
    if (verb === 'pipeline') {
      const milliseconds = Number(figure ?? 0);
      pipelines.push({ number: Number(detail), milliseconds, repeats: indent !== '', stages: [], inputs: new Set() });
    } else if (current && verb !== 'repeat') {
      const stage = { verb, detail, rows: figure === undefined ? undefined : Number(figure) };
      current.stages.push(stage);
      const store = storeReadBy(stage);
      const input = store !== undefined && fillers.get(store);
      if (input) current.inputs.add(input);
      if (SINKS.includes(verb)) fillers.set(subjectOf(stage), current);
    }
  }
  return pipelines;
}
