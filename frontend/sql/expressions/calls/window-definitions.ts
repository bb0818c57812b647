import type { Node, WindowDef } from 'libpg-query';
import { foldName } from '../../../../ir/catalog.ts';
import { alreadyExists } from '../../names/relations.ts';
import { unknownName } from '../../names/suggestions.ts';
import { bodyOf, present } from '../../syntax/nodes.ts';
import { invalidQuery } from '../../syntax/refusals.ts';
import { hasFrameClause } from './window-frames.ts';

type Windows = ReadonlyMap<string, WindowDef>;

/** The windows of a WINDOW clause, by folded name. */
export function namedWindows(clause: readonly Node[] = []): Windows {
  const windows = new Map<string, WindowDef>();
  for (const node of clause) {
    const { name, ...definition } = bodyOf('WindowDef', node);
    const folded = foldName(present(name));
    if (windows.has(folded)) throw alreadyExists('window', folded);
    windows.set(folded, completeWindow(definition, windows));
  }
  return windows;
}

/** Fills in what `OVER name` or `OVER (name …)` takes from a named window. */
export function completeWindow(window: WindowDef, windows: Windows): WindowDef {
  const name = window.name ?? window.refname;
  if (name === undefined) return window;
  const base = windows.get(foldName(name));
  if (!base) throw unknownName('INVALID_QUERY', 'window', name, windows.keys());
  if (window.name) return base;
  if (window.partitionClause || (window.orderClause && base.orderClause) || hasFrameClause(base)) {
    throw invalidQuery(
      `a window that builds on "${name}" can only add an ORDER BY or a frame, and cannot inherit a frame`,
    );
  }
  return { ...window, partitionClause: base.partitionClause, orderClause: window.orderClause ?? base.orderClause };
}
