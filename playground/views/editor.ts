import { autocompletion, closeBrackets, completeFromList } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { PostgreSQL, sql } from '@codemirror/lang-sql';
import { bracketMatching } from '@codemirror/language';
import { Compartment } from '@codemirror/state';
import { EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import type { TableSummary } from '../catalog.ts';
import { byId } from '../dom.ts';
import { highlighting } from './highlighting.ts';

/** The SQL editor. Tab is left to move the focus. */
export class Editor {
  /** Called whenever the text has changed. */
  onChange = (): void => {};
  readonly #language = new Compartment();
  readonly #view = new EditorView({
    parent: byId('editor'),
    extensions: [
      this.#language.of(sql({ dialect: PostgreSQL })),
      highlighting,
      lineNumbers(),
      history(),
      bracketMatching(),
      closeBrackets(),
      autocompletion(),
      placeholder('Write SQL here'),
      // Ctrl-Enter runs the query, wherever the focus is.
      keymap.of([...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'), ...historyKeymap]),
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
    const namesOf = ({ columns }: TableSummary) => columns.map(({ name }) => name);
    const schema = Object.fromEntries(tables.map((table) => [table.name, namesOf(table)]));
    const columns = PostgreSQL.language.data.of({ autocomplete: completeFromList(tables.flatMap(namesOf)) });
    const language = [sql({ dialect: PostgreSQL, schema, upperCaseKeywords: true }), columns];
    this.#view.dispatch({ effects: this.#language.reconfigure(language) });
  }

  /** Selects the word at a fault. */
  pointAt(position: number): void {
    const { state } = this.#view;
    const anchor = Math.min(position, state.doc.length);
    this.#view.dispatch({ selection: { anchor, head: state.wordAt(anchor)?.to }, scrollIntoView: true });
    this.#view.focus();
  }
}
