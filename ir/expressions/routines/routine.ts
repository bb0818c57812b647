import type { Column, Expr } from '../expression.ts';

/**
 * A function with variables and loops, for what one expression cannot say. Variables are columns, so the
 * expressions inside are ordinary ones, and each engine evaluates them as it does any other.
 */
export interface Routine {
  readonly parameters: readonly Column[];
  readonly body: readonly Step[];
  /** Evaluated after the body. */
  readonly result: Expr;
}

/** Control flow is structured as in WebAssembly: the only jump is out of an enclosing block, and a loop never ends. */
export type Step =
  | { readonly kind: 'assign'; readonly variable: Column; readonly value: Expr }
  | { readonly kind: 'if'; readonly condition: Expr; readonly yes: readonly Step[]; readonly no: readonly Step[] }
  | { readonly kind: 'block'; readonly label: Label; readonly body: readonly Step[] }
  | { readonly kind: 'loop'; readonly body: readonly Step[] }
  | { readonly kind: 'leave'; readonly label: Label };

/** Labels are told apart by identity. */
export interface Label {
  readonly name: string;
}

/** The steps, and all those inside them. */
export function allSteps(steps: readonly Step[]): Step[] {
  return steps.flatMap((step) => {
    if (step.kind === 'if') return [step, ...allSteps(step.yes), ...allSteps(step.no)];
    return 'body' in step ? [step, ...allSteps(step.body)] : [step];
  });
}

export const hasLoop = ({ body }: Routine): boolean => allSteps(body).some(({ kind }) => kind === 'loop');
