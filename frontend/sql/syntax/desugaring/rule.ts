import type { ErrorCode } from '../../../../ir/errors.ts';
import { unsupported } from '../refusals.ts';
import type { Tree, Trees } from './token-tree.ts';

/**
 * As much as the rules need to know of where they are.
 *
 * - `head`: where a query may begin, or in the opening words of another statement
 * - `on`: in the condition of a join
 * - `later`: in a clause of expressions, such as WHERE or ORDER BY
 * - `operands`: within brackets that hold no query, where FROM is only a separator
 */
export type Clause = 'head' | 'select' | 'from' | 'on' | 'later' | 'operands';

/** A tree among its siblings. Those to its left are desugared already, but for their insides. */
export interface Site {
  readonly trees: Trees;
  readonly at: number;
  /** The clause that is under way before this tree. */
  readonly clause: Clause;
  /** The site of the brackets around it. */
  readonly outer?: Site;
}

/** Puts `trees` in place of the siblings from `from` to before `to`. Both default to just the tree at the site. */
export interface Splice {
  readonly from?: number;
  readonly to?: number;
  readonly trees: Trees;
}

/** Rewrites one form into PostgreSQL's grammar. It is asked once for each of the user's tokens that it names. */
export interface Rule {
  /** The keys of the trees by which the form is found, separated by spaces. */
  readonly keys: string;
  /**
   * Set for a form that PostgreSQL's grammar would take for something else, as it takes `a ANTI JOIN b` for a join of a
   * table called "anti". The rule then applies, before the parser is first asked, to any statement that matches.
   */
  readonly lookalike?: Pick<RegExp, 'test'>;
  rewrite(tree: Tree, site: Site): Splice | undefined;
}

/** The word before the brackets around a site, such as a function's name. */
export const calleeOf = ({ outer }: Site): Tree | undefined => outer?.trees[outer.at - 1];

/** A rule's complaint about a tree. Without a tree, it is about the statement's end. */
export class SugarError extends Error {
  constructor(
    readonly code: ErrorCode,
    readonly tree: Tree | undefined,
    message: string,
  ) {
    super(message);
  }
}

/** A form was recognised, but does not go on as it has to. */
export const malformed = (tree: Tree | undefined, wanted: string): SugarError =>
  new SugarError('SYNTAX_ERROR', tree, `syntax error${tree ? ` at or near "${tree.text}"` : ''}; expected ${wanted}`);

export const refused = (tree: Tree, feature: string): SugarError =>
  new SugarError('UNSUPPORTED', tree, unsupported(feature).message);
