import * as Plot from '@observablehq/plot';
import { element, placeholder } from '../page/dom.ts';
import { messageOf } from '../page/failures.ts';
import { whole } from '../page/figures.ts';
import { type ChartDesign, type Field, fieldsOf, MARKS, MAX_BARS, MAX_COLOURS, suggestChart } from './chart-design.ts';
import type { HeldResult } from './held-result.ts';

// This module, with Observable Plot, is fetched for the first chart.

const MAX_ROWS = 20_000;
const [LEGEND_PIXELS, BAR_PIXELS, CHARACTER_PIXELS] = [34, 14, 6.5];
const MAX_LABEL_LENGTH = 24;

/** A chart of a result, under the choices of what it shows. */
export class Chart {
  readonly view = element('div', 'chart');
  readonly #canvas = element('div', 'canvas');
  readonly #remark = element('span', 'hint');
  readonly #resizes = new ResizeObserver(() => this.#draw());
  #design: ChartDesign;

  constructor(private readonly result: HeldResult) {
    const fields = fieldsOf(result.columns, result.slice(0, MAX_ROWS));
    this.#design = suggestChart(fields);
    const named = fields.map((field) => [field.name, field] as const);
    const numbers = named.filter(([, { kind }]) => kind === 'number');
    const marks = MARKS.map((mark) => [mark, mark] as const);
    const choices = [
      this.#choice('Show', 'mark', marks),
      this.#choice('of', 'y', [['rows', undefined], ...numbers]),
      this.#choice('by', 'x', named),
      this.#choice('colour', 'colour', [['none', undefined], ...named]),
    ];
    this.view.append(element('div', 'choices', ...choices, this.#remark), this.#canvas);
    this.#resizes.observe(this.view);
  }

  close(): void {
    this.#resizes.disconnect();
  }

  #choice<Key extends keyof ChartDesign>(
    label: string,
    key: Key,
    options: readonly (readonly [string, ChartDesign[Key]])[],
  ): HTMLElement {
    const select = element('select', '', ...options.map(([name]) => new Option(name)));
    select.name = key;
    select.selectedIndex = options.findIndex(([, value]) => value === this.#design[key]);
    select.onchange = () => {
      this.#design = { ...this.#design, [key]: options[select.selectedIndex][1] };
      this.#draw();
    };
    return element('label', 'hint', label, select);
  }

  #draw(): void {
    const { mark, x, colour } = this.#design;
    const remarks = [
      this.result.rowCount > MAX_ROWS && `Only the first ${whole(MAX_ROWS)} rows.`,
      mark === 'bars' && new Set(x.labels).size > MAX_BARS && `Only the first ${MAX_BARS} bars.`,
      new Set(colour?.labels).size > MAX_COLOURS && 'Colours repeat.',
    ];
    this.#remark.textContent = remarks.filter(Boolean).join(' ');
    try {
      this.#canvas.replaceChildren(plot(this.#design, this.#canvas.clientWidth, this.#canvas.clientHeight));
    } catch (error) {
      this.#canvas.replaceChildren(placeholder(messageOf(error)));
    }
  }
}

function plot(design: ChartDesign, width: number, room: number): Element {
  const { mark, x, y, colour } = design;
  if (x.values.length === 0) throw new Error('There are no rows to draw.');
  const legend = colour !== undefined && new Set(colour.labels).size <= MAX_COLOURS;
  const height = room - (legend ? LEGEND_PIXELS : 0) - 4;
  // An invisible character keeps Plot from taking texts such as `red` or `url(…)` for the paint itself.
  const paint = colour?.labels.map((label) => `\u200b${label}`) ?? 'var(--accent)';
  const frame = { width, height, marginLeft: 52, marginTop: 26, marginBottom: 36, marginRight: 24 };
  const common = { ...frame, color: colour && ({ type: 'categorical', legend, label: colour.name } as const) };
  const rows = Array.from(x.values.keys());
  const isSummed = mark === 'histogram' || (mark === 'bars' && new Set(x.labels).size < rows.length);
  const amount = { label: y ? y.name + (isSummed ? ', summed' : '') : 'rows', grid: true, tickFormat: tickFormatOf(y) };

  if (mark === 'bars') {
    const domain = [...new Set(x.labels)].slice(0, MAX_BARS);
    const longest = Math.min(MAX_LABEL_LENGTH, Math.max(...domain.map(({ length }) => length)));
    const bars = Plot.groupY({ x: y ? 'sum' : 'count' }, { x: y?.values, y: x.labels, fill: paint, tip: true });
    return Plot.plot({
      ...common,
      height: Math.min(Math.max(height, BAR_PIXELS * domain.length + 62), 3 * BAR_PIXELS * domain.length + 62),
      marginLeft: 20 + CHARACTER_PIXELS * longest,
      x: amount,
      y: { domain, type: 'band', label: x.name, labelAnchor: 'top', tickFormat: shortened },
      marks: [Plot.barX(rows, bars), Plot.ruleX([0])],
    });
  }
  const isPlain = x.kind === 'category';
  const across = {
    label: x.name,
    tickFormat: isPlain ? shortened : tickFormatOf(x),
    type: isPlain ? 'point' : undefined,
  } as const;
  if (mark === 'histogram') {
    if (isPlain) throw new Error('A histogram needs numbers or times. Choose bars to count texts.');
    const bins = Plot.binX<Plot.RectYOptions>(
      { y: y ? 'sum' : 'count' },
      { x: x.values, y: y?.values, fill: paint, tip: true },
    );
    return Plot.plot({ ...common, x: across, y: amount, marks: [Plot.rectY(rows, bins), Plot.ruleY([0])] });
  }
  if (!y) throw new Error('Choose a column of numbers to show.');
  const points = { x: x.values, y: y.values, tip: true };
  const drawn =
    mark === 'line'
      ? Plot.lineY(rows, { ...points, stroke: paint, sort: x.values, marker: rows.length <= MAX_BARS })
      : Plot.dot(rows, { ...points, fill: paint, r: 2.5, fillOpacity: 0.7 });
  return Plot.plot({ ...common, x: { ...across, inset: 8 }, y: { ...amount, nice: true }, marks: [drawn] });
}

const shortened = (label: string): string =>
  label.length > MAX_LABEL_LENGTH ? `${label.slice(0, MAX_LABEL_LENGTH - 1)}…` : label;

/** Large numbers get a suffix, and a year gets no comma. */
function tickFormatOf(field: Field | undefined): ((tick: number) => string) | undefined {
  if (field?.kind === 'time') return undefined;
  const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 8 });
  return (tick) => (Math.abs(tick) >= 10_000 ? compact.format(tick) : String(Number(tick.toPrecision(12))));
}
