import { isNestedValue, partsOfColumn, textOf } from '../../runtime/api/results/display.ts';
import type { ResultColumn, Value } from '../../runtime/index.ts';
import { button, clipped, element } from '../page/dom.ts';
import { counted } from '../page/figures.ts';
import { shownText } from './cell-text.ts';

/** A node of the tree. Its parts are found only when it is unfolded. */
interface Branch {
  readonly text: string;
  readonly parts?: () => (readonly [label: string, part: Branch])[];
}

const PARTS_AT_A_TIME = 200;

const looksLikeJson = (value: Value): value is string =>
  typeof value === 'string' && /^[[{]/.test(value) && /[\]}]$/.test(value);

/** Whether a value has parts. Files give their nested values as JSON text, so that counts too. */
export const unfolds = (value: Value): boolean => isNestedValue(value) || looksLikeJson(value);

/** A value in full and exactly: as a tree whose top is unfolded, or else as text. */
export function valueTree(value: Value, column: ResultColumn): HTMLElement {
  const { text, parts } = branchOf(value, column);
  return parts ? listOf(parts()) : element('pre', '', text);
}

function branchOf(value: Value, column: ResultColumn): Branch {
  if (!isNestedValue(value))
    return (looksLikeJson(value) && parsedJson(value)) || { text: value === null ? 'NULL' : textOf(value, column) };
  const parts: Branch['parts'] = () => {
    const types = partsOfColumn(column);
    if (value instanceof Map)
      return [...value].map(([key, each]) => [shownText(key, types[0]), branchOf(each, types[1])]);
    if (Array.isArray(value)) return value.map((each, at) => [`${at + 1}`, branchOf(each, types[at] ?? types[0])]);
    return types.map((field) => [field.name, branchOf(value[field.name], field)]);
  };
  return { text: shownText(value, column), parts };
}

/** Each value becomes a branch as it is parsed, and a number keeps the digits that it was written with. */
function parsedJson(json: string): Branch | undefined {
  const revive = (_: string, value: unknown, context?: { source?: string }): Branch => {
    if (typeof value !== 'object' || value === null) return { text: context?.source ?? JSON.stringify(value) };
    const parts: [string, Branch][] = Object.entries(value);
    const text = Array.isArray(value) ? `[${counted(parts.length, 'item')}]` : `{${Object.keys(value).join(', ')}}`;
    return { text, parts: () => parts };
  };
  try {
    return JSON.parse(json, revive);
  } catch {
    return undefined;
  }
}

function listOf(parts: readonly (readonly [string, Branch])[]): HTMLElement {
  const list = element('div', 'tree', ...parts.slice(0, PARTS_AT_A_TIME).map(([label, part]) => nodeOf(label, part)));
  const rest = parts.slice(PARTS_AT_A_TIME);
  const more = button('', () => more.replaceWith(...listOf(rest).children), `${counted(rest.length, 'item')} more`);
  if (rest.length > 0) list.append(more);
  if (parts.length === 0) list.append(element('i', 'hint', 'empty'));
  return list;
}

function nodeOf(label: string, { text, parts }: Branch): HTMLElement {
  const key = element('span', 'name', label);
  if (!parts) return element('div', 'leaf', key, element('span', '', text));
  const node = element('details', '', element('summary', '', key, clipped('faint', text)));
  node.addEventListener('toggle', () => node.append(listOf(parts())), { once: true });
  return node;
}
