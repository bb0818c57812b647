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
import { StateEffect, StateField } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import type { TableSummary } from '../data/catalog.ts';
import { byId } from '../page/dom.ts';
import { highlighting } from '../page/highlighting.ts';
import { completionOf } from './completion.ts';

/** Enter always starts a line, and Ctrl-Enter is the page's. Tab moves the focus unless there is a word to complete. */
const KEYS = [
  { key: 'Tab', run: acceptCompletion },
  ...completionKeymap.filter(({ key }) => key !== 'Enter'),
  ...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'),
  ...historyKeymap,
];

const markFault = StateEffect.define<DecorationSet>();

/** The underlined place of an error, which lasts until the text changes or runs again. */
const fault = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { docChanged, effects }) =>
    effects.find((effect) => effect.is(markFault))?.value ?? (docChanged ? Decoration.none : marks),
  provide: (field) => EditorView.decorations.from(field),
});

/** The SQL editor. */
export class Editor {
  /** Called whenever the text has changed. */
  onChange = (): void => {};
  #completion = completionOf([], []);
  readonly #view = new EditorView({
    parent: byId('editor'),
    extensions: [
      PostgreSQL.language,
      highlighting,
      fault,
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

  /** Completes the names of these tables, of their columns, and of these files. */
  complete(tables: readonly TableSummary[], files: readonly string[]): void {
    this.#completion = completionOf(tables, files);
  }

  /** Takes away the list of completions, and the mark of an error. */
  tidy(): void {
    closeCompletion(this.#view);
    this.#view.dispatch({ effects: markFault.of(Decoration.none) });
  }

  /** Underlines a fault, and puts the cursor before it. */
  pointAt({ from, to }: { readonly from: number; readonly to: number }): void {
    const marks = Decoration.set(Decoration.mark({ class: 'fault' }).range(from, to));
    this.#view.dispatch({ selection: { anchor: from }, effects: markFault.of(marks), scrollIntoView: true });
    this.#view.focus();
  }
}
