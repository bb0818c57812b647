import type ts from 'typescript';
import type { FunctionNode } from '../syntax.ts';
import type { RoutineBuilder } from './builder.ts';
import type { JsValue } from './values.ts';
import type { LexicalScope } from './variables.ts';

/** The place in a function at which code is being lowered. A nested place gets a changed copy. */
export interface LoweringContext {
  readonly builder: RoutineBuilder;
  readonly scope: LexicalScope;
  /** The functions whose bodies are being lowered. */
  readonly active: Set<FunctionNode>;
  /** Expressions hold functions, which hold expressions. The recursion passes through here, so imports have no cycle. */
  lower(node: ts.Expression, site: LoweringContext): JsValue;
  closure(node: FunctionNode, site: LoweringContext): JsValue;
}

/** A place among a function's statements. */
export interface BodySite extends LoweringContext {
  /** The names that some statement of the function assigns to. */
  readonly assigned: ReadonlySet<string>;
  /** Emits each jump that is possible here, by its text: `break`, `continue outer`. */
  readonly jumps: ReadonlyMap<string, () => void>;
  returning(value: JsValue): void;
}
