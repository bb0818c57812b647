import type { TableSummary } from '../data/catalog.ts';
import { clipped, element, meter } from '../page/dom.ts';
import { duration, whole } from '../page/figures.ts';
import { comparesCodes, type ProfiledPipeline, type ProfiledStage, subjectOf } from './profile.ts';

/** A pipeline as a button: its share of the query's time, and its stages with the rows that leave them. */
export function pipelineCard(
  pipeline: ProfiledPipeline,
  totalMs: number,
  tables: readonly TableSummary[],
): HTMLButtonElement {
  const { number, milliseconds, repeats } = pipeline;
  const title = element('strong', '', `Pipeline ${number}${repeats ? ', repeated' : ''}`);
  const head = element(
    'span',
    'head',
    title,
    meter('compiled', milliseconds / totalMs),
    element('span', 'figure', duration(milliseconds)),
  );
  const stages = withTableRows(pipeline.stages, tables);
  return element(
    'button',
    'pipeline',
    head,
    ...stages.map((stage) => stageView(stage, comparesCodes(pipeline, stage))),
  );
}

/** A scan's count is taken after its filters. Moved to the last of them, it shows how much they drop. */
function withTableRows(stages: readonly ProfiledStage[], tables: readonly TableSummary[]): readonly ProfiledStage[] {
  const [source] = stages;
  const last = stages.findLastIndex(({ verb }) => verb === 'keep');
  if (last < 0) return stages;
  const rows = tables.find(({ name }) => name === subjectOf(source))?.rows;
  return stages.with(0, { ...source, rows }).with(last, { ...stages[last], rows: source.rows });
}

/** A scan's columns are listed above its code. */
function stageView(stage: ProfiledStage, isOnCodes: boolean): HTMLElement {
  const { verb, rows } = stage;
  const detail = isOnCodes ? `${stage.detail}, on dictionary codes` : stage.detail;
  const label = Object.assign(clipped('', verb === 'scan' ? subjectOf(stage) : detail), { title: detail });
  const view = element('span', 'stage', element('span', 'verb', verb), label);
  if (rows !== undefined) view.append(element('span', 'figure', whole(rows)));
  view.dataset.verb = verb;
  return view;
}
