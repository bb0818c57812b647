import { byId, element, meter, placeholder } from '../page/dom.ts';
import { duration, times } from '../page/figures.ts';

/** Two times that are this close differ by chance. */
const SAME_RATIO = 1.1;

/** Charts the time that each engine takes to execute the query. */
export function showRace(compiledMs: number, interpretedMs: number, compileMs: number): void {
  const [least, most] = [Math.min(compiledMs, interpretedMs), Math.max(compiledMs, interpretedMs)];
  const lane = (label: string, milliseconds: number) => [
    element('span', '', label),
    meter(label.toLowerCase(), milliseconds / most),
    element('span', 'figure', duration(milliseconds)),
  ];
  const note = element('p', 'hint', `Best of repeated runs. Planning and compiling anew take ${duration(compileMs)}.`);
  byId('race').replaceChildren(
    element('div', 'lanes', ...lane('Compiled', compiledMs), ...lane('Interpreted', interpretedMs)),
    note,
  );
  const isLevel = least === 0 || most <= SAME_RATIO * least;
  byId('verdict').textContent = isLevel
    ? 'Too close to call'
    : `${times(most / least)} ${compiledMs === least ? 'faster' : 'slower'}`;
}

/** Empties the panel but for a remark. */
export function clearRace(remark: string): void {
  byId('race').replaceChildren(placeholder(remark));
  byId('verdict').textContent = '';
}
