import { expected } from '../../../ir/errors.ts';
import { ref } from '../../../ir/expressions/build.ts';
import type { Call, Column } from '../../../ir/expressions/expression.ts';
import { allSteps, type Routine, type RoutineStep } from '../../../ir/expressions/routines/routine.ts';
import { type SqlValue, Text } from '../../values/native.ts';
import type { SqlVariable } from '../../values/variable.ts';
import type { BranchLabel } from '../../wasm/code.ts';
import type { Scope } from '../scope.ts';
import { type CallEmitter, variableFor, withOperands } from '../strict.ts';

/** Emits a routine in the place of its call, with a local for each variable. */
export function routineEmitter({ operation: { routine } }: Call): CallEmitter | undefined {
  if (!routine) return undefined;
  return (call, scope) =>
    withOperands(call, scope, (args) => {
      const result = variableFor(call, scope);
      result.set(emitBody(routine, args, scope));
      return result;
    });
}

function emitBody({ parameters, body, result }: Routine, args: readonly SqlValue[], outer: Scope): SqlValue {
  const { kernel } = outer;
  const { code } = kernel;
  const assigned = allSteps(body).flatMap((step) => (step.kind === 'assign' ? [step.variable] : []));
  const variables = new Map<Column, SqlVariable>();
  for (const column of new Set([...parameters, ...assigned])) variables.set(column, variableFor(ref(column), outer));
  const assign = (column: Column, value: SqlValue): void => {
    const variable = expected(variables.get(column), column.name);
    variable.set(value);
    if (variable.native instanceof Text) kernel.countWork(variable.native.length.shrU(4));
  };
  const exits = new Map<object, BranchLabel>();

  const all = outer.inner();
  for (const [column, variable] of variables) all.provide(column, () => variable);
  // A scope remembers what it has computed, which an assignment may change. So each step has a new one.
  const now = () => all.inner();

  function emitSteps(steps: readonly RoutineStep[]): void {
    for (const step of steps) emitStep(step);
  }

  function emitStep(step: RoutineStep): void {
    if (step.kind === 'assign') assign(step.variable, now().value(step.value));
    else if (step.kind === 'leave') expected(exits.get(step.label), 'block to leave').jump();
    else if (step.kind === 'if') {
      code.when(
        now().holds(step.condition),
        () => emitSteps(step.yes),
        () => emitSteps(step.no),
      );
    } else if (step.kind === 'block') {
      code.block(step.label.name, (exit) => {
        exits.set(step.label, exit);
        emitSteps(step.body);
      });
    } else kernel.unboundedLoop('round', () => emitSteps(step.body));
  }

  for (const [at, parameter] of parameters.entries()) assign(parameter, args[at]);
  emitSteps(body);
  return now().value(result);
}
