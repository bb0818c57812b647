import type { Column, Expr } from '../expression.ts';

/**
 * A function with variables and loops, for what one expression cannot say. Variables are columns, so the
 * expressions inside are ordinary ones, and each engine evaluates them as it does any other.
 */
export interface Routine {
  readonly parameters: readonly Column[];
  readonly body: readonly RoutineStep[];
  /** Evaluated after the body. */
  readonly result: Expr;
}

/** Control flow is structured as in WebAssembly: the only jump is out of an enclosing block, and a loop never ends. */
export type RoutineStep =
  | { readonly kind: 'assign'; readonly variable: Column; readonly value: Expr }
  | {
      readonly kind: 'if';
      readonly condition: Expr;
      readonly yes: readonly RoutineStep[];
      readonly no: readonly RoutineStep[];
    }
  | { readonly kind: 'block'; readonly label: RoutineLabel; readonly body: readonly RoutineStep[] }
  | { readonly kind: 'loop'; readonly body: readonly RoutineStep[] }
  | { readonly kind: 'leave'; readonly label: RoutineLabel };

/** Labels are told apart by identity. */
export interface RoutineLabel {
  readonly name: string;
}

/** The steps, and all those inside them. */
export function allSteps(steps: readonly RoutineStep[]): RoutineStep[] {
  return steps.flatMap((step) => {
    if (step.kind === 'if') return [step, ...allSteps(step.yes), ...allSteps(step.no)];
    return 'body' in step ? [step, ...allSteps(step.body)] : [step];
  });
}

export const hasLoop = ({ body }: Routine): boolean => allSteps(body).some(({ kind }) => kind === 'loop');
