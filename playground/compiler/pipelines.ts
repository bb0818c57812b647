import type { TableSummary } from '../data/catalog.ts';
import { byId, element, placeholder } from '../page/dom.ts';
import { drawArrows, type Placed } from './arrows.ts';
import { pipelineCard } from './pipeline-card.ts';
import type { ProfiledPipeline } from './profile.ts';

/** The least width of a card, with its gap and its share of the margins. */
const CARD_PIXELS = 172;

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
  resizes?.disconnect();
  let width = panel.offsetWidth;
  resizes = new ResizeObserver(() => {
    if (panel.offsetWidth !== width) requestAnimationFrame(() => resizes && layOut(cards));
    width = panel.offsetWidth;
  });
  resizes.observe(panel);
  layOut(cards);
  const slowest = pipelines.reduce((most, each) => (each.milliseconds > most.milliseconds ? each : most));
  choose(slowest);
  const { offsetTop = 0, offsetHeight = 0 } = cards.get(slowest) ?? {};
  panel.scrollTop = Math.min(offsetTop, offsetTop + offsetHeight + 8 - panel.clientHeight);
}

/** Empties the panel but for a remark. */
export function clearPipelines(remark: string): void {
  resizes?.disconnect();
  resizes = undefined;
  panel.replaceChildren(placeholder(remark));
}

/** Pipelines stay in the order in which they run. Those that do not wait for each other share a row, if they fit. */
function layOut(cards: ReadonlyMap<ProfiledPipeline, HTMLElement>): void {
  const abreast = Math.max(1, Math.floor(panel.clientWidth / CARD_PIXELS));
  const rows: HTMLElement[] = [];
  const places = new Map<ProfiledPipeline, Placed>();
  const inputsOf = new Map<Placed, Placed[]>();
  for (const [pipeline, card] of cards) {
    const inputs = [...pipeline.inputs].flatMap((input) => places.get(input) ?? []);
    const isFull = (rows.at(-1)?.childElementCount ?? abreast) === abreast;
    if (isFull || inputs.some(({ row }) => row === rows.length - 1)) rows.push(element('div', 'row'));
    const place = { card, row: rows.length - 1 };
    rows[place.row].append(card);
    places.set(pipeline, place);
    inputsOf.set(place, inputs);
  }
  const graph = element('div', 'graph', ...rows);
  panel.replaceChildren(graph);
  graph.prepend(drawArrows(inputsOf, graph.clientWidth));
}
