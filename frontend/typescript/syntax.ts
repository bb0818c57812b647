import ts from 'typescript';
import { SinterError } from '../../ir/errors.ts';
import { type AnyFunction, sourceOf } from './sources.ts';

export type FunctionNode = ts.ArrowFunction | ts.FunctionExpression | ts.FunctionDeclaration | ts.MethodDeclaration;

export const isFunctionNode = (node: ts.Node): node is FunctionNode =>
  ts.isArrowFunction(node) ||
  ts.isFunctionExpression(node) ||
  ts.isFunctionDeclaration(node) ||
  ts.isMethodDeclaration(node);

/** Code that cannot be lowered. The message says why, and where. */
export class OutsideSubset extends Error {
  readonly #isPlaced: boolean;

  constructor(reason: string, node?: ts.Node) {
    super(node ? `${reason}, at ${placeOf(node)}` : reason);
    this.#isPlaced = node !== undefined;
  }

  /** Lowers a node. A refusal that names no place gets this one. */
  static at<T>(node: ts.Node, lower: () => T): T {
    try {
      return lower();
    } catch (error) {
      throw error instanceof OutsideSubset && !error.#isPlaced ? new OutsideSubset(error.message, node) : error;
    }
  }

  /** The error for a caller who cannot do with a call instead. */
  asFailure(subject: string): SinterError {
    return new SinterError('UNSUPPORTED', `${subject} cannot be inlined: ${this.message}`);
  }
}

const SHOWN_LENGTH = 60;

/** A node's file, line and column, and the start of its text. */
export function placeOf(node: ts.Node): string {
  const file = node.getSourceFile();
  const { line, character } = file.getLineAndCharacterOfPosition(node.getStart());
  const text = node.getText().replace(/[\s\p{Cc}]+/gu, ' ');
  const shown = text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH)}…` : text;
  return `${file.fileName}:${line + 1}:${character + 1} \`${shown}\``;
}

/** The expression inside parentheses and type assertions. */
export function bare(node: ts.Expression): ts.Expression {
  const isWrapper =
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node);
  return isWrapper ? bare(node.expression) : node;
}

const MAX_REMEMBERED = 1000;
const parsed = new Map<string, FunctionNode>();

/** Parses the source that a function remembers. */
export function syntaxOf(code: AnyFunction): FunctionNode {
  const text = sourceOf(code);
  // A method is a function only inside an object.
  const node = parsed.get(text) ?? functionIn(text, text) ?? functionIn(`({${text}})`, text);
  if (!node || /\{\s*\[native code\]\s*\}$/.test(text)) throw new OutsideSubset('its source is not available');
  if (parsed.size === MAX_REMEMBERED) parsed.clear();
  parsed.set(text, node);
  return node;
}

function functionIn(script: string, text: string): FunctionNode | undefined {
  const search = (node: ts.Node): FunctionNode | undefined =>
    isFunctionNode(node) && node.getText() === text.trim() ? node : ts.forEachChild(node, search);
  return search(ts.createSourceFile('source', script, ts.ScriptTarget.Latest, true, ts.ScriptKind.JS));
}

/** The nodes below one that pass a test, not looking into those at which to `stop`. */
export function descendants<T extends ts.Node>(
  root: ts.Node,
  is: (node: ts.Node) => node is T,
  stop: (node: ts.Node) => boolean = () => false,
): T[] {
  const found: T[] = [];
  const visit = (node: ts.Node): void => {
    if (is(node)) found.push(node);
    if (!stop(node)) ts.forEachChild(node, visit);
  };
  ts.forEachChild(root, visit);
  return found;
}
