import { wast } from '@codemirror/lang-wast';
import { EditorState } from '@codemirror/state';
import { Decoration, EditorView, lineNumbers } from '@codemirror/view';
import { SIMD_INSTRUCTION } from '../../runtime/api/module-listing.ts';
import { byId, element } from '../page/dom.ts';
import { counted } from '../page/figures.ts';
import { highlighting } from '../page/highlighting.ts';
import type { PipelineCode } from './listing.ts';

const SIMD_MARK = Decoration.mark({ class: 'simd' });

/** The view opens on this many characters of the code. */
const SCREENFUL = 900;

/** CodeMirror would scroll the page as well, away from the query. */
const SCROLLS_ONLY_ITSELF = EditorView.scrollHandler.of((editor, { head }, { y, yMargin }) => {
  if (y === 'start') editor.scrollDOM.scrollTop = editor.lineBlockAt(head).top - yMargin;
  return y === 'start';
});

const view = new EditorView({ parent: byId('wat') });

/** Shows a pipeline's code with its SIMD instructions marked, scrolled to where they are densest, or else to its first loop. */
export function showCode(title: string, { formats, text }: PipelineCode): void {
  const marks = Array.from(text.matchAll(SIMD_INSTRUCTION), ({ 0: name, index }) =>
    SIMD_MARK.range(index, index + name.length),
  );
  const extensions = [
    wast(),
    highlighting,
    text ? lineNumbers() : [],
    EditorState.readOnly.of(true),
    SCROLLS_ONLY_ITSELF,
    EditorView.decorations.of(Decoration.set(marks)),
    EditorView.contentAttributes.of({ 'aria-label': 'WebAssembly text' }),
  ];
  view.setState(EditorState.create({ doc: text, extensions }));
  const { from } = view.state.doc.lineAt(densest(marks.map((mark) => mark.from)) || Math.max(0, text.indexOf('(loop')));
  view.dispatch({ selection: { anchor: from }, effects: EditorView.scrollIntoView(from, { y: 'start', yMargin: 60 }) });
  const simd = element('span', marks.length > 0 ? 'simd' : '', counted(marks.length, 'SIMD instruction'));
  byId('wat-summary').replaceChildren(...(text ? [`${title} · `, simd] : [title]));
  const chips = formats.map(([column, format]) =>
    element('span', 'chip', `${column} `, element('span', 'format', format)),
  );
  byId('formats').replaceChildren(...(chips.length > 0 ? [element('span', 'hint', 'Specialised to'), ...chips] : []));
}

/** Empties the panel. */
export const clearCode = (): void => showCode('', { formats: [], text: '' });

/** The position that most others follow within a screenful. */
function densest(positions: readonly number[]): number {
  let best = { position: 0, count: 0 };
  for (let first = 0, end = 0; first < positions.length; first++) {
    while (positions[end] < positions[first] + SCREENFUL) end++;
    if (end - first > best.count) best = { position: positions[first], count: end - first };
  }
  return best.position;
}
