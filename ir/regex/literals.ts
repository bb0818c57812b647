import type { RegexNode, RegexTree } from './parse.ts';

/** What a pattern tells about its matches before any is looked for. */
export interface Literals {
  /** Texts that each match contains, in order. Each match begins with the first, which may be empty. */
  readonly required: readonly string[];
  /** A match can only begin where the text does. */
  readonly isAnchored: boolean;
}

/** The nodes that every match passes through in turn. */
function stepsOf(node: RegexNode): RegexNode[] {
  if (node.kind === 'sequence') return node.parts.flatMap(stepsOf);
  if (node.kind === 'group') return stepsOf(node.body);
  return node.kind === 'repeat' && node.min > 0 ? [...stepsOf(node.body), node] : [node];
}

export function literalsOf({ root, sets }: RegexTree): Literals {
  const steps = stepsOf(root);
  const required = [''];
  for (const step of steps) {
    const set = step.kind === 'set' ? sets[step.set] : [];
    if (set.length === 2 && set[1] === set[0] + 1) required[required.length - 1] += String.fromCodePoint(set[0]);
    else if (step.kind !== 'assertion') required.push('');
  }
  return { required, isAnchored: steps[0]?.kind === 'assertion' && steps[0].isStart === true };
}
