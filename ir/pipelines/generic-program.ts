import type { Literal } from '../expressions/expression.ts';
import { ParameterTrace } from '../expressions/parameter-trace.ts';
import { TracedPaths } from '../expressions/traced-paths.ts';
import { type GenericPlan, instanceOf, type PlanInstance } from '../optimiser/generic-plan.ts';
import type { Query } from '../plans/plan.ts';
import { lowerQuery } from './lower.ts';
import { rangeOfTerms } from './lowering/scans/range-terms.ts';
import { type Program, pipelinesOf, type RangeFilter } from './program.ts';
import type { Techniques } from './techniques.ts';

/** A plan whose lowering looks at its values would get a program for each. It gets this many, and is then left alone. */
const MAX_PROGRAMS = 4;

/**
 * The program of a generic plan, for all the values that lowering treats alike. Lowering is traced as planning was: it
 * notes how a dictionary's code follows from a value, and any other look at one ties the program to it.
 */
class GenericProgram {
  readonly #trace: ParameterTrace;
  readonly #program: Program;
  readonly #paths: TracedPaths;
  readonly #ranges: readonly RangeFilter[];

  constructor(
    { generic, literals }: PlanInstance,
    values: readonly Literal[],
    readonly techniques: Techniques,
  ) {
    const trace = new ParameterTrace(values);
    const traced = [...literals.keys()].map((key, at) => [key, trace.constant((all) => all[at] as Literal)] as const);
    this.#program = lowerQuery(generic.with(new Map(traced)), techniques);
    this.#paths = new TracedPaths(this.#program);
    this.#ranges = pipelinesOf(this.#program.steps)
      .flatMap(({ source }) => (source.kind === 'scan' ? source.filters : []))
      .filter((filter): filter is RangeFilter => filter.kind === 'range' && this.#paths.leadsToLiteral(filter));
    this.#trace = trace;
    trace.seal();
  }

  /** Filling tables of results is part of running a query, so such a program serves only once. */
  get isReusable(): boolean {
    return !this.#program.hasTabulated && !this.#trace.isSpoiled;
  }

  instantiate(values: readonly Literal[]): Program | undefined {
    const literals = this.#trace.replay(values);
    if (!literals) return undefined;
    const copyOf = this.#paths.copyWith(literals);
    for (const filter of this.#ranges.map(copyOf)) Object.assign(filter, { bounds: rangeOfTerms(filter.terms ?? []) });
    return copyOf(this.#program);
  }
}

/** A plan's programs. One that cannot be used again leaves a gap. */
const programs = new WeakMap<GenericPlan, (GenericProgram | undefined)[]>();

const areAlike = (a: Techniques, b: Techniques): boolean =>
  Object.entries(a).every(([name, value]) => value === Reflect.get(b, name));

/** {@link lowerQuery}, which a query that comes from a generic plan seldom needs again. */
export function programFor(query: Query, techniques: Techniques): Program {
  const instance = instanceOf(query);
  if (!instance) return lowerQuery(query, techniques);
  const known = programs.get(instance.generic);
  // Most statements run once, and tracing would only slow that down.
  if (!known) programs.set(instance.generic, []);
  const values = [...instance.literals.values()];
  for (const generic of known ?? []) {
    const program = generic?.isReusable && areAlike(generic.techniques, techniques) && generic.instantiate(values);
    if (program) return program;
  }
  if (!known || known.length >= MAX_PROGRAMS) return lowerQuery(query, techniques);
  const generic = new GenericProgram(instance, values, techniques);
  known.push(generic.isReusable ? generic : undefined);
  return generic.instantiate(values) ?? lowerQuery(query, techniques);
}
