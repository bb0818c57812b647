import type { TableSummary } from '../catalog.ts';
import { byId, element, placeholder } from '../dom.ts';
import type { ProfiledPipeline } from '../profile.ts';
import { pipelineCard } from './pipeline-card.ts';

const SVG = 'http://www.w3.org/2000/svg';
const MAX_CARDS_ABREAST = 4;

const panel = byId('pipelines');
let resizes: ResizeObserver | undefined;

/** Draws each pipeline below those that it reads from, and chooses the slowest. */
export function showPipelines(
  pipelines: readonly ProfiledPipeline[],
  tables: readonly TableSummary[],
  onChoice: (pipeline: ProfiledPipeline) => void,
): void {
  const totalMs = pipelines.reduce((sum, { milliseconds }) => sum + milliseconds, 0);
  const cards = new Map(pipelines.map((pipeline) => [pipeline, pipelineCard(pipeline, totalMs, tables)]));
  const choose = (chosen: ProfiledPipeline): void => {
    for (const [pipeline, card] of cards) card.ariaPressed = String(pipeline === chosen);
    onChoice(chosen);
  };
  for (const [pipeline, card] of cards) card.onclick = () => choose(pipeline);
  const rows = rowsOf(pipelines).map((row) => element('div', 'row', ...row.flatMap((each) => cards.get(each) ?? [])));
  const edges = document.createElementNS(SVG, 'svg');
  edges.ariaHidden = 'true';
  const graph = element('div', 'graph', edges, ...rows);
  panel.replaceChildren(graph);
  resizes?.disconnect();
  resizes = new ResizeObserver(() => edges.replaceChildren(...edgesOf(cards)));
  resizes.observe(graph);
  choose(pipelines.reduce((slowest, each) => (each.milliseconds > slowest.milliseconds ? each : slowest)));
}

/** Empties the panel but for a remark. */
export function clearPipelines(remark: string): void {
  panel.replaceChildren(placeholder(remark));
}

/** Pipelines stay in the order in which they run. Those that do not wait for each other share a row. */
function rowsOf(pipelines: readonly ProfiledPipeline[]): ProfiledPipeline[][] {
  const rows: ProfiledPipeline[][] = [];
  for (const pipeline of pipelines) {
    const row = rows.at(-1);
    if (row && row.length < MAX_CARDS_ABREAST && !row.some((other) => pipeline.inputs.has(other))) row.push(pipeline);
    else rows.push([pipeline]);
  }
  return rows;
}

function edgesOf(cards: ReadonlyMap<ProfiledPipeline, HTMLElement>): SVGElement[] {
  return [...cards].flatMap(([{ inputs }, to]) => {
    const sources = [...inputs].flatMap((input) => cards.get(input) ?? []).sort((a, b) => a.offsetLeft - b.offsetLeft);
    return sources.map((from, at) => {
      const [x0, y0] = [from.offsetLeft + from.offsetWidth / 2, from.offsetTop + from.offsetHeight];
      const [x1, y1] = [to.offsetLeft + (to.offsetWidth * (at + 1)) / (sources.length + 1), to.offsetTop - 4];
      const middle = (y0 + y1 - 5) / 2;
      const arrow = document.createElementNS(SVG, 'path');
      arrow.setAttribute('d', `M${x0} ${y0} C${x0} ${middle} ${x1} ${middle} ${x1} ${y1 - 5} v5 m-4 -4 l4 4 l4 -4`);
      return arrow;
    });
  });
}
