import type { Node, SelectStmt } from 'libpg-query';
import { marker } from '../../desugaring/carriers.ts';
import { quote } from '../../desugaring/quote.ts';
import { malformed, type Rule, refused, type Splice } from '../../desugaring/rule.ts';
import { is, type Tree, type Trees } from '../../desugaring/token-tree.ts';
import type { Extension } from '../../extensions.ts';
import { bodyIf } from '../../nodes.ts';
import { nameOf } from '../../tokens.ts';

// The statements that name a database. Each goes through the parser as a SELECT, which is lifted to its node.

/** Reads the words of a statement from left to right. */
class Words {
  #at = 1;

  constructor(private readonly trees: Trees) {}

  get next(): Tree | undefined {
    return this.trees[this.#at];
  }

  skips(...keys: string[]): boolean {
    const isNext = keys.every((key, i) => is(this.trees[this.#at + i], key));
    if (isNext) this.#at += keys.length;
    return isNext;
  }

  take(wanted: string): Tree {
    const { next } = this;
    if (!next) throw malformed(next, wanted);
    this.#at++;
    return next;
  }

  name(): string {
    const tree = this.take('a name');
    const name = nameOf(tree);
    if (!name) throw malformed(tree, 'a name');
    return name;
  }

  /** Ends the statement. An operand is parsed, and given to `describe`. */
  become(describe: (operand: Node | undefined) => Node | Extension, operand?: Tree): Splice {
    if (this.next) throw malformed(this.next, 'the end of the statement');
    const [first] = this.trees;
    const replace = ({ targetList = [] }: SelectStmt) => describe(bodyIf('ResTarget', targetList[1])?.val);
    const carrier = marker(first, { kind: 'SelectStmt', replace });
    const trees = operand ? quote(first)`SELECT ${carrier}, (${operand})` : quote(first)`SELECT ${carrier}`;
    return { from: 0, to: this.trees.length, trees };
  }
}

/** `(READ_ONLY)`, `(READ_ONLY false)` or `(READ_WRITE)`. */
function isReadOnly(options: Tree): boolean {
  const [option, value, more] = options.inner ?? [];
  if (!option) throw malformed(options, 'READ_ONLY');
  const stray = !is(option, 'READ_ONLY READONLY READ_WRITE') ? option : is(value, ',') ? more : undefined;
  if (stray) throw refused(stray, `the option ${stray.text} of ATTACH`);
  if (more || (value && !is(value, 'TRUE FALSE'))) throw malformed(more ?? value, 'TRUE or FALSE');
  return is(option, 'READ_WRITE') === is(value, 'FALSE');
}

export const attach: Rule = {
  keys: 'ATTACH',
  rewrite(_, { trees, at, outer }) {
    if (outer || at > 0) return undefined;
    const words = new Words(trees);
    words.skips('DATABASE');
    const ifNotExists = words.skips('IF', 'NOT', 'EXISTS');
    words.skips('DATABASE');
    const file = words.take('the path of a file');
    const name = words.skips('AS') ? words.name() : undefined;
    const readOnly = is(words.next, '(') ? isReadOnly(words.take('options')) : undefined;
    return words.become((path) => ({ Attach: { path, name, readOnly, ifNotExists } }), file);
  },
};

export const databaseCommand: Rule = {
  keys: 'DETACH USE CHECKPOINT',
  rewrite(word, { trees, at, outer }) {
    if (outer || at > 0) return undefined;
    const words = new Words(trees);
    if (word.key === 'DETACH' && trees.length > 2) words.skips('DATABASE');
    const ifExists = word.key === 'DETACH' && words.skips('IF', 'EXISTS');
    const name = words.name();
    if (word.key === 'DETACH') return words.become(() => ({ Detach: { name, ifExists } }));
    if (word.key === 'CHECKPOINT') return words.become(() => ({ CheckPointStmt: { database: name } }));
    const schema = words.skips('.') ? words.name() : undefined;
    return words.become(() => ({ Use: { name, schema } }));
  },
};

/** `CREATE SCHEMA database.name` and `DROP SCHEMA database.name`. */
export const qualifiedSchema: Rule = {
  keys: 'SCHEMA',
  rewrite(_, { trees, at, outer }) {
    if (outer || at !== 1 || !is(trees[0], 'CREATE DROP') || !trees.some((tree) => is(tree, '.'))) return undefined;
    const [words, creates] = [new Words(trees), is(trees[0], 'CREATE')];
    words.skips('SCHEMA');
    const isOptional = creates ? words.skips('IF', 'NOT', 'EXISTS') : words.skips('IF', 'EXISTS');
    const database = words.name();
    if (!words.skips('.')) throw malformed(words.next, '"."');
    const name = words.name();
    if (creates)
      return words.become(() => ({ CreateSchemaStmt: { database, schemaname: name, if_not_exists: isOptional } }));
    const behavior = !words.skips('RESTRICT') && words.skips('CASCADE') ? 'DROP_CASCADE' : 'DROP_RESTRICT';
    const objects = [{ String: { sval: name } }];
    return words.become(() => ({
      DropStmt: { database, objects, removeType: 'OBJECT_SCHEMA', behavior, missing_ok: isOptional },
    }));
  },
};
