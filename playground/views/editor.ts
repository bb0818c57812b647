import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeCompletion,
  completionKeymap,
} from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { PostgreSQL } from '@codemirror/lang-sql';
import { bracketMatching } from '@codemirror/language';
import { EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import type { TableSummary } from '../catalog.ts';
import { byId } from '../dom.ts';
import { completionOf } from './completion.ts';
import { highlighting } from './highlighting.ts';

/** Enter always starts a line, and Ctrl-Enter is the page's. Tab moves the focus unless there is a word to complete. */
const KEYS = [
  { key: 'Tab', run: acceptCompletion },
  ...completionKeymap.filter(({ key }) => key !== 'Enter'),
  ...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'),
  ...historyKeymap,
];

/** The SQL editor. */
export class Editor {
  /** Called whenever the text has changed. */
  onChange = (): void => {};
  #completion = completionOf([]);
  readonly #view = new EditorView({
    parent: byId('editor'),
    extensions: [
      PostgreSQL.language,
      highlighting,
      lineNumbers(),
      history(),
      bracketMatching(),
      closeBrackets(),
      autocompletion({ override: [(context) => this.#completion(context)], icons: false, defaultKeymap: false }),
      placeholder('Write SQL here'),
      keymap.of(KEYS),
      EditorView.lineWrapping,
      EditorView.updateListener.of(({ docChanged }) => docChanged && this.onChange()),
      EditorView.contentAttributes.of({ 'aria-label': 'SQL' }),
    ],
  });

  get text(): string {
    return this.#view.state.doc.toString();
  }

  set text(insert: string) {
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert }, selection: { anchor: 0 } });
  }

  /** Completes the names of these tables and of their columns. */
  complete(tables: readonly TableSummary[]): void {
    this.#completion = completionOf(tables);
  }

  /** Takes away the list of completions. */
  closeCompletion(): void {
    closeCompletion(this.#view);
  }

  /** Selects the word at a fault. */
  pointAt(position: number): void {
    const { state } = this.#view;
    const anchor = Math.min(position, state.doc.length);
    this.#view.dispatch({ selection: { anchor, head: state.wordAt(anchor)?.to }, scrollIntoView: true });
    this.#view.focus();
  }
}
