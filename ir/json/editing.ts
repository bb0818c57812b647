import { invalidArgument } from '../errors.ts';
import { keyOrIndex } from './path.ts';
import type { JsonObject, JsonTree } from './tree.ts';

// Each of these changes the tree that it is given, and returns the result.

/** The array or object that holds what a path of PostgreSQL's names, if there is one. */
function parentOf(root: JsonTree, path: readonly string[]): JsonTree[] | JsonObject | undefined {
  if (typeof root === 'string') throw invalidArgument('a path cannot lead into a JSON scalar');
  let tree: JsonTree | undefined = root;
  for (const step of path.slice(0, -1))
    tree = Array.isArray(tree) ? tree[placeIn(tree, step)] : tree instanceof Map ? tree.get(step) : undefined;
  return typeof tree === 'string' || path.length === 0 ? undefined : tree;
}

/** It may lie outside the array, on either side. */
function placeIn(array: readonly JsonTree[], step: string): number {
  const { index } = keyOrIndex(step);
  if (index === undefined) throw invalidArgument(`the step "${step}" leads into an array, but is not an integer`);
  return index < 0 ? array.length + index : index;
}

/** `create` and `replace` overwrite what is there, but only the first adds what is not. The others always add. */
export type Placement = 'create' | 'replace' | 'before' | 'after';

export function putAt(root: JsonTree, path: readonly string[], value: JsonTree, placement: Placement): JsonTree {
  const [parent, last] = [parentOf(root, path), path[path.length - 1]];
  const inserts = placement === 'before' || placement === 'after';
  if (Array.isArray(parent)) {
    const at = placeIn(parent, last);
    if (at in parent) parent.splice(at + Number(placement === 'after'), Number(!inserts), value);
    else if (placement !== 'replace') parent.splice(Math.max(0, at), 0, value);
  } else if (parent) {
    if (inserts && parent.has(last)) throw invalidArgument(`the key "${last}" exists already; use jsonb_set`);
    if (placement !== 'replace' || parent.has(last)) parent.set(last, value);
  }
  return root;
}

export function removeAt(root: JsonTree, path: readonly string[]): JsonTree {
  const [parent, last] = [parentOf(root, path), path[path.length - 1]];
  if (!Array.isArray(parent)) parent?.delete(last);
  else if (placeIn(parent, last) >= 0) parent.splice(placeIn(parent, last), 1);
  return root;
}

/** Drops the members with these keys, or the elements that are these strings. */
export function removeKeys(tree: JsonTree, keys: readonly string[]): JsonTree {
  if (typeof tree === 'string') throw invalidArgument('a key cannot be deleted from a JSON scalar');
  if (Array.isArray(tree)) return tree.filter((element) => !keys.some((key) => JSON.stringify(key) === element));
  for (const key of keys) tree.delete(key);
  return tree;
}

/** Merges two objects at their top level. Any other values are joined as arrays. */
export const concatenated = (a: JsonTree, b: JsonTree): JsonTree =>
  a instanceof Map && b instanceof Map ? new Map([...a, ...b]) : [a, b].flat();

/** The merge patch of RFC 7396. */
export function patched(target: JsonTree | undefined, patch: JsonTree): JsonTree {
  if (!(patch instanceof Map)) return patch;
  const object: JsonObject = target instanceof Map ? target : new Map();
  for (const [key, value] of patch) {
    const before = object.get(key);
    // DuckDB moves a member that is patched to the end.
    object.delete(key);
    if (value !== 'null') object.set(key, patched(before, value));
  }
  return object;
}

export function withoutNullMembers(tree: JsonTree): JsonTree {
  if (typeof tree === 'string') return tree;
  if (Array.isArray(tree)) return tree.map(withoutNullMembers);
  return new Map([...tree].flatMap(([key, value]) => (value === 'null' ? [] : [[key, withoutNullMembers(value)]])));
}
