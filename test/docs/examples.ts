import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const PAGES = ['.', 'docs'].flatMap((folder) =>
  readdirSync(folder).flatMap((name) => (name.endsWith('.md') ? [join(folder, name)] : [])),
);

/** A fenced block of a page. */
export interface Example {
  /** All that follows the opening fence, such as `ts` or `ts from=ir/range.ts`. */
  readonly label: string;
  readonly code: string;
  /** The page and the line. */
  readonly place: string;
}

export function examplesOf(page: string): Example[] {
  const text = readFileSync(page, 'utf8');
  return [...text.matchAll(/^( *)```(.*)\n([\s\S]*?)^\1```$/gm)].map(({ 1: indent, 2: label, 3: code, index }) => ({
    label,
    code: code.replace(new RegExp(`^${indent}`, 'gm'), ''),
    place: `${page}:${text.slice(0, index).split('\n').length}`,
  }));
}

/** A pattern for a text in which `…` stands for anything, and white space does not matter. */
export function patternOf(text: string): string {
  const literal = (character: string) => character.replace(/[\\^$.*+?()[\]{}|]/, '\\$&');
  return [...text.replace(/\s/g, '')].map((each) => (each === '…' ? '[^]*?' : `\\s*${literal(each)}`)).join('');
}
