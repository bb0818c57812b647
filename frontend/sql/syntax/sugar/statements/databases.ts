import type { Node, SelectStmt } from 'libpg-query';
import { marker } from '../../desugaring/carriers.ts';
import { quote } from '../../desugaring/quote.ts';
import { Reader } from '../../desugaring/reader.ts';
import { malformed, type Rule, refused, type Splice } from '../../desugaring/rule.ts';
import { is, type Tree } from '../../desugaring/token-tree.ts';
import type { Extension } from '../../extensions.ts';
import { stringNode } from '../../made-nodes.ts';
import { bodyIf } from '../../nodes.ts';

// The statements that name a database. Each goes through the parser as a SELECT, which is lifted to its node.

/** Ends a statement that has been read. An operand is parsed, and given to `describe`. */
function become(words: Reader, describe: (operand: Node | undefined) => Node | Extension, operand?: Tree): Splice {
  if (words.next) words.fail('the end of the statement');
  const [first] = words.trees;
  const replace = ({ targetList = [] }: SelectStmt) => describe(bodyIf('ResTarget', targetList[1])?.val);
  const carrier = marker(first, { kind: 'SelectStmt', replace });
  const trees = operand ? quote(first)`SELECT ${carrier}, (${operand})` : quote(first)`SELECT ${carrier}`;
  return { from: 0, to: words.at, trees };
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
    const words = new Reader(trees, 1);
    words.skips('DATABASE');
    const ifNotExists = words.skips('IF', 'NOT', 'EXISTS');
    words.skips('DATABASE');
    const file = words.any('the path of a file');
    const name = words.skips('AS') ? words.name() : undefined;
    const readOnly = is(words.next, '(') ? isReadOnly(words.any('options')) : undefined;
    return become(words, (path) => ({ Attach: { path, name, readOnly, ifNotExists } }), file);
  },
};

export const databaseCommand: Rule = {
  keys: 'DETACH USE CHECKPOINT',
  rewrite(word, { trees, at, outer }) {
    if (outer || at > 0) return undefined;
    const words = new Reader(trees, 1);
    if (word.key === 'DETACH' && trees.length > 2) words.skips('DATABASE');
    const ifExists = word.key === 'DETACH' && words.skips('IF', 'EXISTS');
    const name = words.name();
    if (word.key === 'DETACH') return become(words, () => ({ Detach: { name, ifExists } }));
    if (word.key === 'CHECKPOINT') return become(words, () => ({ CheckPointStmt: { database: name } }));
    const schema = words.skips('.') ? words.name() : undefined;
    return become(words, () => ({ Use: { name, schema } }));
  },
};

/** `CREATE SCHEMA database.name` and `DROP SCHEMA database.name`. */
export const qualifiedSchema: Rule = {
  keys: 'SCHEMA',
  rewrite(_, { trees, at, outer }) {
    if (outer || at !== 1 || !is(trees[0], 'CREATE DROP') || !trees.some((tree) => is(tree, '.'))) return undefined;
    const [words, creates] = [new Reader(trees, 1), is(trees[0], 'CREATE')];
    words.skips('SCHEMA');
    const isOptional = creates ? words.skips('IF', 'NOT', 'EXISTS') : words.skips('IF', 'EXISTS');
    const database = words.name();
    if (!words.skips('.')) words.fail('"."');
    const name = words.name();
    if (creates)
      return become(words, () => ({ CreateSchemaStmt: { database, schemaname: name, if_not_exists: isOptional } }));
    const behavior = !words.skips('RESTRICT') && words.skips('CASCADE') ? 'DROP_CASCADE' : 'DROP_RESTRICT';
    const objects = [stringNode(name)];
    return become(words, () => ({
      DropStmt: { database, objects, removeType: 'OBJECT_SCHEMA', behavior, missing_ok: isOptional },
    }));
  },
};
