import { isRepeatable } from '../../functions/typing/constants.ts';
import { and, caseOf, literal, not, or, ref } from '../build.ts';
import { domainOf } from '../domain.ts';
import { sameNode } from '../equality.ts';
import type { Column, Expr } from '../expression.ts';
import { simplify } from '../simplify.ts';
import { mapArgs, memoised } from '../traverse.ts';
import type { Routine, RoutineLabel, RoutineStep } from './routine.ts';

/** Some passes walk an expression as a tree, in which a variable counts once for each of its uses. */
const MAX_NODES = 1000;
/** A step is run once for each path that reaches it, and each branch may double the paths. */
const MAX_STEPS = 2000;
/** A loop over the 32 bits of an integer still unrolls: its last round only finds that it is over. */
const MAX_ROUNDS = 33;

/** One way through the steps so far: what each variable holds, and the block that is being left, if any. */
interface Path {
  readonly values: ReadonlyMap<Column, Expr>;
  readonly breaksTo?: RoutineLabel;
}

type Paths = Path | { readonly condition: Expr; readonly yes: Paths; readonly no: Paths };

const isTruth = (expr: Expr, truth: number): boolean =>
  expr.kind === 'literal' && expr.type.kind === 'boolean' && expr.value === truth;

function choice(condition: Expr, yes: Expr, no: Expr): Expr {
  if (yes === no || (yes.kind === 'literal' && sameNode(yes, no))) return yes;
  if (!domainOf(condition).nullable) {
    if (isTruth(no, 0)) return and([condition, yes]);
    if (isTruth(yes, 1)) return or([condition, no]);
    if (isTruth(yes, 0)) return and([not(condition), no]);
  }
  return no.kind === 'case' ? { ...no, args: [condition, yes, ...no.args] } : caseOf([[condition, yes]], no);
}

/** Two paths that go on at the same place become one, on which a variable that differs is a CASE. */
function fork(condition: Expr, yes: Paths, no: Paths): Paths {
  if ('condition' in yes || 'condition' in no || yes.breaksTo !== no.breaksTo) return { condition, yes, no };
  const values = new Map(no.values);
  for (const [variable, value] of yes.values) {
    values.set(variable, choice(condition, value, no.values.get(variable) ?? value));
  }
  return { values, breaksTo: yes.breaksTo };
}

const mapPaths = (paths: Paths, extend: (path: Path) => Paths): Paths =>
  'condition' in paths ? fork(paths.condition, mapPaths(paths.yes, extend), mapPaths(paths.no, extend)) : extend(paths);

const goesOn = (paths: Paths): boolean =>
  'condition' in paths ? goesOn(paths.yes) || goesOn(paths.no) : !paths.breaksTo;

function valueOn({ values }: Path, root: Expr): Expr {
  const visit: (expr: Expr) => Expr = memoised((expr) =>
    expr.kind === 'column' ? (values.get(expr.column) ?? literal(expr.type, null)) : mapArgs(expr, visit),
  );
  return simplify(visit(root));
}

class TooLarge extends Error {}

/**
 * A routine's result as one expression of its parameters, which the optimiser can see into and SIMD code can compute.
 * It comes from running the steps on expressions in place of values, so a loop unrolls if constants end it. There is
 * none if it would be too large.
 */
export function flatten(routine: Routine): Expr | undefined {
  let stepsLeft = MAX_STEPS;

  const runAll = (steps: readonly RoutineStep[], start: Paths): Paths =>
    steps.reduce((paths, step) => mapPaths(paths, (path) => (path.breaksTo ? path : run(step, path))), start);

  function small(expr: Expr): Expr {
    if (stepsLeft-- === 0 || !isRepeatable(expr, MAX_NODES)) throw new TooLarge();
    return expr;
  }

  function run(step: RoutineStep, path: Path): Paths {
    switch (step.kind) {
      case 'assign':
        return { values: new Map(path.values).set(step.variable, small(valueOn(path, step.value))) };
      case 'leave':
        return { values: path.values, breaksTo: step.label };
      case 'if': {
        const condition = small(valueOn(path, step.condition));
        if (condition.kind === 'literal') return runAll(condition.value ? step.yes : step.no, path);
        return fork(condition, runAll(step.yes, path), runAll(step.no, path));
      }
      case 'block':
        return mapPaths(runAll(step.body, path), (end) => (end.breaksTo === step.label ? { values: end.values } : end));
      case 'loop': {
        let paths: Paths = path;
        for (let round = 0; goesOn(paths); round++) {
          if (round === MAX_ROUNDS) throw new TooLarge();
          paths = runAll(step.body, paths);
        }
        return paths;
      }
    }
  }

  try {
    const end = runAll(routine.body, { values: new Map(routine.parameters.map((each) => [each, ref(each)])) });
    return 'condition' in end ? undefined : small(valueOn(end, routine.result));
  } catch (error) {
    if (error instanceof TooLarge) return undefined;
    throw error;
  }
}
